"""A counter that falls steadily shows that a log runs backwards.

Many things fall that count no trials, so only a column's name can make that certain.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bayesfoa.games.vocabulary import Role
from bayesfoa.numerics.stable import Floats
from bayesfoa.reading.cells import count_in
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.time_words import names_a_counter, names_a_stock, names_another_time
from bayesfoa.reading.times.columns import NEARLY_ALL, direction_of_steps

_FEWEST_STEPS = 5  # so many falls in a row are seldom chance
_COUNT = re.compile(r"(?:#|[^\W\d_]{1,12}[ _#-]{0,2})?([0-9]{1,25}(?:\.[0-9]{1,9})?)")
SAY_WHICH_WAY = (
    "Give --newest-first if the rows run backwards, or --no-newest-first if they run forwards."
)
IN_PAGES = "the numbers fall within blocks that rise. Sort the rows from oldest to newest."


class FallingColumn(NamedTuple):
    """This records a column whose numbers fall steadily."""

    column: Field
    problem: str | None = None
    """If the fall does not settle which way the rows run, this says why and what would."""

    def ends_higher(self, last_cell: str) -> bool:
        """Return whether the column ends above its start, as `3 2 1 6 5 4` does.

        A counter that starts again with each session does not.
        """
        last = _number_in(last_cell)
        return last is not None and last > _numbers_in(self.column)[0]


def falling_column_among(
    columns: Sequence[Field], *, are_pieces: bool = False
) -> FallingColumn | None:
    """Find the falling column that says most about whether the rows run backwards, if any.

    The rows `are_pieces` in a table with a row of counts for each week or batch.
    """
    falling = [column for column in columns if _direction_of_counter(column) == -1]
    if not falling:
        return None
    rising = rising_counters(columns)
    counters = [
        column
        for column in falling
        if names_a_counter(column.name) and (are_pieces or len(_moves(column)) >= _FEWEST_STEPS)
    ]
    if counters and rising:
        return FallingColumn(counters[0], _conflict_with(rising))
    if counters:
        return FallingColumn(counters[0])
    if not rising:
        return FallingColumn(
            falling[0], f"the numbers fall, as if they counted the rows. {SAY_WHICH_WAY}"
        )
    return None


def number_that_only_falls(columns: Sequence[Field]) -> Field | None:
    """Find a column that may be a time, whatever it is called. A stock would sometimes rise."""
    moves = {column: _moves(column) for column in columns if not _counts_something_else(column)}
    falling = [x for x, own in moves.items() if len(own) >= _FEWEST_STEPS and (own < 0).all()]
    return falling[0] if falling and not rising_counters(columns) else None


def counter_in_falling_pages(columns: Sequence[Field]) -> Field | None:
    """Find a counter such as `4 5 6 1 2 3`, whose pages were pasted with the newest first."""
    rising = rising_counters([column for column in columns if column.is_unique])
    return next(filter(_second_page_leads_to_first, rising), None)


def _second_page_leads_to_first(column: Field) -> bool:
    """A counter that starts again with each session falls too, but its runs do not join up."""
    numbers, moves = _numbers_in(column), _moves(column)
    page_ends = [*np.flatnonzero(moves < 0).tolist(), len(numbers) - 1]
    return len(page_ends) > 1 and 0 < numbers[0] - numbers[page_ends[1]] <= _usual_step(moves)


def _usual_step(moves: Floats) -> float:
    return float(np.quantile(moves, NEARLY_ALL))


def rising_counters(columns: Sequence[Field]) -> list[Field]:
    named = [column for column in columns if names_a_counter(column.name)]
    return [column for column in named if _direction_of_counter(column) == 1]


def _conflict_with(rising: list[Field]) -> str:
    """Say why a falling counter does not settle the direction, as others rise.

    A `session` that rises beside a `spin` that falls leaves neither direction right.
    """
    if not all(column.is_unique for column in rising):
        return IN_PAGES
    return f"the numbers fall, but those in column {rising[0]} rise. {SAY_WHICH_WAY}"


def _counts_something_else(column: Field) -> bool:
    """Return whether a name such as `remaining`, `credits` or `percent` rules out a counter."""
    name = column.name
    return names_a_stock(name) or names_another_time(name) or column.is_named(Role.ASIDE)


def _direction_of_counter(column: Field) -> int:
    """Return 1 for a possible counter that rises, -1 for one that falls, and otherwise 0."""
    if _counts_something_else(column):
        return 0
    moves = _moves(column)
    if not len(moves):
        return 0
    by_one = int((np.abs(moves) == 1).sum())
    if len(moves) < _FEWEST_STEPS:  # as in a few weeks or sessions
        may_count = column.is_named(Role.POSITION) and by_one == len(moves)
    else:
        # A table may be sorted by any figure, and a temperature may drift. A counter counts rows.
        counts_rows = by_one > NEARLY_ALL * (len(column.cells) - 1)
        is_a_stopwatch = ":" in column.cells[0]
        may_count = counts_rows or is_a_stopwatch or names_a_counter(column.name)
    return direction_of_steps(np.sign(moves).astype(np.int64)) if may_count else 0


def _moves(column: Field) -> Floats:
    """Return the steps between differing numbers, or none if the column is not mostly numbers."""
    numbers = _numbers_in(column)
    if 2 * len(numbers) < len(column.cells):
        return np.zeros(0)
    return np.array(
        [float(after - before) for before, after in pairwise(numbers) if after != before]
    )


def _numbers_in(column: Field) -> list[Decimal]:
    return [number for number in map(_number_in, column.cells) if number is not None]


def _number_in(cell: str) -> Decimal | None:
    """Parse the number in `17`, `#17`, `Round 17` or a stopwatch's `17:05.2`.

    It is a Decimal, as an id can have too many digits for a float.
    """
    found = _COUNT.fullmatch(cell.replace(":", ""))
    number = found[1] if found else count_in(cell)
    return None if number is None else Decimal(number)
