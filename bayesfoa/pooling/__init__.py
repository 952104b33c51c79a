"""This package holds all that touches PyMC and ArviZ. Both load on first use."""
