"""This package holds the subcommands, one to a file."""
