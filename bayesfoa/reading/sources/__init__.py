"""Step 1: a file or a frame to a table of text."""
