"""This module computes a check's figures for N like devices. A lone device has N = 1."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from bayesfoa.decisions.fairness import bounds
from bayesfoa.decisions.fairness.averages import are_far_off, averages_of, faces_of
from bayesfoa.decisions.fairness.criteria import BiasEvidence, FairnessCriteria
from bayesfoa.decisions.fairness.house import House, house_of
from bayesfoa.decisions.fairness.summaries import (
    VERDICTS,
    Outlier,
    Standout,
    SummaryFacts,
    summary_of,
)
from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import Bools, Floats, Ints

_SUSPICIOUS_BELOW = 0.01
_SUSPICIOUS_AVERAGE_BELOW = 0.001
_LEANS_FROM = math.log(3)
_LEAST_EXPECTED = 5
_LEAST_RARE_SCORE = 2.4  # no count that is nearer to fair has so small a p-value
_FURTHEST_FORECAST = 100  # times the trials so far


@dataclass(frozen=True, eq=False)
class FairnessStatistics:
    """This computes, on request, the figures of N devices from their counts, (N, K)."""

    criteria: FairnessCriteria
    device: Device
    counts: Ints
    evidence: BiasEvidence
    withheld: Bools

    def take(self, members: Bools) -> "FairnessStatistics":
        evidence = BiasEvidence._make(figures[members] for figures in self.evidence)
        counts, withheld = self.counts[members], self.withheld[members]
        return FairnessStatistics(self.criteria, self.device, counts, evidence, withheld)

    @cached_property
    def trials(self) -> Ints:
        return np.asarray(self.counts.sum(axis=1))

    @cached_property
    def expected(self) -> Floats:
        return np.outer(self.trials, self.device.fair)

    @cached_property
    def deviations(self) -> Floats:
        """Return each outcome's deviation as a share of its fair value; NaN before any trial."""
        return self.counts / np.where(self.expected > 0, self.expected, np.nan) - 1

    @cached_property
    def bound(self) -> Floats:
        return bounds.bounds_of(self.counts.astype(float), self.device.fair)

    @property
    def within_tolerance(self) -> Bools:
        return self.bound <= self.criteria.tolerance

    @cached_property
    def ranks(self) -> Ints:
        """Return each verdict's place in `VERDICTS`, which has the worst first."""
        conditions = [self.withheld, self.evidence.is_biased, ~self.within_tolerance]
        return np.select(conditions, range(len(conditions)), len(conditions))

    def _are(self, verdict: str) -> Bools:
        return np.asarray(self.ranks == VERDICTS.index(verdict))

    @cached_property
    def p_value(self) -> Floats:
        statistic = np.nansum(self.deviations**2 * self.expected, axis=1)
        return np.asarray(special.chdtrc(len(self.device) - 1, statistic))

    @property
    def p_value_reliable(self) -> Bools:
        return np.asarray(self.expected.min(axis=1) >= _LEAST_EXPECTED)

    @cached_property
    def p_exact(self) -> Floats | None:
        if len(self.device) > 2:
            return None
        counts = self.counts.astype(float)
        return bounds.tail_chances(counts[:, 0], counts[:, 1], self.device.fair[0])

    @cached_property
    def has_odd_average(self) -> Bools:
        return are_far_off(self.device, self.counts, _SUSPICIOUS_AVERAGE_BELOW)

    @cached_property
    def suspicious(self) -> Bools:
        """Mark the devices that are not called biased, and yet fail a test at a single look."""
        if self.p_exact is None:
            is_rejected = (self.p_value < _SUSPICIOUS_BELOW) & self.p_value_reliable
            # Pearson's test is blind to the order of the faces, so it misses a die that rolls low.
            is_rejected |= self.has_odd_average
        else:
            is_rejected = 2 * self.p_exact < _SUSPICIOUS_BELOW
        return is_rejected & ~self.evidence.is_biased & ~self.withheld

    @cached_property
    def _scores(self) -> Floats:
        """Return how many standard deviations each count is from fair; NaN before any trial."""
        return np.abs(self.deviations) * np.sqrt(self.expected / (1 - self.device.fair))

    def _chances_of_each(self, rows: Ints | Bools) -> Floats:
        """Return each count's exact p-value, Bonferroni-corrected for both sides of all counts."""
        counts, fair = self.counts[rows].astype(float), self.device.fair
        tails = bounds.tail_chances(counts, self.trials[rows, None] - counts, fair)
        return 2 * len(fair) * tails

    @cached_property
    def standouts(self) -> dict[int, Standout]:
        """Find each device's outcome that is off at 1%, allowing for their number, if it has one.

        Pearson's test overlooks one face among many. Of several, one that beats the house is
        taken, and otherwise the surest.
        """
        rows = np.flatnonzero((self._scores > _LEAST_RARE_SCORE).any(axis=1) & ~self.withheld)
        chances = self._chances_of_each(rows)
        places, outcomes = np.nonzero(chances < _SUSPICIOUS_BELOW)
        surest_first = np.lexsort(
            (-self._scores[rows[places], outcomes], chances[places, outcomes])
        )
        found: dict[int, Standout] = {}
        for row, outcome in np.column_stack([rows[places], outcomes])[surest_first].tolist():
            deviation = float(self.deviations[row, outcome])
            beats_house = bool(self._house and self._house.is_beaten_by(outcome, deviation))
            standout = Standout(self.device.outcomes[outcome], deviation, beats_house)
            if row not in found or standout.urgency > found[row].urgency:
                found[row] = standout
        return found

    @cached_property
    def _house(self) -> House | None:
        return house_of(self.device)

    @property
    def house_margin(self) -> float | None:
        return self._house.margin if self._house else None

    @cached_property
    def is_house_in_doubt(self) -> Bools:
        """Mark the devices of a house game whose bound is not within the house's margin."""
        return (self.bound > (self._house.margin if self._house else np.inf)) & ~self.withheld

    @cached_property
    def outliers(self) -> dict[int, list[Outlier]]:
        """List the outcomes that are off beyond luck, on each device that is or looks biased.

        The surest come first.
        """
        rows = np.flatnonzero(self._are("biased") | self.suspicious | self._leans)
        scores = self._scores[rows]
        places, outcomes = np.nonzero(self._chances_of_each(rows) <= bounds.TAIL)
        surest_first = np.argsort(-scores[places, outcomes], kind="stable")
        found: dict[int, list[Outlier]] = {}
        for row, outcome in np.column_stack([rows[places], outcomes])[surest_first].tolist():
            outlier = Outlier(self.device.outcomes[outcome], float(self.deviations[row, outcome]))
            found.setdefault(row, []).append(outlier)
        return found

    def named(self, row: int, side: int) -> tuple[str, ...]:
        """Return the hot outcomes of a biased device, or with a `side` of -1 the cold ones."""
        if row not in self.outliers or not self.evidence.is_biased[row]:
            return ()
        return tuple(one.outcome for one in self.outliers[row] if side * one.deviation > 0)

    @property
    def trials_needed(self) -> int:
        return bounds.median_trials(self.device, self.criteria.tolerance)

    @cached_property
    def more_trials(self) -> list[int | None]:
        rows = self._are("too early")
        counts = self.counts[rows].astype(float)
        return _whole_at(
            rows, bounds.median_further_trials(counts, self.device, self.criteria.tolerance)
        )

    @cached_property
    def _leans(self) -> Bools:
        """Mark the tallies whose verdict is `too early`, but which lean to a bias."""
        is_early = self._are("too early")
        leans = is_early & (self.suspicious | (self.evidence.log_bayes_factor >= _LEANS_FROM))
        rows = is_early & ~leans
        leans[rows] = self.criteria.reach_under_worn(self.device, self.counts[rows], _LEANS_FROM)
        leans |= is_early & np.isin(np.arange(len(leans)), list(self.standouts))
        if len(self.device) == 2:  # with more, some interval would often lie outside by luck
            rows = is_early & ~leans
            counts = self.counts[rows].astype(float)
            leans[rows] = bounds.are_outside(counts, self.device.fair, self.criteria.tolerance)
        return leans

    @cached_property
    def _trials_to_settle(self) -> list[int | None]:
        """Return how many more trials in the same proportions make a leaning tally `biased`."""
        rows = self._leans
        counts, trials = self.counts[rows], self.trials[rows]

        def is_settled(more: Floats) -> Bools:
            futures = (counts * (1 + more / trials)[:, None]).round()
            return self.criteria.evidence_in(self.device, futures.astype(np.int64)).is_biased

        furthest = _FURTHEST_FORECAST * trials.astype(float)
        more = bounds.least_enough(is_settled, furthest) if rows.any() else furthest
        return _whole_at(rows, np.where(more < furthest, more, np.nan))

    @cached_property
    def summaries(self) -> list[str]:
        """Return each device's summary. A withheld device's is empty, for its doubts to fill."""
        return [summary_of(self._summary_facts(row)) for row in range(len(self.counts))]

    def _summary_facts(self, row: int) -> SummaryFacts:
        return SummaryFacts(
            VERDICTS[self.ranks[row]],
            float(self.bound[row]),
            self.more_trials[row],
            bool(self._leans[row]),
            self._trials_to_settle[row],
            self.outliers.get(row, []),
            bool(self.suspicious[row]) or len(self.device) == 2,
            self.criteria.tolerance,
            self.standouts.get(row),
            self._house,
        )

    @cached_property
    def averages(self) -> list[float | None]:
        return averages_of(self.device, self.counts)

    @property
    def fair_average(self) -> float | None:
        faces = faces_of(self.device)
        return None if faces is None else float(np.average(faces, weights=self.device.fair))

    def columns(self) -> dict[str, list[Any]]:
        """Return the figures that describe each device as a whole, as columns."""
        size = len(self.counts)
        return {
            "verdict": [VERDICTS[rank] for rank in self.ranks.tolist()],
            "summary": self.summaries,
            "withheld": self.withheld.tolist(),
            "suspicious": self.suspicious.tolist(),
            "bound": self.bound.tolist(),
            "within_tolerance": self.within_tolerance.tolist(),
            "hot": [self.named(row, 1) for row in range(size)],
            "cold": [self.named(row, -1) for row in range(size)],
            "log_bayes_factor": self.evidence.log_bayes_factor.tolist(),
            "p_fair": self.evidence.p_fair.tolist(),
            "p_value": self.p_value.tolist(),
            "p_value_reliable": self.p_value_reliable.tolist(),
            "p_exact": [None] * size if self.p_exact is None else self.p_exact.tolist(),
            "trials_needed": [self.trials_needed] * size,
            "more_trials": self.more_trials,
            "average": self.averages,
            "fair_average": [self.fair_average] * size,
            "trials": self.trials.tolist(),
            "house_margin": [self.house_margin] * size,
        }

    def columns_for_cards(self) -> dict[str, list[Any]]:
        """Return what a card says of each device beyond its frame."""
        size = len(self.counts)
        return {
            "size": [len(self.device)] * size,
            "standout": [self.standouts.get(row) for row in range(size)],
            "is_house_in_doubt": self.is_house_in_doubt.tolist(),
        }


def _whole_at(rows: Bools, values: Floats) -> list[int | None]:
    """Put the values, rounded up, at the marked rows, and None elsewhere and for NaN."""
    every = np.full(len(rows), np.nan)
    every[rows] = values
    return [None if math.isnan(value) else math.ceil(value) for value in every.tolist()]
