"""These rules doubt a prior that is asymmetric, fits badly, or leaves the stakes too bold.

The rival to the user's prior is always `worn`, which allows for nearly any flaw.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect, PrefilterCodes
from bayesfoa.common.errors import quoted
from bayesfoa.common.formats import from_log, how_often, percent
from bayesfoa.common.option_syntax import either
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer, ProposedAnswers
from bayesfoa.decisions.evidence.misfit import (
    MISFIT_FROM,
    greatest_log_evidence,
    rival_of,
    worn_model,
)
from bayesfoa.inference.belief import Belief
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.priors.base import is_lopsided_on
from bayesfoa.priors.worn import Worn
from bayesfoa.staking.strategy import Strategy
from bayesfoa.staking.terms import Terms

_ENOUGH_GROWTH = 0.8  # of the best that the rival sees
_LARGE_STAKE = 0.1
_SURE_ENOUGH = 0.9
_LOG_OF_MANY_TIMES = math.log(100_000)


class _RivalAssessment(NamedTuple):
    """This holds what the rival prior makes of N sets of stakes."""

    stakes: Floats
    """These are the stakes that the rival would place itself."""
    differs: Bools
    """This marks where the rival gives the other verdict."""
    matters: Bools
    """This marks where the rival gives the other verdict, or finds the stakes earn too little."""


def _assess_with_rival(strategy: Strategy, rival: Belief, stakes: Floats) -> _RivalAssessment:
    advice = replace(strategy, prior=Worn()).advise(rival)
    differs = advice.stakes.any(axis=1) != stakes.any(axis=1)
    earns_too_little = advice.growth(stakes) < _ENOUGH_GROWTH * advice.growth(advice.stakes)
    return _RivalAssessment(advice.stakes, differs, differs | earns_too_little)


def asymmetry(answer: ProposedAnswer) -> list[Doubt]:
    """Warn of a prior that favours some outcomes before any trial.

    Priors that are compared are tested one by one, since mirror images cancel in a mixture.
    """
    lopsided = [one for one in answer.compared if is_lopsided_on(one.prior, answer.tally.device)]
    if not lopsided or len(answer.compared) == 1:
        return answer.posterior.prior_doubts
    verb = "is" if len(lopsided) == 1 else "are"
    cause = (
        f"{len(lopsided)} of the {len(answer.compared)} priors {verb} asymmetric, so the frequent "
        "outcome may not be the best one."
    )
    return [Doubt(cause, f"A prior's first value belongs to {answer.tally.outcomes[0]!r}.")]


def prior_misfit(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt a prior that explains the tally much worse than `worn` does.

    The prior is the user's to choose, so this never withholds.
    """
    if answer.placement is None and not answer.compared:
        return []
    found = _rival_worth_asking(answer)
    if found is None:
        return []
    rival, misfit = found
    subject = "None of these priors fits" if len(answer.compared) > 1 else "This prior does not fit"
    times = from_log(misfit) if misfit < _LOG_OF_MANY_TIMES else "over 100,000"
    contrast = _how_worn_differs(answer, rival) if misfit >= MISFIT_FROM else ""
    finding = f"{subject} the tally: the prior worn{contrast} explains it {times} times as well."
    remedy = _add_worn() if len(answer.compared) > 1 else "Try `--prior worn`."
    if answer.placement is None or answer.strategy is None:
        return [Doubt(finding, remedy)] if misfit >= MISFIT_FROM else []

    assessment = _assess_with_rival(answer.strategy, rival, answer.placement.stakes)
    total = float(assessment.stakes.sum())
    advice = _advice_in_words(assessment.stakes[0], answer.strategy)
    if misfit >= MISFIT_FROM and assessment.matters[0]:
        return [Doubt(f"{finding} That matters, as worn {advice}.", remedy)]
    if misfit >= MISFIT_FROM:
        return [Doubt(finding, f"That hardly matters here, as {_agreement(total)}.", Effect.NOTE)]
    # On a wheel, wear is likely enough to mention even where the tally has not yet shown it.
    if assessment.differs[0] and not answer.posterior.likeliest_run:
        cause = f"A prior that looks for hot pockets and sectors {advice}."
        return [Doubt(cause, remedy, Effect.NOTE)]
    return []


def _rival_worth_asking(answer: ProposedAnswer) -> tuple[Belief, float] | None:
    """Return the rival's belief and the log misfit, if the prior misfits or this is a wheel."""
    evidence = max(one.log_evidence for one in answer.compared or [answer.posterior])
    device, counts = answer.tally.device, answer.tally.counts[None]
    could_misfit = greatest_log_evidence(device, counts)[0] - evidence >= MISFIT_FROM
    rival = rival_of(answer.posterior) if could_misfit or device.wheel else None
    if rival is None:
        return None
    misfit = float(rival.log_evidence[0]) - evidence
    if misfit < MISFIT_FROM and not device.wheel:
        return None
    return rival, misfit


def _how_worn_differs(answer: ProposedAnswer, rival: Belief) -> str:
    """Return a clause on whether `worn` expects larger or smaller flaws than the user's prior.

    The clause is empty unless the two differ the same way before and after the tally.

    If they do not, `worn` may fit better for the shape of its flaws and not their size, as with
    one large flaw among sound outcomes.
    """
    fair = answer.tally.device.fair
    furthest = np.arange(len(fair)) == np.abs(rival.mean[0] / fair - 1).argmax()

    def sizes(belief: Belief) -> Floats:
        """Return the furthest outcome's mean square distance from fair, before and after."""
        before = belief.model.update(np.zeros_like(answer.tally.counts))
        marginals = [one.marginal(furthest[None].astype(float)) for one in (before, belief)]
        return np.concatenate([x.variance + (x.mean - fair[furthest]) ** 2 for x in marginals])

    worn, own = sizes(rival), [sizes(one.belief) for one in answer.compared or [answer.posterior]]
    if (worn > own).all():
        return ", which allows for larger flaws,"
    return ", which expects smaller flaws," if (worn < own).all() else ""


def _advice_in_words(stakes: Floats, strategy: Strategy) -> str:
    """Describe the rival's stakes, naming the wager, which may be the opposite of the user's."""
    if not stakes.any():
        return "says no bet"
    largest = quoted(strategy.offer.names[int(stakes.argmax())])
    on = " on" if np.count_nonzero(stakes) == 1 else ", the most on"
    return f"stakes {percent(float(stakes.sum()))} of the bankroll{on} {largest}"


def _add_worn() -> str:
    return either("Add `--prior worn` to them.", 'Add "worn" to them.')


def _agreement(total_stake: float) -> str:
    if not total_stake:
        return "worn says no bet too"
    return (
        f"worn would stake {percent(total_stake)}, and finds that this stake earns at least "
        f"{_ENOUGH_GROWTH:.0%} as much"
    )


def have_misfits_that_matter(answers: ProposedAnswers) -> PrefilterCodes:
    """Prefilter for `prior_misfit`: mark the devices with a stake that a misfit puts in doubt."""
    if not (answers.placement and answers.strategy and answers.belief) or answers.prior.changes:
        return False
    members = np.flatnonzero(answers.is_bet)
    model = worn_model(answers.device) if len(members) else None
    if model is None:
        return False
    counts = answers.group.counts
    evidence = answers.belief.log_evidence[members]
    could_misfit = greatest_log_evidence(answers.device, counts[members]) - evidence >= MISFIT_FROM
    members, evidence = members[could_misfit], evidence[could_misfit]
    matters = np.zeros(len(answers.group), bool)
    for batch in model.batches(len(members)):
        log_misfits = model.update(counts[members[batch]]).log_evidence - evidence[batch]
        misfits = members[batch][log_misfits >= MISFIT_FROM]
        if len(misfits):
            rival = model.update(counts[misfits])
            stakes = answers.placement.stakes[misfits]
            matters[misfits] = _assess_with_rival(answers.strategy, rival, stakes).matters
    return matters


def bold_stake(answer: ProposedAnswer) -> list[Doubt]:
    """Warn of a large stake on a wager that may well not be favourable.

    Kelly's stake is large wherever the mean edge is, however unsure that edge may be.
    """
    if answer.placement is None or answer.strategy is None or answer.compared:
        return []
    total = float(answer.placement.stakes.sum())
    if total <= _LARGE_STAKE:
        return []
    belief, stakes = answer.posterior.belief, answer.placement.stakes
    (p_favourable,) = _p_favourable(answer.strategy, belief, stakes, np.array([0]))
    if p_favourable >= _SURE_ENOUGH:
        return []
    losing = "this is a losing wager"
    if np.count_nonzero(answer.placement.stakes) > 1:
        losing = "even its best wager is a losing one"
    cause = (
        f"The stake is {percent(total, 2)} of the bankroll, "
        f"yet {how_often(1 - p_favourable)} {losing}."
    )
    return [Doubt(cause, _how_to_stake_less(answer.strategy, belief))]


def _how_to_stake_less(strategy: Strategy, belief: Belief) -> str:
    """Suggest a Kelly fraction that makes the stake modest, or say that none can.

    The fraction is of Kelly's own stake, whatever limit has set the stake that is given.
    """
    terms = strategy.terms
    unlimited = Terms(terms.commission, min_confidence=terms.min_confidence)
    kelly = float(replace(strategy, terms=unlimited).advise(belief).stakes.sum())
    fraction = _LARGE_STAKE / kelly
    is_least_large = terms.smallest > _LARGE_STAKE * (terms.bankroll or 1)
    if is_least_large or fraction >= terms.kelly_fraction:
        return "The table's smallest stake is too large for --kelly-fraction to mend that."
    digit = 10 ** math.floor(math.log10(fraction))
    return f"To stake less, give `--kelly-fraction {math.floor(fraction / digit) * digit:g}`."


def are_bold(answers: ProposedAnswers) -> PrefilterCodes:
    """Prefilter for `bold_stake`: mark the devices with a large stake on an unsure edge."""
    if not (answers.placement and answers.strategy and answers.belief):
        return False
    is_bold = np.asarray(answers.placement.stakes.sum(axis=1) > _LARGE_STAKE)
    rows = np.flatnonzero(is_bold)
    if len(rows):
        chances = _p_favourable(answers.strategy, answers.belief, answers.placement.stakes, rows)
        is_bold[rows] = chances < _SURE_ENOUGH
    return is_bold


def _p_favourable(strategy: Strategy, belief: Belief, stakes: Floats, rows: Ints) -> Floats:
    """Return the probability that the best wager is favourable, for each tally in `rows`."""
    best = strategy.offer.best(strategy.forecast(belief).mean[rows], stakes[rows])
    return strategy.p_favourable(belief, best, rows)
