"""This module draws one prior with its posterior: the curves, the point masses and the mean."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from bayesfoa.common.formats import chance
from bayesfoa.inference.marginal import Marginal
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.posterior import Posterior
from bayesfoa.tallies.tally import empty_tally
from bayesfoa.views.plot import style
from bayesfoa.views.plot.measure import PlottedQuantity

Window = tuple[float, float]
"""A window is the range of expected scores in view."""

_VISIBLE_MASS = 0.002
_LOWEST_CURVE = 0.3  # of a panel, so that its shape still shows
_MOST_LABELS = 7
_PRIOR: dict[str, Any] = {"color": style.GREY, "linestyle": ":", "linewidth": 1.2}
_POINTER = {"arrowstyle": "->", "color": style.GREY, "linewidth": 0.6, "shrinkB": 4}
_MEAN: dict[str, Any] = {"color": style.RED, "markersize": 7, "zorder": 4}


class Panel(NamedTuple):
    """A panel is a strip of the y axis. A point mass of 1 stands its full height."""

    floor: float
    height: float

    def at(self, mass: Any) -> Any:
        return self.floor + self.height * mass


class Curves:
    """This draws the distribution of a quantity before and after the tally."""

    def __init__(self, measure: PlottedQuantity, posterior: Posterior) -> None:
        self.measure = measure
        self.after = measure.marginal(posterior)
        device = posterior.tally.device
        self.before = measure.marginal(posterior.prior.update(empty_tally(device)))
        self.fair = measure.if_fair(device)
        self.mean = float(measure.shown(self.after.mean[0]))
        self.has_data = posterior.tally.trials > 0
        # A prior's far tails are there to be safe, and would squeeze all that it really says.
        tail = 0.002 if self.has_data else 0.02
        self.bulk = self.after.quantiles([tail, 1 - tail])
        self.curve_mass = max(1 - float(one.atoms[1].sum()) for one in (self.before, self.after))
        """This is the mass that is not in points, before or after the tally, whichever is more."""
        self._is_certain = self.curve_mass < 1e-15 and len(self.before.atoms[0]) == 1

    @property
    def _name(self) -> str:
        return "posterior" if self.has_data else "prior"

    def densities(self, window: Window) -> tuple[Floats, Floats, Floats]:
        """Return x values across the window, with the prior and posterior density at each."""
        edges = np.linspace(*window, 500)
        if 0 < np.ptp(self.bulk) < np.ptp(window) / 4:  # or a narrow peak would be cut short
            edges = np.union1d(edges, np.linspace(self.bulk[0], self.bulk[1], 200))
        widths = np.maximum(np.diff(edges), 1e-15) * self.measure.scale
        before, after = (
            np.maximum(-np.diff(one.curve_above(edges)) / widths, 0)
            for one in (self.before, self.after)
        )
        return self.measure.shown((edges[:-1] + edges[1:]) / 2), before, after

    def draw(self, ax: Axes, window: Window, mean_label: str, panel: Panel | None = None) -> None:
        """Draw on a panel, or on the whole axes, whose scale is density if it has no stems."""
        x, before, after = self.densities(window)
        peak = float(max(before.max(), after.max())) or 1.0
        has_stems = bool(_masses(self.before, window) or _masses(self.after, window))
        # A curve that holds little of the mass must not tower over the stems.
        share = max(self.curve_mass, _LOWEST_CURVE) if has_stems else 1.0
        if panel is None:
            panel = Panel(0, 1 if has_stems else peak)
            ax.set_ylim(panel.at(-0.06), panel.at(1.22 if has_stems else 1.06))
            if has_stems:  # their heights are chances, which a scale of density would misstate
                ax.set(yticks=[], ylabel="how likely (no scale)")
        scale = panel.height * share / peak
        before, after = panel.floor + scale * before, panel.floor + scale * after
        if self.curve_mass > 1e-9:
            if self.has_data:
                ax.plot(x, before, label=_once(ax, "prior"), **_PRIOR)
            ax.plot(x, after, label=_once(ax, self._name), color=style.BLUE, linewidth=1.4)
            ax.fill_between(x, panel.floor, after, color=style.BLUE, alpha=0.12, linewidth=0)
        self._draw_masses(ax, window, panel)
        ax.plot(self.mean, panel.floor, "^", label=_once(ax, mean_label), **_MEAN)

    def _draw_masses(self, ax: Axes, window: Window, panel: Panel) -> None:
        before = _masses(self.before, window) if self.has_data else {}
        after = _masses(self.after, window)
        for masses, name, shade, line, face in (
            (before, "prior", style.GREY, ":", "white"),
            (after, self._name, style.BLUE, "-", style.BLUE),
        ):
            if masses:
                x, y = self.measure.shown([*masses]), panel.at(np.array([*masses.values()]))
                ax.vlines(x, panel.floor, y, shade, line, linewidth=1.3)  # type: ignore[arg-type]
                look: dict[str, Any] = {"markerfacecolor": face, "markersize": 5, "zorder": 3}
                ax.plot(x, y, "o", color=shade, label=_once(ax, f"{name} point mass"), **look)
        # The heaviest are labelled first, as one with no room left goes without.
        for score in sorted(after, key=lambda score: -after[score])[:_MOST_LABELS]:
            self._label_mass(ax, score, after[score], panel)

    def _label_mass(self, ax: Axes, score: float, mass: float, panel: Panel) -> None:
        """Label a point mass above every curve, with a slanted pointer that is unlike a stem."""
        label = "100%" if self._is_certain else chance(mass)
        if abs(score - self.fair) < 1e-12:
            label = f"exactly fair: {label}"
        ax.annotate(
            label,
            (self.measure.shown(score), panel.at(mass)),
            (-14, panel.at(1.08)),
            textcoords=("offset points", "data"),
            ha="center",
            va="bottom",
            color=style.BLUE,
            fontsize=9,
            bbox=style.BACKING,
            arrowprops=_POINTER,
        )


def _once(ax: Axes, label: str) -> str:
    """Return a label for the legend, which is hidden if an earlier panel has given it."""
    return f"_{label}" if label in ax.get_legend_handles_labels()[1] else label


def _masses(marginal: Marginal, window: Window) -> dict[float, float]:
    """Return the point masses in view, by score, merging those that differ only by rounding."""
    scores, masses = marginal.atoms
    places, owners = np.unique(scores.round(13), return_inverse=True)
    totals = np.bincount(owners, masses)
    shown = totals > min(_VISIBLE_MASS, 0.5 / max(len(totals), 1))
    shown &= (places >= window[0]) & (places <= window[1])
    return dict(zip(places[shown].tolist(), totals[shown].tolist(), strict=True))


def window_for(curves: Sequence[Curves], break_even: float | None) -> Window:
    """Return a range that holds every posterior and its mean, and break-even unless far off."""
    marks = [mark for one in curves for mark in (*one.bulk, one.after.mean[0])]
    for one in curves:
        # With one atom of several cropped, a symmetric prior would look lopsided.
        if len(atoms := _masses(one.before, (0, 1))) > 1:
            marks += atoms
    low, high = float(np.min(marks)), float(np.max(marks))
    width = high - low if high - low > 1e-14 else 0.2 * min(high, 1 - high) or 0.1
    # A far-off break-even line would squeeze the posterior into a spike.
    if break_even is not None and low - 5 * width < break_even < high + 5 * width:
        low, high = min(low, break_even), max(high, break_even)
    return max(low - 0.12 * width, 0), min(high + 0.12 * width, 1)
