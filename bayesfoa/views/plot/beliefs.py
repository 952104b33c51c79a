"""Plots of priors and posteriors."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayesfoa.decisions.comparison import Priors, named_priors
from bayesfoa.decisions.decision import Decision
from bayesfoa.games.labels import position
from bayesfoa.games.odds import read_odds
from bayesfoa.inference.marginal import Marginal
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.priors.posterior import Posterior
from bayesfoa.tallies.tally import Tally, TallyLike, as_tally, empty_tally
from bayesfoa.views.plot import style
from bayesfoa.views.plot.measure import Measure, of_outcome, of_wager, split
from bayesfoa.views.plot.style import canvas, colour, in_percent, literal, with_legend

_VISIBLE_MASS = 0.002


def _leader(tally: Tally, outcome: object) -> int:
    if outcome is None:
        return int((tally.counts / tally.device.fair).argmax())
    return position(outcome, tally.outcomes)


def _distributions(
    ax: Axes | None,
    measure: Measure,
    posteriors: dict[str, Posterior],
) -> Axes:
    """Densities on the left axis, and point masses as stems on the right."""
    x_label, cover, break_even = f"long-run {measure.label}", measure.scores, measure.break_even
    ax = canvas(ax, "Prior (dotted) and posterior (solid)", x_label, "density")
    after = [one.marginal(cover) for one in posteriors.values()]
    before = [
        one.prior.update(empty_tally(one.tally.device)).marginal(cover)
        for one in posteriors.values()
    ]
    ranges = [marginal.quantiles([0.002, 0.998]) for marginal in after]
    low, high = float(np.min(ranges)), float(np.max(ranges))
    width = high - low or 0.2 * min(high, 1 - high) or 0.1
    # A far-off break-even line would squeeze the posterior into a spike.
    near = break_even is not None and low - 5 * width < break_even < high + 5 * width
    if break_even is not None and near:
        low, high = min(low, break_even), max(high, break_even)
    low, high = max(low - 0.12 * width, 0), min(high + 0.12 * width, 1)

    ax.set_xlim(*measure.shown([low, high]))
    tops, stems = [], False
    for i, label in enumerate(posteriors):
        zoom: Any = (
            np.linspace(ranges[i][0], ranges[i][1], 200) if np.ptp(ranges[i]) < width / 4 else []
        )
        edges = np.union1d(np.linspace(low, high, 500), zoom)
        top = _density(ax, measure, after[i], edges, color=colour(i), label=literal(label))
        _density(ax, measure, before[i], edges, color=colour(i), linestyle=":", linewidth=1.2)
        stems |= _masses(ax, measure, before[i], colour(i), ":") | _masses(
            ax, measure, after[i], colour(i), "-"
        )
        tops.append(top)
    ceiling: Any = 1.08 * min(max(tops), 4 * float(np.median(tops)) or np.inf) or 1
    ax.set_ylim(0, ceiling)
    if stems:
        right = ax.secondary_yaxis(
            "right", functions=(lambda y: y / ceiling, lambda m: m * ceiling)
        )
        right.set_ylabel("point mass (circles)")
        in_percent(right.yaxis)
    if break_even is not None:
        label = f"break-even, {measure.shown(break_even):z.2%}" + (
            "" if near else " (off the scale)"
        )
        ax.axvline(measure.shown(break_even), label=label, **style.BREAK_EVEN)
    in_percent(ax.xaxis)
    return with_legend(ax)


def _density(ax: Axes, measure: Measure, marginal: Marginal, edges: Any, **look: Any) -> float:
    heights = np.maximum(
        -np.diff(marginal.curve_above(edges)) / np.maximum(np.diff(edges), 1e-15), 0
    )
    heights /= measure.scale
    ax.plot(measure.shown((edges[:-1] + edges[1:]) / 2), heights, **look)
    return float(heights.max())


def _masses(ax: Axes, measure: Measure, marginal: Marginal, shade: str, line: Any) -> bool:
    scores, masses = marginal.atoms
    places = measure.shown(scores)
    low, high = ax.get_xlim()
    shown = masses > min(_VISIBLE_MASS, 0.5 / max(len(masses), 1))
    shown &= (places >= low) & (places <= high)
    on_right_axis = ax.get_xaxis_transform()
    ax.vlines(places[shown], 0, masses[shown], shade, line, transform=on_right_axis)
    face = shade if line == "-" else "none"
    ax.plot(places[shown], masses[shown], "o", color=shade, mfc=face, transform=on_right_axis)
    return bool(shown.any())


def posterior(
    result: Posterior | Decision, outcome: object = None, *, ax: Axes | None = None
) -> Axes:
    """The prior and posterior for one outcome: by default the best wager, or the leader."""
    belief, needed = split(result)
    curves, tally = {str(belief.prior): belief}, belief.tally
    if isinstance(result, Decision) and outcome is None:
        return _distributions(ax, of_wager(result.strategy.offer, result.best_index), curves)
    index = _leader(tally, outcome)
    return _distributions(ax, of_outcome(tally, index, needed.get(index)), curves)


def priors(
    tally: TallyLike,
    priors: Priors = None,
    odds: float | str | None = None,
    *,
    outcome: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Several priors with their posteriors, for one outcome: by default the leader."""
    tally = as_tally(tally)
    curves = {name: prior.update(tally) for name, prior in named_priors(priors).items()}
    index = _leader(tally, outcome)
    needed = None if odds is None else 1 / read_odds(odds).decimal
    return _distributions(ax, of_outcome(tally, index, needed), curves)


def _shrinkage(ax: Axes, labels: Any, seen: Any, means: Any, intervals: Any) -> None:
    places = np.arange(len(labels))
    low, high = np.transpose(intervals)
    ax.vlines(places, low, high, style.BLUE, label="95% equal-tailed interval")
    ax.plot(places, means, "o", color=style.BLUE, markersize=4, label="posterior mean")
    ax.plot(places, seen, "x", color=style.RED, markersize=5, label="share seen")
    step = -(-len(labels) // 50)
    names = [literal(label, 14) for label in labels[::step]]
    crowded = len(names) * max(map(len, names)) > 80
    ax.set_xticks(
        places[::step], names, fontsize=7 if len(names) > 20 else 10, rotation=90 * crowded
    )
    ax.set_xlim(-0.7, len(labels) - 0.3)
    ax.grid(False, axis="x")
    in_percent(ax.yaxis)


def outcomes(result: Posterior | Decision, *, ax: Axes | None = None) -> Axes:
    """Every outcome's posterior mean and interval, beside its share of the tally."""
    belief, needed = split(result)
    tally = belief.tally
    ax = canvas(ax, f"Every outcome after {tally.trials:,} trials", "outcome", "probability")
    seen = tally.counts / (tally.trials or np.nan)
    _shrinkage(ax, tally.outcomes, seen, [*belief.mean.values()], belief.intervals)
    edges = np.arange(len(seen) + 1) - 0.5
    ax.stairs(tally.device.fair, edges, baseline=None, label="fair", **style.FAIR)
    if needed:
        levels = [needed.get(i, np.nan) for i in range(len(seen))]
        ax.stairs(levels, edges, baseline=None, label="break-even", **style.BREAK_EVEN)
    return with_legend(ax)


def pooled(fit: Pooled, outcome: object = None, *, ax: Axes | None = None) -> Axes:
    """Each device's share of one outcome, by default the first, and its shrunken estimate."""
    device = fit.group.device
    index = 0 if outcome is None else position(outcome, device.outcomes)
    name = device.outcomes[index]
    ranked = sorted(fit.posteriors.items(), key=lambda pair: pair[1].mean[name])
    ax = canvas(ax, "Devices, shrunk by pooling", "device", f"probability of {literal(name)}")
    _shrinkage(
        ax,
        [label for label, _ in ranked],
        [one.tally[name] / (one.tally.trials or np.nan) for _, one in ranked],
        [one.mean[name] for _, one in ranked],
        [one.interval(name) for _, one in ranked],
    )
    ax.axhline(device.fair[index], label="fair", **style.FAIR)
    return with_legend(ax)
