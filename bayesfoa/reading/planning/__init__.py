"""Step 2 of reading makes a plan of which column of a table holds what."""
