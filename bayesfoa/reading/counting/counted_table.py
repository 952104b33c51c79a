"""This module plans and counts a table, giving counts by device and outcome, with notes."""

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
from bayesfoa.reading.counting.notes import describe_layout, notes_on
from bayesfoa.reading.counting.setup import CountingSetup, setup_of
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
    """A counted table is all that a source holds, before its outcome sets are checked."""

    options: Options
    """These are the caller's options, completed with whatever the source itself declares."""
    plan: Plan
    unit: str
    group_names: list[str]
    groups: list[GroupKey]
    outcomes: Labelling
    counts: Ints
    present: Bools
    """This marks the outcomes that came up for each group, or were listed for it."""
    steps: GroupedHistory | None
    rows_are_times: bool
    """This is true if the groups are one device at different times, as with a row for each day."""
    shows_every_outcome: bool
    cut_off: Ints
    """This holds each outcome's count among a log's trials outside the period asked for."""
    merged: list[CountsByGroup]
    """This holds the counts by value of each column of devices or people that was added up over."""
    by_column: CountsByGroup
    """This holds each column's own counts, where several columns of trials were added up."""
    blanks: int
    """This is the number of blank rows and empty cells that were skipped."""
    remainder: str | None
    """This outcome was given the failures, where the table lists only successes and trials."""
    order_doubts: list[Doubt]
    layout_description: str
    """This phrase ends the first note. It says how the source was laid out and what was skipped."""
    notes: list[str]


def count_table(
    table: Table, options: Options, *, order_limit: int, by_device: bool
) -> CountedTable:
    """Read a table. With `by_device`, columns that name devices serve as --by if that is absent."""
    table = with_outcomes(table, options)
    if (table.is_saved or table.saved) and options.header is None and _has_saved_header(table):
        options = replace(options, by_name={**options.by_name, "header": True})
    if not table.is_saved or options.declared or options.ignore or options.column:
        return _count_table(table, options, order_limit, by_device)
    # Saved labels are read as if they were declared, though the device still is not.
    labels = tuple(tidy(row.cells[0]) for row in table.head[1:])
    as_saved = options.completed(Declaration(outcomes=labels))
    found = _count_table(table, as_saved, order_limit, by_device)
    return replace(found, options=options, shows_every_outcome=True)


def _has_saved_header(table: Table) -> bool:
    return any(row.cells == ["outcome", "count"] for row in table.head[:1])


def _count_table(table: Table, options: Options, order_limit: int, by_device: bool) -> CountedTable:
    setup = setup_of(table, options, by_device=by_device)
    counting_pass: CountingPass
    if setup.plan.is_log:
        counting_pass = LogPass(table, setup, order_limit=order_limit)
    else:
        counting_pass = TablePass(table, setup)
    shape = setup.shape(counting_pass.wanted)
    counting_pass.run(table.batches(setup.heading.body_start, shape))

    outcomes = labelling_of(
        counting_pass.spellings,
        counting_pass.by_spelling,
        setup.options,
        table.unit,
        is_log=setup.plan.is_log,
    )
    groups, counts = counting_pass.by_outcome(counting_pass.by_device, outcomes)
    if not counting_pass.spellings or (setup.plan.is_log and not counts.any()):
        raise _nothing_left(setup.options)
    return CountedTable(
        options=setup.options,
        plan=setup.plan,
        unit=table.unit,
        notes=notes_on(counting_pass, outcomes),
        layout_description=describe_layout(counting_pass),
        group_names=_group_names(setup),
        groups=groups,
        outcomes=outcomes,
        counts=counts,
        present=outcomes.merged(counting_pass.mentions()) > 0,
        steps=counting_pass.history(outcomes),
        rows_are_times=setup.rows_are_times,
        shows_every_outcome=counting_pass.shows_every_outcome,
        cut_off=np.array([counting_pass.cut_off[side_of(label)] for label in outcomes.labels]),
        merged=_merged(counting_pass, outcomes),
        by_column=counting_pass.by_outcome(counting_pass.by_trial_column, outcomes),
        blanks=_blanks(table),
        remainder=counting_pass.remainder,
        order_doubts=setup.timeline.flaws,
    )


def _nothing_left(options: Options) -> InputError:
    if options.period:
        return NothingInPeriod("No trials are left. Check --since, --until and --last.")
    return InputError("There are no trials to count. Check the file, --ignore and --where.")


def _group_names(setup: CountingSetup) -> list[str]:
    if setup.columns_are_devices:
        return ["column"]
    return [field.name or str(field.position + 1) for field in setup.by]


def _merged(counting_pass: CountingPass, outcomes: Labelling) -> list[CountsByGroup]:
    """Return the counts by value of each column of devices or people that was added up over."""
    return [
        counting_pass.by_outcome(accumulator, outcomes)
        for field, accumulator in counting_pass.by_watched_column.items()
        if field.is_label and not field.is_named(Role.POSITION)
    ]


def _blanks(table: Table) -> int:
    return sum(n for what, n in table.skipped.items() if what.startswith(("blank", "empty")))
