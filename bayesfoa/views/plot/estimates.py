"""Estimates and their intervals side by side: of outcomes, of wagers, and of pooled devices."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import apart, counted, percent
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.games.labels import position
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.priors.posterior import Posterior
from bayesfoa.views.plot import rows, style
from bayesfoa.views.plot.measure import edge_of, is_priced, sold_alone, split
from bayesfoa.views.plot.style import canvas, in_percent, literal, with_legend

_MOST_WAGERS = 45


def _shrinkage(ax: Axes, labels: Any, seen: Any, means: Any, intervals: Any) -> None:
    places = np.arange(len(labels))
    low, high = np.transpose(intervals)
    ax.vlines(places, low, high, style.BLUE, label="95% equal-tailed interval")
    ax.plot(places, means, "o", color=style.BLUE, markersize=4, label="posterior mean")
    ax.plot(places, seen, "x", color=style.RED, markersize=5, label="share seen")
    _label_outcomes(ax, labels)


def _label_outcomes(ax: Axes, labels: Sequence[str], of_interest: int = 0) -> None:
    """Where only some labels fit, they include the one `of_interest`."""
    step = -(-len(labels) // 50)
    places = range(of_interest % step, len(labels), step)
    names = [literal(labels[place], 14) for place in places]
    is_crowded = len(names) * max(map(len, names)) > 80
    look: dict[str, Any] = {
        "fontsize": 7 if len(names) > 20 else 10,
        "rotation": 90 if is_crowded else 0,
    }
    ax.set_xticks(places, names, **look)
    ax.set_xlim(-0.7, len(labels) - 0.3)
    ax.grid(False, axis="x")
    in_percent(ax.yaxis)


def deviations(check: Check, *, ax: Axes | None = None) -> Axes:
    """Draw each outcome's deviation from fair with its 90% interval, and the tolerance as a band.

    A device is within tolerance just when every interval lies inside the band.

    Args:
        check: What `check` returns for one device.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If it is given anything but a `Check`.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.deviations(bf.check([95, 108, 102, 91, 99, 105]))

    See also:
        `plot.outcomes`, for the posterior probabilities.
    """
    if not isinstance(check, Check):
        raise InputError("This plot takes the Check of one device, as check returns it.")
    found, title = (
        check.to_frame(),
        f"Deviation from fair after {counted(check.tally.trials, 'trial')}",
    )
    ax = canvas(ax, title, "outcome", "above or below its fair share")
    band = f"tolerance, {check.tolerance * 100:g}%"
    ax.axhspan(-check.tolerance, check.tolerance, color=style.GREEN, alpha=0.12, lw=0, label=band)
    ax.vlines(found.index, found["low"], found["high"], style.BLUE, label="90% interval")
    ax.plot(found["deviation"], "o", color=style.BLUE, markersize=4, label="seen")
    ax.axhline(0, label="fair", **style.FAIR)
    furthest = int(found["deviation"].abs().fillna(0).argmax())
    _label_outcomes(ax, check.tally.outcomes, furthest)
    return with_legend(ax)


def outcomes(result: Posterior | Decision, *, ax: Axes | None = None) -> Axes:
    """Draw every outcome's posterior mean and 95% interval, beside its share of the tally.

    Where a decision's wagers include groups or pay tables, it shows the wagers instead. Pass
    `decision.posterior` to see the outcomes all the same.

    Args:
        result: A `Posterior`, or a `Decision`, which adds the break-even line.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If the result is of another kind.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.outcomes(bf.decide([95, 108, 102, 91, 99, 105], "5/1"))

    See also:
        `plot.wheel`, for pockets in their real order, and `plot.posterior`, for one outcome.
    """
    if is_priced(result) and not sold_alone(result.strategy.offer).all():
        return _wagers(result, ax)
    belief, needed = split(result)
    tally = belief.tally
    ax = canvas(
        ax, f"Every outcome after {counted(tally.trials, 'trial')}", "outcome", "probability"
    )
    seen = tally.counts / (tally.trials or np.nan)
    _shrinkage(ax, tally.outcomes, seen, [*belief.mean.values()], belief.intervals)
    edges = np.arange(len(seen) + 1) - 0.5
    ax.stairs(tally.device.fair, edges, baseline=None, label="fair", **style.FAIR)
    if needed:
        levels = [needed.get(i, np.nan) for i in range(len(seen))]
        ax.stairs(levels, edges, baseline=None, label="break-even", **style.BREAK_EVEN)
    return with_legend(ax)


def _wagers(decision: Decision, ax: Axes | None) -> Axes:
    """A row for each wager. Its edge is the one scale that red, a dozen and a pay table share."""
    offer, tally, wagers = decision.strategy.offer, decision.tally, decision.wagers
    ranked = np.lexsort(([-one.expected_value for one in wagers], [not x.stake for x in wagers]))
    shown = sorted(ranked[:_MOST_WAGERS].tolist())
    which = "Every wager" if len(shown) == len(wagers) else f"The best {len(shown)} wagers"
    names = [literal(offer.names[i], 24) for i in shown]
    ax = rows.canvas(ax, f"{which} after {counted(tally.trials, 'trial')}", "edge", "wager", names)
    places = np.arange(len(shown))
    means, lows, highs = np.transpose(
        [edge_of(offer, i).estimate(decision.posterior) for i in shown]
    )
    ax.hlines(places, lows, highs, style.BLUE, label="95% equal-tailed interval")
    ax.plot(means, places, "o", color=style.BLUE, markersize=5, label="posterior mean")
    if tally.trials:
        seen = offer.edge(tally.counts / tally.trials)[shown]
        ax.plot(seen, places, "x", color=style.RED, markersize=5, label="profit seen")
    fair = offer.edge(tally.device.fair)[shown]
    ax.plot(fair, places, "|", color=style.GREY, markersize=13, mew=1.6, label="fair")
    ax.axvline(0, label="break-even", **style.BREAK_EVEN)
    columns = {"edge": [percent(mean, sign="+") for mean in means]}
    if offer.is_plain[shown].any():  # a pay table has no one chance at which it breaks even
        pairs = [
            apart(wagers[i].probability, float(offer.break_even[i]))
            if offer.is_plain[i]
            else ("", "")
            for i in shown
        ]
        columns |= {"P(win)": [win for win, _ in pairs], "needs": [need for _, need in pairs]}
    rows.add_columns(ax, columns)
    return with_legend(ax)


def pooled(fit: Pooled, outcome: object = None, *, ax: Axes | None = None) -> Axes:
    """Draw each device's share of one outcome, beside its shrunken estimate and 95% interval.

    Args:
        fit: What `pool` returns.
        outcome: The label of the outcome to show; by default the first.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If there is no such outcome.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.pooled(bf.pool(bf.example("same_side_by_person")))  # doctest: +SKIP

    See also:
        `Pooled`, whose `to_frame` has the same figures.
    """
    if not isinstance(fit, Pooled):
        raise InputError("This plot takes a Pooled, as pool returns it.")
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
