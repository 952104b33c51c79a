"""Putting a table's steps in the order of time, and keeping those that were asked for.

A misread date is a wrong bet. So where the time is in doubt, the rows stay as they stand, with a
note. If a cut or an order was demanded, the table is refused instead.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.table import Batch, Column, end_to_end
from bayesfoa.reading.times.columns import direction, way_of
from bayesfoa.reading.times.counters import IN_PAGES, Fall
from bayesfoa.reading.times.period import UNCLEAR_DAY
from bayesfoa.reading.times.readings import DateColumn, Readings, is_in_order, steps_of
from bayesfoa.tallies.history import Dates, Times, mostly_fall, oldest_first

COUNTS_ONLY = (
    "This holds counts only, not the order of the trials. Give a log, or name its column with "
    "--column and `--layout log`."
)
DAYS, CLOCKS = -3, -4
"""The positions of two made-up columns: the date columns, with their blanks filled in."""
_OR_SAY_WHICH_WAY = "If the rows are in order, --newest-first or --no-newest-first says which way."
_HALF_A_YEAR = np.timedelta64(183, "D").astype("timedelta64[us]").astype(np.int64)
_NO_TIME, _AN_HOUR = np.timedelta64(0, "us"), np.timedelta64(1, "h")
_FEWEST_SCATTERED = 20  # a few times out of order are slips, and many are no times of day


class Arrangement(NamedTuple):
    """Which steps to keep, oldest first, and their times if those are certain."""

    steps: Ints
    times: Times | None = None

    def take(self, kept: Bools) -> "Arrangement":
        return Arrangement(self.steps[kept], self.times and self.times.take(kept))


@dataclass
class Timeline:
    """What the options and the columns say about time. A long log may come through in parts."""

    columns: list[Field]
    fall: Fall | None
    options: Options
    flaws: list[Doubt] = field(default_factory=list)
    """Why the rows, which were left as they stand, may not be in the order of time."""
    _days: DateColumn = field(default_factory=DateColumn)
    _is_backwards: bool | None = None
    _doubts: dict[str, str] = field(default_factory=dict)
    _ordered_by: str | None = None
    _last_count: str = ""
    _kept: int = 0
    _cut_off: int = 0

    @property
    def has_a_say(self) -> bool:
        return bool(self.columns or self.fall or self.options.period or self.options.newest_first)

    @property
    def counter(self) -> Field | None:
        """The column that shows that the rows run backwards, unless the user says which way."""
        if self.fall is None or self.fall.problem or self._is_way_stated:
            return None
        return self.fall.column

    @property
    def _is_way_stated(self) -> bool:
        return self.options.newest_first is not None

    @property
    def notes(self) -> list[str]:
        notes = list(self._doubts.values())
        if self._ordered_by:
            notes.append(f"Put the trials in order of time, oldest first, by {self._ordered_by}.")
        if self.options.period:
            notes.append(self.options.period.note(self._kept, self._kept + self._cut_off))
        return notes

    def filled_down(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """A date that is written once stands for the blank cells below it."""
        above = {DAYS: "", CLOCKS: ""}
        for batch in batches:
            filled = {}
            for place, column in zip(above, self.columns, strict=False):
                if column.position in batch.columns and len(batch.lines):
                    filled[place] = _filled_down(batch.columns[column.position], above[place])
                    above[place] = filled[place].text(-1)
            if self.counter and self.counter.position in batch.columns and len(batch.lines):
                self._last_count = batch.columns[self.counter.position].text(-1)
            yield Batch(batch.lines, batch.columns | filled)

    def arranged(self, batch: Batch, trials: Ints, devices: Ints | None) -> Arrangement:
        """For a row of `batch` per step, with each one's number of trials and its device."""
        found = self._in_order(batch)
        if self.fall and self.fall.problem and not (self._is_way_stated or self._is_backwards):
            self._cannot_order(self.fall.column, self.fall.problem)
        if (np.diff(found.steps) < 0).any():
            self._ordered_by = self._ordered_by or self._evidence()
        own_devices = None if devices is None else devices[found.steps]
        found = found.take(
            self.options.period.covers(trials[found.steps], found.times, own_devices)
        )
        self._kept = int(trials[found.steps].sum())
        self._cut_off += int(trials.sum()) - self._kept
        return found

    def _evidence(self) -> str:
        if self.options.newest_first:
            return "--newest-first"
        return f"the falling numbers in column {self.counter}" if self.counter else "their dates"

    def _in_order(self, batch: Batch) -> Arrangement:
        found = self._readings(batch) if self.columns else None
        if found is None or not (found.has_year and steps_of(found.choices[0]).any()):
            self._look_for_pages()
        if found is None or not found.has_year:
            return self._by_direction_alone(found, len(batch.lines))
        is_read = ~np.isnat(found.choices[0])
        choices = self._choices(found, is_read)
        if not self.counter:  # a sure one still orders the rows of each day
            self._trust_rising(way_of(choices[0].instants))
        first, *others = (self._sorted(times) for times in choices)
        if not others:
            self._settle_direction(mostly_fall(choices[0].instants))
            return first if is_read.all() else Arrangement(first.steps)
        # Readings that differ do no harm where they keep the same trials in the same order.
        by_dates = replace(self.options.period, last=None)
        kept, *rivals = (x.steps[by_dates.covers(x.steps, x.times)] for x in (first, *others))
        if all(np.array_equal(kept, rival) for rival in rivals):
            self._settle_direction(mostly_fall(choices[0].instants))
            return Arrangement(kept)
        self._cannot_order(self.columns[0], UNCLEAR_DAY)
        return self._by_direction_alone(None, len(batch.lines))

    def _look_for_pages(self) -> None:
        """With no dates to order them, pages that were joined oldest first cannot be turned."""
        if self.fall and self.counter and self.fall.ends_higher(self._last_count):
            self.fall = Fall(self.counter, IN_PAGES)

    def _choices(self, found: Readings, is_read: Bools) -> list[Times]:
        """Each way of reading the rows. One that cannot be read stays beside the one above it."""
        rows = _nearest_above(is_read)
        zones = None if np.isnat(found.zones[rows]).any() else found.zones[rows]
        choices = [Times(dates[rows], zones) for dates in found.choices]
        if self.options.period.has_dates:
            return choices
        # A reading that leaves the log in order settles its order, though not its dates.
        return [times for times in choices if is_in_order(times.instants)] or choices

    def _sorted(self, times: Times) -> Arrangement:
        steps = oldest_first(times.instants, is_backwards=self._is_known_backwards)
        return Arrangement(steps, times.take(steps))

    @property
    def _is_known_backwards(self) -> bool:
        return bool(self.options.newest_first or self.counter or self._is_backwards)

    def _trust_rising(self, way: int) -> None:
        """Beside times that rise, a column that falls is no counter of the trials."""
        if way == 1:
            self.fall = None

    def _settle_direction(self, falls: bool) -> None:
        """A part that has been cut already cannot be turned round."""
        if falls and self._is_backwards is False:
            raise InputError(
                "The log runs backwards, but its start hides that. Give --newest-first."
            )
        self._is_backwards = falls or self._is_known_backwards

    def _by_direction_alone(self, found: Readings | None, size: int) -> Arrangement:
        """Times of day, and days with no year, come round again. They show only a direction."""
        if self.options.period.has_dates:
            raise InputError(
                "--since and --until need a date, with its year, on each row. Name its column "
                "with --dates, or keep the latest trials with --last."
            )
        way = 1
        if found and found.format:
            way = _way_round_the_year(found.choices)
            self._trust_rising(way if steps_of(found.choices[0]).any() else 0)
            if way == 0 and found.format.has_day:
                problem = "the days are out of order, and have no year to sort them by. Add it."
                self._cannot_order(self.columns[0], problem)
        self._settle_direction(way == -1)
        rows = np.arange(size)
        return Arrangement(rows[::-1] if self._is_backwards else rows)

    def _readings(self, batch: Batch) -> Readings | None:
        """None if the columns say nothing that can be trusted."""
        column, found = self.columns[0], self._days.read(batch.columns[DAYS])
        is_unread = np.isnat(found.choices[0])
        if found.is_mixed and (len(found.choices) > 1 or is_unread.any()):
            where = f" at {self._cell(batch, DAYS, is_unread)}" if is_unread.any() else ""
            problem = f"the dates are written in more than one way, and{where} {UNCLEAR_DAY}"
            self._cannot_order(column, problem)
            return None
        self._check_read(batch, DAYS, is_unread, "a date. Write it like 2024-10-22.")
        if is_unread.all():
            return None
        if len(self.columns) > 1:
            found = self._with_clocks(found, batch)
        has_zone = ~np.isnat(found.zones[~is_unread])
        if has_zone.any() and not has_zone.all() and not any(map(is_in_order, found.choices)):
            self._cannot_order(column, "only some times have a zone. Give all one.")
            return None
        if len(self.options.dates) < len(self.columns) and found.has_year:
            found = self._without_wrapped_clocks(found)
        if self.options.period.splits_a_day and not found.has_clock.all():
            self._doubts["clock"] = "A row with no time of day counts as at the start of its day."
        return found

    def _with_clocks(self, found: Readings, batch: Batch) -> Readings:
        clocks = DateColumn().read(batch.columns[CLOCKS])
        since_midnight = clocks.choices[0] - clocks.choices[0].astype("datetime64[D]")
        self._check_read(batch, CLOCKS, np.isnat(since_midnight), "a time. Write it like 21:05.")
        days = [dates.astype("datetime64[D]") for dates in found.choices]
        steps = np.diff(since_midnight)[days[0][1:] == days[0][:-1]]
        steps = steps[~np.isnat(steps)].astype(np.int64)
        is_scattered = np.count_nonzero(steps) >= _FEWEST_SCATTERED and direction(steps) == 0
        if is_scattered and any(map(is_in_order, days)) and not self.options.dates:
            problem = (
                "the times are in no order, and may be durations. Give --dates both columns if "
                "they are times of day, and otherwise the dates alone."
            )
            self._cannot_tell(self.columns[1], problem, "They were not used.")
            return found
        if np.isnat(since_midnight).all():
            return found
        choices = [own + since_midnight for own in days]
        return found._replace(choices=choices, zones=clocks.zones, has_clock=clocks.has_clock)

    def _without_wrapped_clocks(self, found: Readings) -> Readings:
        """Sorting by a clock that passes noon or midnight unmarked would put the end first."""
        times = found.choices[0] - np.where(np.isnat(found.zones), _NO_TIME, found.zones)
        way = way_of(times)
        if not _ends_before_it_starts(times, found.choices[0].astype("datetime64[D]"), way):
            return found
        problem = (
            "a day's times end before they start, as if they passed noon or midnight unmarked. "
            "Write them in full, or give --dates the dates alone. To sort by the times as they "
            "are, name their columns with --dates."
        )
        self._cannot_tell(self.columns[-1], problem, "They were not used.")
        self._settle_direction(way == -1)
        days = [dates.astype("datetime64[D]").astype(dates.dtype) for dates in found.choices]
        return found._replace(choices=days, has_clock=np.zeros(len(times), bool))

    def _check_read(self, batch: Batch, place: int, is_unread: Bools, wanted: str) -> None:
        if not is_unread.any():
            return
        problem = f"{self._cell(batch, place, is_unread)} cannot be read as {wanted}"
        column = self.columns[0 if place == DAYS else 1]
        if not is_unread.all():
            self._cannot_tell(column, problem, "Such rows were kept beside their neighbours.")
        elif place == CLOCKS:
            self._cannot_tell(column, problem, "They were not used.")
        else:
            self._cannot_order(column, f"{problem} {_OR_SAY_WHICH_WAY}")

    def _cell(self, batch: Batch, place: int, marked: Bools) -> str:
        row = int(marked.argmax())
        return f"{quoted(batch.columns[place].text(row))} in row {batch.lines[row]:,}"

    def _cannot_order(self, column: Field, problem: str) -> None:
        """A column gives no order at all. The user's word on which way the rows run will do."""
        if self._is_way_stated and not (self.options.period.has_dates or self.options.dates):
            return
        self._cannot_tell(column, problem, "The trials were taken in the order of the rows.")
        self.flaws = [Doubt(f"In column {column}, {problem}", is_about_order=True)]

    def _cannot_tell(self, column: Field, problem: str, instead: str) -> None:
        message = f"In column {column}, {problem}"
        if self.options.needs_order or self.options.dates:
            raise InputError(message)
        self._doubts.setdefault(str(column), f"{message} {instead}")


def _way_round_the_year(choices: list[Dates]) -> int:
    """The direction of days that have no year, if the readings that show one agree."""
    steps = [steps_of(dates) for dates in choices]
    ways = {direction((own + _HALF_A_YEAR) % (2 * _HALF_A_YEAR) - _HALF_A_YEAR) for own in steps}
    return sum(ways)


def _ends_before_it_starts(times: Dates, days: Dates, way: int) -> bool:
    """Whether some day's rows do, although nearly all steps go the one `way`."""
    firsts = np.flatnonzero(np.append(True, days[1:] != days[:-1]))
    lasts = np.append(firsts[1:], len(days)) - 1
    return bool((way * (times[lasts] - times[firsts]) < -_AN_HOUR).any())


def _filled_down(cells: Column, above: str) -> Column:
    if "" not in cells.texts:
        return cells
    with_above = end_to_end([Column(np.zeros(1, np.intp), [above]), cells])
    # A word such as "Total" stands for no rows but its own.
    is_date = with_above.matches(lambda text: any(map(str.isdigit, text)))
    is_date[0] = True
    rows = np.where(with_above.matches(bool), np.arange(len(is_date)), _nearest_above(is_date))
    return with_above.take(rows[1:])


def _nearest_above(is_filled: Bools) -> Ints:
    """For each row, the nearest filled one at or above it, or else the first."""
    rows = np.where(is_filled, np.arange(len(is_filled)), is_filled.argmax())
    return np.maximum.accumulate(rows)
