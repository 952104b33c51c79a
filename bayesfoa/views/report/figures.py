"""This module draws a report's figures. Each caption says what to see, in the tally's numbers."""

import math

from bayesfoa.common.formats import apart, chance, counted, from_log, percent
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.verdict.comparison import Comparison
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.numerics.stable import ROUNDING
from bayesfoa.views import plot
from bayesfoa.views.plot.beliefs import subject_of
from bayesfoa.views.plot.measure import sold_alone
from bayesfoa.views.plot.verdicts import draw_sensitivity
from bayesfoa.views.report.page import figure


def estimates(decision: Decision) -> str:
    """Return the figure that explains a verdict: each estimate against the line it must pass."""
    best, offer, tally = decision.best, decision.strategy.offer, decision.tally
    if sold_alone(decision.strategy).all():
        has, needs = apart(best.probability, float(offer.break_even[decision.best_index]))
        seen = int(offer.covers[decision.best_index] @ tally.counts)
        caption = (
            "Each dot is an outcome's estimated chance, and its bar is the likely range. "
            f"{best.wager!r} came up {counted(seen, 'time')} in {tally.trials:,}. "
            f"{_what_moved_it(decision, seen)}, its chance is {has}, and a bet pays only beyond "
            f"{needs}, the dashed line."
        )
    else:
        edge = percent(best.expected_value, sign="+")
        caption = (
            "Each dot is a wager's estimated edge, and its bar is the likely range. A bet pays "
            f"only beyond the dashed line. {best.wager!r} has {edge}."
        )
    caption += _on_the_diamonds(decision)
    return figure("Every estimate against fair and break-even", caption, plot.outcomes, decision)


def _what_moved_it(decision: Decision, seen: int) -> str:
    """Say why an estimate is not the share seen. Luck accounts only for a pull towards fair."""
    if decision.prior.changes:
        return "Allowing for luck and for change"
    tally, covers = decision.tally, decision.strategy.offer.covers[decision.best_index]
    low, high = sorted([seen / max(tally.trials, 1), float(covers @ tally.device.fair)])
    is_towards_fair = low - ROUNDING <= decision.best.probability <= high + ROUNDING
    return "Allowing for luck" if is_towards_fair else "With what the prior expected"


def _on_the_diamonds(decision: Decision) -> str:
    staked = [wager for wager in decision.wagers if wager.stake]
    if not any(wager.hedge for wager in staked):
        return " A diamond marks a stake." if staked else ""
    return (
        " A diamond marks a stake. A hollow one is a hedge: it loses a little on average, but pays "
        "when the others lose."
    )


def round_the_wheel(decision: Decision) -> str:
    means = decision.posterior.mean
    hottest = max(means, key=means.__getitem__)
    caption = (
        "The pockets stand in their real order, so a worn stretch shows as a bulge. None has a "
        f"higher estimate than {hottest!r}, at {percent(means[hottest])}."
    )
    return figure("The pockets round the wheel", caption, plot.wheel, decision)


def before_and_after(decision: Decision) -> str:
    best = decision.best
    caption = (
        f"What was believed of {best.wager!r} before the {counted(decision.tally.trials, 'trial')} "
        f"and after them. The part beyond break-even is now {chance(best.p_favourable)}."
    )
    return figure("Prior and posterior of the best wager", caption, plot.posterior, decision)


def over_time(decision: Decision) -> str:
    best, change = decision.best, decision.evidence.change
    caption = (
        f"The estimate for {best.wager!r} as the trials came in. It now wins with chance "
        f"{percent(best.probability)}."
    )
    if change and decision.withheld:
        caption = f"The estimate for {best.wager!r} as the trials came in. {change.summary}"
    return figure("The leading wager over time", caption, plot.leader, decision)


def evidence(decision: Decision) -> str:
    factor = decision.posterior.log_bayes_factor
    sentences = []
    if not math.isnan(factor):
        sentences.append(f"The Bayes factor for bias ends at {from_log(factor)}.")
    if (log_e_value := decision.evidence.log_e_value) is not None:
        sentences.append(
            f"The e-value ends at {from_log(log_e_value)}; at 20, the dashed line, the tally alone "
            "would show that some wager has an edge."
        )
    caption = " ".join(sentences)
    return figure("Evidence as the log unfolds", caption, plot.evidence, decision)


def scepticism(decision: Decision) -> str:
    point = decision.tipping_point
    flip = point and point.concentration
    finding = f"The verdict flips at {from_log(math.log(flip))}." if flip else ""
    caption = (
        "The best edge under priors that act as if each place on the device had already come up so "
        f"many times, beside the {counted(decision.tally.trials, 'trial')} seen. {finding}"
    )
    subject = decision.tally, decision.strategy
    return figure("Edge against the prior", caption.strip(), draw_sensitivity, *subject)


def under_each_prior(comparison: Comparison) -> str:
    caption = "Each dot is one prior's estimate, and its bar is the likely range. "
    if comparison.decisions:
        bets = sum(one.bet for one in comparison.decisions)
        caption += (
            f"A bet pays only beyond the dashed line; {bets} of the {len(comparison)} would bet."
        )
    else:
        caption += _range_of_means(comparison)
    return figure("The verdict under each prior", caption, plot.comparison, comparison)


def each_belief(comparison: Comparison) -> str:
    caption = f"What each prior believed, and what it believes now. {_range_of_means(comparison)}"
    return figure("Each prior and its posterior", caption, plot.priors, comparison)


def _range_of_means(comparison: Comparison) -> str:
    subject = subject_of(comparison)
    means = [float(subject.shown(subject.marginal(one).mean[0])) for one in comparison.posteriors]
    low, high = apart(min(means), max(means))
    estimate = low if low == high else f"between {low} and {high}"
    return f"They put {subject.in_words} at {estimate}."


def deviations(found: Check, name: str | None = None) -> str:
    caption = "" if name is None else f"The device {name!r}. "
    caption += (
        "Each dot is how far an outcome ran above or below its fair share, and its bar is the "
        f"likely range. The band is {found.tolerance * 100:g}% of that share either way."
    )
    if found.tally.trials:
        row = max(found.rows(), key=lambda row: abs(row["deviation"]))
        due = _due(row["expected"])
        caption += (
            f" {row['outcome']!r} came up {counted(row['count'], 'time')} where {due} were "
            f"due: {row['deviation']:+z.0%}."
        )
    return figure("Deviations from fair", caption, plot.deviations, found)


def _due(expected: float) -> str:
    """Write an expected count closely enough that the deviation beside it adds up."""
    return f"{expected:,.0f}" if expected >= 100 else f"{expected:.3g}"
