"""This module judges which way the rows run, where no dates settle it.

There will always be a way to write a week or a month that cannot be read. So a column that only
seems to be about time is evidence too: that the order is unknown, unless it plainly goes forwards.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, permutations
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import quoted
from bayesfoa.games.vocabulary import Role
from bayesfoa.numerics.stable import Floats
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.table import SAMPLE_ROWS, Column
from bayesfoa.reading.time_words import names_a_period, names_another_time
from bayesfoa.reading.times.columns import NEARLY_ALL, direction_of_steps
from bayesfoa.reading.times.counters import (
    IN_PAGES,
    SAY_WHICH_WAY,
    FallingColumn,
    rising_counters,
)
from bayesfoa.reading.times.days import MONTHS
from bayesfoa.reading.times.readings import steps_of
from bayesfoa.tallies.history import Dates

_TOKEN = re.compile(r"[0-9]{1,15}|[^\W\d_]+")
_YEAR = re.compile(r"(?<![0-9.])(19|20)[0-9]{2}(?![0-9])")
_ONE_NUMBER = re.compile(r"[-+]?[0-9.,]+")
_MEASURE = re.compile(r"([-+]?[0-9]{1,15}[.,][0-9]+) ?[^\W\d_]*")
_LONG_NUMBER = re.compile(r"[0-9]{5}")
_IN_FALLING_PAGES = (
    "the numbers rise within blocks that fall. Sort the rows from oldest to newest, or give "
    "--no-newest-first if they are so already."
)
_MOST_FIGURES = 4
_LONGEST_PERIOD = 40  # a longer cell is a remark
_HALF_A_YEAR = np.timedelta64(183, "D").astype("timedelta64[us]").astype(np.int64)


class SignOfReversal(NamedTuple):
    """A column shows that the rows run backwards or, if it has a problem, that they may."""

    column: Field
    problem: str | None = None


class LongPeriod:
    """This follows a column of periods to the table's end, as the first outlasts the sample."""

    def __init__(self, column: Field, sampled_columns: Sequence[Field]) -> None:
        self.column = column
        self._sampled_columns = sampled_columns
        self._periods: list[str] = []

    def extend(self, cells: Column) -> None:
        """Record each change of period in the column's next cells."""
        changes = np.flatnonzero(np.diff(cells.codes.astype(np.int64), prepend=-1))
        room = max(SAMPLE_ROWS - len(self._periods), 0)
        self._periods += filter(None, map(cells.text, changes[:room].tolist()))

    @property
    def leaves_order_unknown(self) -> bool:
        return _leaves_order_unknown(self._periods, self._sampled_columns)


@dataclass
class DirectionEvidence:
    """This holds all that was seen of the rows' direction. Later parts of a log only add to it."""

    fall: FallingColumn | None
    unread_period: Field | None
    counter_in_falling_pages: Field | None
    long_periods: list[LongPeriod]
    only_falls: Field | None
    """This is too faint a sign to refuse a table for, as much that falls is no time."""
    dates_sort: bool = False
    """This is true if there are dates with a year, and they differ."""
    dates_rise: bool = False
    days_rise: bool = False
    """This is true if days that are written without a year go forwards."""
    counter_ends_higher: bool = False

    def sign_of_reversal(self) -> SignOfReversal | None:
        """Judge the evidence. None means that nothing speaks against the rows' own order."""
        if self.days_rise:
            return None
        if self.fall and self.fall.problem:
            return None if self.dates_rise else SignOfReversal(*self.fall)
        if self.fall:
            # Dates put pages in order, and the counter then orders the rows of each day.
            is_in_pages = self.counter_ends_higher and not self.dates_sort
            return SignOfReversal(self.fall.column, IN_PAGES if is_in_pages else None)
        if self.counter_in_falling_pages and not self.dates_sort:
            return SignOfReversal(self.counter_in_falling_pages, _IN_FALLING_PAGES)
        late = (long.column for long in self.long_periods if long.leaves_order_unknown)
        period = self.unread_period or next(late, None)
        if period and not self.dates_sort:
            example = quoted(period.cells[0])
            problem = f"{example} seems to be a time, but cannot be read in just one way."
            return SignOfReversal(period, f"{problem} {SAY_WHICH_WAY}")
        return None


def unread_period_among(columns: Sequence[Field]) -> Field | None:
    """Find a column that is not dates, but seems to be about time and leaves the order unknown."""
    periods = [column for column in columns if len(column.keys) > 1 and _seems_a_period(column)]
    return next((x for x in periods if _leaves_order_unknown(x.cells, columns)), None)


def long_periods_among(columns: Sequence[Field]) -> list[LongPeriod]:
    periods = [column for column in columns if len(column.keys) == 1 and _seems_a_period(column)]
    return [LongPeriod(column, columns) for column in periods]


def _leaves_order_unknown(periods: list[str], columns: Sequence[Field]) -> bool:
    direction = _direction_of_periods(periods)
    return direction == -1 or (direction == 0 and not rising_counters(columns))


def _seems_a_period(column: Field) -> bool:
    if names_another_time(column.name):
        return False
    if names_a_period(column.name):
        return True
    if column.is_named(Role.DEVICE, Role.OWNER, Role.ASIDE):  # such as a coin, `1999 dime`
        return False
    # The rows of one period stand together, unlike those of a caller named April.
    is_in_blocks = len(list(groupby(column.cells))) == len(set(column.cells))
    alike = sum(map(_looks_like_a_period, column.cells)) if is_in_blocks else 0
    return alike > NEARLY_ALL * len(column.cells)


def _looks_like_a_period(cell: str) -> bool:
    if len(cell) > _LONGEST_PERIOD or _ONE_NUMBER.fullmatch(cell) or _LONG_NUMBER.search(cell):
        return False
    return bool(_YEAR.search(cell)) or _names_a_month(cell)


def _names_a_month(cell: str) -> bool:
    return not MONTHS.keys().isdisjoint(_TOKEN.findall(cell.casefold()))


def _direction_of_periods(cells: list[str]) -> int | None:
    """Return 1 if the periods go forwards, -1 if backwards, and 0 if that is unknown.

    Give None for what has no direction to know, such as weekdays, or one figure that wanders.
    """
    rows = [figures for figures in map(_figures_in, cells) if figures]
    if 2 * len(rows) <= len(cells):
        return None
    if len(set(map(len, rows))) > 1:
        return 0
    figures = np.array(rows, float).T
    steps = [own for own in np.diff(figures) if own.any()]
    if not steps:
        return None
    if len(figures) > 1:
        return _direction_in_every_ranking(steps, figures)
    if _names_a_month(cells[0]):
        # January follows December.
        return direction_of_steps(((steps[0] + 6) % 12 - 6).astype(np.int64))
    return _strict_direction(steps[0]) or None


def _direction_in_every_ranking(steps: list[Floats], figures: Floats) -> int:
    """Find the direction of periods like `Q3 23`, trying each figure as the most significant."""
    if len(steps) > _MOST_FIGURES:
        return 0
    years = [np.diff(own) for own in figures if ((own >= 1900) & (own < 2100)).all()]
    directions = set()
    for ranking in permutations(steps):
        ranked = np.array([*years, *ranking])
        first_to_move = (ranked != 0).argmax(axis=0)
        directions.add(_strict_direction(ranked[first_to_move, np.arange(ranked.shape[1])]))
    return sum(directions)


def _figures_in(cell: str) -> list[float]:
    """List a cell's numbers, among which a month's name counts."""
    if measure := _MEASURE.fullmatch(cell):
        return [float(measure[1].replace(",", "."))]
    tokens = _TOKEN.findall(cell.casefold())
    return [MONTHS[x] if x in MONTHS else int(x) for x in tokens if x in MONTHS or x.isdecimal()]


def _strict_direction(steps: Floats) -> int:
    return int((steps >= 0).all()) - int((steps <= 0).all())


def direction_round_the_year(choices: list[Dates]) -> int:
    """Return the direction of days with no year: 1, -1, or 0 if it is unclear or disputed."""
    steps = [steps_of(dates) for dates in choices]
    directions = {
        direction_of_steps((own + _HALF_A_YEAR) % (2 * _HALF_A_YEAR) - _HALF_A_YEAR)
        for own in steps
    }
    return sum(directions)


def may_be_months_in_another_order(days: Dates, direction: int) -> bool:
    """Return whether days like `Nov-24` may be months with years, not all in one `direction`."""
    days = days[~np.isnat(days)].astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    month_steps = np.diff(months).astype(float)
    year_steps = np.diff(days - months).astype(float)
    # From one day to the next the number changes. From one month to the next it seldom does.
    same_year = np.count_nonzero(month_steps[year_steps == 0])
    if same_year <= np.count_nonzero(year_steps):
        return False
    return _strict_direction(12 * year_steps + month_steps) != direction
