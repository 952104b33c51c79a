"""These rules doubt odds that are too good to be true."""

from __future__ import annotations

import numpy as np

from bayesfoa.common.doubt import (
    Doubt,
    Effect,
    PrefilterCodes,
)
from bayesfoa.common.formats import percent
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer, ProposedAnswers
from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints
from bayesfoa.staking.offer import Offer
from bayesfoa.tallies.doubts.remedies import (
    GIVE_SIZES,
    are_grossly_unequal,
    give_whole_tally,
    how_to_declare,
    likeliest_game,
)
from bayesfoa.tallies.doubts.rules import assumes_equal_shares, may_lack_outcomes, set_doubts
from bayesfoa.tallies.tally import Tally

_TOO_GOOD = 0.1 + 1e-9
_DOUBLES = 1 - 1e-9


def generous_odds(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt odds that a fair device would beat. If its outcomes were guessed, that may be why."""
    if answer.strategy is None:
        return []
    tally, offer, fair = answer.tally, answer.strategy.offer, answer.strategy.fair
    if (edges := offer.edge(fair)).max() <= ROUNDING:
        return []
    if american := _lost_plus_sign(offer, fair):
        return [american]
    best = int(edges.argmax())
    pays = f"{offer.names[best]!r} would gain {percent(edges[best])} of each stake"
    guess = f"the {len(tally.outcomes):,} outcomes listed"
    if not tally.declared and edges[best] > _TOO_GOOD and (sure := offer.sure_win()) > _TOO_GOOD:
        cause = f"If {guess} are all there are, these odds are a sure win of {percent(sure)}."
    elif set_doubts(tally) or tally.device.has_remainder:
        cause = f"{pays} even on a fair device of {guess}, and those may not be all."
    elif edges[best] >= _DOUBLES and _rest_on_equal_shares(tally.device, tally.counts[None])[0]:
        cause = f"{pays} if {guess} are equally likely by design, and that was only assumed."
        return [Doubt(cause, GIVE_SIZES, Effect.WITHHOLD)]
    else:
        cause = f"These odds would be favourable even on a perfectly fair device: {pays}."
        return [Doubt(cause, "Check them, and that no outcome is missing from the tally.")]
    return [Doubt(cause, _declare_if_sure(tally), Effect.WITHHOLD)]


def may_be_generous(answers: ProposedAnswers) -> PrefilterCodes:
    """Prefilter devices for `generous_odds`.

    The odds are the same for all, so devices differ only in whether their outcomes and their
    shares are sure.
    """
    if (
        answers.strategy is None
        or answers.strategy.offer.edge(answers.device.fair).max() <= ROUNDING
    ):
        return False
    codes = np.asarray(True if answers.device.declared else may_lack_outcomes(answers.group), int)
    are_assumed = _rest_on_equal_shares(answers.device, answers.group.counts)
    return np.where(codes > 0, 2 * codes - are_assumed, codes)


def _rest_on_equal_shares(device: Device, counts: Ints) -> Bools:
    """Mark the tallies whose equal shares were assumed, and which have not overruled that."""
    return assumes_equal_shares(device) & ~are_grossly_unequal(counts)


def _lost_plus_sign(offer: Offer, fair: Floats) -> Doubt | None:
    """Doubt a bare number that is nearer to a fair price as American odds than as decimal ones."""
    for name, odds, p_win in zip(offer.names, offer.odds, offer.win(fair), strict=True):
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
    """Return the remedy for generous odds on a device that was not declared.

    Where no outcome seems to be missing, the odds are the likelier mistake.
    """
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
