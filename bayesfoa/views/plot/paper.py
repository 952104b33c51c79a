"""This module draws the figures of O'Neill's paper."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib import cm, colors
from matplotlib.axes import Axes

from bayesfoa.common.errors import whole_number
from bayesfoa.common.formats import counted
from bayesfoa.prediction import accuracy, ideal_accuracy, shortfall, trials_needed
from bayesfoa.views.plot import style
from bayesfoa.views.plot.style import canvas, colour, in_percent, with_legend

_THETA = np.linspace(0, 1, 401)


def _family(ax: Axes, function: Callable[[int, Any], Any], trials: int) -> None:
    """Draw a curve against theta for each number of trials up to `trials`, with a colour bar."""
    trials = whole_number(trials, "trials", 1, 1000)
    shades = cm.ScalarMappable(colors.Normalize(1, trials), "viridis")
    for k in range(1, trials + 1):
        ax.plot(_THETA, function(k, _THETA), color=shades.to_rgba(np.array(k)), linewidth=1)
    ticks = np.unique(np.linspace(1, trials, 5).round())
    ax.figure.colorbar(shades, ax=ax, label="trials watched", ticks=ticks)
    in_percent(ax.yaxis)


def accuracy_functions(trials: int = 20, *, ax: Axes | None = None) -> Axes:
    """Draw the accuracy against theta for each number of trials: the paper's Figure 1, left.

    The curves coincide in pairs, since an even-numbered trial gains nothing.

    Args:
        trials: The number of trials of the last curve, from 1 to 1,000.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `trials` is out of range.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.accuracy_functions(10)

    See also:
        `accuracy`, for the values, and `plot.shortfalls`.
    """
    ax = canvas(ax, "Accuracy of the frequent outcome", "theta", "chance of a correct prediction")
    _family(ax, accuracy, trials)
    ax.plot(_THETA, ideal_accuracy(_THETA), label="ideal: theta known", **style.BREAK_EVEN)
    ax.legend(loc="upper center", frameon=False, fontsize=9)
    return ax


def shortfalls(trials: int = 20, *, ax: Axes | None = None) -> Axes:
    """Draw how far each accuracy function falls short of the ideal: the paper's Figure 1, right.

    Args:
        trials: The number of trials of the last curve, from 1 to 1,000.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `trials` is out of range.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.shortfalls(10)

    See also:
        `prediction.shortfall`, for the values, and `plot.accuracy_functions`.
    """
    ax = canvas(ax, "Shortfall from ideal prediction", "theta", "accuracy lost")
    _family(ax, shortfall, trials)
    return ax


def convergence(
    thetas: Sequence[float] = (0.4, 0.45),
    *,
    trials: int = 200,
    target: float | None = 0.53,
    ax: Axes | None = None,
) -> Axes:
    """Draw the accuracy against the trials watched: the paper's Figure 2.

    Args:
        thetas: The probability of the first outcome, for each curve.
        trials: The most trials to show.
        target: An accuracy to mark where each curve reaches it, or None for no marks.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If a theta is not from 0 to 1, or `trials` is under 1.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.convergence([0.45], trials=100, target=0.53)

    See also:
        `trials_needed`, for the marked points.
    """
    ax = canvas(
        ax, "Approach to ideal prediction", "trials watched", "chance of a correct prediction"
    )
    steps = np.unique(np.linspace(0, whole_number(trials, "trials", 1), 2001).round())
    for i, theta in enumerate(np.atleast_1d(thetas).tolist()):
        label = f"theta = {theta:g}, and its limit"
        ax.step(steps, accuracy(steps, theta), where="post", color=colour(i), label=label)
        ax.axhline(ideal_accuracy(theta), color=colour(i), linestyle=":", linewidth=1.1)
        if target is not None and accuracy(trials, theta) >= target:
            needed = trials_needed(theta, target)
            point = needed, accuracy(needed, theta)
            ax.plot(*point, "o", color=colour(i))
            note = counted(needed, "trial")
            ax.annotate(
                note, point, (8, -4), textcoords="offset points", va="top", backgroundcolor="white"
            )
    if target is not None:
        ax.axhline(target, label=f"target, {target * 100:g}%", **style.BREAK_EVEN)
    in_percent(ax.yaxis)
    return with_legend(ax)
