"""The whole pipeline: from a source to counts by device and outcome, with notes on the way."""

from dataclasses import dataclass

import numpy as np

from bayesfoa.common.doubt import Effect
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import counted, plural
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import listing
from bayesfoa.games.vocabulary import Role
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import key_of, side_of
from bayesfoa.reading.counting.count import CountingPass, Steps
from bayesfoa.reading.counting.dependence import CrossTable, follows_outcome
from bayesfoa.reading.counting.devices import merging_doubt
from bayesfoa.reading.counting.ledger import GroupKey, Ledger
from bayesfoa.reading.counting.log_pass import LogPass
from bayesfoa.reading.counting.spellings import IGNORED, Labelling, labelling_of
from bayesfoa.reading.counting.table_pass import TablePass
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.heading import Heading, heading_of
from bayesfoa.reading.planning.layouts import plan_for
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.sample import Field, Sample, listed, sample_of
from bayesfoa.reading.sources.table import SAMPLE_ROWS, Shape, Table, coded
from bayesfoa.reading.times.columns import date_columns, falling_counter
from bayesfoa.reading.times.timeline import Timeline
from bayesfoa.tallies.totals import remainder_notes

MAX_COLUMNS = 2000


class NothingInPeriod(InputError):
    """A source has no trials in the period asked for, which one of several may well not."""


@dataclass(frozen=True)
class Survey:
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
    steps: Steps | None
    rows_are_times: bool
    """Whether the groups are one device at different times, such as a row for each day."""
    shows_every_outcome: bool
    cut_off: Ints
    """Each outcome's count among a log's trials outside the period asked for."""
    merged: list[tuple[list[GroupKey], Ints]]
    """For each column that names devices or people and was added up over, its counts by value."""
    by_column: tuple[list[GroupKey], Ints]
    """The counts of each of several columns of trials that were added up."""
    blanks: int
    """How many blank rows and empty cells were skipped."""
    remainder: str | None
    """The outcome that was given the trials which a count of successes left."""
    form: str
    """How the source was laid out and what was skipped, to end the first note."""
    notes: list[str]


def survey(table: Table, options: Options, *, order_limit: int, by_device: bool) -> Survey:
    """Read a table. With `by_device`, columns that name devices serve as --by if that is absent."""
    options = options.completed(table.saved)
    heading = heading_of(table, options)
    rows = table.head[heading.body_start :][:SAMPLE_ROWS]
    width = len(heading.names) if heading.names else max(len(row.cells) for row in rows)
    sample = sample_of(rows, heading.names, min(width, MAX_COLUMNS))
    by = [sample.find(name, "by") for name in options.by]
    where = {sample.find(name, "where"): values for name, values in options.where.items()}
    plan = plan_for(sample, [*by, *where], options)
    _check_plan(plan, table, width)
    if len(plan.labels) == 1 and not options.declared:
        options = options.completed(
            Declaration(outcomes=table.categories.get(plan.labels[0].position))
        )
    is_listing = plan.labels and plan.layout != "runs"
    selectors = {f: CrossTable() for f in (*by, *where) if is_listing and not f.is_label}
    spare = [] if plan.is_flat else [f for f in sample.fields if f not in plan.used + by]
    if not by and (by_device or not (plan.is_log or plan.labels)):
        by = [
            f for f in _device_columns(spare, plan, where) if _may_group(f, sample, plan, options)
        ]
        by = by if by_device or plan.layout == "running-totals" or not options.column else []
    columns_are_devices = (
        by_device and not by and plan.layout == "log" and len(plan.labels) > 1 and not plan.faces
    )
    spare = [field for field in spare if field not in by]
    timeline = Timeline(
        date_columns(sample, [*spare, *by], options), falling_counter(spare), options
    )
    watched = {
        f: Ledger() for f in spare if _may_tell_devices(f, plan) and f not in timeline.columns
    }
    wanted = {field.position for field in (*plan.used, *by, *where, *watched, *timeline.columns)}
    setting = table, plan, options, by, where, watched, selectors, timeline, by_device
    rows_are_times = not (plan.is_log or options.by) and _are_times(by, spare)
    count: CountingPass
    if plan.is_log:
        count = LogPass(
            *setting,
            order_limit=order_limit,
            columns_are_devices=columns_are_devices,
            wanted=wanted,
        )
    else:
        periods = [*timeline.columns, *(f for f in spare if f.is_named(Role.POSITION))]
        count = TablePass(*setting, are_times=rows_are_times, period=next(iter(periods), None))
    shape = Shape(None if plan.is_flat else width, wanted if plan.is_log else range(width))
    count.run(table.batches(heading.body_start, shape))

    by_spelling = count.ledger.counts(len(count.spellings))
    outcomes = labelling_of(count.spellings, by_spelling, options, table.unit, is_log=plan.is_log)
    counts = outcomes.merged(by_spelling)
    if not count.spellings or (plan.is_log and not counts.any()):
        if options.period:
            raise NothingInPeriod("No trials are left. Check --since, --until and --last.")
        raise InputError("There are no trials to count. Check the file, --ignore and --where.")
    notes = (
        _selection_notes(where, count.watched)
        + timeline.notes
        + _ignored_notes(count, outcomes, by_spelling)
    )
    merged = _merged_notes(count, outcomes)
    mentions = outcomes.merged(count.mentions())
    if not plan.is_log:
        notes += _repeats(mentions, outcomes, count, spare)
    remainder = plan.remainder or count.remainder
    notes += remainder_notes(remainder, options.declaration)
    if unused := [
        field
        for field in spare
        if (field.cells or field.position in table.nested)
        and field not in (*where, *timeline.columns, timeline.counter)
    ]:
        merged.insert(0, f"Did not count the {plural('column', len(unused))} {listed(unused)}.")
    notes += [" ".join(merged)] if merged else []

    def merged_rows(ledger: Ledger) -> tuple[list[GroupKey], Ints]:
        return list(ledger.groups.index), outcomes.merged(ledger.counts(len(count.spellings)))

    return Survey(
        options,
        plan,
        table.unit,
        ["column"] if columns_are_devices else [f.name or str(f.position + 1) for f in by],
        list(count.ledger.groups.index),
        outcomes,
        counts,
        mentions > 0,
        count.steps(outcomes),
        rows_are_times,
        count.shows_every_outcome,
        np.array([count.cut_off[key] for key in map(side_of, outcomes.labels)]),
        [
            merged_rows(ledger)
            for field, ledger in count.watched.items()
            if field.is_label and not field.is_named(Role.POSITION)
        ],
        merged_rows(count.by_column),
        sum(n for what, n in table.skipped.items() if what.startswith(("blank", "empty"))),
        remainder,
        form_of(count, heading, sample),
        notes,
    )


def _check_plan(plan: Plan, table: Table, width: int) -> None:
    if width > MAX_COLUMNS and not plan.is_flat:
        raise InputError(
            f"The table has {width:,} columns; the limit is {MAX_COLUMNS:,}. If every cell is a "
            "trial, give `--layout log` and --no-header."
        )
    nested = [field for field in plan.used if field.position in table.nested]
    if nested:
        raise InputError(f"Column {listed(nested)} holds lists or the like. Give one value a cell.")
    labels = [key_of(label) for label, _ in plan.counts] + [key_of(plan.remainder or "-")]
    is_repeated = len(set(labels[:-1])) < len(plan.counts) and not plan.labels
    if is_repeated or (plan.remainder and labels[0] == labels[1]):
        raise InputError(
            f"Two of the columns {listed(plan.numeric)} count the same outcome. Rename one, or "
            "pick columns by position with --column."
        )
    stored = table.stored_as_numbers
    are_numbers = bool(stored) if plan.is_flat else any(f.position in stored for f in plan.labels)
    if plan.layout == "runs" and are_numbers:
        raise InputError(
            "The runs are stored as numbers, which lose leading zeros and late digits. Store "
            "them as text, or give `--layout log` if each cell is one trial."
        )


def _device_columns(spare: list[Field], plan: Plan, where: dict[Field, list[str]]) -> list[Field]:
    """The columns that name each row's device, where the user named none."""
    filled = [field for field in spare if field.cells]
    devices = [field for field in filled if field.names_devices]
    owners = [field for field in filled if field.is_named(Role.OWNER)]
    if plan.layout in ("log", "counts", "running-totals"):
        return devices or [field for field in owners if not field.is_unique]
    if devices or owners:
        return [field for field in filled if field in devices + owners]
    ids = [f for f in filled if f.is_unique and f not in where and not f.is_named(Role.ASIDE)]
    return [] if plan.is_log else [f for f in ids if f.position == 0 or not f.is_numeric][:1]


def _are_times(by: list[Field], spare: list[Field]) -> bool:
    """Whether nothing names the rows of a table of counts but their dates or their numbers."""
    if any(field.is_named(Role.DEVICE, Role.OWNER) for field in by):
        return False
    names_rows = [*by, *(field for field in spare if field.is_id and len(field.cells) > 1)]
    return all(
        f.is_moment or f.is_named(Role.POSITION) or (f.is_numeric and not f.is_id)
        for f in names_rows
    )


def _may_group(field: Field, sample: Sample, plan: Plan, options: Options) -> bool:
    """Whether a column that is named like a device can serve as one, though nobody asked."""
    if options.column and len(field.cells) < len(sample.rows):
        return False
    if not plan.is_log or len(plan.labels) != 1 or field.is_label:
        return True
    if options.is_stated:
        return False
    table, width = CrossTable(), max(field.position, plan.labels[0].position)
    rows = [row.cells for row in sample.rows if len(row.cells) > width]
    values, outcomes = (coded([row[f.position] for row in rows]) for f in (field, plan.labels[0]))
    table.add(values, outcomes)
    return not table.follows_outcome(field, options)


def _merged_notes(count: CountingPass, outcomes: Labelling) -> list[str]:
    """Refuse to add up several devices, unless the user has stated what to read; then say so."""
    notes = []
    for field, ledger in count.watched.items():
        parts = outcomes.merged(ledger.counts(len(count.spellings)))
        if follows_outcome(field, parts, outcomes.labels):
            continue
        on_purpose = bool(count.options.by) or field in count.where
        groups = list(ledger.groups.index)
        doubt = merging_doubt(
            field, groups, parts, outcomes.labels, on_purpose=on_purpose, by_device=count.by_device
        )
        if doubt and doubt.effect is not Effect.NOTE and not count.options.is_stated:
            raise InputError(str(doubt))
        notes += [str(doubt)] if doubt else []
    return notes


def _may_tell_devices(field: Field, plan: Plan) -> bool:
    if not (plan.is_log or plan.labels):
        return False
    if field.names_devices:
        return True
    if field.is_moment or field.is_serial or field.is_named(Role.ASIDE, Role.RUNNING):
        return False
    return 2 * len(field.keys) <= len(field.cells) or field.is_named(Role.OWNER)


def _repeats(
    mentions: Ints, outcomes: Labelling, count: CountingPass, spare: list[Field]
) -> list[str]:
    """An outcome may be counted on several rows only if another column tells the rows apart."""
    if count.plan.layout == "running-totals" or mentions.max(initial=0) < 2:
        return []
    label = outcomes.labels[int(np.argmax(mentions.max(axis=0)))]
    if count.plan.labels and not any(len(field.keys) > 1 for field in spare):
        raise InputError(
            f"{quoted(label)} has more than one count, the first on {count.table.unit} "
            f"{outcomes.lines.get(label, count.spellings.lines[0]):,}. Give each outcome once, or "
            "read the outcomes' column alone, with `--layout log`, if each row is a trial."
        )
    return [f"Added up several counts of the same outcome, such as {quoted(label)}."]


def _selection_notes(where: dict[Field, list[str]], watched: dict[Field, Ledger]) -> list[str]:
    """Whose trials these are, as far as the options or the table say."""
    chosen = [f"{field} is {' or '.join(map(quoted, values))}" for field, values in where.items()]
    notes = [f"Kept the rows in which {' and '.join(chosen)}."] if chosen else []
    for field, ledger in watched.items():
        names = {group[-1] for group in ledger.groups.index}
        if field.is_named(Role.DEVICE) and len(names) == 1 and field not in where:
            notes.append(f"Column {field} names the device {quoted(names.pop())}.")
    return notes


def _ignored_notes(count: CountingPass, outcomes: Labelling, by_spelling: Ints) -> list[str]:
    if not count.options.ignore:
        return []
    left_out = dict.fromkeys(map(key_of, count.options.ignore), 0)
    sums = by_spelling.sum(axis=0).tolist()
    for text, place, amount in zip(count.spellings.index, outcomes.places, sums, strict=True):
        if place == IGNORED:
            left_out[key_of(text)] = left_out.get(key_of(text), 0) + amount
    parts = ", ".join(f"{amount:,} of {quoted(key)}" for key, amount in left_out.items())
    return [f"Ignored {counted(sum(left_out.values()), 'trial')}: {parts}."]


def form_of(count: CountingPass, heading: Heading, sample: Sample) -> str:
    plan, unit = count.plan, count.table.unit
    if plan.is_log:
        is_alone = plan.is_flat or len(sample.fields) == 1
        place = f"{'several' if plan.is_flat else 'one'} a {unit}".replace("a item", "an item")
        place = place if is_alone else f"in column {listed(plan.labels)}"
        place = f"each the sum of the dice {place}" if plan.faces else place
        parts = [f"in runs of characters, {place}" if plan.layout == "runs" else place]
        if is_alone and heading.names:
            parts.append(f"below the header {listing(heading.names)}")
    elif plan.labels:
        how = "counted in column" if len(plan.numeric) == 1 else "added up over the columns"
        parts = [f"named in column {plan.labels[0]} and {how} {listed(plan.numeric)}"]
    else:
        kind = "running totals" if plan.layout == "running-totals" else "counts"
        columns = listed([field for _, field in plan.counts])
        parts = [f"as {kind} in {plural('column', len(plan.counts))} {columns}"]
        if plan.remainder:
            parts[0] += f" of {quoted(plan.counts[0][0])} among the trials in column {plan.total}"
        elif plan.total:
            parts.append(f"checked against column {plan.total}")
    if count.totals_checked:
        parts.append(f"{counted(count.totals_checked, 'total row')} checked")
    if count.passed_over:
        parts.append(f"{counted(count.passed_over, 'row')} left out by --where")
    if heading.titles:
        title = quoted(" ".join(filter(None, heading.titles[0].cells)), 40)
        parts.append(f"{counted(len(heading.titles), f'title {unit}')} ({title}) skipped")
    if heading.units:
        parts.append(f"a {unit} of units ({quoted(' '.join(heading.units.cells), 40)}) skipped")
    skipped = count.table.skipped.items()
    return ", ".join(parts + [f"{counted(n, what)} skipped" for what, n in skipped if n])
