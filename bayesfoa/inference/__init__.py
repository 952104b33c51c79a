"""This package applies Bayes' rule to arrays of counts."""
