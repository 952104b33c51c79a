"""The question "is it fair?", put to one device or to several."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.common.formats import p_text
from bayesfoa.common.progress import progress_bar
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.fairness import Check
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import DeviceOptions, Outcomes
from bayesfoa.games.labels import listing
from bayesfoa.games.sizes import Shares, Slots
from bayesfoa.priors.base import Prior, PriorLike
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import as_prior
from bayesfoa.reading.intake import Tallies, as_tally_or_fleet
from bayesfoa.tallies.mixing import LEVEL, bonferroni, p_alike
from bayesfoa.tallies.tally import Tally, TallyLike

_WORST_FIRST = ("withheld", "biased", "too early", "fair enough")
_NAMED = 3


@dataclass(frozen=True, repr=False, eq=False)
class Checks(Result):
    """What `check` returns for several devices. `to_frame` has a row for each, worst first.

    Attributes:
        devices: Each device's own `Check`, by name, worst first.
        p_alike: Pearson's p-value for the devices' having the same probabilities, among those
            with the same outcomes; None if no two can be compared.
        differ: Whether that p-value is under 1%.
        summary: The finding, in a sentence or two.
        notes: What was found and left out in reading the devices.

    See also:
        `screen`, for bets on many devices, and `pool`, for how far such devices stray.
    """

    devices: Mapping[str, Check]
    notes: tuple[str, ...] = ()

    @cached_property
    def p_alike(self) -> float | None:
        by_kind = defaultdict(list)
        for one in self.devices.values():
            by_kind[one.tally.outcomes].append(one.tally.counts)
        return bonferroni(*(p_alike(np.array(counts)) for counts in by_kind.values()))

    @property
    def differ(self) -> bool | None:
        return None if self.p_alike is None else self.p_alike < LEVEL

    @property
    def summary(self) -> str:
        if self.p_alike is None:
            return "No two have the same outcomes and trials enough to be compared."
        are_one_kind = len({one.tally.outcomes for one in self.devices.values()}) == 1
        which = "The devices" if are_one_kind else "Devices with the same outcomes"
        finding = "differ" if self.differ else "do not clearly differ"
        return f"{which} {finding} from one another ({p_text(self.p_alike)})."

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        doubted = [(name, one) for name, one in self.devices.items() if one.warnings]
        named = [
            replace(doubt, cause=f"Device {quoted(name)}: {doubt.cause}")
            for name, one in doubted[:_NAMED]
            for doubt in one.doubts
        ]
        if others := doubted[_NAMED:]:
            cause = f"There are warnings on {listing([name for name, _ in others])} too."
            named.append(Doubt(cause, "Check each alone to see them."))
        return tuple(named)

    def rows(self) -> list[Row]:
        return [
            {"device": name} | one.findings() | {"doubtful": bool(one.warnings)}
            for name, one in self.devices.items()
        ]

    def _record(self) -> Row:
        first = next(iter(self.devices.values()))
        return {
            "summary": self.summary,
            "differ": self.differ,
            "p_alike": self.p_alike,
            "tolerance": first.tolerance,
            "prior": str(first.posterior.prior),
            "devices": self.rows(),
            "warnings": self.warnings,
            "notes": self.notes,
        }


def check(
    tally: TallyLike | Tallies,
    *,
    tolerance: float = 0.1,
    prior: PriorLike | None = None,
    game: GameLike | None = None,
    outcomes: Outcomes | None = None,
    slots: Slots | None = None,
    shares: Shares | None = None,
    progress: bool | None = None,
) -> Check | Checks:
    """Say whether a device is biased, fair enough, or too little tried to tell. It needs no odds.

    It is biased if the Bayes factor is at least 20, which a fair device ever reaches with chance
    at most 5%, however often you look. Otherwise it is fair enough if, with 95% confidence and
    no prior, every outcome is within the tolerance of its fair probability.

    Args:
        tally: A `Tally`, or counts by label or in a list. For several devices: a frame from
            `read_tallies`, or tallies in a list or by name. A frame that is a log may be of either.
        tolerance: How far from fair an outcome may be, as a share of its fair probability. At
            0.1, a coin may show 45% to 55% heads.
        prior: A prior or its text, for the Bayes factor; `AlmostFair()` by default.
        game: The device, such as "d20" or a game file's path.
        outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
        slots: How many equally likely places each outcome covers, by label or in order.
        shares: Fair probabilities with no slots behind them.
        progress: Whether to show a bar for several devices. By default only a terminal gets one.

    Returns:
        A `Check` for one device, and `Checks` for several.

    Raises:
        InputError: If the tally or an option is bad, or the prior allows no bias or is a
            `Changing` one.

    Is a coin that shows 140 heads in 250 tosses fair?

    >>> found = check({"heads": 140, "tails": 110})
    >>> found.verdict, round(found.bound, 2), round(found.p_value, 3)
    ('too early', 0.23, 0.058)

    See also:
        `decide`, for whether to bet at some odds, and `plot.deviations`.
    """
    tolerance, prior = number(tolerance, "tolerance", 1e-6, 1, below=True), as_prior(prior)
    device: DeviceOptions = {"game": game, "outcomes": outcomes, "slots": slots, "shares": shares}
    if prior.changes:
        raise InputError(
            "A check is of all the trials together, and looks for a change by itself. Give a prior "
            "that assumes none, and pick a period with --since or --last."
        )
    fleet = as_tally_or_fleet(tally, **device)
    if isinstance(fleet, Tally):
        return _checked(fleet, prior, tolerance)
    fleet.refuse_repeated_names()
    found = []
    with progress_bar("Checking", len(fleet), progress) as advance:
        for own in fleet.tallies():
            found.append(_checked(own, prior, tolerance))
            _ = found[-1].doubts  # the checks on a log's order take most of the time
            advance(1)
    ranked = sorted(zip(fleet.names, found, strict=True), key=lambda pair: _badness(pair[1]))
    return Checks(dict(ranked), fleet.notes)


def _checked(tally: Tally, prior: Prior, tolerance: float) -> Check:
    posterior = Posterior(prior, tally)
    if not posterior.allows_bias:
        raise InputError(
            f"The prior {quoted(str(prior))} allows no bias, so it could never find one. Leave "
            "--prior out."
        )
    return Check(posterior, tolerance)


def _badness(one: Check) -> tuple[int, bool, float]:
    return _WORST_FIRST.index(one.verdict), one.within_tolerance, -one.log_bayes_factor
