"""This package turns the wagers on offer and the terms of play into stakes."""
