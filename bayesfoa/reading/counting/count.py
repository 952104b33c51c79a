"""Carrying out a plan: one pass over a table, into ledgers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import filterfalse

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import is_numeral, listing
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.counting.dependence import CrossTable
from bayesfoa.reading.counting.ledger import Ledger, Spellings
from bayesfoa.reading.counting.throws import sums_of_dice
from bayesfoa.reading.counting.totals import (
    BLANK,
    check_total_column,
    check_total_rows,
    counts_in,
    increments,
    unnamed_totals,
)
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.runs import split_runs
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.table import Batch, Column, Table, coded
from bayesfoa.reading.vocabulary import FAMILIAR_LABELS, is_number_of_trials, is_statistic, is_total

_MOST_WATCHED_GROUPS = 10_000
_SOURCE = -1  # the position of a made-up column: which column each trial came from
_LISTED = 1000  # a row of counts shows that a pair can occur as surely as many trials do


@dataclass
class CountingPass:
    """The state of one pass. `watched` columns are tallied apart, to catch mixed devices."""

    table: Table
    plan: Plan
    options: Options
    by: list[Field]
    where: dict[Field, list[str]]
    watched: dict[Field, Ledger]
    order_limit: int
    selectors: dict[Field, CrossTable]
    """Columns of --by and --where that may follow from the outcome, seen before any filter."""
    columns_are_devices: bool
    spellings: Spellings = field(default_factory=Spellings)
    ledger: Ledger = field(default_factory=Ledger)
    mentions: Ledger = field(default_factory=Ledger)
    """How many cells gave a count for each group and spelling, even a count of 0."""
    order: list[Ints] | None = field(default_factory=list)
    trials: int = 0
    totals_checked: int = 0
    passed_over: int = 0

    def run(self, batches: Iterable[Batch]) -> None:
        if self.plan.is_log:
            for batch in self._without_closing_totals(batches):
                self._cross(batch, 1)
                self._add_trials(batch.take(self._picked(batch)))
        else:
            self.order = None
            self._add_counts(_joined(list(batches)))
        self._refuse_selection_on_outcome()
        if self.where and not self.spellings:
            asked = ", ".join(f"{column}={listing(v)}" for column, v in self.where.items())
            examples = "; ".join(
                f"{column} has {listing(list(dict.fromkeys(column.cells)))}"
                for column in self.where
            )
            raise InputError(f"No row has {asked}. Check --where: near the top, {examples}.")

    def _without_closing_totals(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """The batches of a log, less the rows at its very end that sum it up."""
        last = None
        for batch in filter(lambda batch: len(batch.lines), batches):
            if last is not None:
                yield last
            last = batch
        if last is not None:
            positions = {0, *(column.position for column in self.plan.labels)} & last.columns.keys()
            marked = np.logical_or.reduce([self._marked(last, i, _is_summary) for i in positions])
            in_summary = np.isin(last.lines, last.lines[marked])
            closing = np.logical_and.accumulate(in_summary[::-1])[::-1]
            self.table.skipped["closing total row"] += len(np.unique(last.lines[closing]))
            yield last.take(~closing)

    def _cross(self, batch: Batch, weight: int) -> None:
        for column, table in self.selectors.items():
            for labels in self.plan.labels:
                table.add(batch.columns[column.position], batch.columns[labels.position], weight)

    def _refuse_selection_on_outcome(self) -> None:
        # The faces of single dice are not the declared sums.
        options = self.options.undeclared() if self.plan.faces else self.options
        for column, table in self.selectors.items():
            if table.follows_outcome(column, options):
                option = "--where" if column in self.where else "--by"
                raise InputError(
                    f"Column {column} follows from the outcome, so {option} would select on the "
                    "outcome itself, and make a fair device look biased. Leave it out of "
                    f"{option}. (If it really names devices, head it 'device'.)"
                )

    def _picked(self, batch: Batch) -> Bools:
        picked = np.ones(len(batch.lines), dtype=bool)
        for column, values in self.where.items():
            picked &= batch.columns[column.position].is_among(values)
        self.passed_over += len(picked) - int(np.count_nonzero(picked))
        return picked

    def _devices(self, batch: Batch) -> list[Column]:
        for column in self.by:
            self._refuse_empty(batch, column, "Name the device on every row")
        return [batch.columns[column.position] for column in self.by]

    def _refuse_empty(self, batch: Batch, column: Field, advice: str) -> None:
        cells = batch.columns[column.position]
        if "" in cells.texts:
            line = batch.lines[np.argmin(cells.matches(bool))]
            raise InputError(f"On {self.table.unit} {line:,}, column {column} is empty. {advice}.")

    def _add_trials(self, batch: Batch) -> None:
        if not self.options.is_stated:
            self._refuse_summary(batch, 0, _is_summary)
        batch, cells = self._trials(batch)
        if not len(batch.lines):
            return
        numbers = self.spellings.of_cells(cells, batch.lines)
        devices = [batch.columns[_SOURCE]] if self.columns_are_devices else self._devices(batch)
        self.trials += len(batch.lines)
        if self.trials > self.order_limit:
            self.order = None
        if self.order is not None:
            self.order.append(numbers.astype(np.int16)[cells.codes])
        if devices or self.watched:
            self._enter(batch, self.ledger.groups_of(devices), numbers[cells.codes], 1)
        else:
            sums = np.bincount(cells.codes, minlength=len(numbers))
            self.ledger.add(self.ledger.groups_of([]), numbers, sums)

    def _trials(self, batch: Batch) -> tuple[Batch, Column]:
        """The batch with a row per trial, and the trials."""
        plan = self.plan
        if plan.faces:
            return batch, sums_of_dice(batch, plan, self.options, self.table.unit)
        if len(plan.labels) == 1:
            if (
                "" not in self.options.ignored
                and "" in batch.columns[plan.labels[0].position].texts
            ):
                empty = ~batch.columns[plan.labels[0].position].matches(bool)
                is_rare = empty.sum() <= max(len(empty) / 10, 1)
                advice = "Fill it in"
                if is_rare:
                    advice += ", or leave such rows out with --ignore ''"
                self._refuse_empty(batch, plan.labels[0], advice)
            cells = batch.columns[plan.labels[0].position]
        else:
            columns = [batch.columns[f.position] for f in plan.labels] or [batch.columns[0]]
            cells = _end_to_end(columns, across=True)
            rows: Ints = np.repeat(np.arange(len(batch.lines)), len(columns))
            filled = cells.matches(bool)
            self.table.skipped["empty cell"] += int((~filled).sum())
            batch, cells = self._spread(batch, rows[filled]), cells.take(filled)
            if self.columns_are_devices:
                names = [column.name or str(column.position + 1) for column in plan.labels]
                batch.columns[_SOURCE] = Column(np.flatnonzero(filled) % len(names), names)
        if plan.layout == "runs":
            cells, rows = split_runs(cells)
            batch = self._spread(batch, rows)
        return batch, cells

    def _spread(self, batch: Batch, rows: Ints) -> Batch:
        kept = {f.position: batch.columns[f.position] for f in (*self.by, *self.watched)}
        return Batch(batch.lines, kept).take(rows)

    def _marked(self, batch: Batch, position: int, test: Callable[[str], bool]) -> Bools:
        """Rows with a telling word in a column, unless the user made it an outcome or a void."""
        allowed = self.options.declared | self.options.ignored
        cells = batch.columns[position]
        # Passing over plain numbers matters where a million devices are numbered.
        words = filter(test, filterfalse(str.isdigit, cells.texts))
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
            parts = ledger.groups_of([batch.columns[f.position] for f in (*self.by, column)])
            is_crowded = len(ledger.groups) > _MOST_WATCHED_GROUPS * len(self.ledger.groups)
            if is_crowded and not column.names_devices:
                del self.watched[column]
            else:
                ledger.add(parts, spellings, amounts)

    def _add_counts(self, batch: Batch) -> None:
        plan, unit = self.plan, self.table.unit
        totals = self._total_rows(batch)
        counts = counts_in(batch, plan.numeric, self.table)
        if plan.layout != "running-totals":
            check_total_rows(counts, totals, batch.lines, unit)
            self.totals_checked = int(totals.sum())
        elif totals.any():
            self.table.skipped["total row"] += int(totals.sum())
        if not totals.any() and self.options.layout is None:
            for row in unnamed_totals(counts):
                self._refuse_unnamed_total(batch, row)
        self._cross(batch.take(~totals), _LISTED)
        kept = ~totals & self._picked(batch)
        batch, counts = batch.take(kept), counts[kept]
        if not kept.any():
            return
        if plan.remainder or plan.labels or plan.layout == "running-totals":
            for column in plan.used:
                self._refuse_empty(batch, column, "Fill it in, with 0 for a count of none")
        counts = self._by_outcome(counts, batch.lines)
        devices = self._devices(batch)
        if not devices and plan.layout in ("wide", "successes"):
            devices = [coded([str(row + 1) for row in range(len(counts))])]
        groups = self.ledger.groups_of(devices)
        self.mentions.groups = self.ledger.groups
        if plan.layout == "running-totals":
            rows = np.zeros(len(counts), dtype=np.intp) if groups is None else groups
            counts = increments(counts, rows, batch.lines, unit)
        for cells, amounts in zip(self._labels(batch), counts.T, strict=True):
            spellings = self.spellings.of_cells(cells, batch.lines)[cells.codes]
            self._enter(batch, groups, spellings, amounts.clip(0))
            self.mentions.add(groups, spellings, (amounts != BLANK).astype(np.int64))

    def _labels(self, batch: Batch) -> Iterator[Column]:
        """For each column of counts, the outcome that each of its cells counts."""
        if self.plan.labels:
            yield batch.columns[self.plan.labels[0].position]
            return
        labels = [label for label, _ in self.plan.counts] + [self.plan.remainder or ""]
        for label in filter(None, labels):
            yield Column(np.zeros(len(batch.lines), dtype=np.int8), [label])

    def _by_outcome(self, counts: Ints, lines: Ints) -> Ints:
        """Add up an outcome's columns, check and drop a total, or turn trials into failures."""
        if self.plan.total is None:
            return counts.sum(axis=1, keepdims=True) if self.plan.labels else counts
        if self.plan.remainder is None:
            check_total_column(counts, lines, self.plan.numeric, self.table.unit)
            return counts[:, :-1]
        successes, trials = counts.T
        if (wrong := successes > trials).any():
            row = int(np.argmax(wrong))
            raise InputError(
                f"On {self.table.unit} {lines[row]:,}, {successes[row]:,} successes are more "
                f"than the {trials[row]:,} trials. Correct the row."
            )
        return np.column_stack([successes, trials - successes])

    def _text_columns(self, batch: Batch) -> list[Column]:
        numeric = {column.position for column in self.plan.numeric}
        return [cells for position, cells in batch.columns.items() if position not in numeric]

    def _total_rows(self, batch: Batch) -> Bools:
        totals = np.zeros(len(batch.lines), dtype=bool)
        for position in {0, *(f.position for f in (*self.plan.labels, *self.by, *self.where))}:
            self._refuse_summary(batch, position, is_statistic)
            totals |= self._marked(batch, position, is_total)
        for column in self.plan.labels:
            totals |= self._marked(batch, column.position, is_number_of_trials)
        return totals

    def _refuse_unnamed_total(self, batch: Batch, row: int) -> None:
        names = [cells.text(row) for cells in self._text_columns(batch)]
        known = FAMILIAR_LABELS | self.options.declared | self.options.ignored
        if not any(key in known or is_numeral(key) or len(key) == 1 for key in map(key_of, names)):
            raise InputError(
                f"On {self.table.unit} {batch.lines[row]:,}, the counts are the sum of those "
                f"above. Label the row 'total' if it is one, or give --layout {self.plan.layout}."
            )


def _is_summary(text: str) -> bool:
    return is_total(text) or is_statistic(text)


def _end_to_end(columns: list[Column], *, across: bool = False) -> Column:
    """Several columns as one: one below another, or row by row."""
    offsets = np.cumsum([0, *(len(column.texts) for column in columns)])
    codes = [column.codes + offset for column, offset in zip(columns, offsets, strict=False)]
    merged = coded([text for column in columns for text in column.texts])
    joined = np.column_stack(codes).ravel() if across else np.concatenate(codes)
    return Column(merged.codes[joined], merged.texts)


def _joined(batches: list[Batch]) -> Batch:
    """Tables of counts are taken whole, because totals refer to rows anywhere in them."""
    columns = {i: _end_to_end([batch.columns[i] for batch in batches]) for i in batches[0].columns}
    return Batch(np.concatenate([batch.lines for batch in batches]), columns)
