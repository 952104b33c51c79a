"""A counter that falls steadily shows that a log runs backwards.

Many things fall that count no trials, so only a column's name can make that certain.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bayesfoa.games.vocabulary import Role, words_of
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.times.columns import NEARLY_ALL, direction, is_of_another_time

_FEWEST_STEPS = 5  # so many falls in a row are seldom chance
_NAMES_A_COUNTER = frozenset(
    [
        *("id", "no", "nr", "num", "number", "seq", "gameid", "drawid"),
        *("draw", "spin", "game", "hand", "toss", "flip", "throw", "roll", "n"),
    ]
)
_NAMES_A_ROW = frozenset(["unnamed", "index", "row"])  # a table gets those afresh when it is saved
_NAMES_A_STOCK = re.compile(r"\b(rank|bank|balance|chips|credit|cash|money|tokens|lives|coins)")
_COUNTER = re.compile(r"(#|[A-Za-z]{1,3}-?)?([0-9]{1,18})")
_SAY_WHICH_WAY = (
    "Give --newest-first if the rows run backwards, or --no-newest-first if they run forwards."
)


class Fall(NamedTuple):
    """A column whose numbers fall steadily."""

    column: Field
    problem: str | None = None
    """Why that does not settle which way the rows run, and what would."""


def fall_among(columns: Sequence[Field], *, are_pieces: bool = False) -> Fall | None:
    """The column that says most about whether the rows run backwards, if any falls.

    The rows `are_pieces` in a table with a row of counts for each week or batch.
    """
    ways = {column: _way_of(column, are_pieces) for column in columns}
    falling = [column for column, way in ways.items() if way == -1]
    counters = [column for column in falling if _is_named_as_counter(column)]
    rising = [column for column, way in ways.items() if way == 1 and _is_named_as_counter(column)]
    if counters and rising:
        problem = f"the numbers fall, but those in column {rising[0]} rise. {_SAY_WHICH_WAY}"
        return Fall(counters[0], problem)
    if counters and _is_in_pages(counters[0]):
        return Fall(counters[0], "the numbers fall within blocks that rise. Sort the rows by it.")
    if counters:
        return Fall(counters[0])
    if falling and not rising:
        return Fall(falling[0], f"the numbers fall, as if they counted the rows. {_SAY_WHICH_WAY}")
    return None


def _is_named_as_counter(column: Field) -> bool:
    words = words_of(column.name)
    if _NAMES_A_ROW.intersection(words):
        return False
    return column.is_named(Role.POSITION) or bool(_NAMES_A_COUNTER.intersection(words))


def _counts_something_else(column: Field) -> bool:
    """As `remaining`, `credits` and `percent` do."""
    is_a_stock = _NAMES_A_STOCK.search(" ".join(words_of(column.name)))
    return bool(is_a_stock) or column.is_named(Role.ASIDE) or is_of_another_time(column)


def _way_of(column: Field, are_pieces: bool) -> int:
    """1 for what may be a counter and rises, -1 for one that falls, and 0 for any other column."""
    numbers = _numbers_in(column)
    if _counts_something_else(column) or 2 * len(numbers) < len(column.cells):
        return 0
    steps = np.diff(numbers)
    moves = steps[steps != 0]
    # A table may be sorted by any figure, and a temperature may drift. A counter counts each row.
    counts_rows = bool(len(steps)) and np.mean(np.abs(steps) == 1) > NEARLY_ALL
    numbers_pieces = are_pieces and column.is_named(Role.POSITION) and (np.abs(moves) == 1).all()
    if len(moves) < (1 if numbers_pieces else _FEWEST_STEPS):
        return 0
    return direction(moves) if counts_rows or _is_named_as_counter(column) else 0


def _is_in_pages(counter: Field) -> bool:
    """As in `3 2 1 6 5 4`. A counter that starts again with each session repeats its numbers."""
    numbers = _numbers_in(counter)
    return counter.is_unique and bool(numbers[-1] > numbers[0])


def _numbers_in(column: Field) -> Ints:
    """Those of `17`, `#17`, `G-17` or a stopwatch's `17:05`."""
    matches = (_COUNTER.fullmatch(cell.replace(":", "")) for cell in column.cells)
    numbers = [int(found[2]) for found in matches if found]
    return np.array(numbers or column.numbers, np.int64)
