"""This module finds the rows that cannot be counted: summaries, and rows that lack a cell."""

from collections.abc import Callable
from dataclasses import dataclass
from string import digits

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.numerics.stable import Bools
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.table import Batch, Column

WordTest = Callable[[str], bool]


@dataclass(frozen=True)
class RowChecks:
    options: Options
    unit: str
    """This is what messages call a row of the source, such as "line"."""

    def rows_with_word(self, batch: Batch, position: int, is_wanted: WordTest) -> Bools:
        """Mark the rows whose cell passes `is_wanted`, unless it is a declared or ignored label."""
        cells = batch.columns[position]
        no_rows = np.zeros(len(cells.codes), bool)
        if _all_start_with_digits(cells):
            return no_rows
        labels = self.options.declared | self.options.ignored
        words = [text for text in cells.texts if not text[:1].isdigit() and is_wanted(text)]
        found = {word for word in words if key_of(word) not in labels}
        return cells.matches(found.__contains__) if found else no_rows

    def refuse_summary_rows(self, batch: Batch, position: int, marks_a_summary: WordTest) -> None:
        if position not in batch.columns:
            return
        is_summary = self.rows_with_word(batch, position, marks_a_summary)
        if is_summary.any():
            row = int(np.argmax(is_summary))
            raise InputError(
                f"On {self.unit} {batch.lines[row]:,}, "
                f"{quoted(batch.columns[position].text(row))} marks a summary row, which is not "
                "data. Delete the row, or put # before it."
            )

    def refuse_empty_cells(self, batch: Batch, column: Field, advice: str) -> None:
        cells = batch.columns[column.position]
        if "" in cells.texts:
            line = batch.lines[np.argmin(cells.matches(bool))]
            raise InputError(f"On {self.unit} {line:,}, column {column} is empty. {advice}.")


def _all_start_with_digits(cells: Column) -> bool:
    """Return whether every text starts with a digit.

    Only the first and last in sorted order are tested, as a million devices may be numbered.
    """
    ends = [min(cells.texts), max(cells.texts)] if cells.texts else []
    return all(text[:1] in tuple(digits) for text in ends)
