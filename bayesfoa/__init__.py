"""Bayesian bet or no-bet decisions from tallies of a device built to be fair."""

import lazy_loader as _lazy_loader

from bayesfoa import views as _views  # noqa: F401  (it teaches results to show themselves)

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
