"""This module plots a wheel's pockets in their real order."""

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
from bayesfoa.views.plot.fitting import room, set_height
from bayesfoa.views.plot.lettering import literal
from bayesfoa.views.plot.measure import split, stakes_by_outcome
from bayesfoa.views.plot.style import canvas, with_legend

_FAIR_RADIUS, _REACH, _LABELS = 0.62, 0.3, 1.03
_WIDEST = 5.0  # inches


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

    ax = canvas(ax, f"The wheel after {counted(posterior.tally.trials, 'spin')}", "", "")
    set_height(ax, min(_WIDEST, 0.95 * room(ax)))
    ax.set(xlim=(-1.12, 1.12), ylim=(-1.12, 1.12), aspect="equal")
    ax.set_axis_off()
    ax.add_patch(Circle((0, 0), _FAIR_RADIUS, fill=False, label="fair", **style.FAIR))
    if needed:
        half = math.pi / len(order)
        arcs = np.array([at(even, turn) for turn in np.linspace(half, -half, 4)])
        ax.plot(*arcs.transpose(1, 2, 0).reshape(2, -1), label="break-even", **style.BREAK_EVEN)
    lines = ax.plot(
        *np.array([at(end) for end in ends.T]).swapaxes(0, 1), color=style.BLUE, alpha=0.35
    )
    lines[0].set_label("95% range")
    ax.plot(*at(means), "o", color=style.BLUE, markersize=4, label="estimate")
    look: dict[str, Any]
    staked, bet = stakes_by_outcome(result)[order], style.VERDICT_MARKS["bet"]
    if staked.any():
        x, y = at(means)
        look = {"color": bet["color"], "marker": bet["marker"], "zorder": 3}
        sizes = 18 + 50 * staked[staked > 0] / staked.max()
        ax.scatter(x[staked > 0], y[staked > 0], sizes, label="staked (larger is more)", **look)
    step = -(-len(order) // 60)
    for pocket, angle, stake in list(zip(order, angles, staked, strict=True))[::step]:
        place = _LABELS * math.cos(angle), _LABELS * math.sin(angle)
        look = {"color": bet["color"], "weight": "bold"} if stake else {}
        ax.text(
            *place, literal(device.outcomes[pocket], 8), ha="center", va="center", size=9, **look
        )
    hottest = int(means.argmax())
    summary = (
        f"highest: {literal(device.outcomes[order[hottest]], 8)}\n{means[hottest]:+.1%} on fair"
    )
    ax.text(0, 0, summary, ha="center", va="center", size=9)
    return with_legend(ax)
