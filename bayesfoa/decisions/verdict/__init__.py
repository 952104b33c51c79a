"""This package decides whether to bet, and how much that depends on the prior."""
