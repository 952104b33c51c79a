"""This module plots the verdict under each prior."""

import numpy as np
from matplotlib.axes import Axes

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import chance
from bayesfoa.decisions.verdict.comparison import Comparison, leader_of
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.numerics.stable import ROUNDING
from bayesfoa.views.cards.facts import prior_text
from bayesfoa.views.plot import rows, style
from bayesfoa.views.plot.beliefs import subject_of
from bayesfoa.views.plot.lettering import distinct, literal
from bayesfoa.views.plot.measure import edge_of, of_wager
from bayesfoa.views.plot.style import which_prior, with_legend


def comparison(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """Draw each prior's mean and 95% interval against break-even, with its weight and verdict.

    The rows show the best wager of the averaged decision. A prior that bets on something else shows
    its own wager, and the scale is then the edge, which all wagers share. With no odds, the rows
    show the leader, between fair and the share seen.

    Args:
        comparison: What `compare_priors` returns.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If it is given anything but a `Comparison`.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.comparison(bf.compare_priors([140, 110], ["uniform", "beta(500)"], 1.95))

    See also:
        `plot.priors`, for the whole of each posterior.
    """
    if not isinstance(comparison, Comparison):
        raise InputError("This plot takes a Comparison, as compare_priors returns it.")
    if comparison.misread:
        return style.reason_only(ax, "No bet: check the input", comparison.summary)
    if comparison.averaged is None:
        return _beliefs(ax, comparison)
    names = _names(comparison)
    decisions, weights = [*comparison.decisions], [*map(chance, comparison.weights)]
    # Where the verdict depends on the prior, an averaged one would read as the answer.
    has_average = len(comparison) > 1 and comparison.verdict is not None
    if has_average:
        names, decisions = [*names, "averaged"], [*decisions, comparison.averaged]
    strategy, common = comparison.averaged.strategy, comparison.averaged.best_index
    wagers = [_wager_to_plot(one, common) for one in decisions]
    is_mixed = any(wager != common for wager in wagers)
    measures = [(edge_of if is_mixed else of_wager)(strategy, wager) for wager in wagers]
    scale = measures[-1]
    x_label = scale.label
    if is_mixed:
        x_label = "edge of the wager named"
        names = [
            f"{name}\non {literal(strategy.offer.names[i], 23)}"
            for name, i in zip(names, wagers, strict=True)
        ]

    title = f"The verdict under {which_prior(len(comparison))}"
    ax = rows.canvas(ax, title, x_label, "prior", names, 0.36)
    estimates = [m.estimate(one.posterior) for m, one in zip(measures, decisions, strict=True)]
    means, lows, highs = np.transpose(estimates)
    for verdict, look in style.VERDICT_MARKS.items():
        if mine := [row for row, one in enumerate(decisions) if one.verdict == verdict]:
            ax.hlines(mine, lows[mine], highs[mine], look["color"], linewidth=1.8)
            ax.plot(means[mine], mine, label=verdict, zorder=3, **look)
    ax.set_xlabel(f"{x_label}: mean and 95% interval")
    figures, even = scale.written(means)
    ax.axvline(scale.shown(scale.break_even), label=f"break-even, {even}", **style.BREAK_EVEN)
    if has_average:
        ax.axhline(len(comparison) - 0.5, color=style.GREY, linewidth=0.6)
    verdicts = [_verdict(one, i) for one, i in zip(decisions, wagers, strict=True)]
    rows.add_columns(ax, {"mean": figures, "weight": weights, "verdict": verdicts})
    return with_legend(ax)


def _beliefs(ax: Axes | None, comparison: Comparison) -> Axes:
    tally = comparison.tally
    leader = tally.outcomes.index(leader_of(tally))
    event = comparison.event
    measure = subject_of(comparison)
    names = _names(comparison)
    x_label = f"{measure.label}: mean and 95% interval"
    title = f"What {which_prior(len(comparison))} believes"
    ax = rows.canvas(ax, title, x_label, "prior", names, 0.36)
    means, lows, highs = np.transpose([measure.estimate(one) for one in comparison.posteriors])
    places = np.arange(len(names))
    ax.hlines(places, lows, highs, style.BLUE, linewidth=1.8)
    ax.plot(means, places, label="posterior mean", zorder=3, **style.ESTIMATE)
    ax.axvline(measure.if_fair(tally.device), label="fair", **style.FAIR)
    if tally.trials and not event:
        ax.axvline(
            tally.counts[leader] / tally.trials, label="share seen", color=style.RED, linewidth=1
        )
    weights = [*map(chance, comparison.weights)]
    rows.add_columns(ax, {"mean": measure.written(means)[0], "weight": weights})
    return with_legend(ax)


def _names(comparison: Comparison) -> list[str]:
    return distinct([prior_text(name) for name in comparison.names], 70)


def _wager_to_plot(decision: Decision, common: int) -> int:
    """Return the wager to plot: the common one, unless this decision bets for another reason."""
    wager = decision.wagers[common]
    return decision.best_index if decision.bet and (not wager.stake or wager.hedge) else common


def _verdict(decision: Decision, wager: int) -> str:
    """Word a decision's verdict, marking where the terms of play ruled out a bet.

    A mean past break-even can still be no bet: under a table minimum, say.
    """
    if decision.withheld:
        return "withheld"
    is_ruled_out = not decision.bet and decision.wagers[wager].expected_value > ROUNDING
    return f"{decision.verdict} (terms)" if is_ruled_out else decision.verdict
