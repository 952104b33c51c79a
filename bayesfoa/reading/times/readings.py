"""A column of dates has one format, which is applied to every cell. No cell is guessed by itself.

A format may leave open which number is the day. Then the column has several readings, and only
evidence from the whole of it can rule one out.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.reading.sources.table import coded
from bayesfoa.reading.times.days import NO_DAY, DayFormat, WrittenDay, day_of
from bayesfoa.reading.times.stamps import Spans, spans_of
from bayesfoa.reading.times.time_cells import TimeCells
from bayesfoa.tallies.history import Dates

_MOST_FORMATS = 2  # as when a log has moved to another program
_UNIX_EPOCH = np.datetime64("1970-01-01", "us")
_SERIAL_OF_UNIX_EPOCH = 25_569
# A bare number from 1927 to 2173 is a spreadsheet's day, and from 1973 to 2286 a Unix time.
_SERIAL_DAYS = (1e4, 1e5)
_UNIX_SECONDS = (1e8, 1e10)
_TICKS_IN_A_SECOND = (1, 1e3, 1e6, 1e9)


class DateReadings(NamedTuple):
    """This holds a column's dates in each way that it can be read, with NaT for unread rows."""

    choices: list[Dates]
    zones: Spans
    has_clock: Bools
    format: DayFormat | None
    """This is the commonest format. It is None for bare numbers, and if nothing can be read."""
    is_mixed: bool
    """This is true if the rows are not all written in one way."""

    @property
    def has_year(self) -> bool:
        return self.format is None or self.format.has_year


class DateColumn:
    """This reads a column of dates, in parts if it is long. What one part rules out stays out."""

    def __init__(self) -> None:
        self._orders: dict[DayFormat, list[str]] = {}

    def read(self, cells: TimeCells) -> DateReadings:
        stamps = cells.stamps
        days = [day_of(text) for text in stamps.days.texts]
        day_codes = stamps.days.codes[cells.codes]
        has_clock = stamps.has_clock[cells.codes]
        is_empty = np.array([not text for text in stamps.days.texts])[day_codes]
        has_day = ~is_empty | has_clock  # a time alone has one day for all
        dated = day_codes[has_day]
        self._find_formats(days, np.bincount(dated, minlength=len(days)).tolist())

        by_format = [self._dates(format, days, dated) for format in self._orders]
        tables = [
            np.fmin.reduce([np.full(len(days), NO_DAY), *each]) for each in product(*by_format)
        ]
        clocks = np.where(has_day, stamps.clocks[cells.codes], np.timedelta64("NaT", "us"))
        choices = [table[day_codes] + clocks for table in tables]
        is_mixed = len(self._orders) > 1 or self._has_both_conventions(days)
        format = next(iter(self._orders), None)
        found = DateReadings(choices, stamps.zones[cells.codes], has_clock, format, is_mixed)
        return _with_numbers(found, cells)

    def _find_formats(self, days: list[WrittenDay | None], rows: list[int]) -> None:
        sizes = Counter[DayFormat]()
        for day, size in zip(days, rows, strict=True):
            if day and size:
                sizes[day.format] += size
        for format, _ in sizes.most_common():
            first = next(iter(self._orders), format)
            is_alike = (format.has_year, format.has_day) == (first.has_year, first.has_day)
            if is_alike and len(self._orders) < _MOST_FORMATS:
                self._orders.setdefault(format, list(format.orders))

    def _dates(self, format: DayFormat, days: list[WrittenDay | None], rows: Ints) -> list[Dates]:
        """Return the date of each distinct day of one format, in each order still possible."""
        by_order = {order: _dates_in_order(format, order, days) for order in self._orders[format]}
        unread = {order: np.isnat(dates).sum() for order, dates in by_order.items()}
        by_order = {x: dates for x, dates in by_order.items() if unread[x] == min(unread.values())}
        if format.mark == "." and "dmy" in by_order:  # dots always follow the day
            by_order.pop("mdy", None)
        if "ymd" in by_order and len(by_order) > 1:
            in_rows = {order: dates[rows] for order, dates in by_order.items()}
            by_order = {order: by_order[order] for order in _by_place_of_year(in_rows, format)}
        self._orders[format] = list(by_order)
        return list({dates.tobytes(): dates for dates in by_order.values()}.values())

    def _has_both_conventions(self, days: list[WrittenDay | None]) -> bool:
        """Return whether one cell can only have its day first, and another only its month."""
        firsts = set()
        for day in days:
            if day and {"dmy", "mdy"} <= set(day.format.orders) and day.format in self._orders:
                firsts.add(tuple(not np.isnat(day.date(order)) for order in ("dmy", "mdy")))
        return {(True, False), (False, True)} <= firsts


def readings_of(texts: Sequence[str]) -> DateReadings:
    """Read a few cells as a column of their own."""
    return DateColumn().read(TimeCells.of_text(coded(texts)))


def _dates_in_order(format: DayFormat, order: str, days: list[WrittenDay | None]) -> Dates:
    return np.array([day.date(order) if day and day.format == format else NO_DAY for day in days])


def _by_place_of_year(by_order: dict[str, Dates], format: DayFormat) -> list[str]:
    """Return the orders that remain possible for dates such as `24-11-01`.

    Most people write the year last, and reading days as years spreads a log over decades. So the
    year is taken to be first only if that both draws the log together and alone puts it in order.
    If just one of those holds, the question stays open.
    """
    read = {order: dates[~np.isnat(dates)] for order, dates in by_order.items()}
    year_first = read.pop("ymd")
    if not len(year_first):
        return list(read)
    span = np.ptp(year_first)
    shortest_other = min(np.ptp(dates) for dates in read.values())
    is_closer = span < shortest_other or (span == shortest_other and format.mark == "-")
    alone_is_in_order = is_in_order(year_first) and not any(map(is_in_order, read.values()))
    if is_closer and alone_is_in_order:
        return ["ymd"]
    return list(by_order) if is_closer or alone_is_in_order else list(read)


def _with_numbers(found: DateReadings, cells: TimeCells) -> DateReadings:
    """Read bare numbers as dates. Among dates in text, they count only if they keep the order."""
    stamps = cells.stamps
    if np.isnan(stamps.numbers).all():
        return found
    as_dates = _dates_of_numbers(stamps.numbers)[cells.codes]
    is_number = ~np.isnat(as_dates)
    if not is_number.any() or not found.has_year:
        return found
    choices = [np.where(is_number, as_dates, dates) for dates in found.choices]
    if found.format and not any(map(is_in_order, choices)):
        return found
    is_whole_day = (stamps.numbers < _SERIAL_DAYS[1]) & (stamps.numbers == stamps.numbers.round())
    has_clock = found.has_clock | (is_number & ~is_whole_day[cells.codes])
    is_unix = is_number & (stamps.numbers >= _UNIX_SECONDS[0])[cells.codes]
    zones = np.where(is_unix, np.timedelta64(0, "us"), found.zones)
    return found._replace(choices=choices, has_clock=has_clock, zones=zones)


def _dates_of_numbers(numbers: Floats) -> Dates:
    """Convert a spreadsheet's serial days or Unix times, in the one unit that suits most."""
    choices = [_within(numbers / ticks, _UNIX_SECONDS) for ticks in _TICKS_IN_A_SECOND]
    # A spreadsheet's fraction of a day is a whole second, but for rounding.
    choices.append(np.round((_within(numbers, _SERIAL_DAYS) - _SERIAL_OF_UNIX_EPOCH) * 86_400))
    seconds = min(choices, key=lambda values: int(np.isnan(values).sum()))
    return np.asarray(_UNIX_EPOCH + spans_of(seconds))


def _within(values: Floats, ends: tuple[float, float]) -> Floats:
    return np.where((values >= ends[0]) & (values < ends[1]), values, np.nan)


def is_in_order(dates: Dates) -> bool:
    """Return whether the dates run forwards or backwards, leaving out any that are unread."""
    steps = steps_of(dates)
    return bool((steps >= 0).all() or (steps <= 0).all())


def steps_of(dates: Dates) -> Ints:
    """Return the step from each date that can be read to the next, in microseconds."""
    is_unread = np.isnat(dates)
    read = dates[~is_unread] if is_unread.any() else dates
    ticks: Ints = np.asarray(read, "datetime64[us]").view("int64")
    return np.diff(ticks)
