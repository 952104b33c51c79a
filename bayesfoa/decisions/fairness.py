"""Is it fair? Two questions, with no odds: is there a bias, and how large could one be?"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, notes_of, withholding
from bayesfoa.common.formats import in_words, percent, plural, roughly, rounded_up
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.bounds import LIMITS, TAIL, bound_of, deviation_limits, median_trials
from bayesfoa.decisions.case import Case
from bayesfoa.decisions.change import Change
from bayesfoa.decisions.doubts import doubts_about
from bayesfoa.decisions.exchangeability import OrderChecks
from bayesfoa.games.labels import is_numeral
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.posterior import Posterior
from bayesfoa.tallies.tally import Tally

BIASED_FROM = math.log(20)
"""A fair device's Bayes factor ever passes 20 with chance at most 5% (Ville's inequality)."""
_NAMED = 3
_LEAST_EXPECTED = 5
_MULTIPLES = 2 ** (np.arange(1, 29) / 4)


@dataclass(frozen=True, repr=False, eq=False)
class Check(Result):
    """What `check` returns for one device.

    `to_frame` has a row for each outcome: its `count`, its `expected` count, its `deviation` from
    fair as a share of its fair probability, and that deviation's 90% interval, `low` to `high`.

    Attributes:
        posterior: The belief under the chosen prior.
        tolerance: How far from fair an outcome may be and still count as fair enough.
        verdict: `biased`, `fair enough` or `too early`; or `withheld`, if the input is very
            likely misread.
        withheld: Whether the verdict is `withheld`.
        summary: The finding in a sentence, or the reason for withholding it.
        bound: No outcome is further from fair than this, with 95% confidence and no prior.
        within_tolerance: Whether the bound is within the tolerance, as even a real bias may be.
        hot: The outcomes of a biased device that come up too often, the surest first.
        cold: Those that come up too seldom.
        log_bayes_factor: Natural log of the evidence for bias. From 20 to 1, it is `biased`.
        p_fair: The probability that the device is exactly fair, under the prior.
        p_value: Pearson's chi-square test of fairness. It is valid for a single look.
        p_value_reliable: False where an expected count is under 5, too few for that test.
        trials_needed: The trials in all at which a fair device is as likely as not to be found
            fair enough.
        more_trials: About how many more would settle it, if it is too early.
        average: The average roll, where outcomes are numbers; otherwise None.
        fair_average: The same for a fair device.
        p_serial: For a log, a p-value for each trial's independence of the last.
        p_drift: For a log, a p-value for the proportions' staying the same.
        change: Whether the device changed, and when; None for counts with no history.

    See also:
        `decide`, for whether a bias is worth a bet at some odds.
    """

    posterior: Posterior
    tolerance: float

    @property
    def tally(self) -> Tally:
        return self.posterior.tally

    @cached_property
    def _case(self) -> Case:
        return Case(self.posterior)

    @property
    def order(self) -> OrderChecks:
        return self._case.order

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        return doubts_about(self._case)

    @property
    def withheld(self) -> bool:
        """Whether there is no verdict, because the input is very likely misread."""
        return withholding(self.doubts) is not None

    @property
    def verdict(self) -> str:
        if self.withheld:
            return "withheld"
        if self.log_bayes_factor >= BIASED_FROM:
            return "biased"
        return "fair enough" if self.within_tolerance else "too early"

    @cached_property
    def _limits(self) -> tuple[Floats, Floats]:
        return deviation_limits(self.tally.counts.astype(float), self.tally.device.fair)

    @property
    def bound(self) -> float:
        return float(bound_of(*self._limits))

    @property
    def within_tolerance(self) -> bool:
        return self.bound <= self.tolerance

    @cached_property
    def log_bayes_factor(self) -> float:
        return self.posterior.log_bayes_factor

    @property
    def p_fair(self) -> float:
        return self.posterior.p_fair

    @property
    def _expected(self) -> Floats:
        return self.tally.trials * self.tally.device.fair

    @property
    def _deviations(self) -> Floats:
        return np.asarray(self.tally.counts / (self._expected if self.tally.trials else np.nan) - 1)

    @property
    def p_value(self) -> float:
        statistic = np.nansum(self._deviations**2 * self._expected)
        return float(special.chdtrc(len(self.tally.outcomes) - 1, statistic))

    @property
    def p_value_reliable(self) -> bool:
        return bool(self._expected.min() >= _LEAST_EXPECTED)

    def _furthest(self, side: int) -> tuple[str, ...]:
        """The outcomes that are off to one side beyond luck, allowing for their number; failing
        any on either side, the furthest one.
        """
        if self.verdict != "biased":
            return ()
        scores = self._deviations * np.sqrt(self._expected / (1 - self.tally.device.fair))
        needed = min(-special.ndtri(TAIL / 2 / len(scores)), np.abs(scores).max())
        surest_first = np.argsort(-side * scores, kind="stable")
        return tuple(self.tally.outcomes[i] for i in surest_first if side * scores[i] >= needed)

    @property
    def hot(self) -> tuple[str, ...]:
        return self._furthest(1)

    @property
    def cold(self) -> tuple[str, ...]:
        return self._furthest(-1)

    @property
    def trials_needed(self) -> int:
        return median_trials(self.tally.device, self.tolerance)

    @property
    def _has_far_to_go(self) -> bool:
        """Whether even a fair device would need many more trials to be found fair enough."""
        return self.tally.trials < 0.8 * self.trials_needed

    @cached_property
    def more_trials(self) -> int | None:
        trials, needed = self.tally.trials, self.trials_needed
        if self.verdict != "too early":
            return None
        if self._has_far_to_go:
            return needed - trials
        # A fair device would be nearly done by now, so suppose that these proportions hold.
        futures = np.outer(_MULTIPLES, self.tally.counts).round()
        evidence = self.posterior.belief.model.update(futures).log_bayes_factor
        bounds = bound_of(*deviation_limits(futures, self.tally.device.fair))
        is_settled = np.append(((evidence >= BIASED_FROM) | (bounds <= self.tolerance))[:-1], True)
        return math.ceil(trials * (float(_MULTIPLES[is_settled.argmax()]) - 1))

    def _average(self, weights: Floats | Ints) -> float | None:
        outcomes = self.tally.outcomes
        are_faces = len(outcomes) > 2 and all(map(is_numeral, outcomes))
        if not are_faces or self.tally.device.wheel or not weights.any():
            return None
        return float(np.average([*map(int, outcomes)], weights=weights))

    @property
    def average(self) -> float | None:
        return self._average(self.tally.counts)

    @property
    def fair_average(self) -> float | None:
        return self._average(self.tally.device.fair)

    @property
    def p_serial(self) -> float | None:
        return self.order.p_serial

    @property
    def p_drift(self) -> float | None:
        return self.order.p_drift

    @property
    def change(self) -> Change | None:
        return self.order.change

    @property
    def summary(self) -> str:
        if doubt := withholding(self.doubts):
            return str(doubt)
        bound, tolerance = rounded_up(self.bound), f"{self.tolerance * 100:g}%"
        ruled_out = f"no outcome is more than {bound} from its fair share"
        if self.verdict == "fair enough":
            return f"With 95% confidence, {ruled_out}, which is within {tolerance}."
        if self.verdict == "biased":
            found = ", and ".join(
                filter(None, (self._how(self.hot, "hot"), self._how(self.cold, "cold")))
            )
            return f"{found}, but {ruled_out}." if self.within_tolerance else f"{found}."
        more = (
            f"about {roughly(self.more_trials or 0)} more {plural('trial', self.more_trials or 0)}"
        )
        so_far = f"So far {ruled_out}" if self.bound < 1 else "So far even a large bias is possible"
        if self._has_far_to_go:
            return f"{so_far}; a fair device needs {more} to bring that within {tolerance}."
        return f"{so_far}; if these proportions hold, {more} would settle it."

    def _how(self, outcomes: tuple[str, ...], kind: str) -> str:
        deviations = dict(zip(self.tally.outcomes, self._deviations.tolist(), strict=True))
        each = [f"{x!r} ({percent(deviations[x], 2, '+')})" for x in outcomes[:_NAMED]]
        if len(outcomes) > _NAMED:
            each.append(f"{len(outcomes) - _NAMED} more")
        return f"{in_words(each)} {'is' if len(each) == 1 else 'are'} {kind}" if each else ""

    def rows(self) -> list[Row]:
        columns = {"outcome": self.tally.outcomes, "count": self.tally.counts.tolist()}
        figures = self._expected, self._deviations, *self._limits
        columns |= dict(
            zip(
                ("expected", "deviation", "low", "high"), (x.tolist() for x in figures), strict=True
            )
        )
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def findings(self) -> Row:
        """The figures that describe the device as a whole, and need only its counts."""
        names = (
            *("verdict", "summary", "withheld", "bound", "within_tolerance", "hot", "cold"),
            *("log_bayes_factor", "p_fair", "p_value", "p_value_reliable"),
            *("trials_needed", "more_trials", "average", "fair_average"),
        )
        return {name: getattr(self, name) for name in names} | {"trials": self.tally.trials}

    def _record(self) -> Row:
        return self.findings() | {
            "tolerance": self.tolerance,
            "prior": str(self.posterior.prior),
            "interval": LIMITS,
            "outcomes": self.rows(),
            "p_serial": self.p_serial,
            "p_drift": self.p_drift,
            "change": self.change and self.change._record(),
            "warnings": self.warnings,
            "notes": tuple(dict.fromkeys((*self.tally.notes, *notes_of(self.doubts)))),
        }
