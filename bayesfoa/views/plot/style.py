"""The shared look. It is set on each axes, and leaves matplotlib's settings as they were."""

import io
import textwrap
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from matplotlib import font_manager, rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import ScaledTranslation

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.views.card import TONE_COLOURS, printable

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED, GREEN = PALETTE[:3]
GREY = "#666666"
SIZE = (7.5, 4.0)
SQUARE = (6.0, 6.2)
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
"""Keywords of `ax.plot`: the cards' colours, with a shape and a fill that do without colour."""
BACKING: dict[str, Any] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
"""Behind text that lines may cross."""
# Fonts that Linux, macOS and Windows have for the scripts that matplotlib's own font lacks.
_WIDE_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Droid Sans Fallback", "Arial Unicode MS"),
    *("PingFang SC", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI"),
)
_MOST_SPELLED_OUT = 4
_LETTERS_ACROSS = 65
_LETTERS_IN_A_NAME = 32


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def literal(text: str, most: int = 40) -> str:
    """A user's text, safe from mathtext, and from the rule that hides `_labels` in legends."""
    text = printable(text if len(text) <= most else text[: most - 3] + "...")
    text = _drawable(text).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def wrapped(text: str) -> str:
    """A prior's name in full, on as many lines as it takes."""
    lines = textwrap.wrap(printable(text), _LETTERS_IN_A_NAME, break_on_hyphens=False)
    return "\n".join(literal(line, _LETTERS_IN_A_NAME) for line in lines)


def _drawable(text: str) -> str:
    """Spell out the characters that no font in use has, which would all be the same empty box."""
    if text.isascii():
        return text
    fonts = [font_manager.get_font(path) for path in _font_files()]
    lacking = [i for i, x in enumerate(text) if not any(f.get_char_index(ord(x)) for f in fonts)]
    shown = list(text)
    for i in lacking:
        shown[i] = ascii(text[i])[1:-1]
    if len(lacking) > _MOST_SPELLED_OUT:  # labels that are alike tend to differ at one end
        half = _MOST_SPELLED_OUT // 2
        shown[lacking[half] : lacking[-half]] = ["..."]
    return "".join(shown)


def _font_files() -> list[str]:
    files: list[str] = []
    for family in rcParams["font.family"]:
        with suppress(ValueError):  # it is not installed
            wanted = font_manager.FontProperties(family=[family])
            files.append(font_manager.findfont(wanted, fallback_to_default=False))
    return files or [font_manager.findfont(font_manager.FontProperties())]


class _Sheet(Figure):
    """An off-screen figure. It is nobody else's, so it takes the height that a plot asks for."""


def canvas(ax: Axes | None, title: str, x: str, y: str, size: tuple[float, float] = SIZE) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    elif not isinstance(ax, Axes):
        raise InputError(
            f"ax must be Matplotlib axes, not {quoted(ax)}. To choose what is drawn, use a "
            "function of bayesfoa.plot, such as plot.posterior(result, outcome)."
        )
    elif isinstance(ax.figure, _Sheet):
        ax.figure.set_figheight(size[1])
    ax.set_title(title, loc="left", fontsize=11)
    ax.set(xlabel=x, ylabel=y, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=GREY, alpha=0.15)
    return ax


def in_percent(axis: Axis) -> None:
    axis.set_major_formatter(PercentFormatter(1))


def with_legend(ax: Axes) -> Axes:
    """Put the legend under the axes, where it cannot hide the data."""
    below = ax.transAxes + ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)  # in inches
    place: dict[str, Any] = {"bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    labels = ax.get_legend_handles_labels()[1]
    is_wide = sum(sorted(map(len, labels))[-3:]) > _LETTERS_ACROSS
    columns = 2 if is_wide or len(labels) == 4 else 3
    ax.legend(loc="upper center", ncols=columns, frameon=False, fontsize=9, **place)
    return ax


def as_png(draw: Callable[[Axes], object], dpi: int = 110, width: float = SIZE[0]) -> bytes:
    """Draw off screen, leaving pyplot's figures alone."""
    figure = _Sheet(figsize=(width, SIZE[1]), layout="constrained", facecolor="white")
    image = io.BytesIO()
    installed = {font.name for font in font_manager.fontManager.ttflist if font.weight == 400}
    families = [*rcParams["font.family"], *(name for name in _WIDE_FONTS if name in installed)]
    with rc_context({"font.family": families}):
        draw(figure.add_subplot())
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
    return image.getvalue()


def reason_only(ax: Axes | None, title: str, reason: str) -> Axes:
    """In place of estimates that would rest on the same misreading as the answer did."""
    ax = canvas(ax, title, "", "", (SIZE[0], 2))
    ax.set_axis_off()
    lines = [literal(line, 75) for line in textwrap.wrap(reason, 75)]
    ax.text(0, 0.95, "\n".join(lines), transform=ax.transAxes, va="top", fontsize=10)
    return ax
