"""These rules say how a table's minimum and chips have changed the stakes."""

from __future__ import annotations

import numpy as np

from bayesfoa.common.doubt import (
    Doubt,
    Effect,
    PrefilterCodes,
)
from bayesfoa.common.formats import counted, percent
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer, ProposedAnswers
from bayesfoa.staking.limits import paid_in_chips, spoiled_by_chips
from bayesfoa.staking.proof import PROVED


def raised_by_minimum(answer: ProposedAnswer) -> list[Doubt]:
    placed = answer.placement
    if not (placed and answer.offer and placed.raised.any()):
        return []
    wager = answer.offer.names[placed.raised.argmax()]
    cause = (
        f"The smallest allowed stake raises that on {wager!r}, "
        f"so that {percent(placed.stakes.sum())} of the bankroll is staked where "
        f"{percent(placed.ideal.sum())} is ideal."
    )
    remedy = "Growth stays positive, but the risk is more than your Kelly fraction intends."
    return [Doubt(cause, remedy)]


def are_raised(answers: ProposedAnswers) -> PrefilterCodes:
    if answers.placement is None or answers.strategy is None or not answers.strategy.terms.smallest:
        return False
    return np.asarray(answers.placement.raised.any(axis=1))


def paid_in_whole_chips(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt a payout that a house would round down to whole chips, which may cost the edge."""
    if not (answer.placement and answer.strategy and answer.strategy.terms.chip):
        return []
    offer, terms, stakes = answer.strategy.offer, answer.strategy.terms, answer.placement.stakes
    staked, chances = np.flatnonzero(stakes), answer.placement.chances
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


def are_spoiled_by_chips(answers: ProposedAnswers) -> PrefilterCodes:
    placed, strategy = answers.placement, answers.strategy
    if placed is None or strategy is None or not strategy.terms.chip:
        return False
    is_spoiled = spoiled_by_chips(
        strategy.offer.profits, placed.stakes, placed.chances, strategy.terms
    )
    return np.asarray(is_spoiled.any(axis=1))


def unproved_stakes(answer: ProposedAnswer) -> list[Doubt]:
    placed = answer.placement
    if not placed or placed.shortfall[0] <= PROVED:
        return []
    cause = "The search for the best stakes at this table stopped short of proof."
    remedy = "It may have missed a slight bet."
    if placed.stakes.any():
        reached = percent(1 - placed.shortfall[0], 4)
        remedy = f"These have at least {reached} of the best growth, and keep every limit."
    return [Doubt(cause, remedy, Effect.NOTE)]
