"""This module lays out a plot with a place for each outcome or device, upright or on its side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayesfoa.games.labels import natural_order
from bayesfoa.views.plot import rows, style
from bayesfoa.views.plot.fitting import SMALL, room
from bayesfoa.views.plot.lettering import distinct, width_of

_MOST_ROWS, _MOST_LABELS = 40, 200
_SHORT, _ON_END = 4, 16  # letters
_TINY = 7  # points
_Y_AXIS, _GAP = 0.85, 0.02  # inches
_SEEN: dict[str, Any] = {"color": style.GREY, "marker": "x", "markersize": 4, "mew": 0.7, "ls": ""}
_BET = style.VERDICT_MARKS["bet"]
_HEDGE = _BET | {"markerfacecolor": "white", "markersize": 4.5}


@dataclass(frozen=True)
class CategoryAxes:
    """This draws a value for each outcome or device, whichever way the plot lies."""

    ax: Axes
    on_its_side: bool

    def marks(self, values: Any, which: Any = slice(None), **look: Any) -> None:
        points = np.arange(len(values))[which], np.asarray(values)[which]
        self.ax.plot(*(points[::-1] if self.on_its_side else points), **look)

    def estimates(
        self, means: Any, intervals: Any, seen: Any, staked: Any = False, hedges: Any = False
    ) -> None:
        """Draw means with their bars, over the raw figures. A hedge is staked on with no edge."""
        staked, hedges = (np.broadcast_to(x, len(means)) for x in (staked, hedges))
        for which, label, look in (
            (~staked, "estimate", style.ESTIMATE),
            (staked & ~hedges, "staked", _BET),
            (staked & hedges, "hedge", _HEDGE),
        ):
            if which.any():
                self.marks(means, which, label=label, zorder=4, **look)
        self.bars(intervals, "95% range")
        if not np.isnan(seen).all():
            self.marks(seen, label="as seen", zorder=3, **_SEEN)

    def bars(self, intervals: Any, label: str) -> None:
        draw = self.ax.hlines if self.on_its_side else self.ax.vlines
        low, high = np.transpose(intervals)
        draw(np.arange(len(low)), low, high, style.BLUE, alpha=0.45, label=label)

    def levels(self, values: Any, **look: Any) -> None:
        """Draw a line across the places, which steps where its value changes."""
        edges = np.arange(len(values) + 1) - 0.5
        way: Any = "horizontal" if self.on_its_side else "vertical"
        self.ax.stairs(values, edges, baseline=None, orientation=way, **look)

    def band(self, low: float, high: float, **look: Any) -> None:
        (self.ax.axvspan if self.on_its_side else self.ax.axhspan)(low, high, **look)


def canvas(
    ax: Axes | None,
    title: str,
    noun: str,
    quantity: str,
    labels: Sequence[str],
    bold: Sequence[int] = (),
) -> CategoryAxes:
    """Set up axes with a place for each label.

    Labels that do not fit side by side get a row each, unless they are very many.

    Where there is room for only some labels, those in `bold` are kept, in that order.
    """
    ax = style.canvas(ax, title, noun, quantity)
    each = (room(ax) - _Y_AXIS) / len(labels) - _GAP
    longest = max(labels, key=len)
    # A reader can fill in a label that is left out only among short ones in their own order.
    may_be_thinned = len(longest) <= _SHORT and list(labels) == list(natural_order(labels))
    must_turn = not may_be_thinned and 1.2 * width_of(distinct([longest])[0], SMALL) > each
    on_its_side = must_turn and len(labels) <= _MOST_ROWS
    shown = sorted({*range(0, len(labels), -(-len(labels) // _MOST_LABELS)), *bold})
    if on_its_side:
        rows.canvas(ax, title, quantity, noun, distinct(labels), 0.24)
        ax.grid(False, axis="y")
    else:
        names = distinct([labels[i] for i in shown], _ON_END if must_turn else 40)
        # Smaller lettering is worth it only if every place then has its label.
        per_point = 1.2 / 72 if must_turn else max(width_of(x, SMALL) for x in names) / SMALL
        size = _TINY if _TINY * per_point <= each < SMALL * per_point else SMALL
        ax.set_xticks(shown, names, fontsize=size, rotation=90 if must_turn else 0)
        ax.set_xlim(-0.7 - 0.01 * len(labels), 1.01 * len(labels) - 0.3)
        ax.grid(False, axis="x")
        style.in_percent(ax.yaxis)
    texts = ax.get_yticklabels() if on_its_side else ax.get_xticklabels()
    by_place = dict(zip(shown, texts, strict=True))
    for rank, place in enumerate(reversed(bold), 1):
        by_place[place].set(fontweight="bold", zorder=by_place[place].zorder + rank)
    return CategoryAxes(ax, on_its_side)
