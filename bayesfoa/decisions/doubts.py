"""The one list of checks on an answer. Every result gets its doubts here, and views ask results."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesfoa.common.dialect import either
from bayesfoa.common.doubt import Doubt, Effect, withholding
from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import chance, counted, percent
from bayesfoa.decisions.change import VERY_LIKELY, Change
from bayesfoa.decisions.exchangeability import OrderChecks
from bayesfoa.decisions.luck import chance_if_picked, hot_leader
from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import ROUNDING
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.worn import Worn
from bayesfoa.staking.advice import Placement
from bayesfoa.staking.limits import paid_in_chips, spoiled_by_chips
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.proof import PROVED
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.doubts import lesser_doubts, misread_doubts, set_doubts
from bayesfoa.tallies.mixing import LEVEL, mixing_doubts
from bayesfoa.tallies.remedies import DECLARE, give_whole_tally, how_to_declare, likeliest_game
from bayesfoa.tallies.tally import Tally

_TOO_GOOD = 0.1 + 1e-9
_MANY_COPIES = 0.1


@dataclass(frozen=True, eq=False)
class Case:
    """What an answer rests on. A check passes over a case that lacks what it looks at."""

    tally: Tally
    strategy: Strategy | None = None
    posterior: Posterior | None = None
    order: OrderChecks | None = None
    placement: Placement | None = None
    """The stakes for this one tally."""
    is_one_device: bool = True
    """False where the tally adds up many devices, to check what they have in common."""
    is_among_priors: bool = False
    """True in a comparison, whose remedies must not single out one of its priors."""

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(doubt for check in _CHECKS for doubt in check(self))

    @property
    def offer(self) -> Offer | None:
        return self.strategy.offer if self.strategy else None

    @property
    def is_no_bet(self) -> bool:
        """Whether stakes were sought and none found. A check of fairness seeks none."""
        return self.placement is not None and not self.placement.stakes.any()

    @cached_property
    def misread_by(self) -> Doubt | None:
        """A doubt about the input under which nothing may be staked, if there is one."""
        return withholding(doubt for check in _INPUT_CHECKS for doubt in check(self))

    @cached_property
    def withheld_by(self) -> Doubt | None:
        """The same, or else a change in the device that has left the stakes stale."""
        return self.misread_by or withholding(_changed_device(self))


def _misread_record(case: Case) -> list[Doubt]:
    return misread_doubts(case.tally)


def _unlikely_record(case: Case) -> list[Doubt]:
    return lesser_doubts(case.tally, is_one_device=case.is_one_device)


def _generous_odds(case: Case) -> list[Doubt]:
    """Odds that a fair device would beat. If the device is a guess, that may be why."""
    tally, offer = case.tally, case.offer
    if offer is None or (edges := offer.edge(tally.device.fair)).max() <= ROUNDING:
        return []
    if american := _lost_plus_sign(offer, tally.device):
        return [american]
    best = int(edges.argmax())
    pays = f"{offer.names[best]!r} would gain {percent(edges[best])} of each stake"
    guess = f"the {len(tally.outcomes):,} outcomes listed"
    if not tally.declared and edges[best] > _TOO_GOOD and (sure := offer.sure_win()) > _TOO_GOOD:
        cause = f"If {guess} are all there are, these odds are a sure win of {percent(sure)}."
    elif set_doubts(tally) or tally.device.has_remainder:
        cause = f"{pays} even on a fair device of {guess}, and those may not be all."
    else:
        cause = f"These odds would be favourable even on a perfectly fair device: {pays}."
        return [Doubt(cause, "Check them, and that no outcome is missing from the tally.")]
    return [Doubt(cause, _declare_if_sure(tally), Effect.WITHHOLD)]


def _lost_plus_sign(offer: Offer, device: Device) -> Doubt | None:
    """A bare number that would be nearer to a fair price as American odds than as decimal ones."""
    for name, odds, p_win in zip(offer.names, offer.odds, offer.win(device.fair), strict=True):
        if odds is None or odds.notation != "decimal" or odds.decimal < 100:
            continue
        as_decimal, as_american = p_win * odds.decimal, p_win * (1 + odds.decimal / 100)
        if as_decimal * as_american > 1 and as_decimal > 1:
            cause = f"Decimal odds of {odds.written} on {name!r} are far too good to be true."
            remedy = (
                f'For American odds, write "+{odds.written}". If you do mean decimal odds, write '
                f'"{odds.written} for 1".'
            )
            return Doubt(cause, remedy, Effect.WITHHOLD)
    return None


def _declare_if_sure(tally: Tally) -> str:
    """Where no outcome seems to be missing, the odds are the likelier mistake."""
    game = likeliest_game(tally.by_label)
    if tally.device.has_remainder:
        return give_whole_tally(tally.outcomes, tally.outcomes[1])
    if set_doubts(tally) or (game and len(game.outcomes) > len(tally.outcomes) > 2):
        return how_to_declare(tally.by_label)
    option = f"`--game {game.name}`" if game and game.outcomes == tally.outcomes else "--outcomes"
    return (
        "Check the odds, and that no outcome is missing. Only if both are right, confirm the "
        f"device with {option}."
    )


def _asymmetric_prior(case: Case) -> list[Doubt]:
    return case.posterior.prior_doubts if case.posterior else []


def _unlike_pieces(case: Case) -> list[Doubt]:
    if case.strategy and case.strategy.prior.changes:
        return []
    remedy = "If they are of several devices, give one alone, pick it with --where, or use screen."
    if case.strategy:
        remedy += " If they are of one device over time, use `--prior changing`."
    found = mixing_doubts(case.tally.device, case.tally.history.pieces, remedy)
    # Where a change explains the difference, that is said instead.
    if found and not withholding(found) and case.order and case.order.p_changed >= VERY_LIKELY:
        return []
    return found


def _counted_twice(case: Case) -> list[Doubt]:
    """Copies make a lucky streak look like a bias."""
    if case.order is None or case.is_no_bet:
        return []
    if not (copies := case.order.copies).any():
        return []
    before = case.tally.history.trials_before
    copied, first = int(np.diff(before)[copies].sum()), int(before[copies.argmax()]) + 1
    cause = (
        f"About {copied:,} of the {case.tally.trials:,} trials, from trial {first:,} on, repeat "
        "earlier ones too closely for chance, so they seem to be counted twice."
    )
    effect = Effect.WITHHOLD if copied >= _MANY_COPIES * case.tally.trials else Effect.WARN
    return [Doubt(cause, "Delete the copies, or give only records that do not overlap.", effect)]


def _sorted_for_a_changing_prior(case: Case) -> list[Doubt]:
    """Such a prior would stake nearly everything on whatever was sorted last."""
    if not (case.order and case.order.posterior.prior.changes and case.order.is_sorted):
        return []
    cause = "The trials are sorted by outcome, and this prior needs to know when they happened."
    remedy = "Give them in the order in which they came, or use a prior that assumes no change."
    return [Doubt(cause, remedy, Effect.WITHHOLD)]


def _picked_for_leading(case: Case) -> list[Doubt]:
    """One outcome against the rest hides whether it was singled out because it led."""
    if case.is_no_bet or not case.is_one_device:
        return []
    if case.misread_by or (picked := chance_if_picked(case.tally)) is None:
        return []
    leader, named, _ = hot_leader(case.tally.counts, case.tally.device.long_sizes)
    cause = (
        f"Luck does as much for {case.tally.outcomes[leader]!r} with chance {chance(named)} if it "
        f"was named beforehand, but {chance(picked)} if it was picked for leading."
    )
    remedy = "Give a count for every outcome, or judge it only on trials since it was picked."
    return [Doubt(cause, remedy, Effect.WARN if picked >= LEVEL else Effect.NOTE)]


def _telling_order(case: Case) -> list[Doubt]:
    return case.order.doubts if case.order else []


def _changed_device(case: Case) -> list[Doubt]:
    """Stakes from a prior that assumes no change, judged again under one that allows it."""
    order, placed = case.order, case.placement
    if order is None or order.posterior.prior.changes or case.misread_by:
        return []
    if case.is_no_bet or order.is_sorted or order.if_changing is None:
        return []
    changing, belief = order.if_changing
    is_stale, total = False, 0.0
    if placed and case.strategy:
        advice = case.strategy.advise(belief)
        is_stale, total = advice.growth(placed.stakes)[0] <= 0, advice.stakes.sum()
    option = f"--prior {'changing' if case.is_among_priors else shlex.quote(str(changing))}"
    if order.p_changed >= VERY_LIKELY and (change := order.change):
        remedy = f"{either('Use', 'Read')} only the trials since then, {_cut(case.tally, change)}"
        remedy += f", or allow for change with `{option}`." if case.strategy else "."
        if is_stale:
            cause = f"{change.summary} The stakes that suit the whole tally would not pay now."
            return [Doubt(cause, remedy, Effect.WITHHOLD)]
        return [Doubt(change.summary, remedy)]
    if placed and (is_stale or total < placed.stakes.sum() / 2):
        stakes = f"stakes {percent(total)} of the bankroll" if total else "says no bet"
        return [
            Doubt(f"A prior that lets the device change {stakes}:", f"try `{option}`.", Effect.NOTE)
        ]
    return []


def _cut(tally: Tally, change: Change) -> str:
    """How to keep the trials since a change. A date serves unless its day has many from before."""
    history = tally.history
    if change.date and history.dates is not None:
        start_of_day = history.trials_before[history.dates.searchsorted(np.datetime64(change.date))]
        if change.trial - start_of_day <= min(change.trials_since, change.trial) / 10:
            return f"with `--since {change.date}`"
    may_be_files = history.order is None and history.dates is None
    otherwise = " or by leaving out the earlier tallies" if may_be_files else ""
    return f"with `--last {change.trials_since}`{otherwise}"


def _numbered_one_out(case: Case) -> list[Doubt]:
    """A sign that list positions, one out from the faces or pockets, have become the labels."""
    device, size = case.tally.device, len(case.tally.device)
    first = 0 if size in (4, 6, 8, 12, 20) else 1 if size in (37, 38) else None
    may_stake = case.placement.stakes.any() if case.placement else not case.is_one_device
    if device.declared or first is None or not may_stake:
        return []
    if set(device.outcomes) != {str(first + i) for i in range(size)}:
        return []
    cause = (
        f"The outcomes are numbered from {first}, but such a device is usually numbered from "
        f"{1 - first}, so the wagers' names may be one out."
    )
    return [Doubt(cause, DECLARE)]


def _raised_by_minimum(case: Case) -> list[Doubt]:
    placed = case.placement
    if not (placed and case.offer and placed.raised.any()):
        return []
    cause = (
        f"The smallest allowed stake raises that on {case.offer.names[placed.raised.argmax()]!r}, "
        f"so that {percent(placed.stakes.sum())} of the bankroll is staked where "
        f"{percent(placed.ideal.sum())} is ideal."
    )
    remedy = "Growth stays positive, but the risk is more than your Kelly fraction intends."
    return [Doubt(cause, remedy)]


def _paid_in_whole_chips(case: Case) -> list[Doubt]:
    """A house rounds a payout down to whole chips, which may cost more than the edge."""
    if not (case.placement and case.strategy and case.posterior and case.strategy.terms.chip):
        return []
    offer, terms, stakes = case.strategy.offer, case.strategy.terms, case.placement.stakes
    staked, chances = np.flatnonzero(stakes), case.posterior.belief.mean
    chips, paid = paid_in_chips(offer.profits[staked], stakes[0, staked], terms)
    due = chips[:, None] * offer.profits[staked]
    if not (is_short := (due - paid > 1e-6).any(axis=1)).any():
        return []
    is_spoiled = spoiled_by_chips(offer.profits, stakes, chances, terms)[0, staked]
    worst = int((is_spoiled if is_spoiled.any() else is_short).argmax())
    cause = (
        f"{counted(int(chips[worst]), 'chip')} on {offer.names[staked[worst]]!r} would win "
        f"{due[worst].max():,.2f}, and a house that pays whole chips gives "
        f"{paid[worst].max():,.0f}."
    )
    if not is_spoiled.any():
        return [Doubt(cause, "The stakes suppose that it pays in full.", Effect.NOTE)]
    edge = percent(paid[worst] @ chances[0] / chips[worst], sign="+")
    remedy = "Unless it has smaller chips to pay with, stake an amount that it pays in full."
    return [Doubt(f"{cause} That makes the wager unfavourable, at {edge}.", remedy)]


def _unproved_stakes(case: Case) -> list[Doubt]:
    placed = case.placement
    if not placed or placed.shortfall[0] <= PROVED:
        return []
    cause = "The search for the best stakes at this table stopped short of proof."
    remedy = "It may have missed a slight bet."
    if placed.stakes.any():
        reached = percent(1 - placed.shortfall[0], 4)
        remedy = f"These have at least {reached} of the best growth, and keep every limit."
    return [Doubt(cause, remedy, Effect.NOTE)]


_Check = Callable[[Case], Iterable[Doubt]]
_INPUT_CHECKS: tuple[_Check, ...] = (
    _misread_record,
    _generous_odds,
    _counted_twice,
    _sorted_for_a_changing_prior,
    _unlike_pieces,
)
_CHECKS: tuple[_Check, ...] = (
    *_INPUT_CHECKS,
    _changed_device,
    # The rest never withhold, and run only when the warnings are asked for.
    _asymmetric_prior,
    _telling_order,
    _unlikely_record,
    _picked_for_leading,
    _numbered_one_out,
    _raised_by_minimum,
    _paid_in_whole_chips,
    _unproved_stakes,
)


def worn_opinion(case: Case, strategy: Strategy, bet: bool) -> list[Doubt]:
    """On a wheel, a note if the prior that knows about wear would give the other verdict."""
    if case.tally.device.wheel is None or case.posterior is None or case.withheld_by:
        return []
    if case.posterior.likeliest_run or strategy.prior.changes:
        return []
    worn = replace(strategy, prior=Worn())
    try:
        belief = worn.model.update(case.tally.counts)
    except InputError:  # the wheel is too small for its sectors
        return []
    if worn.advise(belief).bets[0] == bet:
        return []
    cause = f"A prior that looks for hot pockets and sectors says {'no bet' if bet else 'bet'}:"
    return [Doubt(cause, "try `--prior worn`.", Effect.NOTE)]
