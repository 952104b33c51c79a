"""This module holds the result of checking one device for fairness."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.doubt import Doubt, notes_of, withholding
from bayesfoa.common.results import PlottedResult, Row, rows_of
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.decisions.evidence.change_point import Change
from bayesfoa.decisions.evidence.exchangeability import OrderChecks
from bayesfoa.decisions.fairness.bounds import LIMITS, deviation_limits
from bayesfoa.decisions.fairness.criteria import BiasEvidence, FairnessCriteria
from bayesfoa.decisions.fairness.statistics import FairnessStatistics
from bayesfoa.decisions.fairness.streaks import LongestRun, least_likely_run
from bayesfoa.decisions.fairness.summaries import VERDICTS, Outlier, Standout
from bayesfoa.priors.families import AlmostFair
from bayesfoa.priors.posterior import Posterior
from bayesfoa.tallies.tally import Tally


@dataclass(frozen=True, repr=False, eq=False)
class Check(PlottedResult):
    """What `check` returns for one device.

    `to_frame` has a row for each outcome: its `count`, its `expected` count, its `deviation` from
    fair as a share of its fair probability, and that deviation's 90% interval, `low` to `high`.

    Attributes:
        posterior: The belief under the chosen prior, or under `Worn()` if only that finds a bias.
        tolerance: How far from fair an outcome may be and still count as fair enough.
        verdict: `biased`, `fair enough` or `too early`; or `withheld`, if the input is very
            likely misread.
        withheld: Whether the verdict is `withheld`.
        suspicious: Whether it is not `biased`, and yet a single look rejects a fair device at 1%,
            or its average roll does at 0.1%.
        summary: The finding in a sentence, or the reason for withholding it.
        bound: No outcome is further from fair than this, with 95% confidence and no prior.
        within_tolerance: Whether the bound is within the tolerance, as even a real bias may be.
        hot: The outcomes of a biased device that come up more often than luck explains, the surest
            first. There may be none.
        cold: The outcomes of a biased device that come up less often than luck explains.
        log_bayes_factor: Natural log of the evidence for bias. From 20 to 1, it is `biased`.
        p_fair: The probability that the device is exactly fair, under the prior.
        p_value: Pearson's chi-square test of fairness. It is valid for a single look.
        p_value_reliable: False where an expected count is under 5, too few for that test.
        p_exact: For two outcomes, the binomial chance of a count as far off or further, in the
            direction seen; otherwise None.
        trials_needed: The trials in all at which a fair device is as likely as not to be found
            fair enough.
        more_trials: If it is too early, the further trials after which the whole tally is as likely
            as not to be fair enough, if the device is fair from now on.
        average: The average roll, where outcomes are numbers; otherwise None.
        fair_average: A fair device's average roll, where outcomes are numbers; otherwise None.
        house_margin: No house wager is favourable while every outcome is within this of its fair
            share; None without house wagers. The house is shown to be safe if `bound` is within it.
        longest_run: For a log, its least likely run: the `outcome`, the `length`, and the
            `probability` that a fair device shows some run as unlikely. Otherwise None.
        p_serial: For a log, a p-value for each trial's independence of the last.
        p_drift: For a log, a p-value for the proportions' staying the same.
        change: Whether the device changed, and when; None for counts with no history.

    See also:
        `decide`, for whether a bias is worth a bet at some odds.
    """

    posterior: Posterior
    tolerance: float
    _tries_worn: bool = False

    @property
    def _criteria(self) -> FairnessCriteria:
        prior = AlmostFair() if self._tries_worn else self.posterior.prior
        return FairnessCriteria(prior, self.tolerance, self._tries_worn)

    @property
    def tally(self) -> Tally:
        return self.posterior.tally

    @cached_property
    def _bias_evidence(self) -> BiasEvidence:
        return self._criteria.evidence_in(self.tally.device, self.tally.counts[None])

    @cached_property
    def _proposed_answer(self) -> ProposedAnswer:
        return ProposedAnswer(
            self.posterior, is_called_biased=bool(self._bias_evidence.is_biased[0])
        )

    @cached_property
    def _statistics(self) -> FairnessStatistics:
        tally, withheld = self.tally, np.array([self.withheld])
        return FairnessStatistics(
            self._criteria, tally.device, tally.counts[None], self._bias_evidence, withheld
        )

    @property
    def order(self) -> OrderChecks:
        return self._proposed_answer.order

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        return doubts_about(self._proposed_answer)

    @property
    def withheld(self) -> bool:
        """Return whether there is no verdict, because the input is very likely misread."""
        return withholding(self.doubts) is not None

    @property
    def verdict(self) -> str:
        return VERDICTS[self._statistics.ranks[0]]

    @property
    def summary(self) -> str:
        return str(withholding(self.doubts) or self._statistics.summaries[0])

    @property
    def suspicious(self) -> bool:
        return bool(self._statistics.suspicious[0])

    @property
    def bound(self) -> float:
        return float(self._statistics.bound[0])

    @property
    def within_tolerance(self) -> bool:
        return bool(self._statistics.within_tolerance[0])

    @property
    def log_bayes_factor(self) -> float:
        return float(self._bias_evidence.log_bayes_factor[0])

    @property
    def p_fair(self) -> float:
        return float(self._bias_evidence.p_fair[0])

    @property
    def p_value(self) -> float:
        return float(self._statistics.p_value[0])

    @property
    def p_value_reliable(self) -> bool:
        return bool(self._statistics.p_value_reliable[0])

    @property
    def p_exact(self) -> float | None:
        chances = self._statistics.p_exact
        return None if chances is None else float(chances[0])

    @property
    def hot(self) -> tuple[str, ...]:
        return self._statistics.named(0, 1)

    @property
    def cold(self) -> tuple[str, ...]:
        return self._statistics.named(0, -1)

    @property
    def trials_needed(self) -> int:
        return self._statistics.trials_needed

    @property
    def more_trials(self) -> int | None:
        return self._statistics.more_trials[0]

    @property
    def average(self) -> float | None:
        return self._statistics.averages[0]

    @property
    def fair_average(self) -> float | None:
        return self._statistics.fair_average

    @property
    def house_margin(self) -> float | None:
        return self._statistics.house_margin

    @cached_property
    def longest_run(self) -> LongestRun | None:
        return least_likely_run(self.tally)

    @property
    def p_serial(self) -> float | None:
        return self.order.p_serial

    @property
    def p_drift(self) -> float | None:
        return self.order.p_drift

    @property
    def change(self) -> Change | None:
        return self.order.change

    def rows(self) -> list[Row]:
        low, high = deviation_limits(self.tally.counts.astype(float), self.tally.device.fair)
        return rows_of(
            {
                "outcome": self.tally.outcomes,
                "count": self.tally.counts.tolist(),
                "expected": self._statistics.expected[0].tolist(),
                "deviation": self._statistics.deviations[0].tolist(),
                "low": low.tolist(),
                "high": high.tolist(),
            }
        )

    def findings(self) -> Row:
        """Return the figures that describe the device as a whole, and need only its counts."""
        return rows_of(self._statistics.columns())[0] | {"summary": self.summary}

    def _record(self) -> Row:
        return self.findings() | {
            "tolerance": self.tolerance,
            "prior": str(self.posterior.prior),
            "interval": LIMITS,
            "outcomes": self.rows(),
            "longest_run": self.longest_run and self.longest_run._asdict(),
            "p_serial": self.p_serial,
            "p_drift": self.p_drift,
            "change": self.change and self.change._record(),
            "warnings": self.warnings,
            "notes": tuple(dict.fromkeys((*self.tally.notes, *notes_of(self.doubts)))),
        }


def checked(tally: Tally, criteria: FairnessCriteria) -> Check:
    is_under_worn = criteria.evidence_in(tally.device, tally.counts[None]).is_under_worn[0]
    posterior = Posterior(criteria.prior_for(is_under_worn), tally)
    return Check(posterior, criteria.tolerance, criteria.tries_worn)


def criteria_of(found: Check) -> FairnessCriteria:
    return found._criteria


def has_odd_average(found: Check) -> bool:
    """Return whether the average roll alone is far enough off to be suspicious."""
    return bool(found._statistics.has_odd_average[0])


def outliers_of(found: Check) -> list[Outlier]:
    """Return the outcomes that stand out on a device that is biased, or looks it."""
    return found._statistics.outliers.get(0, [])


def standout_of(found: Check) -> Standout | None:
    return found._statistics.standouts.get(0)


def is_house_in_doubt(found: Check) -> bool:
    return bool(found._statistics.is_house_in_doubt[0])
