"""This module finds the columns that say when a row happened."""

import re
from collections.abc import Sequence

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.reading.time_words import names_a_time, names_another_time
from bayesfoa.reading.times.readings import is_in_order, readings_of, steps_of
from bayesfoa.reading.times.stamps import are_times_of_day
from bayesfoa.tallies.history import Dates

NEARLY_ALL = 0.9
_MOST_SLIPS = 4  # more cells than this that cannot be read are not slips of the pen
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
_FIGURES = re.compile(r"[0-9]{1,18}(:[0-9]{2}){0,2}(\.[0-9]+)?")
_DICE_OR_BALLS = re.compile(r"\d([-/.]\d){2}|\d{1,2}(-\d{1,2}){3,}")  # 3-1-4, 5-10-22-37
_HAS_A_YEAR = re.compile(r"(19|20)[0-9]{2}")
_UNIX_TIME = re.compile(r"1[0-9]{9}([0-9]{3}){0,3}(\.[0-9]+)?")  # from 2001 to 2033
_LONGEST_PLAIN_NUMBER = 11


def date_columns(sample: Sample, spare: Sequence[Field], options: Options) -> list[Field]:
    """Find a column of dates, one of times of day, or one of each in that order."""
    if options.dates:
        found = [sample.find(name, "dates") for name in options.dates]
    else:
        found = [field for field in spare if field.cells and _holds_dates(field)]
        found.sort(key=lambda field: not names_a_time(field.name))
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
    """Choose, of several columns of dates, the one that says when each trial took place."""
    dates = {field: _dates_in(field) for field in days}
    readable = [field for field in days if len(dates[field])] or days
    finest = max(readable, key=lambda field: len(np.unique(dates[field])))
    in_order = [field for field in days if direction_of_dates(dates[field]) != 0]
    if finest in in_order or not in_order:
        return finest
    if options.needs_order:
        raise InputError(
            f"The dates in columns {listed([finest, in_order[0]])} put the rows in different "
            "orders. Name the time of the trials with --dates."
        )
    return in_order[0]


def _dates_in(field: Field) -> Dates:
    """Return the dates that can be read, in a reading that puts them in order if any does."""
    choices = readings_of(field.cells).choices
    dates = max(choices, key=is_in_order)
    return dates[~np.isnat(dates)]


def _holds_times_of_day(field: Field) -> bool:
    return bool(are_times_of_day(field.cells).mean() >= 0.5)


def _holds_dates(field: Field) -> bool:
    """Return whether a column looks like dates.

    Bare numbers also need a name for a time, and must be Unix times or nearly in order.
    """
    if names_another_time(field.name) or _is_elapsed(field):
        return False
    if all(map(_DICE_OR_BALLS.fullmatch, field.cells)):
        return False
    if field.is_date_or_time:
        return True
    if not (names_a_time(field.name) or _may_spell_a_date(field.cells[0])):
        return False
    found = readings_of(field.cells)
    is_read = ~np.isnat(found.choices[0])
    if found.format and is_read.all():  # such as 20241101, which few other numbers would pass for
        return True
    if not names_a_time(field.name):
        return False
    if 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in field.cells) > len(field.cells):
        are_in_order = direction_of_steps(steps_of(found.choices[0])) != 0
        are_unix_times = all(map(_UNIX_TIME.fullmatch, field.cells))
        return is_read.mean() > 0.5 and (are_in_order or are_unix_times)
    return bool(is_read.mean() >= 0.5) or _is_meant_as_dates(field)


def _is_meant_as_dates(field: Field) -> bool:
    """Return whether unreadable figures are meant as dates: under `date`, or with a year.

    The name `time` is not enough, as it may head durations.
    """
    has_figures = any(re.search("[0-9]", cell) for cell in field.cells)
    is_named = "date" in field.name.casefold()
    return has_figures and (is_named or _may_spell_a_date(field.cells[0]))


def _is_elapsed(field: Field) -> bool:
    """Return whether a column holds elapsed time, as in `9900, 10000` or `23:55, 24:05`.

    Such figures are in order, but only some of them can be read as times.
    """
    if not all(_FIGURES.fullmatch(cell) for cell in field.cells):
        return False
    figures = [float(cell.replace(":", "")) for cell in field.cells]
    steps = np.diff(figures)
    are_in_order = (steps >= 0).all() or (steps <= 0).all()
    return bool(are_in_order) and len(field.cells) - len(_dates_in(field)) > _MOST_SLIPS


def _may_spell_a_date(cell: str) -> bool:
    """Return whether a cell may be a date under any name, like `01Nov2024` or `20241101080000`."""
    is_plain_number = _NUMBER.fullmatch(cell) and len(cell) <= _LONGEST_PLAIN_NUMBER
    return not is_plain_number and len(cell) > len("2024-11") and bool(_HAS_A_YEAR.search(cell))


def direction_of_dates(dates: Dates) -> int:
    """Return 1 if dates mostly rise, -1 if they mostly fall, and 0 if neither or all are equal."""
    steps = steps_of(dates)
    return direction_of_steps(steps) if steps.any() else 0


def direction_of_steps(steps: Ints) -> int:
    """Return 1 if nearly all steps other than 0 rise, -1 if nearly all fall, and otherwise 0."""
    moves = np.count_nonzero(steps)
    if (steps > 0).sum() >= NEARLY_ALL * moves:
        return 1
    return -1 if (steps < 0).sum() > NEARLY_ALL * moves else 0
