"""The priors that a user writes, their text, and the posterior."""
