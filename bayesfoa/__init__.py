"""Bayesian bet or no-bet decisions from tallies of a device built to be fair."""

import lazy_loader as _lazy_loader

from bayesfoa import views as _views  # noqa: F401  (it teaches results to show themselves)
from bayesfoa.common.guesses import no_such_attribute as _no_such_attribute

_load, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise _no_such_attribute(__name__, name, __all__)
    return _load(name)
