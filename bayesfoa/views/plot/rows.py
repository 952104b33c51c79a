"""This module lays out a plot with a named row for each prior or wager, and figures beside it."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bayesfoa.views.plot import style
from bayesfoa.views.plot.fitting import SMALL, room, set_height
from bayesfoa.views.plot.lettering import width_of, within

_FOR_NAMES, _FOR_THE_PLOT = 0.34, 0.3  # shares of the width: the most, and the least
_LINE, _GAP, _Y_LABEL, _NARROWEST = 0.15, 0.1, 0.45, 1.4  # inches


def canvas(
    ax: Axes | None, title: str, x: str, y: str, names: Sequence[str], inches: float = 0.28
) -> Axes:
    """Set up axes in which row i lies at y = i, from the top, and is at least `inches` high."""
    ax = style.canvas(ax, title, x, y)
    names = [within(name, _FOR_NAMES * room(ax), SMALL) for name in names]
    lines = max(name.count("\n") + 1 for name in names)
    set_height(ax, max(inches, _LINE * (lines + 0.5)) * max(len(names), 2))
    ax.set_yticks(range(len(names)), names, fontsize=SMALL)
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    style.in_percent(ax.xaxis)
    return ax


def add_columns(ax: Axes, columns: Mapping[str, Sequence[str]]) -> None:
    """Write a table to the right of the rows: a near miss is too close to see, but not to read.

    The last columns are left out if they would squeeze the plot.
    """
    names = max(width_of(label.get_text(), SMALL) for label in ax.get_yticklabels())
    spare = room(ax) - max(_FOR_THE_PLOT * room(ax), _NARROWEST) - names - _Y_LABEL
    look: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "fontsize": SMALL}
    beside, right = ax.get_yaxis_transform(), 0.0
    for heading, cells in columns.items():
        right += _GAP + max(width_of(text, SMALL) for text in [heading, *cells])
        if right > spare:
            return
        ax.annotate(heading, (1, 1), (72 * right, 0), "axes fraction", color=style.GREY, **look)
        for row, cell in enumerate(cells):
            ax.annotate(cell, (1, row), (72 * right, 0), beside, va="center", **look)
