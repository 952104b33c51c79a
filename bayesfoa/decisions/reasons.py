"""The sentence that explains a verdict."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.formats import apart, chance, money, percent
from bayesfoa.decisions.wagers import Wager
from bayesfoa.inference.belief import Belief
from bayesfoa.numerics.stable import ROUNDING, Floats
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy

_TINY_STAKE = 0.001
_SOME_EVIDENCE = math.log(3)
_STRONG_EVIDENCE = math.log(10)


def explain(posterior: Posterior, strategy: Strategy, best: Wager, total_stake: float) -> str:
    offer = strategy.offer
    index, edge = offer.names.index(best.wager), percent(best.expected_value)
    has, needs = apart(best.probability, float(offer.break_even[index]))
    if total_stake:
        sentence = f"{best.wager!r} has an edge of {edge} a round"
        if offer.is_plain[index]:
            sentence = (
                f"{best.wager!r} wins with probability {has} where these odds need {needs}, "
                f"an edge of {edge}"
            )
        doubt = _reservation(best, total_stake)
        if offer.doubts_about(posterior.tally):
            doubt = "even a fair device would beat these odds, so check them"
        return f"{sentence}, but {doubt}." if doubt else f"{sentence}."
    if best.expected_value > ROUNDING:
        obstacle = _obstacle(posterior.belief, strategy, best)
        return f"{best.wager!r} has an edge of {edge}, but {obstacle}."
    shortfall = f"has an edge of {edge} a round"
    if offer.is_plain[index]:
        shortfall = f"wins with probability {has} and needs more than {needs}"
    return f"{_finding(posterior)}: the best wager, {best.wager!r}, {shortfall}."


def is_marginal(total_stake: Any, p_favourable: Any) -> Any:
    """Whether a bet is tiny, or more likely unfavourable than not. Arrays work too."""
    return (total_stake > 0) & ((total_stake < _TINY_STAKE) | (p_favourable < 0.5))


def _reservation(best: Wager, total_stake: float) -> str | None:
    """Why a bet is only marginal, if it is."""
    if not is_marginal(total_stake, best.p_favourable):
        return None
    if total_stake < _TINY_STAKE:
        return f"the stake is a mere {percent(total_stake)} of the bankroll"
    return f"the chance that the edge is real is only {chance(best.p_favourable)}"


def _obstacle(belief: Belief, strategy: Strategy, best: Wager) -> str:
    """What stops a bet that has an edge."""
    terms = strategy.terms
    if terms.min_confidence and not strategy.has_edge(belief.mean, strategy.allowed(belief))[0]:
        has, needs = apart(best.p_favourable, terms.min_confidence)
        return f"the chance that it is favourable is {has}, short of the {needs} required"
    if not terms.smallest or not terms.bankroll:
        return "that is too small to tell from rounding error"
    smallest = f"the smallest allowed stake, {money(terms.smallest)},"
    if terms.smallest > terms.bankroll:
        return f"{smallest} is more than the bankroll"
    fearless = replace(strategy, terms=replace(terms, drawdown_floor=None, drawdown_risk=None))
    if fearless.advise(belief).any():
        return f"{smallest} would break the drawdown limit"
    return f"{smallest} has negative growth for a bankroll of {money(terms.bankroll)}"


def _finding(posterior: Posterior) -> str:
    if not posterior.allows_bias:
        return "This prior takes the device to be exactly fair, whatever the tally"
    if not posterior.tally.trials:
        return "There are no trials yet, and the prior alone does not beat these odds"
    if posterior.log_bayes_factor > _STRONG_EVIDENCE and posterior.p_fair < 0.5:
        return "Biased, but not by enough to beat these odds"
    if posterior.log_bayes_factor > _SOME_EVIDENCE:
        return "A hint of bias, but too little to beat these odds"
    return "No sign of bias under this prior"


def overstaking(posterior: Posterior, strategy: Strategy, stakes: Floats) -> list[Doubt]:
    """A doubt, if the table's minimum pushes the stakes above what the rule would choose."""
    raised = strategy.overstaked(posterior.belief, stakes)[0]
    if not raised.any():
        return []
    wager, ideal = int(raised.argmax()), strategy.unrounded(posterior.belief)[0]
    cause = (
        f"The table's minimum raises the stake on {strategy.offer.names[wager]!r} to "
        f"{percent(stakes[0, wager])} of the bankroll from an ideal {percent(ideal[wager])}."
    )
    remedy = "Growth stays positive, but the risk is more than your Kelly fraction intends."
    return [Doubt(cause, remedy)]
