"""This package holds the plots. Each draws on `ax`, or on a new figure, and returns the axes."""

from bayesfoa.views.plot.beliefs import posterior, priors
from bayesfoa.views.plot.comparison import comparison
from bayesfoa.views.plot.estimates import deviations, outcomes, pooled
from bayesfoa.views.plot.paper import accuracy_functions, convergence, shortfalls
from bayesfoa.views.plot.paths import bands, evidence, leader, wealth
from bayesfoa.views.plot.shrinkage import posterior_means
from bayesfoa.views.plot.verdicts import boundary, sensitivity
from bayesfoa.views.plot.wheel import wheel

__all__ = [
    "accuracy_functions",
    "bands",
    "boundary",
    "comparison",
    "convergence",
    "deviations",
    "evidence",
    "leader",
    "outcomes",
    "pooled",
    "posterior",
    "posterior_means",
    "priors",
    "sensitivity",
    "shortfalls",
    "wealth",
    "wheel",
]
