"""What a pass over a table keeps, whether the table is a log or holds counts."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from string import digits
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.counting.dependence import CrossTable
from bayesfoa.reading.counting.ledger import GroupKey, Ledger, Spellings
from bayesfoa.reading.counting.setup import Setup
from bayesfoa.reading.counting.spellings import Labelling
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.table import Batch, Column, Table
from bayesfoa.tallies.history import History

_MOST_WATCHED_GROUPS = 10_000

Parts = tuple[list[GroupKey], Ints]
"""The names and the counts of groups of rows."""


class Steps(NamedTuple):
    """A table's history over all its devices, and the group of rows that each step belongs to."""

    history: History
    groups: Ints | None


@dataclass
class CountingPass(ABC):
    """The state of one pass. `watched` columns are tallied apart, to catch mixed devices."""

    table: Table
    setup: Setup
    spellings: Spellings = field(default_factory=Spellings)
    ledger: Ledger = field(default_factory=Ledger)
    by_column: Ledger = field(default_factory=Ledger)
    """Each column's own counts, where several columns of trials are added up."""
    totals_checked: int = 0
    passed_over: int = 0
    shows_every_outcome: bool = False
    """Whether trials that were cut off have already shown the outcomes beyond doubt."""
    cut_off: Counter[str] = field(default_factory=Counter)
    """The trials of a log that are outside the period asked for, by `side_of` their labels."""
    _has_rows: bool = False

    def __post_init__(self) -> None:
        self.plan, self.options = self.setup.plan, self.setup.options
        self.remainder = self.plan.remainder  # successes and trials may yet be found in two rows
        self.watched = {column: Ledger() for column in self.setup.watched}
        self._selectors = {column: CrossTable() for column in self.setup.selectors}

    @abstractmethod
    def _count(self, batches: Iterable[Batch]) -> None: ...

    @abstractmethod
    def steps(self, labelling: Labelling) -> Steps | None:
        """The history, if the table has one and it is short enough to keep."""

    def mentions(self) -> Ints:
        """How many cells gave a count for each group and spelling, even a count of 0."""
        return self.by_spelling

    @property
    def by_spelling(self) -> Ints:
        return self.ledger.counts(len(self.spellings))

    def parts_of(self, ledger: Ledger, outcomes: Labelling) -> Parts:
        return list(ledger.groups.index), outcomes.merged(ledger.counts(len(self.spellings)))

    def run(self, batches: Iterable[Batch]) -> None:
        self._count(self.setup.timeline.with_times(batches))
        self._refuse_selection_on_outcome()
        if self.setup.where and not self._has_rows:
            asked = ", ".join(f"{column}={listing(v)}" for column, v in self.setup.where.items())
            examples = "; ".join(
                f"{column} has {listing(list(dict.fromkeys(column.cells)))}"
                for column in self.setup.where
            )
            raise InputError(f"No row has {asked}. Check --where: near the top, {examples}.")

    def _cross(self, batch: Batch, weight: int) -> None:
        for column, table in self._selectors.items():
            for labels in self.plan.labels:
                table.add(batch.columns[column.position], batch.columns[labels.position], weight)

    def _refuse_selection_on_outcome(self) -> None:
        # The faces of single dice are not the declared sums.
        options = self.options.undeclared() if self.plan.faces else self.options
        for column, table in self._selectors.items():
            if table.follows_outcome(column, options):
                option = "--where" if column in self.setup.where else "--by"
                raise InputError(
                    f"Column {column} follows from the outcome, so {option} would select on the "
                    "outcome itself, and make a fair device look biased. Leave it out of "
                    f"{option}. (If it really names devices, head it 'device'.)"
                )

    def _picked(self, batch: Batch) -> Bools:
        picked = np.ones(len(batch.lines), dtype=bool)
        for column, values in self.setup.where.items():
            picked &= batch.columns[column.position].is_among(values)
        self.passed_over += len(picked) - int(np.count_nonzero(picked))
        self._has_rows |= bool(picked.any())
        return picked

    def _devices(self, batch: Batch) -> list[Column]:
        for column in self.setup.by:
            self._refuse_empty(batch, column, "Name the device on every row")
        return [batch.columns[column.position] for column in self.setup.by]

    def _refuse_empty(self, batch: Batch, column: Field, advice: str) -> None:
        cells = batch.columns[column.position]
        if "" in cells.texts:
            line = batch.lines[np.argmin(cells.matches(bool))]
            raise InputError(f"On {self.table.unit} {line:,}, column {column} is empty. {advice}.")

    def _marked(self, batch: Batch, position: int, test: Callable[[str], bool]) -> Bools:
        """Rows with a telling word in a column, unless the user made it an outcome or a void."""
        allowed = self.options.declared | self.options.ignored
        cells = batch.columns[position]
        # Passing over figures matters where a million devices are numbered, or rows are timed.
        if cells.texts and all(end(cells.texts)[:1] in tuple(digits) for end in (min, max)):
            return np.zeros(len(cells.codes), bool)  # then every text starts with a digit
        words = [text for text in cells.texts if not text[:1].isdigit() and test(text)]
        found = {word for word in words if key_of(word) not in allowed}
        return cells.matches(found.__contains__) if found else np.zeros(len(cells.codes), bool)

    def _refuse_summary(self, batch: Batch, position: int, test: Callable[[str], bool]) -> None:
        if position in batch.columns and (found := self._marked(batch, position, test)).any():
            row = int(np.argmax(found))
            raise InputError(
                f"On {self.table.unit} {batch.lines[row]:,}, "
                f"{quoted(batch.columns[position].text(row))} marks a summary row, which is not "
                "data. Delete the row, or put # before it."
            )

    def _enter(
        self, batch: Batch, groups: Ints | None, spellings: Ints, amounts: Ints | int
    ) -> None:
        self.ledger.add(groups, spellings, amounts)
        for column, ledger in list(self.watched.items()):
            parts = ledger.groups_of([batch.columns[f.position] for f in (*self.setup.by, column)])
            is_crowded = len(ledger.groups) > _MOST_WATCHED_GROUPS * len(self.ledger.groups)
            if is_crowded and not column.names_devices:
                del self.watched[column]
            else:
                ledger.add(parts, spellings, amounts)
