"""The one list of rules on an answer. Every result gets its doubts here, and views ask results."""

from __future__ import annotations

from bayesfoa.common.doubt import (
    ALONE,
    Doubt,
    Effect,
    Kinds,
    Rule,
    doubts_from,
    needs_a_history,
    only_notes,
)
from bayesfoa.decisions.doubts import history, odds, prior, table
from bayesfoa.decisions.doubts.case import Case, Cases
from bayesfoa.decisions.evidence.luck import chance_if_picked, hot_leader, luck_if_picked
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.games.rest import rest_among
from bayesfoa.priors.base import is_lopsided_on
from bayesfoa.tallies.doubts import MISREADINGS, ODDITIES, assumes_equal_shares
from bayesfoa.tallies.fleet import Group
from bayesfoa.tallies.mixing import LEVEL
from bayesfoa.tallies.remedies import DECLARE, are_grossly_unequal
from bayesfoa.tallies.rivals import StatedCounts
from bayesfoa.tallies.tally import Tally

_UNUSUAL_FIRST_NUMBER = dict.fromkeys([4, 6, 8, 12, 20], 0) | dict.fromkeys([37, 38], 1)


def doubts_about(case: Case) -> tuple[Doubt, ...]:
    return doubts_from(RULES, case)


def _of_the_record(rule: Rule[Tally, Group]) -> Rule[Case, Cases]:
    return Rule(lambda case: rule.find(case.tally), lambda cases: rule.sieve(cases.group))


def _rival_under_a_stake(case: Case) -> list[Doubt]:
    """A rival reading that is too weak to mention unless something rests on the counts."""
    is_at_stake = case.is_bet or case.is_called_biased
    return _weak_rivals(case.tally.stated) if is_at_stake else []


def _have_rivals_under_a_stake(cases: Cases) -> Kinds:
    return bool(_weak_rivals(cases.group.stated)) and cases.is_bet | cases.is_called_biased


def _weak_rivals(stated: StatedCounts | None) -> list[Doubt]:
    if stated is None:
        return []
    said_anyway = stated.doubts(is_at_stake=False)
    return [doubt for doubt in stated.doubts(is_at_stake=True) if doubt not in said_anyway]


def _picked_for_leading(case: Case) -> list[Doubt]:
    """One outcome against the rest hides whether it was singled out because it led."""
    picked = None if case.is_no_bet else chance_if_picked(case.tally)
    if picked is None:
        return []
    leader, named, _ = hot_leader(case.tally.counts, case.tally.device.long_sizes)
    cause = luck_if_picked(case.tally.outcomes[leader], named, picked)
    remedy = "Give a count for every outcome, or judge it only on trials since it was picked."
    return [Doubt(cause, remedy, Effect.WARN if picked >= LEVEL else Effect.NOTE)]


def _may_be_picked(cases: Cases) -> Kinds:
    if not cases.device.has_sizes or rest_among(cases.device.outcomes) is None:
        return False
    return ALONE * ~cases.is_no_bet


def _numbered_one_out(case: Case) -> list[Doubt]:
    """A sign that list positions, one out from the faces or pockets, have become the labels."""
    first = _unusual_first_number(case.tally.device)
    if first is None or not case.is_bet:
        return []
    cause = (
        f"The outcomes are numbered from {first}, but such a device is usually numbered from "
        f"{1 - first}, so the wagers' names may be one out."
    )
    return [Doubt(cause, DECLARE)]


def _unusual_first_number(device: Device) -> int | None:
    """0 for a die that is numbered from 0, and 1 for a wheel that is numbered from 1."""
    first = _UNUSUAL_FIRST_NUMBER.get(len(device))
    if device.declared or first is None:
        return None
    return first if set(device.outcomes) == {str(first + i) for i in range(len(device))} else None


def _may_be_one_out(cases: Cases) -> Kinds:
    return _unusual_first_number(cases.device) is not None and cases.is_bet


def _taken_as_equal(case: Case) -> list[Doubt]:
    """A bias so large that the outcomes may be unequal by design."""
    if not (case.is_called_biased and assumes_equal_shares(case.tally.device)):
        return []
    if not are_grossly_unequal(case.tally.counts[None])[0]:
        return []
    cause = f"{listing(case.tally.outcomes, 4)} were taken to be equally likely by design."
    return [Doubt(cause, "If they are not, give their --shares.")]


def _are_taken_as_equal(cases: Cases) -> Kinds:
    if not (cases.is_called_biased.any() and assumes_equal_shares(cases.device)):
        return False
    return cases.is_called_biased & are_grossly_unequal(cases.group.counts)


RULES: tuple[Rule[Case, Cases], ...] = (
    *map(_of_the_record, MISREADINGS),
    Rule(_rival_under_a_stake, _have_rivals_under_a_stake),
    Rule(odds.generous_odds, odds.kinds_of_generous),
    Rule(history.counted_twice, needs_a_history),
    Rule(history.sorted_for_a_changing_prior, needs_a_history),
    Rule(history.order_in_doubt, needs_a_history),
    Rule(history.outcomes_that_stopped, needs_a_history),
    Rule(history.unlike_pieces, needs_a_history),
    Rule(history.changed_device, needs_a_history),
    Rule(prior.asymmetry, lambda cases: is_lopsided_on(cases.prior, cases.device)),
    Rule(history.telling_order, needs_a_history),
    *map(_of_the_record, ODDITIES),
    Rule(_taken_as_equal, _are_taken_as_equal),
    Rule(_picked_for_leading, _may_be_picked),
    Rule(_numbered_one_out, _may_be_one_out),
    Rule(prior.prior_misfit, prior.have_misfits_that_matter),
    Rule(prior.bold_stake, prior.are_bold),
    Rule(table.raised_by_minimum, table.are_raised),
    Rule(table.paid_in_whole_chips, table.are_spoiled_by_chips),
    Rule(table.unproved_stakes, only_notes),
)
