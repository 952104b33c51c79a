"""All that touches PyMC and ArviZ. Both load on first use."""
