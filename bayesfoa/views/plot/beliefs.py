"""This module plots priors and posteriors."""

from typing import cast

from matplotlib.axes import Axes

from bayesfoa.common.errors import InputError
from bayesfoa.decisions.verdict.comparison import Comparison, leader_of
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.decisions.verdict.panel import Priors, are_priors, named_priors
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import Declaration, DeviceOptions, Outcomes
from bayesfoa.games.labels import position
from bayesfoa.games.odds import read_odds
from bayesfoa.games.sizes import Shares, Slots
from bayesfoa.priors.base import Mixture
from bayesfoa.priors.description import device_to_show
from bayesfoa.priors.posterior import Posterior
from bayesfoa.reading.intake import as_tally
from bayesfoa.tallies.tally import Tally, TallyLike, empty_tally
from bayesfoa.views.cards.facts import prior_text
from bayesfoa.views.plot import rows, style
from bayesfoa.views.plot.curves import Curves, Panel, Window, window_for
from bayesfoa.views.plot.lettering import literal
from bayesfoa.views.plot.measure import (
    PlottedQuantity,
    is_priced,
    of_event,
    of_outcome,
    of_wager,
    split,
)
from bayesfoa.views.plot.style import canvas, in_percent, which_prior, with_legend


def posterior(
    result: Posterior | Decision, outcome: object = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the prior, the posterior and its mean, for one outcome or wager.

    Args:
        result: A `Posterior`, or a `Decision`, which adds the break-even line.
        outcome: The label of the outcome to show; by default a decision's best wager, or the
            leader.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If the result is of another kind, or there is no such outcome.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.posterior(bf.decide({"heads": 140, "tails": 110}, 1.95))

    See also:
        `plot.priors`, for several priors, and `plot.outcomes`, for every outcome.
    """
    belief, _ = split(result)
    measure = _measure(result, outcome)
    curves = Curves(measure, belief)
    shown, whose = ("Prior and posterior", "posterior") if curves.has_data else ("Prior", "prior")
    title = f"{shown}: {literal(prior_text(belief.prior, 60), 60)}"
    ax = canvas(ax, title, f"long-run {measure.label}", "density")
    window = window_for([curves], measure.break_even)
    (mean,), even = measure.written([curves.mean])
    curves.draw(ax, window, f"{whose} mean, {mean}")
    in_percent(ax.xaxis)
    return _finish(ax, measure, window, even)


def priors(
    tally: TallyLike | Comparison | Priors,
    priors: Priors = None,
    odds: float | str | None = None,
    *,
    outcome: object = None,
    game: GameLike | None = None,
    outcomes: Outcomes | None = None,
    slots: Slots | None = None,
    shares: Shares | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a panel for each prior, for one outcome. With a tally, each has its posterior too.

    Args:
        tally: A `Tally` or counts; or a `Comparison`, which brings its own priors, odds and device;
            or the priors themselves, to see them before any data.
        priors: Priors or their texts, in a list or by name; by default those of `compare_priors`.
        odds: One price, written as for `decide`, which adds the break-even line.
        outcome: The label of the outcome to show; by default the leader, or a comparison's best
            wager on average.
        game: The device, such as "d6". Priors alone are drawn for a coin by default.
        outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
        slots: How many equally likely places each outcome covers, by label or in order.
        shares: Fair probabilities with no slots behind them.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The one axes that holds all the panels.

    Raises:
        InputError: If an argument is bad, or a `Comparison` comes with priors, odds or a device.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.priors(["dirichlet(50)", "almost-fair"], game="d6")
    >>> ax = bf.plot.priors([140, 110], ["uniform", "beta(500)"], 1.95)

    See also:
        `Prior.describe`, for one prior in words, and `plot.comparison`, for each prior's verdict.
    """
    device: DeviceOptions = {"game": game, "outcomes": outcomes, "slots": slots, "shares": shares}
    declaration = Declaration.of(**device)
    if isinstance(tally, Comparison):
        if priors is not None or odds is not None or declaration:
            raise InputError("A Comparison has its own priors, odds and device. Leave those out.")
        by_name = dict(zip(tally.names, tally.posteriors, strict=True))
        return _panels(ax, subject_of(tally, outcome), by_name)
    if priors is None and are_priors(tally):
        named = named_priors(cast("Priors", tally))
        everything = Mixture([(1, prior) for prior in named.values()])
        seen = empty_tally(device_to_show(everything, declaration))
    elif are_priors(tally) and not are_priors(priors):
        raise InputError("Give the tally first and the priors second, or the priors alone.")
    else:
        named, seen = named_priors(priors), as_tally(tally, **device)
    posteriors = {name: prior.update(seen) for name, prior in named.items()}
    needed = None if odds is None else 1 / read_odds(odds).decimal
    return _panels(ax, of_outcome(seen, _leader(seen, outcome), needed), posteriors)


def subject_of(comparison: Comparison, outcome: object = None) -> PlottedQuantity:
    """Return what a comparison's panels show, so that a caption can speak of the same thing."""
    averaged = comparison.averaged
    if comparison.event and averaged is None and outcome is None:
        return of_event(comparison.event)
    basis = comparison.posteriors[0] if comparison.misread or averaged is None else averaged
    return _measure(basis, outcome)


def _panels(ax: Axes | None, measure: PlottedQuantity, posteriors: dict[str, Posterior]) -> Axes:
    """Draw a panel for each prior as a row of one axes, so that they share x and fit any `ax`."""
    curves = [Curves(measure, one) for one in posteriors.values()]
    has_data = curves[0].has_data
    names = [literal(name, len(name)) for name in posteriors]
    which = which_prior(len(names)).capitalize()
    title = f"{which} and its posterior" if has_data else f"{which}, before any trial"
    x_label, y_label = f"long-run {measure.label}", "density, each to its own scale"
    ax = rows.canvas(ax, title, x_label, y_label, names, 0.85)
    ax.grid(False, axis="y")
    window = window_for(curves, measure.break_even)
    for row, one in enumerate(curves):
        # Rows count downwards, and each leaves room for labels above a full stem.
        one.draw(ax, window, "posterior mean" if has_data else "mean", Panel(row + 0.38, -0.6))
    means, even = measure.written(one.mean for one in curves)
    if has_data:
        rows.add_columns(ax, {"mean": means})
    else:
        ranges = ["{1:.1%} to {2:.1%}".format(*measure.estimate(x)) for x in posteriors.values()]
        rows.add_columns(ax, {"95% range": ranges})
    return _finish(ax, measure, window, even)


def _leader(tally: Tally, outcome: object) -> int:
    return position(leader_of(tally) if outcome is None else outcome, tally.outcomes)


def _measure(result: Posterior | Decision, outcome: object) -> PlottedQuantity:
    if outcome is None and is_priced(result):
        return of_wager(result.strategy, result.best_index)
    belief, needed = split(result)
    index = _leader(belief.tally, outcome)
    return of_outcome(belief.tally, index, needed.get(index))


def _finish(ax: Axes, measure: PlottedQuantity, window: Window, even: str) -> Axes:
    """Add the break-even line, the limits of the x axis and the legend."""
    if (needed := measure.break_even) is not None:
        label = f"break-even, {even}"
        if not window[0] <= needed <= window[1]:
            label += " (off the scale)"
        ax.axvline(measure.shown(needed), label=label, **style.BREAK_EVEN)
    low, high = measure.shown(window)
    margin = 0.03 * (high - low)  # for a point mass at either end
    ax.set_xlim(low - margin, high + margin)
    return with_legend(ax)
