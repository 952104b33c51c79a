"""One tally, a log, many tallies, and the doubts about them."""
