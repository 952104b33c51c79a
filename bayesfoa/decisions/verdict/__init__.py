"""Bet or no bet, and how much that depends on the prior."""
