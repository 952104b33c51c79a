"""Plots. Each draws on `ax`, or on a new figure, and returns the axes."""

from bayesfoa.views.plot import *  # noqa: F403
from bayesfoa.views.plot import __all__ as __all__
