"""This module makes a user's text safe for a plot, cuts it short and breaks it into lines."""

import re
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile

from matplotlib import font_manager, rcParams
from matplotlib.textpath import text_to_path

from bayesfoa.views.card import printable

_MOST_SPELLED_OUT = 4
_LETTERS_IN_A_NAME = 32
_HINTING = 1.04  # letters that are snapped to pixels run a little wider than their outlines


def literal(text: str, most: int = 40) -> str:
    """Cut text short, and keep it from mathtext and from the legend rule that hides `_labels`."""
    if len(text) > most:  # labels that are alike tend to differ at one end
        text = f"{text[: most // 2]}…{text[len(text) - (most - 1) // 2 :]}"
    text = _drawable(printable(text)).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def distinct(labels: Sequence[str], most: int = 40) -> list[str]:
    """Return each label as `literal` gives it, but cut so that no two read the same."""
    names = [literal(label, most) for label in labels]
    for alike in _alike(names):
        letters = zip(*(labels[i] for i in alike), strict=False)
        shared = len([*takewhile(lambda column: len(set(column)) == 1, letters)])
        start = max(shared - most // 4, 0)
        for i in alike:
            names[i] = ("…" if start else "") + literal(labels[i][start:], most)
    for alike in _alike(names):
        for number, i in enumerate(alike, 1):
            names[i] += f" ({number})"
    return names


def _alike(names: Sequence[str]) -> list[list[int]]:
    places: dict[str, list[int]] = {}
    for i, name in enumerate(names):
        places.setdefault(name, []).append(i)
    return [group for group in places.values() if len(group) > 1]


def wrapped(text: str) -> str:
    """Return a prior's name in full, on as many lines as it takes."""
    lines = textwrap.wrap(printable(text), _LETTERS_IN_A_NAME, break_on_hyphens=False)
    return "\n".join(literal(line, _LETTERS_IN_A_NAME) for line in lines)


def width_of(text: str, size: float) -> float:
    """Return the inches that the longest line takes, at a size in points."""
    font = font_manager.FontProperties(size=size)
    lines = text.replace(r"\$", "$").split("\n")
    points = max(text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines)
    return _HINTING * points / 72


def within(text: str, inches: float, size: float) -> str:
    """Break text that is already safe into new lines, if it is wider than `inches`."""
    if width_of(text, size) <= inches:
        return text
    lines = _lines(text, inches, size)
    # Lines of about one length read better than a last word that stands alone.
    even = width_of(" ".join(lines), size) / max(len(lines), 1)
    longest_word = width_of("\n".join(text.split()), size)
    for narrower in (1.1 * even, 1.4 * even):
        if longest_word <= narrower < inches and len(evened := _lines(text, narrower, size)) == len(
            lines
        ):
            return "\n".join(evened)
    return "\n".join(lines)


def _lines(text: str, inches: float, size: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", size) <= inches:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for piece in _pieces(word, inches, size):
            if lines[-1] and width_of(lines[-1] + piece, size) > inches:
                lines.append("")
            lines[-1] += piece
    return lines


def _pieces(word: str, inches: float, size: float) -> list[str]:
    """Split a word after punctuation if possible, and never inside an escaped dollar sign."""
    return [
        piece
        for part in re.split(r"(?<=[(,*/-])", word)
        for piece in ([part] if width_of(part, size) <= inches else re.findall(r"\\\$|.", part))
    ]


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
