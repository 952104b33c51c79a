"""Which columns say when a row happened, or which way a log runs."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.vocabulary import Role
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.reading.sources.table import coded
from bayesfoa.reading.times.readings import DateColumn
from bayesfoa.reading.times.stamps import are_times_of_day

NEARLY_ALL = 0.9
_FEWEST_STEPS = 5  # so many falls in a row are seldom chance
_NAMES = re.compile(r"(?i)(^|[^a-z])(date|time|timestamp|datetime)($|[^a-z])")
_NAMES_A_COUNTER = re.compile(r"(?i:(^|[^a-z])(id|no|nr|num|number|seq)($|[^a-z]))|[a-z]I[dD]$")
_COUNTS_DOWN = re.compile(r"(?i)left|remain|to.?go|countdown|ago|bank|balance|chips|rank")
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")


def date_columns(sample: Sample, spare: Sequence[Field], options: Options) -> list[Field]:
    """A column of dates, one of times of day, or one of each in that order."""
    if options.dates:
        found = [sample.find(name, "dates") for name in options.dates]
    else:
        found = [field for field in spare if field.cells and _holds_dates(field)]
        found.sort(key=lambda field: not _NAMES.search(field.name))
    times = [field for field in found if field.cells and _holds_times_of_day(field)]
    days = [field for field in found if field not in times]
    if options.dates and (len(days) > 1 or len(times) > 1):
        raise InputError(
            "--dates takes one column of whole dates, and at most one more with times of day. "
            f"Join {listed(found)} into one column like 2024-10-22, or leave --dates out and, "
            "if the log runs backwards, give --newest-first."
        )
    return days[:1] + times[:1]


def _holds_times_of_day(field: Field) -> bool:
    return bool(are_times_of_day(field.cells).mean() >= 0.5)


def _holds_dates(field: Field) -> bool:
    """By their look. Bare numbers need a name for them too, and must be nearly in order."""
    if field.is_moment:
        return True
    if not _NAMES.search(field.name):
        return False
    found = DateColumn().read(coded(field.cells))
    dates = found.choices[0]
    is_read = ~np.isnat(dates)
    if found.format and is_read.all():  # such as 20241101, which few other numbers would pass for
        return True
    if 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in field.cells) > len(field.cells):
        return is_read.mean() > 0.5 and direction(np.diff(dates[is_read]).astype(np.int64)) != 0
    # Under `date`, figures that cannot be read are still meant as dates. `time` may be a duration.
    has_figures = any(re.search("[0-9]", cell) for cell in field.cells)
    return bool(is_read.mean() >= 0.5) or (has_figures and "date" in field.name.casefold())


def direction(steps: Ints) -> int:
    """1 if nearly all steps that go anywhere rise, -1 if nearly all fall, and else 0."""
    moves = np.count_nonzero(steps)
    if (steps > 0).sum() >= NEARLY_ALL * moves:
        return 1
    return -1 if (steps < 0).sum() > NEARLY_ALL * moves else 0


def falling_counter(spare: Sequence[Field]) -> Field | None:
    """A column such as `draw_id` that falls steadily, and so shows that the log runs backwards."""
    return next(filter(_is_falling_counter, spare), None)


def _is_falling_counter(field: Field) -> bool:
    if not field.is_numeric or field.is_named(Role.ASIDE) or _COUNTS_DOWN.search(field.name):
        return False
    steps = np.array([after - before for before, after in pairwise(field.numbers)], np.int64)
    moves = steps[steps != 0]
    if len(moves) < _FEWEST_STEPS or direction(moves) != -1:
        return False
    # A table may be sorted by any figure. A counter steps by one, or is named as one.
    is_named = field.is_named(Role.POSITION) or _NAMES_A_COUNTER.search(field.name) is not None
    return is_named or bool(np.mean(moves == -1) > NEARLY_ALL)
