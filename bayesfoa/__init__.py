"""Bayesian bet or no-bet decisions from tallies of a device built to be fair."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from bayesfoa import views as _views  # noqa: F401  (it teaches results to show themselves)
from bayesfoa.common.errors import InputError
from bayesfoa.common.version import __version__
from bayesfoa.decisions.decision import Decision, decide
from bayesfoa.decisions.tipping import TippingPoint, tipping_point
from bayesfoa.games.catalogue import load_game
from bayesfoa.games.game import Game
from bayesfoa.priors.base import Mixture, Prior
from bayesfoa.priors.density import Density
from bayesfoa.priors.discrete import Discrete
from bayesfoa.priors.elicit import elicit
from bayesfoa.priors.families import AlmostFair, Beta, Dirichlet, Fair, Favoured, Spread
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import parse_prior
from bayesfoa.priors.worn import Sector, Worn
from bayesfoa.tallies.tally import Log, Tally

# What a decision does not need loads on first use.
_MODULES = ("plot", "prediction")
_NAMES = {
    "play.backtest": ("Backtest", "backtest"),
    "decisions.ceiling": ("Ceiling", "ceiling"),
    "decisions.comparison": ("Comparison", "compare_priors"),
    "decisions.screening": ("screen",),
    "play.simulation": ("Simulation", "simulate"),
    "play.watching": ("Watching", "value_of_watching"),
    "pooling.bridges": ("to_arviz", "to_pymc"),
    "pooling.hierarchy": ("pool",),
    "pooling.pooled": ("Pooled",),
    "prediction": (
        "accuracy",
        "accuracy_polynomial",
        "multinomial_accuracy",
        "trials_needed",
        "verify_optimality",
    ),
    "prediction.optimality": ("Verification",),
    "reading": ("read_sequence", "read_tallies", "read_tally"),
    "reading.examples": ("example",),
    "views.explorer": ("explore",),
    "views.report": ("write_report",),
}

if _TYPE_CHECKING:
    from bayesfoa import plot, prediction
    from bayesfoa.decisions.ceiling import Ceiling, ceiling
    from bayesfoa.decisions.comparison import Comparison, compare_priors
    from bayesfoa.decisions.screening import screen
    from bayesfoa.play.backtest import Backtest, backtest
    from bayesfoa.play.simulation import Simulation, simulate
    from bayesfoa.play.watching import Watching, value_of_watching
    from bayesfoa.pooling.bridges import to_arviz, to_pymc
    from bayesfoa.pooling.hierarchy import pool
    from bayesfoa.pooling.pooled import Pooled
    from bayesfoa.prediction import (
        accuracy,
        accuracy_polynomial,
        multinomial_accuracy,
        trials_needed,
        verify_optimality,
    )
    from bayesfoa.prediction.optimality import Verification
    from bayesfoa.reading import read_sequence, read_tallies, read_tally
    from bayesfoa.reading.examples import example
    from bayesfoa.views.explorer import explore
    from bayesfoa.views.report import write_report
else:

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _import_module(f"bayesfoa.{name}")
        for module, names in _NAMES.items():
            if name in names:
                return getattr(_import_module(f"bayesfoa.{module}"), name)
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
    "Game",
    "InputError",
    "Log",
    "Mixture",
    "Pooled",
    "Posterior",
    "Prior",
    "Sector",
    "Simulation",
    "Spread",
    "Tally",
    "TippingPoint",
    "Verification",
    "Watching",
    "Worn",
    "__version__",
    "accuracy",
    "accuracy_polynomial",
    "backtest",
    "ceiling",
    "compare_priors",
    "decide",
    "elicit",
    "example",
    "explore",
    "load_game",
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
