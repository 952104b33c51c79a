"""The whole pipeline: from a source to counts by device and outcome, with notes on the way."""

from dataclasses import dataclass, replace

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.vocabulary import Role
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import side_of, tidy
from bayesfoa.reading.counting.accumulator import GroupKey
from bayesfoa.reading.counting.counting_pass import CountingPass, CountsByGroup, GroupedHistory
from bayesfoa.reading.counting.log_pass import LogPass
from bayesfoa.reading.counting.notes import form_of, notes_on
from bayesfoa.reading.counting.setup import Setup, setup_of
from bayesfoa.reading.counting.spellings import Labelling, labelling_of
from bayesfoa.reading.counting.table_pass import TablePass
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.bare_counts import with_outcomes
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.sources.table import Table


class NothingInPeriod(InputError):
    """A source has no trials in the period asked for, which one of several may well not."""


@dataclass(frozen=True)
class CountedTable:
    """All that a source holds, before any doubt about its outcome sets."""

    options: Options
    """With whatever the source itself declares."""
    plan: Plan
    unit: str
    group_names: list[str]
    groups: list[GroupKey]
    outcomes: Labelling
    counts: Ints
    present: Bools
    """Which outcomes came up for each group, or were listed for it."""
    steps: GroupedHistory | None
    rows_are_times: bool
    """Whether the groups are one device at different times, such as a row for each day."""
    shows_every_outcome: bool
    cut_off: Ints
    """Each outcome's count among a log's trials outside the period asked for."""
    merged: list[CountsByGroup]
    """For each column that names devices or people and was added up over, its counts by value."""
    by_column: CountsByGroup
    """The counts of each of several columns of trials that were added up."""
    blanks: int
    """How many blank rows and empty cells were skipped."""
    remainder: str | None
    """The outcome that was given the trials which a count of successes left."""
    order_doubts: list[Doubt]
    form: str
    """How the source was laid out and what was skipped, to end the first note."""
    notes: list[str]


def count_table(
    table: Table, options: Options, *, order_limit: int, by_device: bool
) -> CountedTable:
    """Read a table. With `by_device`, columns that name devices serve as --by if that is absent."""
    table = with_outcomes(table, options)
    if not table.is_saved or options.declared or options.ignore or options.column:
        return _count_table(table, options, order_limit, by_device)
    # Saved labels are read as if they were declared, though the device still is not.
    labels = tuple(tidy(row.cells[0]) for row in table.head[1:])
    as_saved = options.completed(Declaration(outcomes=labels))
    found = _count_table(table, as_saved, order_limit, by_device)
    return replace(found, options=options, shows_every_outcome=True)


def _count_table(table: Table, options: Options, order_limit: int, by_device: bool) -> CountedTable:
    setup = setup_of(table, options, by_device=by_device)
    count: CountingPass
    if setup.plan.is_log:
        count = LogPass(table, setup, order_limit=order_limit)
    else:
        count = TablePass(table, setup)
    count.run(table.batches(setup.heading.body_start, setup.shape))

    outcomes = labelling_of(
        count.spellings, count.by_spelling, setup.options, table.unit, is_log=setup.plan.is_log
    )
    groups, counts = count.by_outcome(count.by_device, outcomes)
    if not count.spellings or (setup.plan.is_log and not counts.any()):
        raise _nothing_left(setup.options)
    return CountedTable(
        options=setup.options,
        plan=setup.plan,
        unit=table.unit,
        notes=notes_on(count, outcomes),
        form=form_of(count),
        group_names=_group_names(setup),
        groups=groups,
        outcomes=outcomes,
        counts=counts,
        present=outcomes.merged(count.mentions()) > 0,
        steps=count.history(outcomes),
        rows_are_times=setup.rows_are_times,
        shows_every_outcome=count.shows_every_outcome,
        cut_off=np.array([count.cut_off[side_of(label)] for label in outcomes.labels]),
        merged=_merged(count, outcomes),
        by_column=count.by_outcome(count.by_trial_column, outcomes),
        blanks=_blanks(table),
        remainder=count.remainder,
        order_doubts=setup.timeline.flaws,
    )


def _nothing_left(options: Options) -> InputError:
    if options.period:
        return NothingInPeriod("No trials are left. Check --since, --until and --last.")
    return InputError("There are no trials to count. Check the file, --ignore and --where.")


def _group_names(setup: Setup) -> list[str]:
    if setup.columns_are_devices:
        return ["column"]
    return [field.name or str(field.position + 1) for field in setup.by]


def _merged(count: CountingPass, outcomes: Labelling) -> list[CountsByGroup]:
    return [
        count.by_outcome(accumulator, outcomes)
        for field, accumulator in count.by_watched_column.items()
        if field.is_label and not field.is_named(Role.POSITION)
    ]


def _blanks(table: Table) -> int:
    return sum(n for what, n in table.skipped.items() if what.startswith(("blank", "empty")))
