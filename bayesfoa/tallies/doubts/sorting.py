"""Sorting by outcome leaves a pattern in a history that chance does not, and it is found here."""

import math

import numpy as np
from scipy import special

from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.history import History

_BY_CHANCE = math.log(1e-6)


def is_sorted(history: History) -> bool:
    """Return whether a log, or each day of it, lists all of one outcome and then the next."""
    if history.order is None or not len(history):
        return False
    days = np.zeros(len(history), np.int64)
    if history.dates is not None:
        days = history.dates.astype("datetime64[D]").astype(np.int64)
    keys = days * history.width + history.order
    starts = np.flatnonzero(np.diff(keys, prepend=keys[0] - 1))
    if len(starts) > len(history) / 2 or len(np.unique(keys[starts])) < len(starts):
        return False
    # Of a day's n! / (n1! ... nk!) orders, k! keep each outcome together.
    in_runs = np.diff(starts, append=len(history))
    in_days, runs_in_days = (np.unique(x, return_counts=True)[1] for x in (days, days[starts]))
    log_chance = _log_factorials(in_runs) + _log_factorials(runs_in_days) - _log_factorials(in_days)
    return log_chance < _BY_CHANCE


def _log_factorials(sizes: Ints) -> float:
    return float(special.gammaln(sizes + 1).sum())
