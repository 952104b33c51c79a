"""This package holds the priors that a user writes, their text form, and the posterior."""
