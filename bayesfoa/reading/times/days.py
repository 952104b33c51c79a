"""This module parses a written day, whose format limits the orders of year, month and day."""

import datetime
import re
from typing import NamedTuple

import numpy as np

LEAP_YEAR = 2000
"""This stands in for a year that is not written, so that 29 February is a date."""
NO_DAY = np.datetime64("NaT", "D")


def _places(names: str) -> dict[str, int]:
    """Map each name, and each abbreviation of three letters or more, to its place from 0."""
    return {
        name[:length]: place
        for place, name in enumerate(names.split())
        for length in range(3, len(name) + 1)
    }


MONTHS = _places(
    "january february march april may june july august september october november december"
)
_WEEKDAYS = _places("monday tuesday wednesday thursday friday saturday sunday")
_FILLERS = frozenset(["t", "at", "of", "on", "st", "nd", "rd", "th", "年", "月", "日"])
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+|\?")
_ZONE_IN_WORDS = re.compile(r"\([a-z ]+ time\)|\[[a-z_/]+\]")  # it follows the zone in figures
_MARK = re.compile(r"(?<=[0-9])[-/.](?= ?[0-9])")
_RANGE_OF_DAYS = re.compile(r"[a-z]\.? [0-9]{1,2} ?[-\u2013\u2014] ?[0-9]{1,2}$")
_LAST_YEAR_OF_THIS_CENTURY = 68  # as in POSIX
# In a shape, Y is four digits, n is one or two, and M is a month's name.
_ORDERS = {
    "Ynn": ("ymd",),
    "nnY": ("dmy", "mdy"),
    "nnn": ("dmy", "mdy", "ymd"),
    "nMY": ("dmy",),
    "MnY": ("mdy",),
    "YMn": ("ymd",),
    "nMn": ("dmy", "ymd"),
    "Mnn": ("mdy",),
    "Yn": ("ym",),
    "YM": ("ym",),
    "nY": ("my",),
    "MY": ("my",),
    "nn": ("dm", "md"),
    "nM": ("dm",),
    "Mn": ("md",),
    "": ("",),
}


class DayFormat(NamedTuple):
    """A format says how a day is written, as `nnY` with the mark `/` does for 01/11/2024."""

    shape: str
    mark: str
    """This is the character that stands between the numbers."""

    @property
    def orders(self) -> tuple[str, ...]:
        return _ORDERS[self.shape]

    @property
    def has_year(self) -> bool:
        return "y" in self.orders[0]

    @property
    def has_day(self) -> bool:
        return "d" in self.orders[0]


class WrittenDay(NamedTuple):
    """This holds a day as it is written, before it is known which number is which."""

    format: DayFormat
    numbers: tuple[int, ...]
    weekday: int | None

    def date(self, order: str) -> np.datetime64:
        """Return the date in an order like "dmy", or NaT for no such day or the wrong weekday."""
        parts = dict(zip(order, self.numbers, strict=True))
        year = parts.get("y", LEAP_YEAR)
        if year < 100 and "Y" not in self.format.shape:
            year += 2000 if year <= _LAST_YEAR_OF_THIS_CENTURY else 1900
        try:
            date = datetime.date(year, parts.get("m", 1), parts.get("d", 1))
        except ValueError:
            return NO_DAY
        is_checkable = self.weekday is not None and len(order) == 3
        if is_checkable and date.weekday() != self.weekday:
            return NO_DAY
        return np.datetime64(date)


def names_a_day(text: str) -> bool:
    """Return whether text in lower case is a weekday or a date."""
    return text in _WEEKDAYS or (bool(text) and day_of(text) is not None)


def day_of(text: str) -> WrittenDay | None:
    """Parse lower-case text as a day, or return None. Empty text is the day of a bare time.

    >>> day_of("fri 01/11/2024")
    WrittenDay(format=DayFormat(shape='nnY', mark='/'), numbers=(1, 11, 2024), weekday=4)
    """
    shape, numbers, weekday = "", [], None
    for token in _TOKEN.findall(_ZONE_IN_WORDS.sub("", text)):
        if token.isdecimal() and len(token) == 8:  # 20241101
            shape += "Ynn"
            numbers += [int(token[:4]), int(token[4:6]), int(token[6:])]
        elif token.isdecimal() and len(token) in (1, 2, 4):
            shape += "Y" if len(token) == 4 else "n"
            numbers.append(int(token))
        elif token in MONTHS:
            shape += "M"
            numbers.append(MONTHS[token] + 1)
        elif token in _WEEKDAYS:
            weekday = _WEEKDAYS[token]
        elif token not in _FILLERS:
            return None
    if shape not in _ORDERS or (text and not shape):
        return None
    if shape == "nn" and not ("/" in text or text.endswith(".")):  # 1.5 and 1-5 are no days
        return None
    if shape == "Mnn" and _RANGE_OF_DAYS.search(text):  # Mar 15-19 need not be in 2019
        return None
    mark = _MARK.search(text)
    return WrittenDay(DayFormat(shape, mark[0] if mark else ""), tuple(numbers), weekday)
