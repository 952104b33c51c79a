"""A wheel's pockets in their real order."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.posterior import Posterior
from bayesfoa.views.plot import style
from bayesfoa.views.plot.measure import split
from bayesfoa.views.plot.style import canvas, literal

_FAIR_RADIUS, _REACH, _LABELS = 0.62, 0.3, 1.03


def wheel(result: Posterior | Decision, *, ax: Axes | None = None) -> Axes:
    """Draw each pocket's estimate round a circle, against fair and break-even, with the stakes.

    Distance from the dotted circle is how far a pocket's probability lies above or below fair.

    Args:
        result: A `Posterior`, or a `Decision`, which adds break-even and the stakes.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If the result is of another kind, or its tally is not of the pockets of a game
            that gives their order.

    >>> import bayesfoa as bf
    >>> spins = bf.Tally(dict.fromkeys(range(37), 100) | {17: 150}, game="european-roulette")
    >>> ax = bf.plot.wheel(bf.decide(spins))

    See also:
        `Worn`, the prior for such a wheel, and `plot.outcomes`.
    """
    posterior, needed = split(result)
    device = posterior.tally.device
    if device.wheel is None:
        raise InputError("This plot needs a tally of pockets, and a game with their order.")
    order = np.array(device.wheel)
    fair = device.fair[order]
    means = np.array([*posterior.mean.values()])[order] / fair - 1
    ends = np.array(posterior.intervals)[order] / fair[:, None] - 1
    even = np.array([needed.get(i, np.nan) for i in order]) / fair - 1
    widest = float(np.nanmax(np.abs([*ends.ravel(), *means, *even, 0.01])))
    angles = np.pi / 2 - np.arange(len(order)) * math.tau / len(order)

    def at(tilts: Any, turn: Any = 0) -> tuple[Floats, Floats]:
        radii = _FAIR_RADIUS + _REACH * np.asarray(tilts) / widest
        return radii * np.cos(angles + turn), radii * np.sin(angles + turn)

    ax = canvas(
        ax, f"The wheel after {counted(posterior.tally.trials, 'spin')}", "", "", size=style.SQUARE
    )
    ax.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    ax.set_axis_off()
    ax.add_patch(Circle((0, 0), _FAIR_RADIUS, fill=False, label="fair", **style.FAIR))
    if needed:
        half = math.pi / len(order)
        arcs = np.array([at(even, turn) for turn in np.linspace(half, -half, 4)])
        ax.plot(*arcs.transpose(1, 2, 0).reshape(2, -1), label="break-even", **style.BREAK_EVEN)
    lines = ax.plot(
        *np.array([at(end) for end in ends.T]).swapaxes(0, 1), color=style.BLUE, alpha=0.35
    )
    lines[0].set_label("95% interval")
    ax.plot(*at(means), "o", color=style.BLUE, markersize=4, label="posterior mean")
    look: dict[str, Any]
    staked = _staked(result)[order]
    if staked.any():
        x, y = at(means)
        look = {"color": style.GREEN, "edgecolor": "black", "linewidth": 0.5, "zorder": 3}
        sizes = 25 + 90 * staked[staked > 0] / staked.max()
        ax.scatter(x[staked > 0], y[staked > 0], sizes, label="staked (larger is more)", **look)
    step = -(-len(order) // 60)
    for pocket, angle, stake in list(zip(order, angles, staked, strict=True))[::step]:
        place = _LABELS * math.cos(angle), _LABELS * math.sin(angle)
        look = {"color": style.GREEN, "weight": "bold"} if stake else {}
        ax.text(
            *place, literal(device.outcomes[pocket], 8), ha="center", va="center", size=9, **look
        )
    hottest = int(means.argmax())
    summary = (
        f"highest: {literal(device.outcomes[order[hottest]], 8)}\n{means[hottest]:+.1%} on fair"
    )
    ax.text(0, 0, summary, ha="center", va="center", size=9)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=3, frameon=False, fontsize=9)
    return ax


def _staked(result: Posterior | Decision) -> Floats:
    """Each wager's stake, shared among the pockets on which it wins."""
    if isinstance(result, Posterior):
        return np.zeros(len(result.tally.outcomes))
    covers = result.strategy.offer.covers
    return np.asarray([*result.stakes.values()] / covers.sum(axis=1) @ covers)
