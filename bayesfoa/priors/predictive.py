"""These are a posterior's answers for the next several trials: a count, and an event's chance."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect, misreading, notes_of
from bayesfoa.common.results import PlottedResult, Result, Row, frozen, rows_of
from bayesfoa.games.events import Event
from bayesfoa.games.wagers import Subject
from bayesfoa.inference.predictive import count_chances
from bayesfoa.numerics.stable import ROUNDING, Floats
from bayesfoa.priors.base import Prior
from bayesfoa.priors.distribution import LikeSciPy, Seed, seed_from
from bayesfoa.priors.families import Fair
from bayesfoa.tallies.tally import Tally, empty_tally

if TYPE_CHECKING:
    from bayesfoa.priors.posterior import Posterior


def no_change_ahead(prior: Prior, trials: int) -> list[Doubt]:
    """Return a note if the prior lets the device change, as a forecast of many trials does not."""
    if not prior.changes or trials < 2:
        return []
    cause = f"This supposes that the device is not replaced during those {trials:,} trials."
    return [Doubt(cause, effect=Effect.NOTE)]


class Outlook(Result):
    """An outlook is what a posterior expects of some further trials."""

    posterior: Posterior
    _doubts: tuple[Doubt, ...]

    @property
    def tally(self) -> Tally:
        return self.posterior.tally

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self._doubts

    def _context(self) -> Row:
        return {
            "trials_seen": self.tally.trials,
            "prior": str(self.posterior.prior),
            "withheld": misreading(self.doubts) is not None,
            "warnings": self.warnings,
            "notes": notes_of(self.doubts),
        }


@dataclass(frozen=True, repr=False, eq=False)
class Predictive(Outlook, PlottedResult, LikeSciPy):
    """What `predictive` returns: how often an outcome will come up in some further trials.

    It has the methods of a frozen discrete SciPy distribution: `pmf`, `cdf`, `sf`, their logs,
    `ppf`, `isf`, `mean`, `median`, `var`, `std`, `moment`, `stats`, `expect`, `entropy`,
    `interval`, `support` and `rvs`. `to_frame` has a row for each count.

    Attributes:
        outcome: The outcome, or set of outcomes, that is counted.
        trials: The number of further trials.
        posterior: The belief behind it.
        if_fair: The same count on a fair device.
        warnings: Reasons to doubt the input or the model.

    Under a uniform prior and with no data, every count is as likely as any other.

    >>> import bayesfoa as bf
    >>> bf.Beta(1).predictive(3).pmf([0, 1, 2, 3]).round(6).tolist()
    [0.25, 0.25, 0.25, 0.25]

    See also:
        `Posterior.chance`, for an event such as a run.
    """

    posterior: Posterior
    trials: int
    _subject: Subject
    _doubts: tuple[Doubt, ...]

    @property
    def outcome(self) -> str:
        return self._subject.name

    @cached_property
    def if_fair(self) -> Predictive:
        """Return the same count on a fair device."""
        fair = Fair().update(empty_tally(self.tally.device))
        return Predictive(fair, self.trials, self._subject, ())

    @cached_property
    def _chances(self) -> Floats:
        theta = self.posterior.marginal(np.array(self._subject.marks))
        return frozen(count_chances(theta, self.trials))

    @cached_property
    def _below(self) -> Floats:
        """Return the chance of less than each count, from 0 to one more than the trials."""
        return np.concatenate([[0], np.minimum(self._chances[:-1].cumsum(), 1), [1]])

    @cached_property
    def _at_least(self) -> Floats:
        """Return the complement of `_below`, summed from the top so that a far tail is accurate."""
        return np.concatenate([[1], np.minimum(self._chances[:0:-1].cumsum()[::-1], 1), [0]])

    def _beyond(self, tails: Floats, count: ArrayLike) -> Any:
        """Look up a tail at the first count that is greater than `count`."""
        at = np.asarray(count, float)
        places = np.clip(np.floor(np.nan_to_num(at)) + 1, 0, self.trials + 1).astype(np.int64)
        return np.where(np.isnan(at), np.nan, tails[places])[()]

    def pmf(self, k: ArrayLike) -> Any:
        """Return the chance of a count of exactly `k`."""
        at = np.asarray(k, float)
        places = np.clip(np.nan_to_num(at), 0, self.trials).astype(np.int64)
        return np.where(np.isnan(at), np.nan, self._chances[places] * (places == at))[()]

    def cdf(self, k: ArrayLike) -> Any:
        """Return the chance of a count of at most `k`."""
        return self._beyond(self._below, k)

    def sf(self, k: ArrayLike) -> Any:
        """Return the chance of a count of more than `k`. For "at least 60", ask `sf(59)`."""
        return self._beyond(self._at_least, k)

    def logpmf(self, k: ArrayLike) -> Any:
        return special.xlogy(1, self.pmf(k))

    def logcdf(self, k: ArrayLike) -> Any:
        return special.xlogy(1, self.cdf(k))

    def logsf(self, k: ArrayLike) -> Any:
        return special.xlogy(1, self.sf(k))

    def ppf(self, q: ArrayLike) -> Any:
        """Return the least count at which `cdf` reaches `q`. As in SciPy, `ppf(0)` is -1."""
        levels = np.asarray(q, float)
        counts = self._below.searchsorted(levels * (1 - ROUNDING)) - 1.0
        counts = np.where(levels == 1, self.trials, counts)
        return np.where((levels >= 0) & (levels <= 1), counts, np.nan)[()]

    def support(self) -> tuple[int, int]:
        return 0, self.trials

    def expect(self, func: Callable[[Floats], Any] = np.asarray) -> float:
        """Return the mean of a function of the count. It is given an array of every count."""
        return float(self._chances @ func(np.arange(self.trials + 1.0)))

    def moment(self, order: int) -> float:
        return self.expect(lambda count: count**order)

    def mean(self) -> float:
        return self.expect()

    def var(self) -> float:
        return self._central_moment(2)

    def stats(self, moments: str = "mv") -> Any:
        """Return any of the mean, variance, skew and excess kurtosis, named by their initials."""
        variance = self.var() or math.nan
        skew, kurtosis = (self._central_moment(n) / variance ** (n / 2) for n in (3, 4))
        every = {"m": self.mean(), "v": self.var(), "s": skew, "k": kurtosis - 3}
        wanted = tuple(value for initial, value in every.items() if initial in moments)
        return wanted[0] if len(wanted) == 1 else wanted

    def _central_moment(self, order: int) -> float:
        mean = self.mean()
        return self.expect(lambda count: (count - mean) ** order)

    def entropy(self) -> float:
        return float(special.entr(self._chances).sum())

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Any:
        """Draw independent counts. With no `random_state`, NumPy's global one is used."""
        levels = np.random.default_rng(seed_from(random_state)).random(size)
        return self._below.searchsorted(levels, side="right") - 1

    def rows(self) -> list[Row]:
        counts = range(self.trials + 1)
        columns = {"probability": self._chances.tolist(), "if_fair": self.if_fair._chances.tolist()}
        return rows_of({"count": counts, **columns})

    def summarised(self) -> Row:
        """Return the mean, the standard deviation, the median and the 95% interval."""
        low, high = self.interval()
        figures = {"mean": self.mean(), "std": self.std(), "median": int(self.median())}
        return figures | {"low": int(low), "high": int(high)}

    def _record(self) -> Row:
        asked = {"outcome": self.outcome, "trials": self.trials}
        others = {"if_fair": self.if_fair.summarised(), "probabilities": self._chances}
        return asked | self.summarised() | others | self._context()


@dataclass(frozen=True, repr=False, eq=False)
class EventChance(Outlook):
    """This is an event's chance, with no odds on it."""

    posterior: Posterior
    event: Event
    _doubts: tuple[Doubt, ...] = ()

    @property
    def probability(self) -> float:
        return self.posterior.chance(self.event)

    def summarised(self) -> Row:
        return {
            "event": str(self.event),
            "question": self.event.question,
            "probability": self.probability,
            "if_fair": float(self.event.fair[0]),
            "break_even_odds": 1 / self.probability if self.probability else math.inf,
        }

    def _record(self) -> Row:
        return self.summarised() | self._context()
