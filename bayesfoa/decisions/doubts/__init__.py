"""Reasons to note, warn of or withhold an answer."""
