"""This module cuts trials by `--since`, `--until` and `--last`, for one file or several."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import counted
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.times.readings import readings_of
from bayesfoa.reading.times.stamps import Spans
from bayesfoa.tallies.history import Times

UNCLEAR_DAY = (
    "the day cannot be told from the month or the year. Write the dates with the year first and "
    "in full, as 2024-02-01."
)
_TICK = np.timedelta64(1, "us")
_TRIAL_NUMBER = re.compile("[0-9]{1,7}")


class Bound(NamedTuple):
    """A bound is the first or the last instant of a period."""

    text: str
    written: np.datetime64
    instant: np.datetime64 | None
    """This is the bound in UTC, or None if it was given with no zone."""
    splits_a_day: bool

    def time_until(self, times: Times) -> Spans:
        """Subtract the bound from each time: in UTC if both have zones, or else as written."""
        if self.instant is None or times.zones is None:
            return times.written - self.written
        return times.instants - self.instant


def bound(value: object, flag: str, *, is_end: bool) -> Bound:
    """Read a month, a day or a time as a bound, so that all of it is within the period."""
    text = str(value).strip()
    found = readings_of([text])
    if len(found.choices) > 1:
        raise InputError(f"In {flag} {quoted(text)}, {UNCLEAR_DAY}")
    time, zone = found.choices[0][0], found.zones[0]
    if np.isnat(time) or not found.has_year or _TRIAL_NUMBER.fullmatch(text):
        raise InputError(f"Cannot read {flag} {quoted(text)}. Write a date like 2024-10-22.")
    splits_a_day = bool(time != time.astype("datetime64[D]"))
    if is_end and not found.has_clock[0]:
        unit: Literal["D", "M"] = "D" if found.format and found.format.has_day else "M"
        start_of_next = time.astype(f"datetime64[{unit}]") + np.timedelta64(1, unit)
        time = start_of_next - _TICK
    return Bound(text, time, None if np.isnat(zone) else time - zone, splits_a_day)


@dataclass(frozen=True)
class Period:
    """A period says which trials were asked for. It is false if that is all of them."""

    since: Bound | None = None
    until: Bound | None = None
    last: int | None = None

    def __bool__(self) -> bool:
        return self.has_dates or self.last is not None

    @property
    def has_dates(self) -> bool:
        return self.since is not None or self.until is not None

    @property
    def splits_a_day(self) -> bool:
        return any(end.splits_a_day for end in (self.since, self.until) if end)

    def covers(self, trials: Ints, times: Times | None, devices: Ints | None = None) -> Bools:
        """Mark the steps to keep. They come oldest first, each with its trials, time and device."""
        is_kept = np.ones(len(trials), bool)
        if times and self.since:
            is_kept &= self.since.time_until(times) > -_TICK
        if times and self.until:
            is_kept &= self.until.time_until(times) < _TICK
        if self.last is not None:
            is_kept &= _trials_from_end(trials * is_kept, devices) <= self.last
        return is_kept

    def note(self, kept: int, whole: int) -> str:
        which = f"the last {kept:,}" if self.until is None else f"{kept:,}"
        ends = [
            f", {word} {end.text}"
            for word, end in (("since", self.since), ("until", self.until))
            if end
        ]
        return f"Kept {which} of {counted(whole, 'trial')}{''.join(ends)}."


def _trials_from_end(trials: Ints, devices: Ints | None) -> Ints:
    """Count, for each step, the trials in it and in its device's later steps."""
    if devices is None:
        return trials[::-1].cumsum()[::-1]
    import pandas as pd

    return np.asarray(pd.Series(trials[::-1]).groupby(devices[::-1]).cumsum())[::-1]
