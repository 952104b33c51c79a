"""This module estimates whether the device changed, and when."""

from __future__ import annotations

import datetime
import math
from dataclasses import asdict, dataclass

import numpy as np

from bayesfoa.common.formats import chance
from bayesfoa.common.results import Result, Row
from bayesfoa.inference.belief import Model
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.history import History

VERY_LIKELY = 0.95
_LEVELS = (0.5, 0.05, 0.95)
_COUNTS_AT_ONCE = 25_000
_GRID_POINTS = 256


@dataclass(frozen=True, repr=False)
class Change(Result):
    """`Decision.evidence.change`: whether the device changed within the tally, and when.

    The time supposes exactly one change, equally likely anywhere, so it means little unless
    `probability` is high.

    Attributes:
        probability: The chance that the device was replaced at least once.
        trial: The median number of trials before the change.
        low: The 5% point of the number of trials before the change.
        high: The 95% point of the number of trials before the change.
        date: The date of the first trial after `trial`; None if the history has no dates.
        low_date: The date of the first trial after `low`; None if the history has no dates.
        high_date: The date of the first trial after `high`; None if the history has no dates.
        trials_since: The number of trials after `trial`.
        log_bayes_factor_since: The evidence for bias in those trials alone.
        summary: The finding, in a sentence.
    """

    probability: float
    trial: int
    low: int
    high: int
    date: datetime.date | None
    low_date: datetime.date | None
    high_date: datetime.date | None
    trials_since: int
    log_bayes_factor_since: float

    @property
    def summary(self) -> str:
        """State the finding in a sentence."""
        if self.probability < VERY_LIKELY:
            return (
                f"The chance that the device changed along the way is {chance(self.probability)}."
            )
        day = f" ({self.date.day} {self.date:%B %Y})" if self.date else ""
        looks = "shows no clear bias" if self.log_bayes_factor_since > 0 else "looks fair"
        if self.log_bayes_factor_since > math.log(3):
            looks = "shows some bias"
        return (
            f"The device very likely changed near trial {self.trial:,}{day}; since then it {looks}."
        )

    def _record(self) -> Row:
        return {
            name: value.isoformat() if isinstance(value, datetime.date) else value
            for name, value in asdict(self).items()
        }


def located(model: Model, history: History, probability: float) -> Change:
    """Locate the change in a history of two steps or more, with devices drawn from `model`."""
    cuts = _quantiles(model, history, 1, len(history) - 1)
    trial, low, high = history.trials_before[cuts].tolist()
    date, low_date, high_date = (_date_of(history, cut) for cut in cuts)
    since = history.counts - history.counts_before(cuts[:1])[0]
    evidence = float(model.update(since).log_bayes_factor[0])
    return Change(
        probability, trial, low, high, date, low_date, high_date, int(since.sum()), evidence
    )


def _quantiles(model: Model, history: History, first: int, last: int) -> Ints:
    """Return the median, 5% and 95% points of the step at which the device changed.

    The posterior of a change at a cut is the evidence before it times the evidence after.

    Where there are too many cuts to try, a grid finds the range that holds nearly all of it.
    """
    is_whole = (last - first + 1) * history.width <= _COUNTS_AT_ONCE
    size = last - first + 1 if is_whole else min(_GRID_POINTS, last - first + 1)
    cuts = np.linspace(first, last, size).round().astype(np.int64)
    counts = history.counts_before(np.append(cuts, len(history)))
    before, after = counts[:-1], counts[-1] - counts[:-1]
    log_evidence = model.update(before).log_evidence + model.update(after).log_evidence
    trials = np.diff(history.trials_before[cuts], prepend=history.trials_before[first - 1])
    cumulative = stable.normalised(log_evidence + np.log(trials)).cumsum()
    low, high = cumulative.searchsorted([1e-4, 1 - 1e-4])
    low, high = cuts[max(low - 1, 0)], cuts[min(high + 1, size - 1)]
    if size <= last - first and 2 * (high - low) < last - first:
        return _quantiles(model, history, low, high)
    return np.asarray(cuts[cumulative.searchsorted(_LEVELS)])


def _date_of(history: History, step: int) -> datetime.date | None:
    if history.dates is None:
        return None
    date: datetime.date = history.dates[step].astype("datetime64[D]").item()
    return date
