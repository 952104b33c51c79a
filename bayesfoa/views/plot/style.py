"""This module sets the plots' shared look on each axes, and leaves matplotlib's settings alone."""

import io
from collections.abc import Callable
from typing import Any

from matplotlib import font_manager, rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import PercentFormatter

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.views.card import TONE_COLOURS
from bayesfoa.views.plot.fitting import SMALL, SinglePlotFigure, fit, room, set_height
from bayesfoa.views.plot.lettering import literal, within
from bayesfoa.views.plot.lettering import wrapped as wrapped

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED, GREEN = PALETTE[:3]
GREY = "#666666"
SIZE = (7.5, 4.0)
BREAK_EVEN: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.1}
FAIR: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.1}
VERDICT_MARKS: dict[str, dict[str, Any]] = {
    "bet": {"color": TONE_COLOURS["bet"], "marker": "D", "linestyle": "none"},
    "no bet": {
        "color": TONE_COLOURS["no bet"],
        "marker": "o",
        "markerfacecolor": "white",
        "linestyle": "none",
    },
}
"""These keywords of `ax.plot` give the cards' colours, and shapes that work without colour."""
ESTIMATE: dict[str, Any] = {"color": BLUE, "marker": "o", "markersize": 5, "linestyle": "none"}
BACKING: dict[str, Any] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
"""This box goes behind text that lines may cross."""
# Fonts that Linux, macOS and Windows have for the scripts that matplotlib's own font lacks.
_WIDE_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Droid Sans Fallback", "Arial Unicode MS"),
    *("PingFang SC", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI"),
)
_TALLEST = 2.7  # inches, inside the axes


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def which_prior(priors: int) -> str:
    return "each prior" if priors > 1 else "the prior"


def canvas(ax: Axes | None, title: str, x: str, y: str) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(
            figsize=SIZE, layout="constrained", FigureClass=SinglePlotFigure
        ).add_subplot()
    elif not isinstance(ax, Axes):
        raise InputError(
            f"ax must be Matplotlib axes, not {quoted(ax)}. To choose what is drawn, use a "
            "function of bayesfoa.plot, such as plot.posterior(result, outcome)."
        )
    set_height(ax, min(_TALLEST, room(ax) / 2))
    ax.set_title(title, loc="left", fontsize=11)
    ax.set(xlabel=x, ylabel=y, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=GREY, alpha=0.15)
    return ax


def in_percent(axis: Axis) -> None:
    axis.set_major_formatter(PercentFormatter(1))


def with_legend(ax: Axes) -> Axes:
    """Finish a plot: its legend goes underneath, and its lettering is fitted to its width."""
    fit(ax)
    return ax


def as_png(draw: Callable[[Axes], object], dpi: int = 110, width: float = SIZE[0]) -> bytes:
    """Draw off screen, leaving pyplot's figures alone."""
    image = io.BytesIO()
    installed = {font.name for font in font_manager.fontManager.ttflist if font.weight == 400}
    families = [*rcParams["font.family"], *(name for name in _WIDE_FONTS if name in installed)]
    # TeX would take a label's % for a comment, and may not be installed.
    with rc_context({"font.family": families, "text.usetex": False}):
        figure = SinglePlotFigure(
            figsize=(width, SIZE[1]), dpi=dpi, layout="constrained", facecolor="white"
        )
        draw(figure.add_subplot())
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
    return image.getvalue()


def reason_only(ax: Axes | None, title: str, reason: str) -> Axes:
    """Show only a reason, in place of estimates that would rest on misread input."""
    ax = canvas(ax, title, "", "")
    ax.set_axis_off()
    text = within(literal(reason, len(reason)), 0.95 * room(ax), SMALL)
    set_height(ax, 0.17 * (text.count("\n") + 2))
    ax.text(0, 1, text, transform=ax.transAxes, va="top", fontsize=SMALL)
    fit(ax)
    return ax
