"""Step 3 of reading counts a table's trials by following its plan."""
