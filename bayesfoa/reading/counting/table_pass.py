"""This module counts a table of counts. It is taken whole, as a total may refer to any row."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.vocabulary import is_plain_outcome, is_statistic, is_total, totals_among
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.counting.accumulator import MAX_CELLS, CountAccumulator
from bayesfoa.reading.counting.counting_pass import CountingPass, GroupedHistory
from bayesfoa.reading.counting.spellings import IGNORED, Labelling
from bayesfoa.reading.counting.totals import (
    BLANK,
    check_total_rows,
    counts_in,
    increments,
    subtotal_rows,
)
from bayesfoa.reading.sources.table import Batch, Column, coded, one_batch
from bayesfoa.reading.times.timeline import COUNTS_ONLY
from bayesfoa.tallies.history import History, Times
from bayesfoa.tallies.inputs.totals import Place, check_total, with_failures, without_total

MAX_TABLE_ROWS = MAX_CELLS // 2
"""This many rows of coins fit in an accumulator. Each one's name takes 200 bytes to look up."""
MAX_TABLE_CELLS = 3 * MAX_TABLE_ROWS
"""This is enough for `MAX_TABLE_ROWS` coins with their names, which take nearly 4 GB."""
# A row of counts shows that a value and an outcome can occur together as surely as many trials do.
_WEIGHT_OF_A_LISTED_PAIR = 1000


@dataclass
class TablePass(CountingPass):
    """This pass adds up a table of counts and checks its totals.

    Rows that belong to one time, such as a day, form one piece of the table's history.
    """

    _mentions: CountAccumulator = field(default_factory=CountAccumulator)
    _entries: list[tuple[Ints, Ints]] = field(default_factory=list)
    """For each column of counts, this holds each row's spelling and amount."""
    _pieces: tuple[Ints, Ints | None, Times | None] | None = None
    """This holds each row's piece (the oldest is 0), each piece's group and each piece's time."""

    def mentions(self) -> Ints:
        return self._mentions.counts(len(self.spellings))

    def history(self, labelling: Labelling) -> GroupedHistory | None:
        if self._pieces is None:
            return None
        (pieces, groups, times), width = self._pieces, len(labelling.labels)
        if (pieces.max() + 1) * width > MAX_CELLS:
            return None
        counts = np.zeros((pieces.max() + 1, width), np.int64)
        for spellings, amounts in self._entries:
            places = labelling.places[spellings]
            np.add.at(counts, (pieces, places), amounts * (places != IGNORED))
        own = None if groups is None else groups[counts.any(axis=1)]
        return GroupedHistory(History.of_pieces(counts, times), own)

    def _count(self, batches: Iterable[Batch]) -> None:
        batch, counts = self._checked_rows(_whole(batches))
        if not len(counts):
            return
        plan, devices = self.plan, self._device_columns(batch)
        if plan.layout == "running-totals":
            labels = [batch.columns[column.position] for column in plan.labels]
            owners = CountAccumulator().groups_of([*devices, *labels])
            owners = np.zeros(len(counts), np.intp) if owners is None else owners
            oldest_first = slice(None, None, -1 if self.options.newest_first else 1)
            counts = increments(
                counts[oldest_first],
                owners[oldest_first],
                batch.lines[oldest_first],
                self.table.unit,
            )[oldest_first]
        elif not devices and not plan.labels:
            devices = [coded([str(row + 1) for row in range(len(counts))])]
        if arranged := self._in_time_order(batch, counts, devices):
            kept, pieces, times = arranged
            if not kept.any():
                return
            batch, counts, pieces = batch.take(kept), counts[kept], pieces[kept]
            devices = [cells.take(kept) for cells in devices]
        groups = self.by_device.groups_of(devices)
        if arranged:
            first_rows = np.unique(pieces, return_index=True)[1]
            self._pieces = pieces, None if groups is None else groups[first_rows], times
        self._mentions.groups = self.by_device.groups
        for cells, amounts in zip(self._labels(batch), counts.T, strict=True):
            spellings = self.spellings.of_cells(cells, batch.lines)[cells.codes]
            self._add_counts(batch, groups, spellings, amounts.clip(0))
            self._mentions.add(groups, spellings, (amounts != BLANK).astype(np.int64))
            self._entries.append((spellings, amounts.clip(0)))

    def _checked_rows(self, batch: Batch) -> tuple[Batch, Ints]:
        """Return the rows that are asked for, without total rows, and their counts by outcome."""
        plan = self.plan
        batch, counts = self._with_failures(batch, counts_in(batch, plan.numeric, self.table))
        totals = self._total_rows(batch)
        if plan.layout != "running-totals":
            check_total_rows(counts, totals, batch.lines, self.table.unit)
            self.totals_checked = int(totals.sum())
        elif totals.any():
            self.table.skipped["total row"] += int(totals.sum())
        if not totals.any() and self.options.layout is None and counts.shape[1] > 1:
            for row in subtotal_rows(counts):
                self._refuse_subtotal(batch, row)
        self.selection.cross_tabulate(batch.take(~totals), _WEIGHT_OF_A_LISTED_PAIR)
        kept = ~totals & self.selection.select(batch)
        if plan.labels:  # a row with neither an outcome nor a count, such as a closing bracket
            is_filled = np.any([batch.columns[x.position].matches(bool) for x in plan.used], axis=0)
            self.table.skipped["blank row"] += int((kept & ~is_filled).sum())
            kept &= is_filled
        batch = batch.take(kept)
        if plan.remainder or plan.labels or plan.layout == "running-totals":
            for column in plan.used:
                self.checks.refuse_empty_cells(
                    batch, column, "Fill it in, with 0 for a count of none"
                )
        return batch, self._outcome_counts(counts[kept], batch.lines)

    def _in_time_order(
        self, batch: Batch, counts: Ints, devices: list[Column]
    ) -> tuple[Bools, Ints, Times | None] | None:
        """Return which rows to keep, each row's piece in order of time, and the pieces' times."""
        pieces = self._pieces_of(batch, devices)
        if pieces is None:
            if self.options.period:
                raise InputError(COUNTS_ONLY)
            return None
        first_rows = np.unique(pieces, return_index=True)[1]
        trials = np.bincount(pieces, counts.clip(0).sum(axis=1)).astype(np.int64)
        is_apart = self.setup.by_device and not self.setup.rows_are_times
        owners = (
            CountAccumulator().groups_of([x.take(first_rows) for x in devices])
            if is_apart
            else None
        )
        steps, times = self.setup.timeline.arranged(batch.take(first_rows), trials, owners)
        ranks = np.full(len(trials), -1)
        ranks[steps] = np.arange(len(steps))
        return ranks[pieces] >= 0, ranks[pieces], times

    def _pieces_of(self, batch: Batch, devices: list[Column]) -> Ints | None:
        """Number each row's piece as it appears, or return None if the rows say nothing of time."""
        rows = len(batch.lines)
        pieces: Ints = np.arange(rows)
        if self.plan.labels:
            if self.setup.period is None:
                return None
            found = CountAccumulator().groups_of(
                [*devices, batch.columns[self.setup.period.position]]
            )
            assert found is not None
            # A column that differs on every row, or beside every outcome, divides nothing.
            outcomes = len(batch.columns[self.plan.labels[0].position].texts)
            if 2 * (found.max() + 1) > rows or rows < 1.5 * outcomes:
                return None
            pieces = found
        most_devices = (
            1 if self.setup.rows_are_times else max((len(x.texts) for x in devices), default=1)
        )
        return pieces if pieces.max() + 1 > most_devices else None

    def _labels(self, batch: Batch) -> Iterator[Column]:
        """Yield, for each column of counts, the outcome that each of its cells counts."""
        if self.plan.labels:
            yield batch.columns[self.plan.labels[0].position]
            return
        labels = [label for label, _ in self.plan.counts] + [self.plan.remainder or ""]
        for label in filter(None, labels):
            yield Column(np.zeros(len(batch.lines), dtype=np.int8), [label])

    def _outcome_counts(self, counts: Ints, lines: Ints) -> Ints:
        """Add up an outcome's columns, check and drop a total, or turn trials into failures."""
        if self.plan.total is None and self.plan.labels:
            return np.asarray(counts.sum(axis=1, keepdims=True))
        if self.plan.total is None:
            return counts
        outcomes, stated = counts[:, :-1], counts[:, -1]
        if self.plan.remainder:
            return with_failures(outcomes[:, 0], stated, self._place(lines))
        is_stated = stated != BLANK
        check_total(
            outcomes[is_stated].clip(0),
            stated[is_stated],
            f"column {self.plan.total}",
            self._place(lines[is_stated]),
            "Correct the row, or name every outcome's column with --column.",
        )
        return outcomes

    def _place(self, lines: Ints) -> Place:
        return lambda row: f"On {self.table.unit} {lines[row]:,}"

    def _with_failures(self, batch: Batch, counts: Ints) -> tuple[Batch, Ints]:
        """Turn two rows such as `heads,140` and `tosses,250` into rows of heads and tails."""
        if not self.plan.labels or counts.shape != (2, 1) or BLANK in counts:
            return batch, counts
        position, declaration = self.plan.labels[0].position, self.options.declaration
        labels = [batch.columns[position].text(row) for row in range(2)]
        totals = totals_among(labels, self.options.declared)
        if len(totals) != 1:
            return batch, counts
        found = without_total(labels, counts.T, totals[0], declaration, self._place(batch.lines))
        self.remainder = found.remainder
        return Batch(batch.lines, batch.columns | {position: coded(found.labels)}), found.counts.T

    def _text_columns(self, batch: Batch) -> list[Column]:
        numeric = {column.position for column in self.plan.numeric}
        return [
            cells
            for position, cells in batch.columns.items()
            if position not in numeric and position >= 0
        ]

    def _total_rows(self, batch: Batch) -> Bools:
        totals = np.zeros(len(batch.lines), dtype=bool)
        for position in {
            0,
            *(f.position for f in (*self.plan.labels, *self.setup.by, *self.setup.where)),
        }:
            self.checks.refuse_summary_rows(batch, position, is_statistic)
            totals |= self.checks.rows_with_word(batch, position, is_total)
        for column in self.plan.labels:
            named = totals_among(batch.columns[column.position].texts)
            totals |= self.checks.rows_with_word(batch, column.position, named.__contains__)
        return totals

    def _refuse_subtotal(self, batch: Batch, row: int) -> None:
        names = [cells.text(row) for cells in self._text_columns(batch)]
        known = self.options.declared | self.options.ignored
        if not any(key in known or is_plain_outcome(key) for key in map(key_of, names)):
            raise InputError(
                f"On {self.table.unit} {batch.lines[row]:,}, the counts are the sum of those "
                f"above. Label the row 'total' if it is one, or give `--layout {self.plan.layout}`."
            )


def _whole(batches: Iterable[Batch]) -> Batch:
    """Join all rows into one batch. Too many are refused before the rest are read."""
    held: list[Batch] = []
    rows = cells = 0
    for batch in batches:
        held.append(batch)
        rows += len(batch.lines)
        cells += len(batch.lines) * sum(position >= 0 for position in batch.columns)
        if rows > MAX_TABLE_ROWS or cells > MAX_TABLE_CELLS:
            raise InputError(
                f"A table of counts is limited to {MAX_TABLE_ROWS:,} rows and "
                f"{MAX_TABLE_CELLS:,} cells. Split it, or delete the columns that are not counted."
            )
    return one_batch(held)
