"""This module puts a table's steps in order of time, and keeps those that were asked for.

A misread date is a wrong bet. So where the time is in doubt, the rows stay as they stand, with a
note. If a cut or an order was demanded, the table is refused instead.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.table import Batch
from bayesfoa.reading.times.columns import direction_of_dates, direction_of_steps
from bayesfoa.reading.times.counters import SAY_WHICH_WAY
from bayesfoa.reading.times.evidence import (
    DirectionEvidence,
    direction_round_the_year,
    may_be_months_in_another_order,
)
from bayesfoa.reading.times.period import UNCLEAR_DAY
from bayesfoa.reading.times.readings import DateColumn, DateReadings, is_in_order, steps_of
from bayesfoa.reading.times.time_cells import TimeCells, filled_down, nearest_above
from bayesfoa.tallies.history import Dates, Times, mostly_fall, oldest_first

COUNTS_ONLY = (
    "This holds counts only, not the order of the trials. Give a log, or name its column with "
    "--column and `--layout log`."
)
_DAYS, _CLOCKS = 0, 1
"""These are the places of the dates and of the times of day in a timeline's `columns`."""
_OR_SAY_WHICH_WAY = "If the rows are in order, --newest-first or --no-newest-first says which way."
_NO_TIME, _AN_HOUR = np.timedelta64(0, "us"), np.timedelta64(1, "h")
_ISO_PADDING = re.compile(r"[T ]|([T ]00:00)?(:00)?(\.0+)?$")  # ISO times may differ in these
_FEWEST_SCATTERED = 20  # a few times out of order are slips, and many are no times of day


class Arrangement(NamedTuple):
    """An arrangement lists the steps to keep, oldest first, and their times if certain."""

    steps: Ints
    times: Times | None = None

    def take(self, kept: Bools) -> "Arrangement":
        return Arrangement(self.steps[kept], self.times and self.times.take(kept))


@dataclass
class Timeline:
    """A timeline orders and cuts rows by the options and the columns, in parts for a long log."""

    columns: list[Field]
    evidence: DirectionEvidence
    options: Options
    flaws: list[Doubt] = field(default_factory=list)
    """These say why the rows, which were left as they stand, may not be in order of time."""
    _days: DateColumn = field(default_factory=DateColumn)
    _is_backwards: bool | None = None
    _doubts: dict[str, str] = field(default_factory=dict)
    _ordered_by: str | None = None
    _last_count: str = ""
    _span: str = ""
    _kept: int = 0
    _cut_off: int = 0

    @property
    def affects_rows(self) -> bool:
        """Return whether a column or an option may reorder or cut the rows, or doubt them."""
        is_asked = self.options.period or self.options.newest_first
        may_be_doubted = self.evidence.long_periods or self.evidence.sign_of_reversal()
        return bool(self.columns or may_be_doubted or self.evidence.only_falls or is_asked)

    @property
    def counter(self) -> Field | None:
        """Return any column that shows the rows run backwards, unless the user says which way."""
        reversal = self.evidence.sign_of_reversal()
        if reversal is None or reversal.problem or self._is_direction_stated:
            return None
        return reversal.column

    @property
    def columns_followed(self) -> list[Field]:
        """List the columns that are read to the end of the log, for what they say of its order."""
        periods = [period.column for period in self.evidence.long_periods]
        return [*self.columns, *periods, *filter(None, [self.counter])]

    @property
    def quoted_column(self) -> Field | None:
        """Return the column by which a note can say what was kept, where there are no dates."""
        if self.columns or not self.options.needs_order:
            return None
        return self.evidence.unread_period

    @property
    def _is_direction_stated(self) -> bool:
        return self.options.newest_first is not None

    @property
    def notes(self) -> list[str]:
        done = []
        if self._ordered_by:
            done.append(f"Put the trials in order of time, oldest first, by {self._ordered_by}.")
        if self.options.period:
            done.append(self.options.period.note(self._kept, self._kept + self._cut_off))
        if done:
            done[-1] += f" {self._span or 'The cut went by the order of the rows.'}"
        return [*self._doubts.values(), *done]

    def with_times(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """Take each batch's dates apart, unless its source gave them as times."""
        above = {column.position: "" for column in self.columns}
        for batch in batches:
            if not len(batch.lines):
                yield batch
                continue
            times = dict(batch.times)
            for i in above.keys() & batch.columns.keys():
                times[i] = TimeCells.of_text(filled_down(batch.columns[i], above[i]))
            above |= {i: cells.text(-1) for i, cells in times.items()}
            if (fall := self.evidence.fall) and fall.column.position in batch.columns:
                self._last_count = batch.columns[fall.column.position].text(-1)
            for period in self.evidence.long_periods:
                if period.column.position in batch.columns:
                    period.extend(batch.columns[period.column.position])
            yield batch._replace(times=times)

    def arranged(self, batch: Batch, trials: Ints, devices: Ints | None) -> Arrangement:
        """Put the steps in order of time, and keep those within the period.

        `batch` has a row per step, and `trials` and `devices` give each one's trials and device.
        """
        found = self._in_order(batch)
        reversal = self.evidence.sign_of_reversal()
        if reversal and reversal.problem and not (self._is_direction_stated or self._is_backwards):
            self._cannot_order(reversal.column, reversal.problem)
        is_settled = (
            self.evidence.dates_sort or self.evidence.days_rise or self._is_direction_stated
        )
        if (falling := self.evidence.only_falls) and not (reversal or is_settled):
            cause = f"In column {falling}, the numbers only fall, so the newest row may be first."
            is_cut = bool(self.options.period)  # a cut may then have kept the wrong trials
            effect = Effect.WITHHOLD if is_cut else Effect.WARN
            self.flaws = [Doubt(f"{cause} {SAY_WHICH_WAY}", "", effect, is_about_order=not is_cut)]
        if (np.diff(found.steps) < 0).any():
            self._ordered_by = self._ordered_by or self._reason()
        own_devices = None if devices is None else devices[found.steps]
        found = found.take(
            self.options.period.covers(trials[found.steps], found.times, own_devices)
        )
        self._kept = int(trials[found.steps].sum())
        self._cut_off += int(trials.sum()) - self._kept
        self._span = self._span_of(found, batch) if len(found.steps) else ""
        return found

    def _span_of(self, kept: Arrangement, batch: Batch) -> str:
        """Say when the first and the last step were, so that a misreading can be seen."""
        ends = []
        for end in (0, -1):
            row = int(kept.steps[end])
            written = self._written(batch, row)
            understood = kept.times.text(end) if kept.times else None
            if not written:
                ends.append(f"row {batch.lines[row]:,}")
            elif understood is None:
                ends.append(quoted(written))
            elif _ISO_PADDING.sub("", written) == _ISO_PADDING.sub("", understood):
                ends.append(written)
            else:
                ends.append(f"{quoted(written)} (read as {understood})")
        is_plain = not (self.columns or self.quoted_column or self._ordered_by)
        return "" if is_plain else f"They run from {ends[0]} to {ends[1]}."

    def _written(self, batch: Batch, row: int) -> str:
        if self.quoted_column:
            return batch.columns[self.quoted_column.position].text(row)
        return " ".join(batch.times[column.position].text(row) for column in self.columns).strip()

    def _reason(self) -> str:
        if self.options.newest_first:
            return "--newest-first"
        return f"the falling numbers in column {self.counter}" if self.counter else "their dates"

    def _in_order(self, batch: Batch) -> Arrangement:
        """Order the rows by their dates or, if those do not settle it, by their direction alone."""
        found = self._readings(batch) if self.columns else None
        if fall := self.evidence.fall:
            self.evidence.counter_ends_higher |= fall.ends_higher(self._last_count)
        if found is None or not found.has_year:
            return self._by_direction_alone(found, len(batch.lines))
        is_read = ~np.isnat(found.choices[0])
        choices = self._choices(found, is_read)
        self.evidence.dates_sort |= bool(steps_of(found.choices[0]).any())
        self.evidence.dates_rise |= direction_of_dates(choices[0].instants) == 1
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

    def _choices(self, found: DateReadings, is_read: Bools) -> list[Times]:
        """List each way to read the rows' times. An unread row takes the time of the one above."""
        rows = slice(None) if is_read.all() else nearest_above(is_read)
        zones = None if np.isnat(found.zones[rows]).any() else found.zones[rows]
        choices = [Times(dates[rows], zones) for dates in found.choices]
        if self.options.period.has_dates or len(choices) == 1:
            return choices
        # A reading that leaves the log in order settles its order, though not its dates.
        return [times for times in choices if is_in_order(times.instants)] or choices

    def _sorted(self, times: Times) -> Arrangement:
        steps = oldest_first(times.instants, is_backwards=self._is_known_backwards)
        return Arrangement(steps, times.take(steps))

    @property
    def _is_known_backwards(self) -> bool:
        return bool(self.options.newest_first or self.counter or self._is_backwards)

    def _settle_direction(self, falls: bool) -> None:
        """Record whether the log runs backwards; refuse if a part was already cut as forwards."""
        if falls and self._is_backwards is False:
            raise InputError(
                "The log runs backwards, but its start hides that. Give --newest-first."
            )
        self._is_backwards = falls or self._is_known_backwards

    def _by_direction_alone(self, found: DateReadings | None, size: int) -> Arrangement:
        """Keep or reverse the rows' order, where no dates can sort them.

        Times of day, and days with no year, come round again, so they show only a direction.
        """
        if self.options.period.has_dates:
            raise InputError(
                "--since and --until need a date, with its year, on each row. Name its column "
                "with --dates, or keep the latest trials with --last."
            )
        direction = 1
        if found and found.format:
            choices = found.choices
            direction = (
                self._direction_of_days(choices)
                if found.format.has_day
                else direction_round_the_year(choices)
            )
            self.evidence.days_rise |= direction == 1 and bool(steps_of(choices[0]).any())
        self._settle_direction(direction == -1)
        rows = np.arange(size)
        return Arrangement(rows[::-1] if self._is_backwards else rows)

    def _direction_of_days(self, choices: list[Dates]) -> int:
        direction = direction_round_the_year(choices)
        if any(may_be_months_in_another_order(days, direction) for days in choices):
            example = quoted(self.columns[0].cells[0])
            problem = f"{example} may be a day, or a month and a year. {SAY_WHICH_WAY}"
            self._cannot_order(self.columns[0], problem)
            return 0
        if direction == 0:
            problem = "the days are out of order, and have no year to sort them by. Add it."
            self._cannot_order(self.columns[0], problem)
        return direction

    def _readings(self, batch: Batch) -> DateReadings | None:
        """Read the batch's dates, or return None if the columns say nothing that can be trusted."""
        column = self.columns[_DAYS]
        found = self._days.read(batch.times[column.position])
        is_unread = np.isnat(found.choices[0])
        if found.is_mixed and (len(found.choices) > 1 or is_unread.any()):
            where = f" at {self._cell(batch, _DAYS, is_unread)}" if is_unread.any() else ""
            problem = f"the dates are written in more than one way, and{where} {UNCLEAR_DAY}"
            self._cannot_order(column, problem)
            return None
        self._check_read(batch, _DAYS, is_unread, "a date. Write it like 2024-10-22.")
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

    def _with_clocks(self, found: DateReadings, batch: Batch) -> DateReadings:
        """Add the column of times of day to the dates, unless it seems to hold durations."""
        clocks = DateColumn().read(batch.times[self.columns[_CLOCKS].position])
        since_midnight = clocks.choices[0] - clocks.choices[0].astype("datetime64[D]")
        self._check_read(batch, _CLOCKS, np.isnat(since_midnight), "a time. Write it like 21:05.")
        days = [dates.astype("datetime64[D]") for dates in found.choices]
        steps = np.diff(since_midnight)[days[0][1:] == days[0][:-1]]
        steps = steps[~np.isnat(steps)].astype(np.int64)
        is_scattered = (
            np.count_nonzero(steps) >= _FEWEST_SCATTERED and direction_of_steps(steps) == 0
        )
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

    def _without_wrapped_clocks(self, found: DateReadings) -> DateReadings:
        """Drop times that pass noon or midnight unmarked, as they would sort the end first."""
        times = found.choices[0] - np.where(np.isnat(found.zones), _NO_TIME, found.zones)
        direction = direction_of_dates(times)
        if not _ends_before_it_starts(times, found.choices[0].astype("datetime64[D]"), direction):
            return found
        problem = (
            "a day's times end before they start, as if they passed noon or midnight unmarked. "
            "Write them in full, or give --dates the dates alone. To sort by the times as they "
            "are, name their columns with --dates."
        )
        self._cannot_tell(self.columns[-1], problem, "They were not used.")
        self._settle_direction(direction == -1)
        days = [dates.astype("datetime64[D]").astype(dates.dtype) for dates in found.choices]
        return found._replace(choices=days, has_clock=np.zeros(len(times), bool))

    def _check_read(self, batch: Batch, place: int, is_unread: Bools, wanted: str) -> None:
        if not is_unread.any():
            return
        problem = f"{self._cell(batch, place, is_unread)} cannot be read as {wanted}"
        column = self.columns[place]
        if not is_unread.all():
            self._cannot_tell(column, problem, "Such rows were kept beside their neighbours.")
        elif place == _CLOCKS:
            self._cannot_tell(column, problem, "They were not used.")
        else:
            self._cannot_order(column, f"{problem} {_OR_SAY_WHICH_WAY}")

    def _cell(self, batch: Batch, place: int, marked: Bools) -> str:
        row = int(marked.argmax())
        text = batch.times[self.columns[place].position].text(row)
        return f"{quoted(text)} in row {batch.lines[row]:,}"

    def _cannot_order(self, column: Field, problem: str) -> None:
        """Report that a column gives no order, unless the user's word on the direction will do."""
        if self._is_direction_stated and not (self.options.period.has_dates or self.options.dates):
            return
        self._cannot_tell(column, problem, "The trials were taken in the order of the rows.")
        self.flaws = [Doubt(f"In column {column}, {problem}", is_about_order=True)]

    def _cannot_tell(self, column: Field, problem: str, instead: str) -> None:
        """Refuse the table if an order or --dates was asked for, and otherwise note the problem."""
        message = f"In column {column}, {problem}"
        if self.options.needs_order or self.options.dates:
            raise InputError(message)
        self._doubts.setdefault(str(column), f"{message} {instead}")


def _ends_before_it_starts(times: Dates, days: Dates, direction: int) -> bool:
    """Return whether some day ends before it starts, though nearly all steps go in `direction`."""
    firsts = np.flatnonzero(np.append(True, days[1:] != days[:-1]))
    lasts = np.append(firsts[1:], len(days)) - 1
    return bool((direction * (times[lasts] - times[firsts]) < -_AN_HOUR).any())
