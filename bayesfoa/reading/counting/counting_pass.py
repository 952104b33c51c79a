"""This module holds what is common to counting a log and counting a table of counts.

A pass reads the table once, batch by batch. It counts by spelling, as `H` and `heads` can be merged
into outcomes only when all have been seen. `LogPass` and `TablePass` say how rows become counts.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.counting.accumulator import CountAccumulator, GroupKey, Spellings
from bayesfoa.reading.counting.row_checks import RowChecks
from bayesfoa.reading.counting.row_selection import RowSelection
from bayesfoa.reading.counting.setup import CountingSetup
from bayesfoa.reading.counting.spellings import Labelling
from bayesfoa.reading.sources.table import Batch, Column, Table
from bayesfoa.tallies.history import History

_MOST_VALUES_WATCHED = 10_000  # for each device; a column with more holds serial numbers

CountsByGroup = tuple[list[GroupKey], Ints]
"""This pairs the name of each group of rows with its counts by outcome, of shape (G, K)."""


class GroupedHistory(NamedTuple):
    """This holds a table's history over all its devices, and each step's group of rows."""

    history: History
    groups: Ints | None


@dataclass
class CountingPass(ABC):
    """A pass counts a table when `run` is called, and then holds what was found.

    Attributes:
        table: The source of the rows.
        setup: What is to be done with each column.
        wanted: The positions of the columns still to be read. The source looks at this very set
            before each batch, so a pass stops reading a column by removing it.
        spellings: Each spelling of an outcome that was seen, numbered in order of appearance.
        by_device: The counts, with a row for each device and a column for each spelling.
        by_watched_column: The same counts, split further by each column that may tell devices
            apart although nobody asked. They show whether unlike devices were added up.
        by_trial_column: Each column's own counts, where a log has several columns of trials.
        cut_off: A log's trials outside the period asked for, by the `side_of` their labels.
        shows_every_outcome: Whether those trials have shown the outcomes beyond doubt.
        totals_checked: How many total rows of a table of counts were found to add up.
        remainder: The outcome that takes the failures, if successes are given with their trials.
    """

    table: Table
    setup: CountingSetup
    spellings: Spellings = field(default_factory=Spellings)
    by_device: CountAccumulator = field(default_factory=CountAccumulator)
    by_trial_column: CountAccumulator = field(default_factory=CountAccumulator)
    cut_off: Counter[str] = field(default_factory=Counter)
    shows_every_outcome: bool = False
    totals_checked: int = 0

    def __post_init__(self) -> None:
        self.plan = self.setup.plan
        self.options = self.setup.options
        self.wanted = self.setup.columns_to_read()
        self.remainder = self.plan.remainder
        self.by_watched_column = {column: CountAccumulator() for column in self.setup.watched}
        self.selection = RowSelection(self.setup)
        self.checks = RowChecks(self.options, self.table.unit)

    def run(self, batches: Iterable[Batch]) -> None:
        self._count(self.setup.timeline.with_times(batches))
        self.selection.refuse_if_unsound()

    @abstractmethod
    def _count(self, batches: Iterable[Batch]) -> None:
        """Add the trials of the selected rows to the counts."""

    @abstractmethod
    def history(self, labelling: Labelling) -> GroupedHistory | None:
        """Give the table's history, if it has one that is short enough to keep."""

    @property
    def by_spelling(self) -> Ints:
        """Return the counts, with a row for each device and a column for each spelling."""
        return self.by_device.counts(len(self.spellings))

    def mentions(self) -> Ints:
        """Count the cells that speak of each device and spelling, even to give a count of 0."""
        return self.by_spelling

    def by_outcome(self, accumulator: CountAccumulator, outcomes: Labelling) -> CountsByGroup:
        """Merge the spellings of one of this pass's accumulators into outcomes."""
        counts = outcomes.merged(accumulator.counts(len(self.spellings)))
        return list(accumulator.groups.index), counts

    def _device_columns(self, batch: Batch) -> list[Column]:
        for column in self.setup.by:
            self.checks.refuse_empty_cells(batch, column, "Name the device on every row")
        return [batch.columns[column.position] for column in self.setup.by]

    def _add_counts(
        self, batch: Batch, devices: Ints | None, spellings: Ints, amounts: Ints | int
    ) -> None:
        """Add each row's amount to its device and spelling, and to each watched column's counts."""
        self.by_device.add(devices, spellings, amounts)
        for column, accumulator in list(self.by_watched_column.items()):
            naming = [batch.columns[own.position] for own in (*self.setup.by, column)]
            groups = accumulator.groups_of(naming)
            most_groups = _MOST_VALUES_WATCHED * len(self.by_device.groups)
            if len(accumulator.groups) > most_groups and not column.names_devices:
                del self.by_watched_column[column]
            else:
                accumulator.add(groups, spellings, amounts)
