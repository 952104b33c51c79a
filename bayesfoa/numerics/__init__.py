"""This package holds stable special functions, tail probabilities, solvers and sampling."""
