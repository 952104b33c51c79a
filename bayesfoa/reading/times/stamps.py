"""A cell's time of day and zone. They leave nothing to guess, so they are taken off first.

What remains is the day, of which even a long log has few different ones.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bayesfoa.numerics.stable import Bools, Floats
from bayesfoa.reading.sources.table import Column, coded, end_to_end

Spans = NDArray[np.timedelta64]

_ZONE_HOURS = {
    **dict.fromkeys(["z", "utc", "gmt", "wet"], 0),
    **{"bst": 1, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3},
    **{"sgt": 8, "hkt": 8, "jst": 9, "kst": 9, "nzst": 12, "nzdt": 13},
    **{"aest": 10, "aedt": 11, "est": -5, "edt": -4, "cst": -6, "cdt": -5},
    **{"mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}
_LOCAL_ZONES = ("[a-z]+/[a-z_/]+", "ist", "et", "ct", "mt", "pt")  # these fix no one offset
_ZONE = "|".join([*_LOCAL_ZONES, *_ZONE_HOURS])
_COMPACT = re.compile(
    r"^((?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01]))"
    r"[ _-]?((?:[01][0-9]|2[0-3])(?:[0-5][0-9]){0,2})$",
    re.MULTILINE,
)
_STAMP = re.compile(
    rf"""^(?:
        ([0-9]{{5,7}}(?:[.,][0-9]+)? | [0-9]{{9,19}}(?:\.[0-9]+)?)    # a bare number, or else
      | ((?:[0-9]++|[^0-9\n]++)*?)                                  # what is before the time
        (?:
            (?: (?<=[0-9]t)                                         # 2024-11-01T21
              | (?<![0-9])(?=[0-9]{{1,2}}(?:[:h][0-9]{{2}}|[^\S\n]?[ap]\.?m\b))  # 21:05, 9pm
              | (?<=[0-9]{{4}}[ ])(?=[0-9]{{1,2}}(?:\.[0-9]{{2}}){{1,2}}$)   # 1.11.2024 21.05
              | (?<=-[0-9]{{2}}[ ])(?=[0-9]{{1,2}}(?:\.[0-9]{{2}}){{1,2}}$)  # 2024-11-01 21.05
              | (?<=-[0-9]{{2}}-[0-9]{{2}}[ ])(?=(?:[0-9]{{2}}){{1,3}}$)     # 2024-11-01 2105
            )
            ([0-9]{{1,2}}) (?:[:h.]?([0-9]{{2}}))? (?:[:.]?([0-9]{{2}})(?:[.,]([0-9]+))?)?
            (?:[^\S\n]?([ap])\.?m\b\.?)?
            (?:[ ]?((?:{_ZONE})\b)?([+-][0-9]{{1,2}}(?::?[0-9]{{2}})?)?)
            (.*)                                                    # and what is after it
        )?
    )$""",
    re.VERBOSE | re.MULTILINE,
)
_TEXTS_AT_ONCE = 50_000
_SECONDS_IN_A_DAY = 86_400


class Stamps(NamedTuple):
    """Some texts, taken apart. What a text lacks is NaN or NaT."""

    days: Column
    """The text without its time of day."""
    has_clock: Bools
    clocks: Spans
    """The time since midnight: 0 if none is written, and NaT if there is no such time."""
    zones: Spans
    """How far the clock is ahead of UTC."""
    numbers: Floats
    """The value of a bare number, such as a Unix time."""


def stamps_of(texts: Sequence[str]) -> Stamps:
    starts = range(0, len(texts), _TEXTS_AT_ONCE)
    parts = [_taken_apart(texts[start : start + _TEXTS_AT_ONCE]) for start in starts]
    days, *arrays = zip(*parts, strict=True)
    return Stamps._make([end_to_end(list(days)), *map(np.concatenate, arrays)])


def are_times_of_day(texts: Sequence[str]) -> Bools:
    stamps = stamps_of(texts)
    return stamps.has_clock & ~stamps.days.matches(bool)


def _taken_apart(texts: Sequence[str]) -> Stamps:
    lines = "\0".join(texts).replace("\n", " ").replace("\0", "\n").lower()
    if lines.count("\n") >= len(texts):  # a text had a NUL of its own
        return _taken_apart([text.replace("\0", "?") for text in texts])
    fields = zip(*_STAMP.findall(_with_marked_clocks(lines)), strict=True)
    number, before, hour, minute, second, fraction, half, zone, offset, after = fields

    hours = _values(hour, _whole)
    minutes = _values(minute, _whole)
    seconds = _values(second, _whole) + _values(fraction, lambda digits: float(f"0.{digits}"))
    half_days = _values(half, {"": np.nan, "a": 0, "p": 1}.__getitem__)
    is_twelve_hour = ~np.isnan(half_days)
    is_valid = (minutes < 60) & (seconds < 61) & ~(is_twelve_hour & (hours > 12))
    hours = np.where(is_twelve_hour, hours % 12 + 12 * half_days, hours)
    clocks = 3600 * hours + 60 * minutes + seconds
    clocks[~is_valid | (clocks > _SECONDS_IN_A_DAY)] = np.nan

    by_name = _values(zone, lambda name: 3600 * _ZONE_HOURS.get(name, np.nan))
    by_offset = _values(offset, _offset_seconds)
    zones = np.where(np.isnan(by_offset), by_name, by_offset)
    days = coded([f"{x} {y}".strip() for x, y in zip(before, after, strict=True)])
    has_clock = coded(hour).matches(bool)
    return Stamps(days, has_clock, spans_of(clocks), spans_of(zones), _values(number, _decimal))


def _with_marked_clocks(lines: str) -> str:
    """Turn `202411012105` into `20241101t2105` if most lines are so. Few Unix times look alike."""
    marked, found = _COMPACT.subn(r"\1t\2", lines)
    return marked if 2 * found > lines.count("\n") else lines


def spans_of(seconds: Floats) -> Spans:
    """NaN becomes NaT."""
    return np.round(seconds * 1e6).astype("timedelta64[us]")


def _values(texts: Sequence[str], value_of: Callable[[str], float]) -> Floats:
    codes, distinct = coded(texts)
    return np.array([value_of(text) for text in distinct], float)[codes]


def _whole(digits: str) -> int:
    return int(digits or 0)


def _decimal(text: str) -> float:
    return float(text.replace(",", ".") or "nan")


def _offset_seconds(text: str) -> float:
    """`-05:00`, `+0530` or `+1`."""
    if not text:
        return np.nan
    digits = text[1:].replace(":", "")
    hours, minutes = divmod(int(digits), 100) if len(digits) > 2 else (int(digits), 0)
    return (-1 if text[0] == "-" else 1) * (3600 * hours + 60 * minutes)
