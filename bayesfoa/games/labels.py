"""These functions turn values into outcome labels, and say when two spellings mean the same."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Integral, Real
from typing import Generic, TypeVar

from bayesfoa.common.errors import InputError, quoted

Value = TypeVar("Value")

COIN_SIDES = dict.fromkeys(("h", "head", "heads"), "heads") | dict.fromkeys(
    ("t", "tail", "tails"), "tails"
)
FORMULA_STARTS = tuple("=+-@\t\r\n\uff1d\uff0b\uff0d\uff20")
"""A spreadsheet runs a cell that begins with one of these, unless an apostrophe comes first."""

_WHOLE = re.compile(r"\+?([0-9]+)(?:[.,]0{1,2})?")


def as_label(value: object) -> str:
    """Write an outcome as text, so that 6, 6.0 and "6" are one label."""
    if isinstance(value, str):
        if label := str(value).strip():
            return label
    elif type(value).__name__ in ("bool", "bool_"):
        return str(value)
    elif isinstance(value, Integral):
        return str(int(value))
    elif isinstance(value, Real | Decimal) and math.isfinite(value):
        return repr(float(value)).removesuffix(".0")
    raise InputError(f"{quoted(value)} cannot name an outcome. Use a word or a number.")


@lru_cache(maxsize=4096)
def canonical(label: str) -> str:
    """Reduce a label to what identifies it: `07` is `7`, but `00` is not `0`."""
    if not label.isascii():
        label = unicodedata.normalize("NFC", label)
    text = " ".join(label.split()).casefold()
    if len(text) > 2 and text[0] == text[-1] == '"':  # as an export that quotes twice leaves it
        text = text[1:-1]
    if whole := _WHOLE.fullmatch(text):
        return whole[1].lstrip("0") or whole[1]
    return text


def is_numeral(label: str) -> bool:
    """Return whether a canonical label is a whole number, such as a face or a pocket bears."""
    return label.isascii() and label.isdigit() and len(label) < 16


def natural_order(labels: Iterable[str]) -> list[str]:
    """Sort numbers by value, then words alphabetically."""
    return sorted(labels, key=lambda x: (0, int(x), x) if is_numeral(x) else (1, 0, x.casefold()))


def identities(labels: Iterable[str]) -> list[str]:
    """Return the canonical labels, with H and T spelled out unless they are two letters of many."""
    keys = [canonical(label) for label in labels]
    if len(set(keys).difference(COIN_SIDES)) > 2:
        return keys
    return [COIN_SIDES.get(key, key) for key in keys]


def find(value: object, labels: Sequence[str]) -> int | None:
    """Return the position of `value` among `labels`, however it is spelled, or else None."""
    label = as_label(value)
    if label in labels:
        return labels.index(label)
    wanted, *keys = identities([label, *labels])
    return keys.index(wanted) if wanted in keys else None


def position(value: object, labels: Sequence[str], role: str = "outcome") -> int:
    """Return the position of `value` among `labels`, however it is spelled, or raise an error."""
    index = find(value, labels)
    if index is None:
        raise InputError(f"Unknown {role} {quoted(value)}. Choose from {listing(labels)}.")
    return index


def listing(labels: Sequence[str], most: int = 8) -> str:
    """Quote a few labels for a message."""
    shown = ", ".join(quoted(label, 30) for label in labels[:most])
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most} more"


class ByLabel(Mapping[str, Value], Generic[Value]):
    """This read-only mapping accepts any spelling of a label, so that `[6]` finds "6"."""

    def __init__(self, labels: Sequence[str], values: Iterable[Value]) -> None:
        self._labels = labels
        self._values = dict(zip(labels, values, strict=True))

    def __getitem__(self, key: object) -> Value:
        if isinstance(key, str) and key in self._values:
            return self._values[key]
        try:
            return self._values[self._labels[position(key, self._labels)]]
        except InputError as error:
            raise UnknownLabel(str(error)) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        return repr(self._values)


class AnySpelling(dict[str, Value]):
    """This plain dict accepts any spelling of a label, so that `["H"]` also finds "heads"."""

    def __missing__(self, key: object) -> Value:
        return ByLabel(list(self), self.values())[key]


class UnknownLabel(InputError, KeyError):
    """A label was not found. This is bad input, and also the KeyError that a mapping must raise."""

    __str__ = InputError.__str__
