"""This package holds what all the others use: errors, doubts, results, formats and progress."""
