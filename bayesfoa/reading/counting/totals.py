"""This module parses cells as counts, and checks the totals that a table states for them."""

from collections.abc import Sequence

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import count_in, unclear_thousands
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.sheets.scan import UNCALCULATED
from bayesfoa.reading.sources.table import Batch, Table
from bayesfoa.tallies.doubts.outcome_sets import RECALCULATE
from bayesfoa.tallies.inputs.totals import FEWEST_IN_A_TOTAL

BLANK = -1
_INVALID = -2


def counts_in(batch: Batch, fields: Sequence[Field], table: Table) -> Ints:
    """Parse the counts into an array with a column per field, and `BLANK` for an empty cell."""
    columns = []
    for field in fields:
        cells = batch.columns[field.position]
        parsed = [count_in(text) if text else BLANK for text in cells.texts]
        numbers = np.array([_INVALID if n is None else n for n in parsed], dtype=np.int64)
        problem = f"is not a count. Write a whole number from 0 to {MAX_TRIALS:,}"
        if unclear := unclear_thousands(cells.texts, table.delimiter):
            problem = "may be a decimal or have a thousands separator. Write it with digits only"
            numbers = np.array([_INVALID * (text == unclear) for text in cells.texts])
        if (numbers == _INVALID).any():
            row = int(np.argmax(numbers[cells.codes] == _INVALID))
            if cells.text(row) == UNCALCULATED:
                problem = f"is not a count. {RECALCULATE.removesuffix('.')}"
            raise InputError(
                f"On {table.unit} {batch.lines[row]:,}, {quoted(cells.text(row))} in column "
                f"{field} {problem}."
            )
        columns.append(numbers[cells.codes])
    return np.column_stack(columns)


def check_total_rows(counts: Ints, is_total: Bools, lines: Ints, unit: str) -> None:
    """Refuse a total unless it sums all rows, or those up to the total before or after it."""
    places = np.flatnonzero(is_total).tolist()
    if not places:
        return
    running = np.cumsum(np.where(is_total[:, None], 0, counts.clip(0)), axis=0)
    marks = [np.zeros_like(running[0]), *running[places], running[-1]]
    for i, place in enumerate(places):
        stated, above, below = counts[place], marks[i + 1] - marks[i], marks[i + 2] - marks[i + 1]
        choices = [above if above.any() else running[-1], running[-1]]
        choices += [below] if places[0] == 0 else []
        if not any(((stated == sums) | (stated == BLANK)).all() for sums in choices):
            column = int(np.argmax((stated != choices[0]) & (stated != BLANK)))
            raise InputError(
                f"On {unit} {lines[place]:,}, the total is {stated[column]:,}, but the counts "
                f"add up to {choices[0][column]:,}. Correct the counts or the total."
            )


def subtotal_rows(counts: Ints) -> list[int]:
    """Find the rows that are, in every column, the sum of the two or more rows above them."""
    filled = counts.clip(0)
    is_sum = (filled.cumsum(axis=0) == 2 * filled).all(axis=1)
    is_sum &= filled.sum(axis=1) >= FEWEST_IN_A_TOTAL
    return (2 + np.flatnonzero(is_sum[2:])).tolist()


def increments(counts: Ints, groups: Ints, lines: Ints, unit: str) -> Ints:
    """Return what each row of running totals adds to the previous row of its device."""
    order = np.argsort(groups, kind="stable")
    steps = np.diff(counts[order], axis=0, prepend=0)
    starts = np.diff(groups[order], prepend=-1) != 0
    steps[starts] = counts[order][starts]
    steps = steps[np.argsort(order)]
    if (wrong := (steps < 0).any(axis=1)).any():
        raise InputError(
            f"On {unit} {lines[np.argmax(wrong)]:,}, a running total is missing or falls, or the "
            "successes rise by more than the trials. Correct it, pick one device with --where, "
            "or give --newest-first if the rows run backwards."
        )
    return steps
