"""Is the evidence real? Checks on luck, on order and on the prior's fit."""

from bayesfoa.decisions.evidence.summary import Evidence

__all__ = ["Evidence"]  # the reference of 1.2.0 gave this path
