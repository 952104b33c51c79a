"""Counts that a caller gave become tallies here, once `reading/` has found what they are."""
