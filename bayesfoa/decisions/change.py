"""This module keeps the import path that the reference of 1.2.0 gave for `bayesfoa.Change`."""

from bayesfoa.decisions.evidence.change_point import Change

__all__ = ["Change"]
