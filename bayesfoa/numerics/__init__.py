"""Stable special functions, tails and sampling."""
