"""This module measures a plot's text, and wraps or thins it to fit, as it never shrinks.

This is the last step of every plot, and knows nothing of what the plot shows.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedLocator, MaxNLocator
from matplotlib.transforms import Bbox, ScaledTranslation

from bayesfoa.views.plot.lettering import within

SMALL = 9
"""This is the size in points of names, notes and legends."""
_EDGE, _GAP, _HANDLE = 0.06, 0.03, 0.4  # inches
_MOST_COLUMNS = 6
_LEGEND: dict[str, Any] = {
    **{"loc": "upper center", "frameon": False, "fontsize": SMALL, "borderpad": 0},
    **{"handlelength": 1.6, "handletextpad": 0.5, "columnspacing": 1.2, "labelspacing": 0.35},
}


class SinglePlotFigure(Figure):
    """This figure holds one plot and is not the user's, so it can take any height it needs."""

    plot_height = 0.0
    """This is the height inside the axes, in inches. The lettering adds to that."""


def room(ax: Axes) -> float:
    """Return the width in inches of a plot's share of the figure, lettering included."""
    cell = ax.get_subplotspec()
    share = len(cell.colspan) / cell.get_gridspec().ncols if cell else ax.get_position().width
    return float(share * ax.figure.bbox.width / ax.figure.dpi)


def set_height(ax: Axes, inches: float) -> None:
    """Ask for a height inside the axes. A user's own figure stays as it is."""
    if isinstance(ax.figure, SinglePlotFigure):
        ax.figure.plot_height = inches


def fit(ax: Axes) -> None:
    """Fit the labels, ticks, notes and title to the width, and put a legend under them."""
    own_figure = (
        ax.figure if isinstance(ax.figure, SinglePlotFigure) and len(ax.figure.axes) == 1 else None
    )
    dpi, title, x_label = ax.figure.dpi, ax.get_title("left"), ax.get_xlabel()
    # These are fitted to the width of the rest, so they must not count towards it.
    ax.set_title("", loc="left")
    ax.set_xlabel("")
    if old := ax.get_legend():
        old.remove()
    if own_figure:
        _resize(ax, own_figure, 0, 0, 0, 0)
    _wrap(ax.yaxis.label, ax.get_ylabel(), ax.bbox.height / dpi)
    for _ in range(2):  # the ticks depend on the width, and the width on the ticks at its ends
        if own_figure:
            _make_room(ax, own_figure)
        _thin_ticks(ax)
    _tidy_notes(ax)

    left, _, right, _ = _overhang(ax)
    width = min(left + ax.bbox.width / dpi + right, room(ax) - 2 * _EDGE)
    _wrap(ax.xaxis.label, x_label, width)
    ax.xaxis.label.set_x(0.5 + (right - left) / 2 * dpi / ax.bbox.width)
    # In a user's grid the axes may yet be squeezed, so Matplotlib wraps at the edge as well.
    heading = ax.set_title("", loc="left", fontsize=11, pad=12, wrap=not own_figure)
    leftwards = ScaledTranslation(-left, 0, ax.figure.dpi_scale_trans)
    heading.set_transform(heading.get_transform() + leftwards)
    _wrap(heading, title, width)
    _add_legend(ax, width, (right - left) / 2)
    if own_figure:
        _make_room(ax, own_figure)


def _wrap(text: Text, words: str, inches: float) -> None:
    text.set_text(within(words, inches, float(text.get_fontsize())))


def _overhang(ax: Axes) -> tuple[float, float, float, float]:
    """Return the inches by which lettering passes the left, bottom, right and top of the axes."""
    notes = [x for x in ax.texts if not _is_inside(x, ax)]
    legends = [legend] if (legend := ax.get_legend()) else []
    outer = ax.get_tightbbox(bbox_extra_artists=[*notes, *legends]) or ax.bbox
    left, bottom, right, top = np.abs(np.subtract(outer.extents, ax.bbox.extents)) / ax.figure.dpi
    return left, bottom, right, top


def _make_room(ax: Axes, own_figure: SinglePlotFigure) -> None:
    _resize(ax, own_figure, *_overhang(ax))


def _resize(
    ax: Axes, own_figure: SinglePlotFigure, left: float, bottom: float, right: float, top: float
) -> None:
    width, height = own_figure.get_figwidth(), own_figure.plot_height + bottom + top + 2 * _EDGE
    own_figure.set_figheight(height)
    inner = width - left - right - 2 * _EDGE
    x, y = (left + _EDGE) / width, (bottom + _EDGE) / height
    ax.set_position((x, y, inner / width, own_figure.plot_height / height))
    ax.set_in_layout(True)  # so that it still follows if the user adds to the figure


def _box(text: Text) -> Bbox:
    """Return the box around a text's letters, without any arrow."""
    text.get_window_extent()  # which puts an annotation in its place
    return Text.get_window_extent(text)


def _is_inside(text: Text, ax: Axes) -> bool:
    box = _box(text)
    return bool(box.x0 < ax.bbox.x1 and box.x1 > ax.bbox.x0)


def _thin_ticks(ax: Axes) -> None:
    """Thin the x ticks until their labels do not collide.

    A numeric scale takes longer steps. Of other labels, those with a raised z-order are kept, and
    every nth.
    """
    gap = _GAP * ax.figure.dpi
    if isinstance(scale := ax.xaxis.get_major_locator(), MaxNLocator):
        for steps in range(len(_tick_labels(ax)) + 1, 1, -1):
            scale.set_params(nbins=steps)
            if not _collide([_box(x).padded(gap) for x in _tick_labels(ax).values()]):
                return
    labels = _tick_labels(ax)
    if not _collide([_box(label).padded(gap / 6) for label in labels.values()]):
        return
    boxes = {x: _box(label).padded(gap) for x, label in labels.items()}
    step = next(n for n in range(2, len(boxes) + 1) if not _collide([*boxes.values()][::n]))
    raised = [x for x, label in labels.items() if label.zorder > Text.zorder]
    kept: dict[float, Any] = {}
    for x in [*sorted(raised, key=lambda x: -labels[x].zorder), *[*labels][::step]]:
        if not any(boxes[x].overlaps(boxes[other]) for other in kept):
            kept[x] = labels[x].get_fontweight()
    ax.xaxis.set_major_locator(FixedLocator(sorted(kept)))
    for x, label in _tick_labels(ax).items():  # a label's look belongs to its rank, not its place
        label.set_fontweight(kept[x])


def _tick_labels(ax: Axes) -> dict[float, Text]:
    low, high = sorted(ax.get_xlim())
    ticks = zip(ax.get_xticks(), ax.get_xticklabels(), strict=True)
    return {x: label for x, label in ticks if low <= x <= high}


def _collide(boxes: Sequence[Bbox]) -> bool:
    return any(one.overlaps(other) for one, other in pairwise(boxes))


def _tidy_notes(ax: Axes) -> None:
    """Move each note wholly inside the axes, and remove one that then lies on an earlier note."""
    taken: list[Bbox] = []
    for note in [x for x in ax.texts if isinstance(x, Annotation) and _is_inside(x, ax)]:
        _wrap(note, note.get_text(), ax.bbox.width / ax.figure.dpi)
        box = _box(note).padded(_GAP * ax.figure.dpi)
        shift = max(ax.bbox.x0 - box.x0, 0) + min(ax.bbox.x1 - box.x1, 0)
        note.set_x(note.get_position()[0] + 72 * shift / ax.figure.dpi)  # its offset, in points
        if _box(note).count_overlaps(taken):
            note.remove()
        else:
            taken.append(_box(note))


def _add_legend(ax: Axes, width: float, shift: float) -> None:
    """Put the legend under the axes, where it hides no data, in as few rows as the width allows."""
    handles, labels = ax.get_legend_handles_labels()
    labels = [within(label, width - _HANDLE, SMALL) for label in labels]
    below = ax.transAxes + ScaledTranslation(shift, -_overhang(ax)[1], ax.figure.dpi_scale_trans)
    place: dict[str, Any] = {"bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    choices = {-(-len(labels) // rows) for rows in range(1, len(labels) + 1)}
    for columns in sorted((n for n in choices if n <= _MOST_COLUMNS), reverse=True):
        legend = ax.legend(handles, labels, ncols=columns, **place, **_LEGEND)
        if legend.get_window_extent().width <= width * ax.figure.dpi:
            return
