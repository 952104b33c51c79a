"""Odds, stakes and the decision, and what following it did or would do."""
