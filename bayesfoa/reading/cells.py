"""These functions interpret the text of one cell as a label, a count or a date."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import COIN_SIDES, FORMULA_STARTS, as_label, canonical
from bayesfoa.games.sizes import MAX_TRIALS

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_FLOAT = re.compile(r"\+?[0-9]{1,20}(\.[0-9]{0,30})?([eE][+-]?[0-9]{1,2})?")
_GROUPED = re.compile(
    r"([1-9][0-9]{0,2}([,. '\u2019_])(?:[0-9]{2,3}\2){0,4}[0-9]{3})(?:(?!\2)[.,]0+)?"
)
_ONE_GROUP = re.compile(r"[1-9][0-9]{0,2}([,.])([0-9]{3})")
_DECIMAL_COMMA = re.compile(r"([0-9]{1,20}),0{1,2}")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE_OR_TIME = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*[ ])?
    (?: \d{{1,4}}(?P<mark>[-/]|\.[ ]?)\d{{1,2}}(?P=mark)\d{{1,4}}    # 2024-11-01, 1. 11. 2024
      | \d{{1,2}}(?::\d\d|[ ]?[ap]m\b)                              # 21:05, 9pm
      | \d{{4}}-\d\d$
      | \d{{1,2}}\.?[ ]\w+[ ](?:19|20)\d\d\b                         # 1 März 2024
      | \d{{1,4}}(?:st|nd|rd|th)?[-/ ]{_MONTH}\b
      | {_MONTH}\.?[-/ ]\d
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def cell_text(value: object) -> str:
    """Write a typed cell, from a workbook, JSON or a frame, as a text file would hold it."""
    if isinstance(value, str):
        return value.strip()
    if type(value) is int and value.bit_length() < 64:
        return str(value)
    try:
        return "" if value is None else as_label(value)
    except InputError:
        return str(value)


def tidy(text: str) -> str:
    """Strip invisible marks from a label, and write `3.000e+00` or a full-width 3 as 3."""
    if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS):
        text = text[1:]
    if not text.isascii():
        text = text.translate(_INVISIBLE).strip()
        if text.isdecimal():
            text = unicodedata.normalize("NFKC", text)
    if not text.isdigit() and (whole := _whole_float(text)) is not None:
        return str(whole)
    return text


@lru_cache(maxsize=4096)
def _short_key(text: str) -> str:
    return canonical(tidy(text))


def key_of(text: str) -> str:
    """Return a label's key: the text that identifies it, however it is spelled."""
    return _short_key(text) if len(text) < 100 else canonical(text)


def side_of(text: str) -> str:
    """Return a label's key, with H and T spelled out as heads and tails."""
    return COIN_SIDES.get(key_of(text), key_of(text))


def is_date_or_time(text: str) -> bool:
    """Return whether the text starts with a date or a time of day."""
    return _DATE_OR_TIME.match(text) is not None


def count_in(text: str) -> int | None:
    """Parse a whole number or return None. A mark before three digits separates thousands."""
    if not (text.isascii() and text.isdigit() and len(text) < 13):
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE))
        if grouped := _GROUPED.fullmatch(text):
            text = grouped[1].replace(grouped[2], "")
        elif decimal := _DECIMAL_COMMA.fullmatch(text):
            text = decimal[1]
        whole = _whole_float(text)
        return whole if whole is not None and whole <= MAX_TRIALS else None
    return int(text)


def unclear_thousands(texts: Iterable[str], delimiter: str | None) -> str | None:
    """Find a count in a column whose thousands separator could as well be a decimal mark.

    Semicolons go with the decimal comma, so there `1.234` is a thousand and more. Values that
    all end in 000 may be whole numbers shown to three places.
    """
    marked = [match for text in texts if (match := _ONE_GROUP.fullmatch(text))]
    if delimiter != ";":
        return next((match[0] for match in marked if match[1] == "."), None)
    is_mixed = len({match[1] for match in marked}) > 1
    if marked and (is_mixed or all(match[2] == "000" for match in marked)):
        return marked[0][0]
    return None


def _whole_float(text: str) -> int | None:
    if not _FLOAT.fullmatch(text):
        return None
    value = Decimal(text)
    return int(value) if value == value.to_integral_value() else None
