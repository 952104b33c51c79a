"""This module lists every rule that can doubt an answer.

Every result gets its doubts here, and views ask the results.
"""

from __future__ import annotations

import math

import numpy as np

from bayesfoa.common.doubt import (
    ASK_SINGLY,
    Doubt,
    Effect,
    PrefilterCodes,
    Rule,
    doubts_from,
    needs_a_history,
    only_notes,
)
from bayesfoa.common.option_syntax import either
from bayesfoa.decisions.doubts import history, odds, prior, table
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer, ProposedAnswers
from bayesfoa.decisions.evidence.luck import chance_if_picked, luck_if_picked
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.numerics.runs import MAX_RUN
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.priors.base import is_lopsided_on
from bayesfoa.tallies.collection import TallyGroup
from bayesfoa.tallies.doubts.mixing import LEVEL
from bayesfoa.tallies.doubts.remedies import DECLARE, are_grossly_unequal
from bayesfoa.tallies.doubts.rest import rest_among
from bayesfoa.tallies.doubts.rivals import StatedCounts
from bayesfoa.tallies.doubts.rules import MISREADINGS, ODDITIES, assumes_equal_shares
from bayesfoa.tallies.tally import Tally

_UNUSUAL_FIRST_NUMBER = dict.fromkeys([4, 6, 8, 12, 20], 0) | dict.fromkeys([37, 38], 1)


def doubts_about(answer: ProposedAnswer) -> tuple[Doubt, ...]:
    return doubts_from(RULES, answer)


def _as_rule_on_answers(rule: Rule[Tally, TallyGroup]) -> Rule[ProposedAnswer, ProposedAnswers]:
    """Turn a rule on tallies into a rule on answers."""
    return Rule(
        lambda answer: rule.find(answer.tally), lambda answers: rule.prefilter(answers.group)
    )


def _rival_under_a_stake(answer: ProposedAnswer) -> list[Doubt]:
    """Raise the other readings of a file that are too weak to mention unless the counts matter.

    They matter where there is a bet, or a verdict of `biased`.
    """
    is_at_stake = answer.is_bet or answer.is_called_biased
    return _weak_rivals(answer.tally.stated) if is_at_stake else []


def _have_rivals_under_a_stake(answers: ProposedAnswers) -> PrefilterCodes:
    return bool(_weak_rivals(answers.group.stated)) and answers.is_bet | answers.is_called_biased


def _weak_rivals(stated: StatedCounts | None) -> list[Doubt]:
    """Return the doubts about stated counts that are raised only when something is at stake."""
    if stated is None:
        return []
    said_anyway = stated.doubts(is_at_stake=False)
    return [doubt for doubt in stated.doubts(is_at_stake=True) if doubt not in said_anyway]


def _picked_for_leading(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt a tally of one outcome against the rest, as it may have been picked for leading."""
    picked = None if answer.is_no_bet else chance_if_picked(answer.tally)
    if picked is None:
        return []
    cause = luck_if_picked(answer.tally, picked)
    remedy = "Give a count for every outcome, or judge it only on trials since it was picked."
    return [Doubt(cause, remedy, Effect.WARN if picked >= LEVEL else Effect.NOTE)]


def _may_be_picked(answers: ProposedAnswers) -> PrefilterCodes:
    if not answers.device.has_sizes or rest_among(answers.device.outcomes) is None:
        return False
    return ASK_SINGLY * ~answers.is_no_bet


def _picked_for_a_streak(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt a tally of one outcome alone, since a streak is noticed wherever it falls."""
    tally = answer.tally
    if not _are_streaks(tally.counts[None])[0]:
        return []
    place = int(tally.counts.argmax())
    cause = (
        f"All {tally.trials:,} trials are {tally.outcomes[place]!r}, so this answer holds only if "
        "they were not picked for being a streak."
    )
    length, chance = min(tally.trials, MAX_RUN), f"{tally.device.fair[place]:.10g}"
    command = either(
        f"`bayesfoa streak {length} --chance {chance}`", f"streak({length}, chance={chance})"
    )
    remedy = f"If they were, run {command}, with --trials for all that you played."
    is_telling = not answer.is_no_bet and _are_rare_streaks(tally.device, tally.counts[None])[0]
    is_at_stake = answer.is_bet or answer.is_called_biased or is_telling
    return [Doubt(cause, remedy, Effect.WARN if is_at_stake else Effect.NOTE)]


def _are_streaks(counts: Ints) -> Bools:
    return np.asarray((np.count_nonzero(counts, axis=1) == 1) & (counts.sum(axis=1) > 1))


def _are_rare_streaks(device: Device, counts: Ints) -> Bools:
    return np.asarray(counts @ np.log(device.fair) < math.log(LEVEL))


def _have_streaks_at_stake(answers: ProposedAnswers) -> PrefilterCodes:
    counts = answers.group.counts
    is_telling = ~answers.is_no_bet & _are_rare_streaks(answers.device, counts)
    return _are_streaks(counts) & (answers.is_bet | answers.is_called_biased | is_telling)


def _numbered_one_out(answer: ProposedAnswer) -> list[Doubt]:
    """Warn of a bet whose labels may be list positions, one out from the faces or pockets."""
    first = _unusual_first_number(answer.tally.device)
    if first is None or not answer.is_bet:
        return []
    cause = (
        f"The outcomes are numbered from {first}, but such a device is usually numbered from "
        f"{1 - first}, so the wagers' names may be one out."
    )
    return [Doubt(cause, DECLARE)]


def _unusual_first_number(device: Device) -> int | None:
    """Return 0 for a die numbered from 0, 1 for a wheel numbered from 1, and otherwise None."""
    first = _UNUSUAL_FIRST_NUMBER.get(len(device))
    if device.declared or first is None:
        return None
    return first if set(device.outcomes) == {str(first + i) for i in range(len(device))} else None


def _may_be_one_out(answers: ProposedAnswers) -> PrefilterCodes:
    return _unusual_first_number(answers.device) is not None and answers.is_bet


def _taken_as_equal(answer: ProposedAnswer) -> list[Doubt]:
    """Warn of a bias so large that the outcomes may be unequal by design."""
    if not (answer.is_called_biased and assumes_equal_shares(answer.tally.device)):
        return []
    if not are_grossly_unequal(answer.tally.counts[None])[0]:
        return []
    cause = f"{listing(answer.tally.outcomes, 4)} were taken to be equally likely by design."
    return [Doubt(cause, "If they are not, give their --shares.")]


def _are_taken_as_equal(answers: ProposedAnswers) -> PrefilterCodes:
    if not (answers.is_called_biased.any() and assumes_equal_shares(answers.device)):
        return False
    return answers.is_called_biased & are_grossly_unequal(answers.group.counts)


RULES: tuple[Rule[ProposedAnswer, ProposedAnswers], ...] = (
    *map(_as_rule_on_answers, MISREADINGS),
    Rule(_rival_under_a_stake, _have_rivals_under_a_stake),
    Rule(odds.generous_odds, odds.may_be_generous),
    Rule(history.counted_twice, needs_a_history),
    Rule(history.sorted_for_a_changing_prior, needs_a_history),
    Rule(history.order_in_doubt, needs_a_history),
    Rule(history.outcomes_that_stopped, needs_a_history),
    Rule(history.unlike_pieces, needs_a_history),
    Rule(history.changed_device, needs_a_history),
    Rule(history.change_ahead, only_notes),
    Rule(prior.asymmetry, lambda answers: is_lopsided_on(answers.prior, answers.device)),
    Rule(history.sorted_or_dependent_trials, needs_a_history),
    *map(_as_rule_on_answers, ODDITIES),
    Rule(_taken_as_equal, _are_taken_as_equal),
    Rule(_picked_for_leading, _may_be_picked),
    Rule(_numbered_one_out, _may_be_one_out),
    Rule(prior.prior_misfit, prior.have_misfits_that_matter),
    Rule(prior.bold_stake, prior.are_bold),
    Rule(_picked_for_a_streak, _have_streaks_at_stake),
    Rule(table.raised_by_minimum, table.are_raised),
    Rule(table.paid_in_whole_chips, table.are_spoiled_by_chips),
    Rule(table.unproved_stakes, only_notes),
)
