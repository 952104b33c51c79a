"""This module first takes the time of day and the zone off a cell, as they need no guessing.

What remains is the day, of which even a long log has few different ones. It has fewer layouts
still, such as `0000-00-00 00:00`. So the pattern is matched once for each layout, and NumPy reads
the figures of every cell from the places that it found.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.reading.sources.table import Column, coded, end_to_end
from bayesfoa.tallies.history import Times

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
        (?P<number>[0-9]{{5,7}}(?:[.,][0-9]+)? | [0-9]{{9,19}}(?:\.[0-9]+)?)
      | (?P<before>(?:[0-9]++|[^0-9\n]++)*?)
        (?:
            (?: (?<=[0-9]t)                                         # 2024-11-01T21
              | (?<![0-9])(?=[0-9]{{1,2}}(?:[:h][0-9]{{2}}|[^\S\n]?[ap]\.?m\b))  # 21:05, 9pm
              | (?<=[0-9]{{4}}[ ])(?=[0-9]{{1,2}}(?:\.[0-9]{{2}}){{1,2}}$)   # 1.11.2024 21.05
              | (?<=-[0-9]{{2}}[ ])(?=[0-9]{{1,2}}(?:\.[0-9]{{2}}){{1,2}}$)  # 2024-11-01 21.05
              | (?<=-[0-9]{{2}}-[0-9]{{2}}[ ])(?=(?:[0-9]{{2}}){{1,3}}$)     # 2024-11-01 2105
            )
            (?P<hour>[0-9]{{1,2}}) (?:[:h.]?(?P<minute>[0-9]{{2}}))?
            (?:[:.]?(?P<second>[0-9]{{2}})(?:[.,](?P<fraction>[0-9]{{1,6}})[0-9]*)?)?
            (?:[^\S\n]?(?P<half>[ap])\.?m\b\.?)?
            [ ]?(?P<zone>(?:{_ZONE})\b)?
            (?:
                (?P<sign>[+-]) (?P<zone_hour>[0-9]{{1,2}}) (?::?(?P<zone_minute>[0-9]{{2}}))?
                (?:[ ]\([a-z]{{2,5}}\))?                            # -0500 (EST)
            )?
            (?P<after>.*)
        )?
    )$""",
    re.VERBOSE,
)
_TEXTS_AT_ONCE = 50_000
_SECONDS_IN_A_DAY = 86_400
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_LONGEST_DAY = 40
_EIGHT_DIGITS = re.compile(r"\n[0-9]{8}")
_FIRST_DAY = "1970-01-01"


class Stamps(NamedTuple):
    """This holds texts split into day, time of day and zone. What a text lacks is NaN or NaT."""

    days: Column
    """This is each text without its time of day."""
    has_clock: Bools
    clocks: Spans
    """This is the time since the day began: 0 if none is written, and NaT if it is impossible."""
    zones: Spans
    """This is how far each clock is ahead of UTC."""
    numbers: Floats
    """This is the value of each bare number, such as a Unix time."""

    def take(self, rows: Bools | Ints) -> "Stamps":
        return Stamps._make([self.days.take(rows), *(array[rows] for array in self[1:])])


def stamps_of(texts: Sequence[str]) -> Stamps:
    starts = range(0, len(texts), _TEXTS_AT_ONCE)
    return joined([_taken_apart(texts[start : start + _TEXTS_AT_ONCE]) for start in starts])


def stamps_of_times(times: Times) -> Stamps:
    """Turn ready-made times into stamps, counted from one day, so they can join parsed ones."""
    size = len(times.written)
    days = Column(np.zeros(size, np.intp), [_FIRST_DAY])
    clocks = times.written - np.datetime64(_FIRST_DAY)
    zones = np.full(size, "NaT", "timedelta64[us]") if times.zones is None else times.zones
    return Stamps(days, np.ones(size, bool), clocks, zones, np.full(size, np.nan))


def joined(parts: Sequence[Stamps]) -> Stamps:
    days, *arrays = zip(*parts, strict=True)
    return Stamps._make([end_to_end(list(days)), *map(np.concatenate, arrays)])


def are_times_of_day(texts: Sequence[str]) -> Bools:
    stamps = stamps_of(texts)
    return stamps.has_clock & ~stamps.days.matches(bool)


class _Layouts:
    """This finds, in each line of a text, the place of every part that `_STAMP` names."""

    def __init__(self, lines: str) -> None:
        self._lines = lines
        self._codes, layouts = _layouts_of(lines)
        self._matches = [match for layout in layouts if (match := _STAMP.match(layout))]
        self._letters = np.frombuffer(lines.encode("utf-32-le", "replace"), "<u4")
        lengths = np.array([len(layout) + 1 for layout in layouts])[self._codes]
        self._starts = lengths.cumsum() - lengths

    def each(self, part: str, value_of: Callable[[str], float]) -> Floats:
        """Return each line's value of a part that is the same for all lines of one layout."""
        return np.array([value_of(match[part] or "") for match in self._matches])[self._codes]

    def whole(self, part: str) -> Floats:
        """Return the number that a part's digits spell on each line, or 0 where there are none."""
        numbers = np.zeros(len(self._codes))
        if not self._occurs(part):
            return numbers
        starts, ends = self._span(part)
        for place in range((ends - starts).max()):
            digits = self._letters.take(starts + place, mode="clip") - ord("0")
            numbers = np.where(starts + place < ends, 10 * numbers + digits, numbers)
        return numbers

    def texts(self, part: str) -> Column:
        if not self._occurs(part):
            return Column(np.zeros(len(self._codes), np.intp), [""])
        starts, ends = self._span(part)
        is_new = self._differs_from_last(starts, ends - starts)
        spans = zip(starts[is_new].tolist(), ends[is_new].tolist(), strict=True)
        return coded([self._lines[start:end] for start, end in spans]).take(is_new.cumsum() - 1)

    def _differs_from_last(self, starts: Ints, lengths: Ints) -> Bools:
        """Mark the lines whose part differs from the line above, as only those need cutting out."""
        differs = (lengths[1:] != lengths[:-1]) | (lengths[1:] > _LONGEST_DAY)
        for place in range(min(lengths.max(), _LONGEST_DAY)):
            letters = self._letters.take(starts + place, mode="clip")
            differs |= (letters[1:] != letters[:-1]) & (place < lengths[1:])
        return np.append(True, differs)

    def _occurs(self, part: str) -> bool:
        return any(match[part] for match in self._matches)

    def _span(self, part: str) -> tuple[Ints, Ints]:
        starts, ends = np.array([match.span(part) for match in self._matches]).T
        return self._starts + starts[self._codes], self._starts + ends[self._codes]


def _layouts_of(lines: str) -> Column:
    layouts = f"{lines.translate(_AS_ZEROS)}\n"
    first, size = layouts[: layouts.index("\n") + 1], layouts.count("\n")
    if len(layouts) == size * len(first) and layouts == size * first:  # as a program writes them
        return Column(np.zeros(size, np.intp), [first[:-1]])
    return coded(layouts.split("\n")[:-1])


def _taken_apart(texts: Sequence[str]) -> Stamps:
    lines = "\n".join(texts)
    if lines.count("\n") >= len(texts):  # a text had several lines of its own
        lines = "\n".join(text.replace("\n", " ") for text in texts)
    parts = _Layouts(_with_marked_clocks(lines.lower()))
    codes, bare = parts.texts("number")
    numbers = np.array([float(text.replace(",", ".") or "nan") for text in bare])[codes]
    has_clock = parts.each("hour", len) > 0
    return Stamps(_days(parts), has_clock, _clocks(parts), _zones(parts), numbers)


def _days(parts: _Layouts) -> Column:
    """Join what stands before the time of day and after it into one text, the day."""
    before, after = parts.texts("before"), parts.texts("after")
    if after.texts == [""]:
        return Column(before.codes, [text.strip() for text in before.texts])
    pairs, codes = np.unique(before.codes * len(after.texts) + after.codes, return_inverse=True)
    places = (divmod(pair, len(after.texts)) for pair in pairs.tolist())
    return Column(codes, [f"{before.texts[i]} {after.texts[j]}".strip() for i, j in places])


def _clocks(parts: _Layouts) -> Spans:
    hours, minutes = parts.whole("hour"), parts.whole("minute")
    seconds = parts.whole("second") + parts.whole("fraction") / 10 ** parts.each("fraction", len)
    half_days = parts.each("half", {"": np.nan, "a": 0, "p": 1}.__getitem__)
    is_twelve_hour = ~np.isnan(half_days)
    # 24:00 ends an ISO day, but starts the day in the American dates that JavaScript writes.
    last_hour = parts.each("before", lambda day: 24 if not day or day.startswith("0000") else 23)
    is_valid = (hours <= np.where(is_twelve_hour, 12, last_hour)) & (minutes < 60) & (seconds < 61)
    if is_twelve_hour.any():
        hours = np.where(is_twelve_hour, hours % 12 + 12 * half_days, hours)
    clocks = 3600 * hours + 60 * minutes + seconds
    return spans_of(np.where(is_valid & (clocks <= _SECONDS_IN_A_DAY), clocks, np.nan))


def _zones(parts: _Layouts) -> Spans:
    by_name = parts.each("zone", lambda name: 3600 * _ZONE_HOURS.get(name, np.nan))
    signs = parts.each("sign", {"": np.nan, "+": 1, "-": -1}.__getitem__)
    by_offset = signs * (3600 * parts.whole("zone_hour") + 60 * parts.whole("zone_minute"))
    return spans_of(np.where(np.isnan(by_offset), by_name, by_offset))


def _with_marked_clocks(lines: str) -> str:
    """Turn `202411012105` into `20241101t2105` if most lines are so. Few Unix times look alike."""
    if not _EIGHT_DIGITS.search(f"\n{lines}"):  # this is far quicker to find
        return lines
    marked, found = _COMPACT.subn(r"\1t\2", lines)
    return marked if 2 * found > lines.count("\n") else lines


def spans_of(seconds: Floats) -> Spans:
    """Convert seconds to timedeltas, with NaT for NaN."""
    return np.round(seconds * 1e6).astype("timedelta64[us]")
