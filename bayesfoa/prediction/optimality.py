"""This module checks, tally by tally, that no prediction beats the frequent outcome."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.formats import from_log
from bayesfoa.common.results import Result, Row
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import Outcomes, device_of_equal_outcomes
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Model
from bayesfoa.inference.blocks import Block, Counts
from bayesfoa.numerics.urns import ExactPart, Tallies, over_one_denominator
from bayesfoa.priors.base import Prior, PriorLike, model_of
from bayesfoa.priors.text import as_prior
from bayesfoa.tallies.tally import Tally

MAX_COMPARISONS = 3_000_000
MAX_HELD_COUNTS = 100_000_000
_MAX_DIGIT_OPERATIONS = 3e10
_QUADRATURE_SLACK = 10**9
_KINDS = ("strict", "level", "flat", "beaten", "skipped")

CountTuple = tuple[int, ...]


class Counterexample(NamedTuple):
    """After this tally, calling outcome number `better` (from 1) beats the frequent outcome."""

    counts: CountTuple
    better: int
    p_better: Fraction
    p_frequent: Fraction


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """`verify_optimality` returns this result. `to_frame` has a row for each number of trials.

    Attributes:
        optimal: Whether no call beats the frequent outcome after any tally checked.
        counterexample: The earliest tally after which one does, or None. It has the `counts`, the
            `better` outcome's number from 1, and the chances `p_better` and `p_frequent`.
        checked: The number of tallies judged.
        strict: The number of them where the frequent outcome is the only best prediction.
        ties: The tallies where it is one of several best predictions.
        skipped: The number of tallies of probability zero, which are not judged.
        smallest_margin: The least lead in posterior probability of a most frequent outcome over a
            rarer one, as a `Fraction`; None if no tally has a rarer one.
        smallest_at: The tally with that lead.
        exact: False for a density, whose margins under 1e-9 count as ties.
        prior: The prior that was checked.
        max_trials: The most trials in a tally.
        outcomes: The number of outcomes.

    >>> found = verify_optimality("uniform", 2)
    >>> found.checked, found.strict, found.ties
    (6, 4, ((0, 0), (1, 1)))

    See also:
        `prediction.PredictionArray`, for the accuracy of any other rule.
    """

    prior: Prior
    max_trials: int
    outcomes: int
    exact: bool
    counterexample: Counterexample | None
    smallest_margin: Fraction | None
    smallest_at: CountTuple | None
    ties: tuple[CountTuple, ...]
    _kinds: tuple[Counter[str], ...]

    @property
    def optimal(self) -> bool:
        return self.counterexample is None

    def _total(self, *kinds: str) -> int:
        return sum(row[kind] for row in self._kinds for kind in kinds)

    @property
    def checked(self) -> int:
        return self._total("strict", "level", "flat", "beaten")

    @property
    def strict(self) -> int:
        """Count the tallies where the frequent outcome is the only best prediction."""
        return self._total("strict")

    @property
    def skipped(self) -> int:
        """Count the tallies of probability zero."""
        return self._total("skipped")

    def rows(self) -> list[Row]:
        return [
            {"trials": trials} | {kind: row[kind] for kind in _KINDS}
            for trials, row in enumerate(self._kinds)
        ]

    def _record(self) -> Row:
        found, margin = self.counterexample, self.smallest_margin
        names = ("optimal", "max_trials", "outcomes", "exact", "checked", "smallest_at")
        return (
            {"prior": str(self.prior)}
            | {name: getattr(self, name) for name in names}
            | {kind: self._total(kind) for kind in _KINDS}
            | {
                "smallest_margin": None if margin is None else float(margin),
                "counterexample": found
                and found._asdict()
                | {"p_better": float(found.p_better), "p_frequent": float(found.p_frequent)},
            }
        )


def verify_optimality(
    prior: PriorLike | None,
    max_trials: int,
    *,
    outcomes: Outcomes | None = None,
    game: GameLike | None = None,
) -> Verification:
    """Compare the frequent outcome with every other call, for all tallies up to `max_trials`.

    The arithmetic is rational, so any margin is decided, except under a `Density`. A tie is `level`
    where the leading counts are equal, and `flat` where a rarer outcome is just as probable.

    Args:
        prior: A prior or its text; None for `AlmostFair()`.
        max_trials: The most trials in a tally.
        outcomes: The equally likely outcomes: their number, or their labels. The default is two.
        game: A game of equally likely outcomes, in place of `outcomes`.

    Returns:
        A `Verification`, with a counterexample if there is one.

    Raises:
        InputError: If the outcomes are unequal by design, the prior does not suit them or is a
            `Changing` one, or there are too many tallies to check.

    >>> verify_optimality("almost-fair", 50).optimal, verify_optimality("beta(2, 5)", 50).optimal
    (True, False)

    See also:
        `Posterior`, whose `prediction` and `most_probable` are the two calls for one tally.
    """
    prior = as_prior(prior)
    if game is None:
        device = device_of_equal_outcomes(2 if outcomes is None else outcomes)
    else:
        device = Tally({}, game=game, outcomes=outcomes).device
    if not device.is_level:
        raise InputError(
            f"The outcomes of {quoted(str(game))} are unequal by design, and the frequent outcome "
            "is only claimed to be best among equal ones. Give --outcomes in place of the game."
        )
    size = len(device)
    max_trials = whole_number(max_trials, "max_trials")
    model = model_of(prior, device)
    _check_size(model, max_trials, size)
    search = _TallyJudge(all(block.exact_parts(0) for block in model.blocks))
    last = _tallies(max_trials + 1, size)
    weights = dict(zip(last, _sequence_weights(model, last), strict=True))
    kinds = []
    # A sequence is as likely as its continuations together, so each row sums the next one.
    for trials in range(max_trials, -1, -1):
        following = {
            counts: [weights[(*counts[:i], n + 1, *counts[i + 1 :])] for i, n in enumerate(counts)]
            for counts in reversed(_tallies(trials, size))
        }
        weights = {counts: sum(each) for counts, each in following.items()}
        kinds.append(Counter(search.judge(*pair) for pair in following.items()))
    margin, where = (Fraction(*search.least[1]), search.least[2]) if search.least else (None, None)
    return Verification(
        *(prior, max_trials, size, search.exact, search.counterexample(), margin, where),
        ties=tuple(reversed(search.ties)),
        _kinds=tuple(reversed(kinds)),
    )


def _check_size(model: Model, max_trials: int, size: int) -> None:
    tallies = math.comb(max_trials + size, size)
    if tallies * size > MAX_COMPARISONS:
        count = f"{tallies:,}" if tallies < 10**15 else from_log(math.log(tallies))
        raise InputError(
            f"There are {count} tallies of {size} outcomes up to {max_trials:,} trials; the limit "
            f"is {MAX_COMPARISONS // size:,}. Use fewer trials or outcomes."
        )
    # The search starts from every tally one trial on, and with many outcomes those are far more.
    following = math.comb(max_trials + size, size - 1)
    if following * size > MAX_HELD_COUNTS:
        raise InputError(
            f"The next trial leads to {following:,} tallies of {size:,} outcomes; the limit is "
            f"{MAX_HELD_COUNTS // size:,}. Use fewer trials or outcomes."
        )
    bits_per_trial = 1 + sum(block.bits_per_trial() for block in model.blocks)
    words = bits_per_trial * (max_trials + 1) / 30 + 1
    products = len(model.owners) * following * size
    if products * (words**1.6 + 50) + 4 * tallies * size * words > _MAX_DIGIT_OPERATIONS:
        raise InputError(
            f"{tallies:,} tallies under {len(model.owners):,} prior parts need integers of "
            f"{9 * words:,.0f} digits, which is too slow. Use fewer trials or a simpler prior."
        )


def _tallies(trials: int, size: int) -> list[CountTuple]:
    """List every way in which `trials` can fall among `size` outcomes."""
    places = trials + size - 1
    return [
        tuple(after - before - 1 for before, after in pairwise((-1, *bars, places)))
        for bars in combinations(range(places), size - 1)
    ]


def _sequence_weights(model: Model, tallies: Tallies) -> list[int]:
    """Return integers in proportion to the chance of a sequence with each tally.

    All the tallies must have the same number of trials.
    """
    trials = sum(tallies[0])
    parts = [
        part
        for block in model.blocks
        for part in block.exact_parts(trials) or [_rounded_part(block, model.device, trials)]
    ]
    weighted = zip(model.exact_weights, parts, strict=True)
    scales, _ = over_one_denominator([weight / part.denominator for weight, part in weighted])
    totals = [0] * len(tallies)
    for scale, part in zip(scales, parts, strict=True):
        totals = [t + scale * n for t, n in zip(totals, part.numerators(tallies), strict=True)]
    return totals


def _rounded_part(block: Block, device: Device, trials: int) -> ExactPart:
    """Return a density's chances as fractions, made from its floating-point Bayes factors."""

    def numerators(tallies: Tallies) -> list[int]:
        bits = block.log_factors(Counts(np.array(tallies).T, device))[0] / math.log(2)
        return [
            int(2 ** (x % 1) * 2**52) << math.floor(x + 4096) for x in bits.clip(-4096).tolist()
        ]

    return ExactPart(2 ** (4096 + 52 + trials), numerators)


class _TallyJudge:
    """This judges tallies from last to first, so the counterexample it keeps is the earliest."""

    def __init__(self, exact: bool) -> None:
        self.exact = exact
        self.ties: list[CountTuple] = []
        self.beaten: tuple[CountTuple, list[int]] | None = None
        self.least: tuple[float, tuple[int, int], CountTuple] | None = None

    def judge(self, counts: CountTuple, following: list[int]) -> str:
        """Classify a tally as one of `_KINDS`, given the weight of each outcome's coming next."""
        total, most = sum(following), max(counts)
        if not total:
            return "skipped"
        slack = 0 if self.exact else total // _QUADRATURE_SLACK
        leaders = [weight for weight, n in zip(following, counts, strict=True) if n == most]
        rarer = [weight for weight, n in zip(following, counts, strict=True) if n < most]
        lead = min(leaders) - max(rarer, default=0)
        if rarer:
            self._note_margin(lead if abs(lead) > slack else 0, total, counts)
        if max(following) - min(leaders) > slack:
            self.beaten = counts, following
            return "beaten"
        if len(leaders) == 1 and lead > slack:
            return "strict"
        self.ties.append(counts)
        return "level" if lead > slack else "flat"

    def _note_margin(self, lead: int, total: int, counts: CountTuple) -> None:
        rounded = lead / total
        if (
            self.least is None
            or rounded < self.least[0]
            or (rounded == self.least[0] and lead * self.least[1][1] <= self.least[1][0] * total)
        ):
            self.least = rounded, (lead, total), counts

    def counterexample(self) -> Counterexample | None:
        if self.beaten is None:
            return None
        counts, following = self.beaten
        total, best = sum(following), max(following)
        leaders = [weight for weight, n in zip(following, counts, strict=True) if n == max(counts)]
        frequent = Fraction(sum(leaders), total * len(leaders))
        return Counterexample(counts, following.index(best) + 1, Fraction(best, total), frequent)
