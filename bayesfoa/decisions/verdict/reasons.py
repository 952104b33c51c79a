"""This module writes the sentence that explains a verdict.

Whatever the sentence says of a wager is about the one that it names.
"""

from __future__ import annotations

import math
from typing import Any

from bayesfoa.common.formats import apart, chance, money, percent
from bayesfoa.decisions.evidence.summary import Evidence
from bayesfoa.decisions.verdict.appraisal import Wager
from bayesfoa.numerics.stable import ROUNDING, Floats
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking import kelly
from bayesfoa.staking.limits import smallest_amounts
from bayesfoa.staking.strategy import Strategy

_TINY_STAKE = 0.001
_SOME_EVIDENCE = math.log(3)
_STRONG_EVIDENCE = math.log(10)
_UNUSUAL_LEAD = 0.1


def explain(
    posterior: Posterior, strategy: Strategy, evidence: Evidence, best: Wager, total_stake: float
) -> str:
    offer, chances = strategy.offer, strategy.forecast(posterior.belief).mean[0]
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
        if offer.edge(strategy.fair)[index] > ROUNDING:
            doubt = "even a fair device would beat these odds, so check them"
        return f"{sentence}, but {doubt}." if doubt else f"{sentence}."
    if best.expected_value > ROUNDING:
        obstacle = _obstacle(chances, strategy, best, index)
        return f"{best.wager!r} has an edge of {edge}, but {obstacle}."
    shortfall = f"has an edge of {edge} a round"
    if offer.is_plain[index]:
        shortfall = f"wins with probability {has} and needs more than {needs}"
    if best.p_favourable > 0.5 and best.expected_value < -ROUNDING:
        shortfall += ". It is probably favourable, yet on average it loses"
    is_helped = bool((offer.edge(chances) > offer.edge(strategy.fair) + ROUNDING).any())
    return (
        f"{_finding(posterior, evidence, is_helped)}: the best wager, {best.wager!r}, {shortfall}."
    )


def is_marginal(total_stake: Any, p_favourable: Any) -> Any:
    """Return whether a bet is tiny, or its P(favourable) is under a half. Arrays work too."""
    return (total_stake > 0) & ((total_stake < _TINY_STAKE) | (p_favourable < 0.5))


def _reservation(best: Wager, total_stake: float) -> str | None:
    """Say why a bet is only marginal, or return None if it is not."""
    if not is_marginal(total_stake, best.p_favourable):
        return None
    if total_stake < _TINY_STAKE:
        return f"the stake is a mere {percent(total_stake)} of the bankroll"
    return f"the chance that it is favourable is only {chance(best.p_favourable)}"


def _obstacle(chances: Floats, strategy: Strategy, best: Wager, index: int) -> str:
    """Say what stops a bet on a wager that has an edge."""
    terms = strategy.terms
    if terms.min_confidence and best.p_favourable < terms.min_confidence:
        has, needs = apart(best.p_favourable, terms.min_confidence)
        return f"the chance that it is favourable is {has}, short of the {needs} required"

    if not terms.smallest or not terms.bankroll:
        return "that is too small to tell from rounding error"
    amount = smallest_amounts(strategy.offer, terms)[index]
    smallest = f"the smallest allowed stake, {money(amount)},"
    if amount > terms.bankroll:
        return f"{smallest} is more than the bankroll"
    if amount > (terms.table_max or math.inf):
        return f"{smallest} is more than the table's maximum"
    gains = strategy.offer.profits[index] * amount / terms.bankroll
    if gains.min() <= -1:
        return f"{smallest} would risk the whole bankroll"
    mixes = ""
    if terms.kelly_fraction < 1 and len(strategy.offer.names) > 1:
        mixes = ", and no mix of wagers fits your Kelly fraction"
    if terms.aversion and kelly.growth(chances, gains) > 0:
        return f"{smallest} would break the drawdown limit{mixes}"
    return f"{smallest} has negative growth for a bankroll of {money(terms.bankroll)}{mixes}"


def _finding(posterior: Posterior, evidence: Evidence, is_helped: bool) -> str:
    """Say what the tally shows about bias, where no wager has an edge.

    `is_helped` says whether some wager on offer does better than it would on a fair device.
    """
    if not posterior.allows_bias:
        return "This prior takes the device to be exactly fair, whatever the tally"
    if not posterior.tally.trials:
        return "There are no trials yet, and the prior alone does not beat these odds"
    if posterior.log_bayes_factor <= _SOME_EVIDENCE:
        if posterior.prior.changes:
            return "No sign of bias now, under this prior"
        if evidence.p_leader < _UNUSUAL_LEAD and not is_helped:
            return f"The lead of {evidence.leader!r} is unusual, but it helps no wager on offer"
        if evidence.p_leader < _UNUSUAL_LEAD:
            return "The lead is unusual, but under this prior it is too little to bet on"
        return "No sign of bias under this prior"
    is_clear = posterior.log_bayes_factor > _STRONG_EVIDENCE and posterior.p_fair < 0.5
    seen = "Biased" if is_clear else "A hint of bias"
    if not is_helped:
        return f"{seen}, but not towards any wager on offer"
    return f"{seen}, but {'not by enough' if is_clear else 'too little'} to beat these odds"
