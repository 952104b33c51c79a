"""Bayes' rule on arrays of counts."""
