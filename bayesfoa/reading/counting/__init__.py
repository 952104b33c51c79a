"""Step 3: a plan to counts."""
