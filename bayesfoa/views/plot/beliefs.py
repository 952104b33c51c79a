"""Plots of priors and posteriors."""

from matplotlib.axes import Axes

from bayesfoa.common.errors import InputError
from bayesfoa.decisions.comparison import Comparison, Priors, named_priors
from bayesfoa.decisions.decision import Decision
from bayesfoa.games.labels import position
from bayesfoa.games.odds import read_odds
from bayesfoa.priors.posterior import Posterior
from bayesfoa.reading.intake import as_tally
from bayesfoa.tallies.tally import Tally, TallyLike
from bayesfoa.views.plot import rows, style
from bayesfoa.views.plot.curves import Curves, Panel, Window, window_for
from bayesfoa.views.plot.measure import Measure, is_priced, of_outcome, of_wager, split
from bayesfoa.views.plot.style import canvas, in_percent, literal, with_legend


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
    title = f"Prior and posterior: {literal(str(belief.prior))}"
    ax = canvas(ax, title, f"long-run {measure.label}", "density")
    curves = Curves(measure, belief)
    window = window_for([curves], measure.break_even)
    (mean,), even = measure.written([curves.mean])
    curves.draw(ax, window, f"posterior mean, {mean}")
    if curves.curve_mass < 1e-9:  # the stems carry their own figures
        ax.set(yticks=[], ylabel="point mass")
    in_percent(ax.xaxis)
    return _finish(ax, measure, window, even)


def priors(
    tally: TallyLike | Comparison,
    priors: Priors = None,
    odds: float | str | None = None,
    *,
    outcome: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a panel for each prior, with its posterior and mean, for one outcome.

    Args:
        tally: A `Tally` or counts, or a `Comparison`, which brings its own priors and odds.
        priors: Priors or their texts, in a list or by name; by default those of `compare_priors`.
        odds: One price, written as for `decide`, which adds the break-even line.
        outcome: The label of the outcome to show; by default the leader, or a comparison's best
            wager on average.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The one axes that holds all the panels.

    Raises:
        InputError: If an argument is bad, or a `Comparison` comes with priors or odds.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.priors([140, 110], ["uniform", "beta(500)"], 1.95)

    See also:
        `plot.comparison`, for each prior's verdict.
    """
    if isinstance(tally, Comparison):
        if priors is not None or odds is not None:
            raise InputError("A Comparison has its own priors and odds. Leave those two out.")
        beliefs = [one.posterior for one in tally.decisions]
        measure = _measure(tally.averaged.posterior if tally.misread else tally.averaged, outcome)
        return _panels(ax, measure, dict(zip(tally.names, beliefs, strict=True)))
    tally = as_tally(tally)
    posteriors = {name: prior.update(tally) for name, prior in named_priors(priors).items()}
    needed = None if odds is None else 1 / read_odds(odds).decimal
    return _panels(ax, of_outcome(tally, _leader(tally, outcome), needed), posteriors)


def _panels(ax: Axes | None, measure: Measure, posteriors: dict[str, Posterior]) -> Axes:
    """The panels are rows of one axes, so that they share x and fit whatever `ax` is given."""
    names = [literal(name, 26) for name in posteriors]
    title, y_label = "Each prior and its posterior", "density, each to its own scale"
    ax = rows.canvas(ax, title, f"long-run {measure.label}", y_label, names, 0.75)
    ax.grid(False, axis="y")
    curves = [Curves(measure, one) for one in posteriors.values()]
    window = window_for(curves, measure.break_even)
    for row, one in enumerate(curves):
        # Rows count downwards, and each leaves room for a label above a full stem.
        one.draw(ax, window, "posterior mean", Panel(row + 0.4, -0.75))
    means, even = measure.written(one.mean for one in curves)
    rows.add_columns(ax, {"mean": means})
    return _finish(ax, measure, window, even)


def _leader(tally: Tally, outcome: object) -> int:
    if outcome is None:
        return int((tally.counts / tally.device.fair).argmax())
    return position(outcome, tally.outcomes)


def _measure(result: Posterior | Decision, outcome: object) -> Measure:
    if outcome is None and is_priced(result):
        return of_wager(result.strategy.offer, result.best_index)
    belief, needed = split(result)
    index = _leader(belief.tally, outcome)
    return of_outcome(belief.tally, index, needed.get(index))


def _finish(ax: Axes, measure: Measure, window: Window, even: str) -> Axes:
    if (needed := measure.break_even) is not None:
        label = f"break-even, {even}"
        if not window[0] <= needed <= window[1]:
            label += " (off the scale)"
        ax.axvline(measure.shown(needed), label=label, **style.BREAK_EVEN)
    ax.set_xlim(*measure.shown(window))
    return with_legend(ax)
