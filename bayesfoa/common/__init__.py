"""Errors, doubts, what results share, numbers as text, and progress."""
