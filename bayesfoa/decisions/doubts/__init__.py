"""This package finds reasons to add a note to an answer, to warn of it or to withhold it."""
