"""This module counts a log in one pass, in batches of trials."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, field
from itertools import chain

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.games.vocabulary import is_statistic, is_total
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import side_of
from bayesfoa.reading.counting.accumulator import CountAccumulator
from bayesfoa.reading.counting.counting_pass import CountingPass, GroupedHistory
from bayesfoa.reading.counting.spellings import IGNORED, Labelling
from bayesfoa.reading.counting.throws import sums_of_dice
from bayesfoa.reading.planning.runs import refuse_lost_zeros, split_runs
from bayesfoa.reading.sources.table import Batch, Column, coded, end_to_end, one_batch
from bayesfoa.tallies.doubts.outcome_sets import doubt_about
from bayesfoa.tallies.history import History, Times

# The positions of two made-up columns: the trials, and the column that each came from.
_OUTCOME, _SOURCE = -2, -1
MAX_ARRANGED = 12_000_000
"""At most this many trials are held to be sorted. Each different time counts as two more."""
_CUT_AT_ONCE = 1_500_000


@dataclass
class LogPass(CountingPass):
    """This pass counts a log, and keeps the order of its trials up to `order_limit` of them."""

    _: KW_ONLY
    order_limit: int
    _trials_seen: int = 0
    _order: list[tuple[Ints, Ints | None]] = field(default_factory=list)
    """For each batch, this holds the spelling and the group of each trial."""
    _times: Times | None = None
    _cut_spellings: dict[str, None] = field(default_factory=dict)

    def _count(self, batches: Iterable[Batch]) -> None:
        trials = (self._trials(batch) for batch in self._without_closing_totals(batches))
        for batch in self._in_time_order(trials) if self.setup.timeline.affects_rows else trials:
            if len(batch.lines):
                self._add(batch)

    def history(self, labelling: Labelling) -> GroupedHistory | None:
        if not self._order:
            return None
        order = labelling.places.astype(np.int16)[np.concatenate([x for x, _ in self._order])]
        groups = [own for _, own in self._order if own is not None]
        kept = order != IGNORED
        times = self._times and self._times.take(kept)
        history = History.of_log(order[kept], len(labelling.labels), times)
        return GroupedHistory(history, np.concatenate(groups)[kept] if groups else None)

    def _without_closing_totals(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """Yield the batches of a log, without the rows at its very end that sum it up."""
        last = None
        for batch in filter(lambda batch: len(batch.lines), batches):
            if last is not None:
                yield last
            last = batch
        if last is not None:
            positions = {0, *(column.position for column in self.plan.labels)} & last.columns.keys()
            marked = np.logical_or.reduce(
                [self.checks.rows_with_word(last, i, _is_summary) for i in positions]
            )
            in_summary = np.isin(last.lines, last.lines[marked])
            closing = np.logical_and.accumulate(in_summary[::-1])[::-1]
            self.table.skipped["closing total row"] += len(np.unique(last.lines[closing]))
            yield last.take(~closing)

    def _trials(self, batch: Batch) -> Batch:
        """Select the rows that are asked for, and spread them out to a row per trial."""
        self.selection.cross_tabulate(batch, 1)
        batch, plan = batch.take(self.selection.select(batch)), self.plan
        if not self.options.is_stated:
            self.checks.refuse_summary_rows(batch, 0, _is_summary)
        if plan.faces:
            cells = sums_of_dice(batch, plan, self.options, self.table.unit)
        elif len(plan.labels) == 1:
            cells = batch.columns[plan.labels[0].position]
        else:
            batch, cells = self._across(batch)
        if plan.layout == "runs":
            self._refuse_blank_trials(batch, cells)
            refuse_lost_zeros(cells)
            cells, rows = split_runs(cells)
            batch = self._device_and_time_columns(batch).take(rows)
        return Batch(
            batch.lines,
            self._device_and_time_columns(batch).columns | {_OUTCOME: cells},
            batch.times,
        )

    def _across(self, batch: Batch) -> tuple[Batch, Column]:
        """Read several columns of trials row by row, into a batch and a column with a row each."""
        labels = self.plan.labels
        columns = [batch.columns[column.position] for column in labels] or [batch.columns[0]]
        cells = end_to_end(columns, across=True)
        filled = cells.matches(bool)
        self.table.skipped["empty cell"] += int((~filled).sum())
        rows, sources = np.divmod(np.flatnonzero(filled), len(columns))
        batch = self._device_and_time_columns(batch).take(rows)
        if labels:
            names = [column.name or str(column.position + 1) for column in labels]
            batch.columns[_SOURCE] = Column(sources, names)
        return batch, cells.take(filled)

    def _device_and_time_columns(self, batch: Batch) -> Batch:
        """Keep only the columns that say whose a trial was, and when it took place."""
        fields = (*self.setup.by, *self.by_watched_column, self.setup.timeline.quoted_column)
        kept = {_SOURCE, *(field.position for field in fields if field)} & batch.columns.keys()
        return batch._replace(columns={i: batch.columns[i] for i in kept})

    def _in_time_order(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        """Yield the trials asked for, oldest first. A log too long to hold keeps its order."""
        held: list[Batch] = []
        load, room = 0, _CUT_AT_ONCE
        for batch in batches:
            held.append(batch)
            load += _load_of(batch)
            if self.options.period and load > room:
                part = one_batch(held)
                held = [part.take(np.sort(self._kept_steps(part)))]
                load = _load_of(held[0])
                room = min(2 * load, MAX_ARRANGED) + _CUT_AT_ONCE
                if load > MAX_ARRANGED:
                    raise _too_long_to_arrange()
            elif self.options.needs_order:
                if load > MAX_ARRANGED and not self.options.period:
                    raise _too_long_to_arrange()
            elif sum(len(own.lines) for own in held) > self.order_limit:
                # The order is not kept, so the dates are of no more use.
                self.wanted.difference_update(self.setup.only_for_order)
                yield from chain(held, batches)
                return
        if any(len(own.lines) for own in held):
            whole = one_batch(held)
            held.clear()
            kept = whole.take(self._kept_steps(whole))
            self._keep_outcomes_cut_off(kept.columns[_OUTCOME])
            yield kept

    def _kept_steps(self, batch: Batch) -> Ints:
        """Return the rows within the period, oldest first, and count the others in `cut_off`."""
        cells = batch.columns[_OUTCOME]
        is_trial = ~cells.is_among(self.options.ignored)
        devices = (
            CountAccumulator().groups_of(self._device_cells(batch))
            if self.setup.by_device
            else None
        )
        steps, self._times = self.setup.timeline.arranged(batch, is_trial.astype(np.int64), devices)
        is_trial[steps] = False
        if len(self.cut_off) <= MAX_OUTCOMES:
            lost = cells.take(is_trial)
            self.cut_off += _by_side(lost)
            self._cut_spellings |= dict.fromkeys(lost.texts)
        return steps

    def _keep_outcomes_cut_off(self, kept: Column) -> None:
        """Take the outcomes from the whole log, as the few trials kept may not show them all."""
        if self.options.declared or not self.cut_off:
            return
        seen = self.cut_off + _by_side(kept.take(~kept.is_among(self.options.ignored)))
        if "" not in seen and len(seen) <= MAX_OUTCOMES and doubt_about(seen, listed=False) is None:
            texts = list(self._cut_spellings)
            self.spellings.of_cells(coded(texts), np.zeros(len(texts), np.int64))
            self.shows_every_outcome = True

    def _device_cells(self, batch: Batch) -> list[Column]:
        return (
            [batch.columns[_SOURCE]]
            if self.setup.columns_are_devices
            else self._device_columns(batch)
        )

    def _refuse_blank_trials(self, batch: Batch, cells: Column) -> None:
        if "" in cells.texts and "" not in self.options.ignored:
            empty, advice = ~cells.matches(bool), "Fill it in"
            ends_early = empty[empty.argmax() :].all()
            if ends_early or empty.sum() <= max(len(empty) / 10, 1):
                advice += ', or leave such rows out with `--ignore ""`'
            raise InputError(
                f"On {self.table.unit} {batch.lines[empty.argmax()]:,}, column "
                f"{self.plan.labels[0]} is empty. {advice}."
            )

    def _add(self, batch: Batch) -> None:
        cells = batch.columns[_OUTCOME]
        if not self.options.declared:  # else a blank is listed with the other stray labels
            self._refuse_blank_trials(batch, cells)
        numbers = self.spellings.of_cells(cells, batch.lines)
        groups = self.by_device.groups_of(self._device_cells(batch))
        self._trials_seen += len(batch.lines)
        if self._trials_seen > self.order_limit:
            if self.options.is_sequence:
                raise too_long(self.order_limit)
            self._order.clear()
        else:
            self._order.append((numbers.astype(np.int16)[cells.codes], groups))
        if _SOURCE in batch.columns and not (self.setup.columns_are_devices or self.setup.by):
            self.by_trial_column.add(
                self.by_trial_column.groups_of([batch.columns[_SOURCE]]), numbers[cells.codes]
            )
        if groups is not None or self.by_watched_column:
            self._add_counts(batch, groups, numbers[cells.codes], 1)
        else:
            self.by_device.add(None, numbers, np.bincount(cells.codes, minlength=len(numbers)))


def _load_of(batch: Batch) -> int:
    """Measure a batch against `MAX_ARRANGED`: one for each trial and two for each time."""
    times = sum(len(cells.texts) for cells in batch.times.values())
    return len(batch.lines) + 2 * times


def _by_side(cells: Column) -> Counter[str]:
    counts = Counter[str]()
    for text, count in zip(cells.texts, np.bincount(cells.codes).tolist(), strict=True):
        counts[side_of(text)] += count
    return counts


def _too_long_to_arrange() -> InputError:
    return InputError(
        f"A log can be sorted or cut only up to {MAX_ARRANGED:,} trials, or {MAX_ARRANGED // 3:,} "
        "with different times. Keep fewer with --last or --since, or read just its counts."
    )


def too_long(limit: int) -> InputError:
    return InputError(
        f"A log can be put in order only up to {limit:,} trials. Split it, or read just its counts."
    )


def _is_summary(text: str) -> bool:
    return is_total(text) or is_statistic(text)
