"""Putting a table's steps in the order of time, and keeping those that were asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.dates import (
    UNCLEAR_DAY,
    has_year,
    is_time_of_day,
    reading_from_the_year,
    readings,
    typical,
)
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.reading.sources.table import Batch, Column
from bayesfoa.tallies.history import Dates, mostly_fall, oldest_first

_NAMES = frozenset(["date", "time", "timestamp", "datetime"])
_NEARLY_ALL = 0.9
_AS_THEY_STAND = "The trials were taken in the order of the rows."
COUNTS_ONLY = (
    "This holds counts only, not the order of the trials. Give a log, or name its column with "
    "--column and `--layout log`."
)


class Arrangement(NamedTuple):
    """Which steps to keep, oldest first, and their dates if those are certain."""

    steps: Ints
    dates: Dates | None = None


def date_columns(sample: Sample, spare: Sequence[Field], options: Options) -> list[Field]:
    """The columns that say when a row happened: a date, a time of day, or one of each."""
    if options.dates:
        found = [sample.find(name, "dates") for name in options.dates]
        if sum(not is_time_of_day(field.cells[0]) for field in found if field.cells) > 1:
            raise InputError(
                "--dates takes one column of whole dates, and at most one more with times of day. "
                f"Join {listed(found)} into one column like 2024-10-22, or leave --dates out and, "
                "if the log runs backwards, give --newest-first."
            )
    else:
        found = [f for f in spare if f.cells and (f.is_moment or key_of(f.name) in _NAMES)]
        # A few small numbers under `time` count the rows, or are durations.
        found = [
            f
            for f in found
            if not f.cells[0].replace(".", "", 1).isdigit()
            or len(f.cells[0].partition(".")[0]) in (5, 8, 10, 13)
        ]
    found = [field for field in found if field.cells]
    times = [field for field in found if is_time_of_day(field.cells[0])]
    return [field for field in found if field not in times][:1] + times[:1]


@dataclass
class Timeline:
    """What the options and the date columns say about time, and the notes that come of it."""

    columns: list[Field]
    options: Options
    notes: list[str]
    _has_every_date: bool = True

    @property
    def has_a_say(self) -> bool:
        return bool(self.columns or self.options.period or self.options.newest_first)

    def arranged(self, batch: Batch, trials: Ints, devices: Ints | None) -> Arrangement:
        """For a row of `batch` per step, with each one's number of trials and its device."""
        steps, dates = self._in_period(self._readings(batch), len(trials))
        if not np.array_equal(steps, np.sort(steps)):
            by = "--newest-first" if dates is None and self.options.newest_first else "their dates"
            self.notes.append(f"Put the trials in order of time, oldest first, by {by}.")
        period = self.options.period
        if period:
            is_kept = period.covers(
                trials[steps], dates, None if devices is None else devices[steps]
            )
            steps, dates = steps[is_kept], None if dates is None else dates[is_kept]
            self.notes.append(period.note(int(trials[steps].sum()), int(trials.sum())))
        return Arrangement(steps, dates if self._has_every_date else None)

    def _readings(self, batch: Batch) -> list[Dates]:
        """Each step's moment, in each way that the columns can be read."""
        if not self.columns:
            return []
        cells, *times = (_filled_down(batch.columns[field.position]) for field in self.columns)
        found = [dates[cells.codes] for dates in _of(cells, readings)]
        if not any(map(_is_in_order, found)):
            from_year = (dates[cells.codes] for dates in _of(cells, reading_from_the_year))
            found = [dates for dates in from_year if _is_in_order(dates)] or found
        is_unread = np.isnat(found[0]) if found else np.ones(len(cells.codes), bool)
        if is_unread.any():
            row = int(is_unread.argmax())
            where = f"{quoted(cells.text(row))} in row {batch.lines[row]:,}"
            instead = "Such rows were kept beside their neighbours." if found else _AS_THEY_STAND
            self._cannot_tell(
                f"{where} cannot be read as a date. Write it like 2024-10-22.", instead
            )
            found = [dates[_nearest_above(~np.isnat(dates))] for dates in found]
            self._has_every_date = False
        for clock in times:
            for moments in _of(clock, readings):
                since_midnight = (moments - moments.astype("datetime64[D]"))[clock.codes]
                if not np.isnat(since_midnight).any():
                    found = [dates.astype("datetime64[D]") + since_midnight for dates in found]
        return found

    def _in_period(self, found: list[Dates], size: int) -> Arrangement:
        options, steps = self.options, np.arange(size)
        if not found or not has_year(typical(self.columns[0].cells)):
            if options.period.has_dates:
                raise InputError(
                    "--since and --until need a date, with its year, on each row. Name its column "
                    "with --dates, or keep the latest trials with --last."
                )
            # Times of day come round again, so they can show only which way a log runs.
            is_backwards = options.newest_first or (found and mostly_fall(found[0], _NEARLY_ALL))
            return Arrangement(steps[::-1] if is_backwards else steps)
        if not options.period.has_dates:  # a reading that leaves the log in order settles its order
            found = [dates for dates in found if _is_in_order(dates)] or found
        first, *others = (self._sorted(dates) for dates in found)
        if not others:
            return first
        by_dates = replace(options.period, last=None)
        kept = [x.steps[by_dates.covers(x.steps, x.dates)] for x in (first, others[0])]
        if not np.array_equal(kept[0], kept[1]):
            self._cannot_tell(UNCLEAR_DAY, _AS_THEY_STAND, is_fatal=options.needs_order)
            return Arrangement(steps)
        return Arrangement(kept[0])

    def _sorted(self, dates: Dates) -> Arrangement:
        options = self.options
        steps = oldest_first(dates, is_backwards=options.newest_first)
        return Arrangement(steps, dates[steps])

    def _cannot_tell(self, why: str, instead: str, *, is_fatal: bool = False) -> None:
        problem = f"In column {listed(self.columns)}, {why}"
        if is_fatal or self.options.period.has_dates or self.options.dates:
            raise InputError(problem)
        self.notes.append(f"{problem} {instead}")


def _of(cells: Column, read: Callable[[Sequence[str]], list[Dates]]) -> list[Dates]:
    found = read(cells.texts) if all(cells.texts) else []
    return [dates for dates in found if len(dates) == len(cells.texts)]


def _filled_down(cells: Column) -> Column:
    """A date that is written once stands for the blank cells below it."""
    if "" not in cells.texts:
        return cells
    return cells.take(_nearest_above(cells.matches(bool)))


def _nearest_above(is_filled: Bools) -> Ints:
    """For each row, the nearest filled one at or above it, or else the first."""
    rows = np.where(is_filled, np.arange(len(is_filled)), is_filled.argmax())
    return np.maximum.accumulate(rows)


def _is_in_order(dates: Dates) -> bool:
    return bool((dates[1:] >= dates[:-1]).all() or (dates[1:] <= dates[:-1]).all())
