"""Which columns say when a row happened, or which way a log runs."""

import re
from collections.abc import Sequence

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.vocabulary import Role, words_of
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.reading.sources.table import coded
from bayesfoa.reading.times.readings import DateColumn, is_in_order, steps_of
from bayesfoa.reading.times.stamps import are_times_of_day
from bayesfoa.tallies.history import Dates

NEARLY_ALL = 0.9
_FEWEST_STEPS = 5  # so many falls in a row are seldom chance
_NAMES_A_TIME = frozenset(
    ["date", "time", "timestamp", "datetime", "ts", "when", "created", "epoch", "unix"]
)
_NAMES_A_COUNTER = frozenset(
    ["id", "no", "nr", "num", "number", "seq", "draw", "spin", "game", "hand", "gameid", "drawid"]
)
_NAMES_A_ROW = frozenset(["unnamed", "index", "row"])
_SAYS_NOTHING_OF_TIME = re.compile(
    r"(?i)left|remain|to.?(go|end)|countdown|ago|birth|dob|rank"
    r"|bank|balance|chips|credit|cash|money|tokens|lives|coins"
)
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
_COUNTER = re.compile(r"(#|[A-Za-z]{1,3}-?)?([0-9]{1,18})")
_HAS_A_YEAR = re.compile(r"(19|20)[0-9]{2}")
_LONGEST_PLAIN_NUMBER = 11


def date_columns(sample: Sample, spare: Sequence[Field], options: Options) -> list[Field]:
    """A column of dates, one of times of day, or one of each in that order."""
    if options.dates:
        found = [sample.find(name, "dates") for name in options.dates]
    else:
        found = [field for field in spare if field.cells and _holds_dates(field)]
        found.sort(key=lambda field: not _is_named_for_time(field))
    times = [field for field in found if field.cells and _holds_times_of_day(field)]
    days = [field for field in found if field not in times]
    if options.dates and (len(days) > 1 or len(times) > 1):
        raise InputError(
            "--dates takes one column of whole dates, and at most one more with times of day. "
            f"Join {listed(found)} into one column like 2024-10-22, or leave --dates out and, "
            "if the log runs backwards, give --newest-first."
        )
    if len(days) > 1:
        days = [_finest_in_order(days, options)]
    return days + times[:1]


def _finest_in_order(days: list[Field], options: Options) -> Field:
    """Of several columns of dates, the one that says when each trial was."""
    dates = {field: _dates_in(field) for field in days}
    readable = [field for field in days if len(dates[field])] or days
    finest = max(readable, key=lambda field: len(np.unique(dates[field])))
    in_order = [field for field in days if way_of(dates[field]) != 0]
    if finest in in_order or not in_order:
        return finest
    if options.needs_order:
        raise InputError(
            f"The dates in columns {listed([finest, in_order[0]])} put the rows in different "
            "orders. Name the time of the trials with --dates."
        )
    return in_order[0]


def _dates_in(field: Field) -> Dates:
    """Those that can be read, in a reading that is in order if any is."""
    choices = DateColumn().read(coded(field.cells)).choices
    dates = max(choices, key=is_in_order)
    return dates[~np.isnat(dates)]


def _is_named_for_time(field: Field) -> bool:
    return not _NAMES_A_TIME.isdisjoint(words_of(field.name))


def _holds_times_of_day(field: Field) -> bool:
    return bool(are_times_of_day(field.cells).mean() >= 0.5)


def _holds_dates(field: Field) -> bool:
    """By their look. Bare numbers need a name for them too, and must be nearly in order."""
    if _SAYS_NOTHING_OF_TIME.search(field.name):
        return False
    if field.is_moment:
        return True
    if not (_is_named_for_time(field) or _may_spell_a_date(field.cells[0])):
        return False
    found = DateColumn().read(coded(field.cells))
    is_read = ~np.isnat(found.choices[0])
    if found.format and is_read.all():  # such as 20241101, which few other numbers would pass for
        return True
    if not _is_named_for_time(field):
        return False
    if 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in field.cells) > len(field.cells):
        return is_read.mean() > 0.5 and direction(steps_of(found.choices[0])) != 0
    # Under `date`, figures that cannot be read are still meant as dates. `time` may be a duration.
    has_figures = any(re.search("[0-9]", cell) for cell in field.cells)
    return bool(is_read.mean() >= 0.5) or (has_figures and "date" in field.name.casefold())


def _may_spell_a_date(cell: str) -> bool:
    """As `01Nov2024` and `20241101080000` do, whatever their column is called."""
    is_plain_number = _NUMBER.fullmatch(cell) and len(cell) <= _LONGEST_PLAIN_NUMBER
    return not is_plain_number and len(cell) > len("2024-11") and bool(_HAS_A_YEAR.search(cell))


def way_of(dates: Dates) -> int:
    """The direction of some dates, which is 0 too if they are all the same."""
    steps = steps_of(dates)
    return direction(steps) if steps.any() else 0


def direction(steps: Ints) -> int:
    """1 if nearly all steps that go anywhere rise, -1 if nearly all fall, and else 0."""
    moves = np.count_nonzero(steps)
    if (steps > 0).sum() >= NEARLY_ALL * moves:
        return 1
    return -1 if (steps < 0).sum() > NEARLY_ALL * moves else 0


def falling_counter(spare: Sequence[Field]) -> Field | None:
    """A column such as `draw_id` that falls steadily, and so shows that the log runs backwards.

    Beside a counter that rises, it counts something down instead.
    """
    ways = {field: _way_of_counter(field) for field in spare}
    # Rows are numbered afresh when a table is saved, whichever way it runs.
    if any(way == 1 and _is_named_as_counter(field) for field, way in ways.items()):
        return None
    return next((field for field, way in ways.items() if way == -1), None)


def _is_named_as_counter(field: Field) -> bool:
    words = words_of(field.name)
    if _NAMES_A_ROW.intersection(words):
        return False
    return field.is_named(Role.POSITION) or bool(_NAMES_A_COUNTER.intersection(words))


def _way_of_counter(field: Field) -> int:
    """1 for a counter that rises, -1 for one that falls, and 0 for any other column."""
    if field.is_named(Role.ASIDE) or _SAYS_NOTHING_OF_TIME.search(field.name):
        return 0
    numbers = [int(found[2]) for found in map(_COUNTER.fullmatch, field.cells) if found]
    numbers = numbers or field.numbers
    if 2 * len(numbers) < len(field.cells):
        return 0
    steps = np.diff(np.array(numbers, np.int64))
    moves = steps[steps != 0]
    if len(moves) < _FEWEST_STEPS:
        return 0
    # A table may be sorted by any figure. A counter steps by one, or is named as one.
    steps_by_one = np.mean(np.abs(moves) == 1) > NEARLY_ALL
    return direction(moves) if steps_by_one or _is_named_as_counter(field) else 0
