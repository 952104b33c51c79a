"""A posterior is the belief about one device after one tally."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect, notes_of
from bayesfoa.common.errors import InputError, number, quoted, whole_number
from bayesfoa.common.results import PlottedResult, Row
from bayesfoa.games.device import Device
from bayesfoa.games.events import MAX_TRIALS_AHEAD, Event, read_event
from bayesfoa.games.labels import ByLabel, find, listing, position
from bayesfoa.games.wagers import subject_named
from bayesfoa.inference.belief import Belief
from bayesfoa.inference.events import belief_about, marginal_of
from bayesfoa.inference.marginal import Marginal
from bayesfoa.numerics.sampling import generator
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats
from bayesfoa.priors.base import Prior, fitted, is_lopsided_on
from bayesfoa.priors.beliefs import belief_after
from bayesfoa.priors.distribution import OutcomeDistribution
from bayesfoa.priors.predictive import Predictive, no_change_ahead
from bayesfoa.tallies.doubts.rules import check_shares, record_doubts
from bayesfoa.tallies.tally import Tally, TallyLike

INTERVAL = {"kind": "equal-tailed", "mass": 0.95}
_FAVOURS_THE_LEADER = Doubt(
    "The prior is asymmetric, and the counts chose the order of the outcomes, so its first value "
    "goes to whichever leads.",
    "List the outcomes in the prior's order with --outcomes.",
    Effect.WITHHOLD,
)


class Interval(NamedTuple):
    """This is an equal-tailed credible interval. With point masses it may hold more than asked."""

    low: float
    high: float


class Component(NamedTuple):
    """This names one component of a prior, with its weight before and after the data."""

    prior: str
    before: float
    after: float


class Run(NamedTuple):
    """A run lists neighbouring pockets, with the probability that just these are hot, or cold."""

    pockets: tuple[str, ...]
    kind: str
    probability: float


@dataclass(frozen=True, repr=False)
class Posterior(PlottedResult):
    """A posterior is the belief about one device after one tally. `prior.update` returns one.

    `to_frame` has a row for each outcome, with its count, probability and 95% equal-tailed
    interval.

    Attributes:
        mean: The probability of each outcome on the next trial, by label.
        p_fair: The probability that the device is exactly fair.
        log_bayes_factor: Natural log of the evidence for the prior's biased part over the fair
            device.
        log_evidence: Natural log of the evidence for the whole prior, measured against the fair
            device: the tally's probability under the prior, over its probability on a fair device.
            It is 0 under `Fair()`, and is not the log marginal likelihood itself.
        prediction: The outcomes seen most often; there are several on a tie.
        p_correct: The probability that the prediction is right, with ties broken at random.
        most_probable: The outcomes of highest posterior mean.
        components: Each component of the prior as a named tuple: its text, `prior`, and its weight
            `before` and `after` the data.
        likeliest_run: Under a prior with sectors, where the bias is likeliest to lie: the
            `pockets`, their `kind` (hot or cold) and the `probability`. Otherwise None.
        prior: The prior that was updated.
        tally: The trials that updated it.
        warnings: Reasons to doubt the input or the model.

    After 140 heads and 110 tails, how likely is the coin to be exactly fair?

    >>> import bayesfoa as bf
    >>> posterior = bf.AlmostFair().update({"heads": 140, "tails": 110})
    >>> round(posterior.p_fair, 3), posterior.prediction, round(posterior.p_correct, 4)
    (0.439, ('heads',), 0.5119)

    Hardly less likely than the 0.5 that the prior gave.

    See also:
        `plot.posterior` and `plot.outcomes`, which draw it, and `to_arviz`.
    """

    prior: Prior
    tally: Tally

    def __post_init__(self) -> None:
        check_shares(self.tally.device)
        _ = self.belief.mean  # refuses at once a prior that rules the tally out

    @cached_property
    def belief(self) -> Belief:
        return belief_after(self.prior, self.tally)

    @property
    def _fitted(self) -> Prior:
        return fitted(self.prior, self.tally.device)

    def update(self, more: TallyLike) -> Posterior:
        """Take further trials into account.

        Args:
            more: A `Tally`, counts, or words that are outcomes in order.

        Returns:
            A new `Posterior`, of the same prior after all the trials.

        Raises:
            InputError: If a label is not one of the tally's outcomes.

        >>> import bayesfoa as bf
        >>> bf.Beta(1).update({"heads": 4, "tails": 0}).update({"tails": 2}).mean["heads"]
        0.625
        """
        return Posterior(self.prior, self.tally.including(more))

    def marginal(self, scores: Floats, event: Event | None = None) -> Marginal:
        """Return the expected score's distribution, given a score from 0 to 1 for each outcome."""
        return marginal_of(self.belief, scores, event)

    @cached_property
    def mean(self) -> ByLabel[float]:
        """Return the probability of each outcome on the next trial, by label."""
        return ByLabel(self.tally.outcomes, self.belief.mean[0].tolist())

    def interval(self, outcome: object, *, mass: float = 0.95) -> Interval:
        """Find the equal-tailed credible interval for one outcome's long-run probability.

        Args:
            outcome: The outcome's label.
            mass: The probability that the interval holds. With point masses it may hold more.

        Returns:
            A named tuple of `low` and `high`.

        Raises:
            InputError: If there is no such outcome, or `mass` is not between 0 and 1.

        >>> import bayesfoa as bf
        >>> uniform = bf.Beta(1).update({"heads": 0, "tails": 0})
        >>> [round(end, 6) for end in uniform.interval("heads", mass=0.9)]
        [0.05, 0.95]
        """
        tail = (1 - number(mass, "mass", 0, 1, above=True, below=True)) / 2
        return Interval(*self.distribution(outcome).marginal.quantiles([tail, 1 - tail]).tolist())

    def cdf(self, outcome: object, theta: float) -> float:
        """Find the probability that one outcome's long-run probability is at most `theta`.

        Args:
            outcome: The outcome's label.
            theta: A probability. A point mass just there counts in full.

        Returns:
            The posterior probability.

        Raises:
            InputError: If there is no such outcome, or `theta` is not from 0 to 1.

        >>> import bayesfoa as bf
        >>> round(bf.Beta(1).update({"heads": 1, "tails": 0}).cdf("heads", 0.5), 6)  # 0.5 squared
        0.25
        """
        return float(self.distribution(outcome).cdf(number(theta, "theta", 0, 1)))

    def distribution(self, outcome: object = None) -> OutcomeDistribution:
        """Give one outcome's long-run probability, as a frozen SciPy distribution would.

        Args:
            outcome: The outcome's label; by default the first.

        Returns:
            An object with `mean`, `std`, `var`, `median`, `support`, `cdf`, `sf`, `ppf`, `isf`,
                `interval` and `rvs`. They count point masses in full, and there is no `pdf`.

        Raises:
            InputError: If there is no such outcome.

        >>> import bayesfoa as bf
        >>> heads = bf.Beta(1).update({"heads": 1, "tails": 0}).distribution("heads")
        >>> heads.sf([0.5, 0.9]).round(6).tolist()
        [0.75, 0.19]
        """
        outcomes = self.tally.outcomes
        if isinstance(outcome, float) and 0 < outcome < 1 and find(outcome, outcomes) is None:
            first = quoted(outcomes[0])
            raise InputError(
                f"The outcome comes first, and {outcome:g} is none. Write, for example, "
                f"interval({first}, mass={outcome:g}) or cdf({first}, {outcome:g})."
            )
        return OutcomeDistribution(self, 0 if outcome is None else position(outcome, outcomes))

    def predictive(self, trials: int, outcome: object = None) -> Predictive:
        """Give the distribution of an outcome's count in further trials.

        Don't confuse this with a binomial at the posterior mean. While the device is unsure its
        trials are correlated, so the count varies more than that.

        Args:
            trials: How many further trials, up to a million.
            outcome: An outcome's label, or a set such as "5+6" or "red"; by default the first.

        Returns:
            A `Predictive`, which has the methods of a frozen discrete SciPy distribution.

        Raises:
            InputError: If there is no such outcome, or `trials` is out of range.

        >>> import bayesfoa as bf
        >>> heads = bf.AlmostFair().update({"heads": 140, "tails": 110}).predictive(100, "heads")
        >>> round(heads.mean(), 2), round(heads.std(), 2)
        (51.19, 5.5)
        """
        if isinstance(trials, str):
            raise InputError(
                f"The number of trials comes first: predictive(100, {quoted(trials)})."
            )
        trials = whole_number(trials, "trials", 0, MAX_TRIALS_AHEAD)
        device = self.tally.device
        subject = subject_named(device.outcomes[0] if outcome is None else outcome, device)
        doubts = (*self.doubts, *no_change_ahead(self.prior, trials))
        return Predictive(self, trials, subject, doubts)

    def chance(self, event: str | Event) -> float:
        """Find the probability of an event in the next several trials.

        Args:
            event: An outcome or a set of them, a colon, and one of "at least 60 in 100",
                "at most 1 in 4", "exactly 50 in 100", "45 to 55 in 100", "best of 7",
                "5 in a row in 20" and "2 in a row", with any numbers.

        Returns:
            The probability. Under `Changing`, it supposes no replacement during those trials.

        Raises:
            InputError: If the event has another form, or more than a million trials.

        >>> import bayesfoa as bf
        >>> round(bf.Beta(1).update({"heads": 0, "tails": 0}).chance("heads: 2 in a row"), 6)
        0.333333
        """
        return float(belief_about(read_event(event, self.tally.device), self.belief).mean[0, 0])

    @property
    def p_fair(self) -> float:
        """Return the probability that the device is exactly fair."""
        return float(self.belief.p_fair[0])

    @property
    def log_bayes_factor(self) -> float:
        """Return the natural log of the evidence for the biased part over the fair device."""
        return float(self.belief.log_bayes_factor[0])

    @property
    def log_evidence(self) -> float:
        """Return the natural log of the whole prior's evidence, measured against the fair device.

        It is the log of the tally's probability under the prior over its probability on a fair
        device. So it is 0 under `Fair()`, and is not the log marginal likelihood itself.
        """
        return float(self.belief.log_evidence[0])

    @property
    def prediction(self) -> tuple[str, ...]:
        """Return the outcomes seen most often. There are several on a tie."""
        counts = self.tally.counts
        return tuple(self.tally.outcomes[i] for i in np.flatnonzero(counts == counts.max()))

    @property
    def p_correct(self) -> float:
        """Return the probability that the prediction is right, with ties broken at random."""
        counts = self.tally.counts
        return float(self.belief.mean[0, counts == counts.max()].mean())

    @property
    def most_probable(self) -> tuple[str, ...]:
        """Return the outcomes of highest posterior mean.

        Under a symmetric prior on equally likely outcomes, they include those seen most often.
        """
        mean = self.belief.mean[0]
        best = np.flatnonzero(mean >= mean.max() * (1 - ROUNDING / 100))
        return tuple(self.tally.outcomes[i] for i in best)

    @property
    def leaf_weights(self) -> Floats:
        """Return the posterior weight of each unmixed family in the prior."""
        return np.asarray(np.bincount(self.belief.model.owners, self.belief.weights[:, 0]), float)

    @property
    def components(self) -> tuple[Component, ...]:
        """Return the weight of each component of the prior, before and after the data."""
        after = iter(self.leaf_weights.tolist())
        return tuple(
            Component(
                name, float(sum(weight for weight, _ in leaves)), sum(next(after) for _ in leaves)
            )
            for name, leaves in self._fitted._groups()
        )

    @cached_property
    def likeliest_run(self) -> Run | None:
        """Return the run likeliest to be hot or cold, or None if the prior has no sectors."""
        model, chances = self.belief.model, defaultdict[tuple[str, bytes], float](float)
        for block, span in zip(model.blocks, model.spans, strict=True):
            if found := block.hot_runs(self.belief.counts):
                # Parts of different spreads may have the same run.
                for run, (p_hot,), weight in zip(*found, self.belief.weights[span, 0], strict=True):
                    chances["hot", run.tobytes()] += weight * p_hot
                    chances["cold", run.tobytes()] += weight * (1 - p_hot)
        if not chances:
            return None
        (kind, marks), probability = max(chances.items(), key=lambda item: item[1])
        pockets = _along_the_wheel(np.frombuffer(marks, bool), self.tally.device)
        return Run(pockets, kind, float(probability))

    @property
    def prior_doubts(self) -> list[Doubt]:
        """Return a doubt if the prior, and not the tally alone, decides which outcome is best."""
        if is_lopsided_on(self.prior, self.tally.device):
            if self.tally.stated and self.tally.stated.is_ranked and not self.tally.declared:
                return [_FAVOURS_THE_LEADER]
            cause = "The prior is asymmetric, so the frequent outcome may not be the best one."
            return [Doubt(cause, f"Its first value belongs to {self.tally.outcomes[0]!r}.")]
        if self._fitted.symmetric:
            return []
        is_as_expected = set(self.most_probable) <= set(self.prediction)
        if is_as_expected or self.prior.changes or not self.tally.device.is_level:
            return []
        cause = (
            f"The best pocket is {listing(self.most_probable, 3)}, though "
            f"{listing(self.prediction, 3)} came up more often."
        )
        why = "This prior expects neighbours to wear together, so their counts matter too."
        return [Doubt(cause, why, Effect.NOTE)]

    @property
    def allows_bias(self) -> bool:
        """Return whether the prior gives any weight to a biased device."""
        return not self.belief.model.is_fair.all()

    @property
    def allows_fair(self) -> bool:
        """Return whether the prior gives any weight to an exactly fair device."""
        return bool(self.belief.model.is_fair.any())

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return (*record_doubts(self.tally), *self.prior_doubts)

    def sample(self, draws: int, *, seed: int = 0) -> Floats:
        """Draw the outcome probabilities from the posterior, independently.

        Args:
            draws: How many draws.
            seed: The seed of the random numbers.

        Returns:
            An array with a row for each draw and a column for each outcome.

        >>> import bayesfoa as bf
        >>> bf.Dirichlet(1).update([5, 3, 2]).sample(100).shape
        (100, 3)
        """
        most = 10**8 // len(self.tally.outcomes)
        return self.belief.draw(whole_number(draws, "draws", 1, most), generator(seed))

    @cached_property
    def intervals(self) -> list[Interval]:
        # Under a symmetric prior, outcomes with the same count share their interval.
        tally, known = self.tally, {}
        keys = list(zip(tally.counts.tolist(), tally.sizes, strict=True))
        if (
            not self._fitted.symmetric
            or self.prior.changes
            or is_lopsided_on(self.prior, tally.device)
        ):
            return [self.interval(outcome) for outcome in tally.outcomes]
        for key, outcome in zip(keys, tally.outcomes, strict=True):
            if key not in known:
                known[key] = self.interval(outcome)
        return [known[key] for key in keys]

    def rows(self) -> list[Row]:
        columns = zip(self.tally.rows(), self.belief.mean[0].tolist(), self.intervals, strict=True)
        return [row | {"probability": mean} | ends._asdict() for row, mean, ends in columns]

    def _record(self) -> Row:
        return {
            "trials": self.tally.trials,
            "prior": str(self.prior),
            "prediction": self.prediction,
            "p_correct": self.p_correct,
            "p_fair": self.p_fair,
            "log_bayes_factor": self.log_bayes_factor,
            "interval": INTERVAL,
            "outcomes": self.rows(),
            "components": [component._asdict() for component in self.components],
            "likeliest_run": self.likeliest_run and self.likeliest_run._asdict(),
            "warnings": self.warnings,
            "notes": notes_of(self.doubts),
        }


def _along_the_wheel(run: Bools, device: Device) -> tuple[str, ...]:
    """Return the labels of a run's pockets, in their order round the wheel."""
    order = np.array(device.wheel or range(len(device)))
    start = (run[order] & ~np.roll(run[order], 1)).argmax()
    return tuple(device.outcomes[i] for i in np.roll(order, -start)[: run.sum()])
