"""Bayesian bet or no-bet decisions from tallies of a device built to be fair."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from bayesfoa import prediction
from bayesfoa.betting.backtest import Backtest, backtest
from bayesfoa.betting.ceiling import Ceiling, ceiling
from bayesfoa.betting.comparison import Comparison, compare_priors
from bayesfoa.betting.decision import Decision, decide
from bayesfoa.betting.screening import screen
from bayesfoa.betting.simulation import Simulation, simulate
from bayesfoa.betting.tipping import TippingPoint, tipping_point
from bayesfoa.betting.watching import Watching, value_of_watching
from bayesfoa.errors import InputError
from bayesfoa.pooling.bridges import to_arviz, to_pymc
from bayesfoa.pooling.hierarchy import pool
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.posterior import Posterior
from bayesfoa.prediction import (
    accuracy,
    accuracy_polynomial,
    multinomial_accuracy,
    trials_needed,
    verify_optimality,
)
from bayesfoa.prediction.optimality import Verification
from bayesfoa.priors.base import Mixture, Prior
from bayesfoa.priors.density import Density
from bayesfoa.priors.discrete import Discrete
from bayesfoa.priors.elicit import elicit
from bayesfoa.priors.families import AlmostFair, Beta, Dirichlet, Fair, Favoured, Spread
from bayesfoa.priors.text import parse_prior
from bayesfoa.tally import Log, Tally
from bayesfoa.version import __version__
from bayesfoa.views.report import write_report

if _TYPE_CHECKING:
    from bayesfoa.reading import read_sequence, read_tallies, read_tally
    from bayesfoa.views import plot
    from bayesfoa.views.explorer import explore
else:

    def __getattr__(name: str) -> object:
        """Load the readers, matplotlib and ipywidgets on first use."""
        if name == "plot":
            return _import_module("bayesfoa.views.plot")
        if name == "explore":
            return _import_module("bayesfoa.views.explorer").explore
        if name in ("read_sequence", "read_tallies", "read_tally"):
            return getattr(_import_module("bayesfoa.reading"), name)
        raise AttributeError(f"module 'bayesfoa' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "AlmostFair",
    "Backtest",
    "Beta",
    "Ceiling",
    "Comparison",
    "Decision",
    "Density",
    "Dirichlet",
    "Discrete",
    "Fair",
    "Favoured",
    "InputError",
    "Log",
    "Mixture",
    "Pooled",
    "Posterior",
    "Prior",
    "Simulation",
    "Spread",
    "Tally",
    "TippingPoint",
    "Verification",
    "Watching",
    "__version__",
    "accuracy",
    "accuracy_polynomial",
    "backtest",
    "ceiling",
    "compare_priors",
    "decide",
    "elicit",
    "explore",
    "multinomial_accuracy",
    "parse_prior",
    "plot",
    "pool",
    "prediction",
    "read_sequence",
    "read_tallies",
    "read_tally",
    "screen",
    "simulate",
    "tipping_point",
    "to_arviz",
    "to_pymc",
    "trials_needed",
    "value_of_watching",
    "verify_optimality",
    "write_report",
]
