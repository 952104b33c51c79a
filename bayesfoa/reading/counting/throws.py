"""This module adds up columns of dice into the sums thrown."""

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.throws import outcome_of_throw
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.counting.accumulator import CountAccumulator
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.sources.table import Batch, Column, coded


def sums_of_dice(batch: Batch, plan: Plan, options: Options, unit: str) -> Column:
    """Return the sum of each row's dice. A void mark on one die voids the throw."""
    allowed = {str(face + 1) for face in range(plan.faces or 0)} | options.ignored
    dice = [batch.columns[column.position] for column in plan.labels]
    for column, cells in zip(plan.labels, dice, strict=True):
        if not (is_allowed := cells.is_among(allowed)).all():
            row = int(np.argmin(is_allowed))
            raise InputError(
                f"On {unit} {batch.lines[row]:,}, {quoted(cells.text(row))} in column {column} is "
                f"not a face from 1 to {plan.faces}. Correct it, or leave a void throw out with "
                "--ignore."
            )
    throws = CountAccumulator()
    rows = throws.groups_of(dice)
    sums = coded([_outcome_of(list(map(key_of, x)), options) for x in throws.groups.index])
    return Column(sums.codes[rows], sums.texts)


def _outcome_of(keys: list[str], options: Options) -> str:
    void = [key for key in keys if key in options.ignored]
    return void[-1] if void else str(outcome_of_throw(map(int, keys), options.declaration.game))
