"""Step 1 of reading turns a file or a frame into a table of text."""
