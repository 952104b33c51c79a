"""This module says in a sentence how far several priors agree, testing each claim it makes."""

from collections.abc import Sequence

from bayesfoa.common.formats import apart, chance, in_words
from bayesfoa.decisions.verdict.decision import Decision

_ABOUT_EQUAL = 0.99  # of the greatest weight


def on_beliefs(
    names: Sequence[str], what: str, means: Sequence[float], weights: Sequence[float] | None
) -> str:
    """Give the range of the priors' means. There are no weights to speak of before any trial."""
    low, high = apart(min(means), max(means))
    sentence = f"The chance of {what} is {low}"
    if low != high:
        sentence += f" to {high}, depending on the prior"
    if len(names) == 1 or weights is None:
        return f"{sentence}."
    return f"{sentence}. {_which_explain_best(names, weights)}"


def _which_explain_best(names: Sequence[str], weights: Sequence[float]) -> str:
    least = _ABOUT_EQUAL * max(weights)
    best = [repr(name) for name, weight in zip(names, weights, strict=True) if weight >= least]
    if len(best) == len(names):
        return "The priors explain the tally about equally well."
    if len(best) == 1:
        return f"{best[0]} explains the tally best."
    return f"{in_words(best)} explain the tally best, and about equally well."


def on_verdicts(
    decisions: Sequence[Decision], weights: Sequence[float], verdict: str | None, is_robust: bool
) -> str:
    size, bets = len(decisions), sum(one.bet for one in decisions)
    if size == 1:
        return "One prior cannot show whether the verdict is robust; compare several."
    everyone = "both priors" if size == 2 else f"all {size} priors"
    if is_robust:
        agreed = f"back {decisions[0].best.wager!r}" if bets else "say no bet"
        return f"The verdict is robust: {everyone} {agreed}."
    if bets == size:
        return f"The choice is not robust: {everyone} bet, but differ on the best wager."
    if verdict is None:
        return (
            f"The verdict is not robust: the answer is to bet under {bets} of the {size} "
            "priors, and the tally does not settle which to believe."
        )
    others = dissenting(decisions, weights, verdict)
    return (
        f"{len(others)} of the {size} priors would say otherwise, but "
        f"{'it has' if len(others) == 1 else 'together they have'} "
        f"{chance(sum(others)).replace('<', 'under ')} of the weight."
    )


def dissenting(
    decisions: Sequence[Decision], weights: Sequence[float], verdict: str
) -> list[float]:
    """Return the weight of each prior that gives the other verdict."""
    return [own for own, one in zip(weights, decisions, strict=True) if one.verdict != verdict]
