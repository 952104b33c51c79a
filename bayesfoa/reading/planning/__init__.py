"""Step 2: a table to a plan of which column holds what."""
