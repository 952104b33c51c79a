"""This module plots estimates with their intervals, for outcomes, wagers and pooled devices."""

import numpy as np
from matplotlib.axes import Axes

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import apart, counted, percent
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.games.labels import position
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.priors.posterior import Posterior
from bayesfoa.views.plot import places, rows, style
from bayesfoa.views.plot.lettering import distinct, literal
from bayesfoa.views.plot.measure import (
    edge_of,
    event_name,
    is_priced,
    sold_alone,
    split,
    stakes_by_outcome,
)
from bayesfoa.views.plot.style import with_legend

_MOST_WAGERS = 45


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
    found, tally = check.to_frame(), check.tally
    title = f"Deviation from fair after {counted(tally.trials, 'trial')}"
    furthest = int(found["deviation"].abs().fillna(0).argmax())
    y_label = "above or below its fair share"
    at = places.canvas(ax, title, "outcome", y_label, tally.outcomes, [furthest])
    band = f"tolerance, {check.tolerance * 100:g}% of the share"
    at.marks(found["deviation"], label="as seen", **style.ESTIMATE)
    at.bars(found[["low", "high"]].to_numpy(), "90% range")
    at.band(-check.tolerance, check.tolerance, color=style.GREEN, alpha=0.12, lw=0, label=band)
    at.levels(np.zeros(len(found)), label="fair", **style.FAIR)
    return with_legend(at.ax)


def outcomes(result: Posterior | Decision, *, ax: Axes | None = None) -> Axes:
    """Draw every outcome's posterior mean and 95% interval, beside its share of the tally.

    What a decision stakes on is marked. Where its wagers include groups or pay tables, the plot
    shows the wagers instead. Pass `decision.posterior` to see the outcomes all the same.

    Args:
        result: A `Posterior`, or a `Decision`, which adds break-even and the stakes.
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
    if is_priced(result) and not sold_alone(result.strategy).all():
        return _wagers(result, ax)
    belief, needed = split(result)
    tally, stakes = belief.tally, stakes_by_outcome(result)
    means = np.array([*belief.mean.values()])
    levels = np.array([needed.get(i, np.nan) for i in range(len(means))])
    largest_first = np.argsort(-stakes)[: np.count_nonzero(stakes)].tolist()
    title = f"Every outcome after {counted(tally.trials, 'trial')}"
    at = places.canvas(ax, title, "outcome", "chance", tally.outcomes, largest_first)
    seen = tally.counts / (tally.trials or np.nan)
    at.estimates(means, belief.intervals, seen, stakes > 0, means < levels)
    at.levels(tally.device.fair, label="fair", **style.FAIR)
    if needed:
        at.levels(levels, label="break-even", **style.BREAK_EVEN)
    return with_legend(at.ax)


def _wagers(decision: Decision, ax: Axes | None) -> Axes:
    """Draw each wager's edge in a row. That is the one scale that all wagers share."""
    offer, tally, wagers = decision.strategy.offer, decision.tally, decision.wagers
    ranked = np.lexsort(([-one.expected_value for one in wagers], [not x.stake for x in wagers]))
    shown = sorted(ranked[:_MOST_WAGERS].tolist())
    which = "Every wager" if len(shown) == len(wagers) else f"The best {len(shown)} wagers"
    names = distinct([offer.names[i] for i in shown])
    if decision.event:
        which = f"The event {event_name(decision.event)},"
    ax = rows.canvas(ax, f"{which} after {counted(tally.trials, 'trial')}", "edge", "wager", names)
    means, lows, highs = np.transpose(
        [edge_of(decision.strategy, i).estimate(decision.posterior) for i in shown]
    )
    seen = np.full(len(shown), np.nan)
    if tally.trials and not decision.event:
        seen = offer.edge(tally.counts / tally.trials)[shown]
    at = places.CategoryAxes(ax, on_its_side=True)
    staked = [wagers[i].stake > 0 for i in shown]
    at.estimates(means, np.transpose([lows, highs]), seen, staked, means < 0)
    fair = offer.edge(decision.strategy.fair)[shown]
    at.marks(fair, marker="|", ls="", color=style.GREY, markersize=13, mew=1.6, label="fair")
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
    labels, y_label = [label for label, _ in ranked], f"probability of {literal(name)}"
    at = places.canvas(ax, "Devices, shrunk by pooling", "device", y_label, labels)
    at.estimates(
        [one.mean[name] for _, one in ranked],
        [one.interval(name) for _, one in ranked],
        [one.tally[name] / (one.tally.trials or np.nan) for _, one in ranked],
    )
    at.levels(np.full(len(ranked), device.fair[index]), label="fair", **style.FAIR)
    return with_legend(at.ax)
