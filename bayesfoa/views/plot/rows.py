"""The layout of a plot with a named row for each prior or wager, and figures beside the rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bayesfoa.views.plot import style

_POINTS_PER_LETTER, _GAP = 5.6, 10


def canvas(
    ax: Axes | None, title: str, x: str, y: str, names: Sequence[str], inches: float = 0.28
) -> Axes:
    """Row i lies at y = i, counting down from the top, and is `inches` high on a new figure."""
    ax = style.canvas(ax, title, x, y, (style.SIZE[0], 1.6 + inches * max(len(names), 3)))
    ax.set_yticks(range(len(names)), names, fontsize=9)
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    style.in_percent(ax.xaxis)
    return ax


def height(names: Sequence[str]) -> float:
    """The inches that a row needs for the name with the most lines."""
    return 0.18 * max(name.count("\n") + 2 for name in names)


def add_columns(ax: Axes, columns: Mapping[str, Sequence[str]]) -> None:
    """Write a table to the right of the rows: a near miss is too close to see, but not to read."""
    look: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "fontsize": 9}
    beside, right = ax.get_yaxis_transform(), 0.0
    for heading, cells in columns.items():
        right += _GAP + _POINTS_PER_LETTER * max(map(len, [heading, *cells]))
        ax.annotate(heading, (1, 1), (right, 0), "axes fraction", color=style.GREY, **look)
        for row, cell in enumerate(cells):
            ax.annotate(cell, (1, row), (right, 0), beside, va="center", **look)
