"""The shared look. It is set on each axes, never on matplotlib's global settings."""

import io
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from bayesfoa.views.card import printable

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED = PALETTE[:2]
GREY = "#666666"
SIZE = (7.5, 4.0)
BREAK_EVEN: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.1}
FAIR: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.1}


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def literal(text: str, most: int = 40) -> str:
    """A user's text, safe from mathtext, and from the rule that hides `_labels` in legends."""
    text = printable(text if len(text) <= most else text[: most - 3] + "...")
    return " " * text.startswith("_") + text.replace("$", r"\$")


def canvas(ax: Axes | None, title: str, x: str, y: str) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=SIZE, layout="constrained").add_subplot()
    ax.set_title(title, loc="left", fontsize=11)
    ax.set(xlabel=x, ylabel=y, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=GREY, alpha=0.15)
    return ax


def in_percent(axis: Axis) -> None:
    axis.set_major_formatter(PercentFormatter(1))


def with_legend(ax: Axes) -> Axes:
    """Put the legend under the axes, where it cannot hide the data."""
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3, frameon=False, fontsize=9)
    return ax


def as_png(draw: Callable[[Axes], object], dpi: int = 110) -> bytes:
    """Draw off screen, leaving pyplot's figures alone."""
    figure, image = Figure(figsize=SIZE, layout="constrained", facecolor="white"), io.BytesIO()
    draw(figure.add_subplot())
    figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
    return image.getvalue()
