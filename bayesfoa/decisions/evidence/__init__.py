"""This package checks whether evidence is real, by testing luck, order and the prior's fit."""

from bayesfoa.decisions.evidence.summary import Evidence

__all__ = ["Evidence"]  # the reference of 1.2.0 gave this path
