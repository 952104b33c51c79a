"""This module picks the rows that --where asks for, unless that would fake a bias."""

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Bools
from bayesfoa.reading.counting.dependence import CrossTable
from bayesfoa.reading.counting.setup import CountingSetup
from bayesfoa.reading.sources.table import Batch


class RowSelection:
    """A selection applies --where by batch, and checks at the end that doing so was sound."""

    def __init__(self, setup: CountingSetup) -> None:
        self._setup = setup
        self._cross_tables = {column: CrossTable() for column in setup.selectors}
        self.rows_kept = 0
        self.rows_left_out = 0

    def cross_tabulate(self, batch: Batch, weight: int) -> None:
        """Count the outcomes beside each value of --where or --by, before any row is left out."""
        for column, table in self._cross_tables.items():
            for labels in self._setup.plan.labels:
                table.add(batch.columns[column.position], batch.columns[labels.position], weight)

    def select(self, batch: Batch) -> Bools:
        """Mark the rows that meet every condition of --where."""
        is_kept = np.ones(len(batch.lines), dtype=bool)
        for column, values in self._setup.where.items():
            is_kept &= batch.columns[column.position].is_among(values)
        kept = int(np.count_nonzero(is_kept))
        self.rows_kept += kept
        self.rows_left_out += len(is_kept) - kept
        return is_kept

    def refuse_if_unsound(self) -> None:
        self._refuse_selection_on_outcome()
        self._refuse_selection_of_nothing()

    def _refuse_selection_on_outcome(self) -> None:
        setup = self._setup
        # The faces of single dice are not the declared sums.
        options = setup.options.undeclared() if setup.plan.faces else setup.options
        for column, table in self._cross_tables.items():
            if table.follows_outcome(column, options):
                option = "--where" if column in setup.where else "--by"
                raise InputError(
                    f"Column {column} follows from the outcome, so {option} would select on the "
                    "outcome itself, and make a fair device look biased. Leave it out of "
                    f"{option}. (If it really names devices, head it 'device'.)"
                )

    def _refuse_selection_of_nothing(self) -> None:
        where = self._setup.where
        if self.rows_kept or not where:
            return
        asked = ", ".join(f"{column}={listing(values)}" for column, values in where.items())
        examples = "; ".join(
            f"{column} has {listing(list(dict.fromkeys(column.cells)))}" for column in where
        )
        raise InputError(f"No row has {asked}. Check --where: near the top, {examples}.")
