"""This module plots a log, or simulated runs, as the rounds go by."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import CARETDOWN
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted, from_log
from bayesfoa.decisions.evidence.change_point import VERY_LIKELY
from bayesfoa.decisions.evidence.summary import log_e_values
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.inference.events import marginal_of
from bayesfoa.inference.marginal import Marginal
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.play.backtest import Backtest
from bayesfoa.play.simulation import Simulation
from bayesfoa.priors.base import Prior
from bayesfoa.priors.beliefs import beliefs_along
from bayesfoa.tallies.history import History
from bayesfoa.views.plot import style
from bayesfoa.views.plot.lettering import literal
from bayesfoa.views.plot.measure import is_priced, of_wager
from bayesfoa.views.plot.style import canvas, colour, in_percent, with_legend

_POINTS = 150
_POINTS_FOR_AN_EVENT = 25  # each takes a quadrature, and root finding for its interval
# A path has fallen if showing it would stretch the axis this many times, and past this wealth.
_MOST_STRETCH, _ALWAYS_SHOWN = 5, math.log(0.01)


def _history_cuts(decision: Decision) -> tuple[Ints, Ints]:
    """Return evenly spaced cuts in a decision's history, and the number of trials before each."""
    if not isinstance(decision, Decision) or decision.tally.history.is_one_piece:
        raise InputError(
            "This plot takes a Decision made from a log, or from a tally for each day."
        )
    history, points = decision.tally.history, _POINTS_FOR_AN_EVENT if decision.event else _POINTS
    cuts = np.unique(
        history.trials_before.searchsorted(np.linspace(0, decision.tally.trials, points))
    )
    return cuts, history.trials_before[cuts]


def _label_logs(ax: Axes) -> None:
    """Label an axis of natural logs with plain values; these can pass the largest float."""
    low, high = ax.get_ylim()
    if high - low > 5:
        decades = MaxNLocator(7, integer=True).tick_values(low / math.log(10), high / math.log(10))
        ticks = np.array(decades) * math.log(10) + 1e-12
    elif -100 < low < 100:
        locator = LogLocator(subs=(1, 2, 5)) if high - low > 1.5 else MaxNLocator(6)
        values = np.array(locator.tick_values(math.exp(low), math.exp(high)))
        ticks = np.log(values[values > 0])
    else:
        ticks = np.linspace(low, high, 5)
    ax.set_yticks(ticks[(ticks >= low) & (ticks <= high)])
    is_narrow, is_plain = high - low < 0.2, -7 < low < high < 13

    def label(y: float, _: object) -> str:
        """Format a tick, in one notation for the whole axis."""
        if is_narrow and y < 100:
            return f"{math.exp(y):.6g}"
        if is_plain:
            return from_log(y)
        exponent, rest = divmod(y / math.log(10) + 1e-9, 1)
        return f"{10**rest:.2g}e{exponent:.0f}"

    ax.yaxis.set_major_formatter(FuncFormatter(label))


def evidence(decision: Decision, *, ax: Axes | None = None) -> Axes:
    """Draw the Bayes factor for bias, and the e-value for a favourable wager, as a log unfolds.

    Args:
        decision: A `Decision` made from a log, or from a tally for each day.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If it is not a `Decision`, or its tally has no history.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.evidence(bf.decide(bf.Tally.from_sequence("HHTHT" * 10), 1.95))

    See also:
        `Decision.evidence`, for the final figures, and `plot.leader`.
    """
    cuts, rounds = _history_cuts(decision)
    ax = canvas(ax, "Evidence as the log unfolds", "trials", "evidence (log scale)")
    factors = [
        one.log_bayes_factor[0] for one in beliefs_along(decision.prior, decision.tally, cuts)
    ]
    ax.plot(rounds, factors, color=style.BLUE, label="Bayes factor for bias")
    if not decision.event:
        e_values = log_e_values(decision.tally.history.counts_before(cuts), decision.strategy.offer)
        ax.plot(rounds, e_values, color=style.RED, label="e-value for a favourable wager")
        ax.axhline(math.log(20), label="20: the 5% level for the e-value", **style.BREAK_EVEN)
    ax.axhline(0, **style.FAIR)
    _label_logs(ax)
    return with_legend(ax)


def leader(decision: Decision, *, ax: Axes | None = None) -> Axes:
    """Draw the chance of the wager that ends up best, as it was believed along the way.

    Where the device very likely changed, that is marked, and a second line shows what a prior that
    allows for change believed. A history with dates has them on the axis.

    Args:
        decision: A `Decision` made from a log, or from a tally for each day.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If it is not a `Decision`, or its tally has no history.

    >>> import bayesfoa as bf
    >>> tosses = bf.Tally.from_sequence("HHTHT" * 4)
    >>> ax = bf.plot.leader(bf.decide(tosses, 1.95, prior="uniform"))

    See also:
        `plot.evidence`, and `Changing`.
    """
    cuts, rounds = _history_cuts(decision)
    tally, measure = decision.tally, of_wager(decision.strategy, decision.best_index)
    ax = canvas(ax, "The leading wager, as it was believed at the time", "trials", measure.label)

    def believed(prior: Prior) -> list[Marginal]:
        beliefs = beliefs_along(prior, tally, cuts)
        return [marginal_of(one, measure.scores, measure.event) for one in beliefs]

    marginals = believed(decision.prior)
    low, high = measure.shown([one.quantiles([0.025, 0.975]) for one in marginals]).T
    means = measure.shown([one.mean[0] for one in marginals])
    ax.plot(rounds, means, color=style.BLUE, label="posterior mean")
    ax.fill_between(rounds, low, high, color=style.BLUE, alpha=0.15, label="95% interval")
    change = decision.evidence.change
    if change and change.probability >= VERY_LIKELY:
        if not decision.prior.changes and (found := decision.order.if_changing):
            changing = measure.shown([one.mean[0] for one in believed(found[0])])
            ax.plot(rounds, changing, color=style.GREEN, label="mean if it may change")
        ax.axvspan(change.low, change.high, color=style.RED, alpha=0.12, linewidth=0)
        ax.axvline(change.trial, color=style.RED, label=f"likely change, {change.trial:,}")
    if is_priced(decision):
        ax.axhline(measure.shown(measure.break_even), label="break-even", **style.BREAK_EVEN)
    ax.axhline(measure.shown(measure.if_fair(tally.device)), label="fair", **style.FAIR)
    in_percent(ax.yaxis)
    _label_dates(ax, tally.history)
    return with_legend(ax)


def _label_dates(ax: Axes, history: History) -> None:
    """Write each tick's date under its number of trials."""
    if (dates := history.dates) is None:
        return

    def label(trials: float, _: object) -> str:
        step = np.clip(history.trials_before.searchsorted(trials) - 1, 0, len(history) - 1)
        return f"{trials:,.0f}\n{dates[step].astype('datetime64[D]')}"

    ax.set(xlim=(0, history.trials_before[-1]), xlabel="")
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.xaxis.set_major_formatter(FuncFormatter(label))


def _wealth_canvas(ax: Axes | None, title: str) -> Axes:
    ax = canvas(ax, title, "round", "wealth, from 1 (log scale)")
    ax.axhline(0, label="break-even", **style.BREAK_EVEN)
    return ax


def _from_start(values: Floats) -> Floats:
    return np.insert(values, 0, 0, axis=-1)


def wealth(replay: Backtest, *, ax: Axes | None = None) -> Axes:
    """Draw the wealth path of each prior in a backtest, from 1 and on a log scale.

    A path that falls so far that it would flatten the others runs off the scale, and is marked.

    Args:
        replay: What `backtest` returns.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.wealth(bf.backtest("HHTHT" * 10, 2, prior=["uniform", "beta(50)"]))

    See also:
        `Backtest.history`, for the figures, and `plot.bands`, for simulated wealth.
    """
    if not isinstance(replay, Backtest):
        raise InputError("This plot takes a Backtest, as backtest returns it.")
    ax = _wealth_canvas(ax, "Wealth from following the advice")
    runs = (replay, *replay.others)
    paths = np.array([_from_start(run.log_wealth) for run in runs])
    for i, (run, path) in enumerate(zip(runs, paths, strict=True)):
        ax.plot(path, color=colour(i), linewidth=1.2, label=literal(run.name))
    fallen = _fallen(paths)
    if fallen:
        kept = np.delete(paths, fallen, axis=0)
        low, high = kept[np.isfinite(kept)].min(), max(kept.max(), paths[:, -1].max())
        margin = 0.1 * max(high - low, 0.2)
        ax.set_ylim(low - margin * (1 + len(fallen)), high + margin)  # with room for the notes
        for line, i in enumerate(fallen):
            _mark_fall(ax, paths[i], literal(runs[i].name), colour(i), line)
    _label_logs(ax)
    return with_legend(ax)


def _fallen(paths: Floats) -> list[int]:
    """Return the indices of the paths that sink far below all the rest, deepest first."""
    lows = paths.min(axis=1)
    order = np.argsort(-lows, kind="stable")
    for size in range(1, len(paths)):
        high = max(paths[order[:size]].max(), paths[:, -1].max())
        low, deeper = lows[order[size - 1]], lows[order[size]]
        if deeper < _ALWAYS_SHOWN and high - deeper > _MOST_STRETCH * (high - low):
            return list(order[size:][::-1].tolist())
    return []


def _mark_fall(ax: Axes, path: Floats, name: str, shade: str, line: int) -> None:
    """Point to where a path first drops out of sight, and say what became of it."""
    floor, ceiling = ax.get_ylim()
    ax.plot((path < floor).argmax(), floor, marker=CARETDOWN, color=shade, markersize=8)
    note = f"{name}: off the scale, "
    if path.max() > ceiling:
        note += f"peaks at {from_log(path.max())}, "
    ax.annotate(
        f"{note}ends at {from_log(path[-1])}",
        (1, 0),
        (-4, 5 + 13 * line),
        xycoords="axes fraction",
        textcoords="offset points",
        ha="right",
        color=shade,
        fontsize=9,
        bbox=style.BACKING,
    )


def bands(simulation: Simulation, *, ax: Axes | None = None) -> Axes:
    """Draw the median of simulated wealth, with the middle 50% and 90% of runs.

    Args:
        simulation: What `simulate` returns.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.bands(bf.simulate(1.95, device=0.6, rounds=100, runs=50))

    See also:
        `plot.wealth`, for a real log.
    """
    if not isinstance(simulation, Simulation):
        raise InputError("This plot takes a Simulation, as simulate returns it.")
    ax = _wealth_canvas(ax, f"Simulated wealth in {counted(simulation.runs, 'run')}")
    rounds, levels = np.insert(simulation.checkpoints, 0, 0), _from_start(simulation.log_bands)
    for i, (share, alpha) in enumerate((("90%", 0.15), ("50%", 0.3))):
        look = {"color": style.BLUE, "alpha": alpha, "label": f"middle {share} of runs"}
        ax.fill_between(rounds, levels[i], levels[-1 - i]).set(**look)
    ax.plot(rounds, levels[2], color=style.BLUE, label="median")
    _label_logs(ax)
    return with_legend(ax)
