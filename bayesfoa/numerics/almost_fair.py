"""This module holds the default prior's weights, and finds its chance of a sequence of trials.

`priors.AlmostFair` is built from these weights. They stand here because rival readings of an input
are weighed under them too, before any prior has been chosen.
"""

from fractions import Fraction

import numpy as np
from scipy import special

from bayesfoa.numerics.stable import Floats, Ints, exact, log_sum

P_FAIR = 0.5
SPREAD_WEIGHTS = {
    0.01: Fraction("0.4"),
    0.03: Fraction("0.3"),
    0.1: Fraction("0.2"),
    0.3: Fraction("0.08"),
}
"""Each spread has this share of the biased part. The uniform prior has the rest."""
UNIFORM_WEIGHT = 1 - sum(SPREAD_WEIGHTS.values(), Fraction(0))


def concentration_of_spread(spread: float, places: int) -> Fraction:
    """Return the concentration at which a place's probability has relative deviation `spread`.

    That is its standard deviation, as a share of its fair value.
    """
    return ((places - 1) / exact(spread) ** 2 - 1) / places


def log_chance_of_sequence(counts: Ints, fair: Floats, places: int) -> Floats:
    """Return the log chance of one particular order of trials, for each row of counts, (N, K)."""
    concentrations = [*(concentration_of_spread(x, places) for x in SPREAD_WEIGHTS), 1]
    worth = places * np.array(concentrations, float)[:, None]
    imagined = worth[:, :, None] * fair
    if_biased = (special.gammaln(imagined + counts) - special.gammaln(imagined)).sum(axis=-1)
    if_biased -= special.gammaln(worth + counts.sum(axis=1)) - special.gammaln(worth)
    if_fair = counts @ np.log(fair)

    portions = np.array([*SPREAD_WEIGHTS.values(), UNIFORM_WEIGHT], float)
    weights = np.array([P_FAIR, *(1 - P_FAIR) * portions])
    return log_sum(np.log(weights)[:, None] + np.vstack([if_fair, if_biased]))
