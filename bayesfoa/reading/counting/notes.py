"""This module writes the notes on what a pass over a table read, and what it left out."""

import numpy as np

from bayesfoa.common.doubt import Effect
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import counted, plural
from bayesfoa.games.labels import listing
from bayesfoa.games.vocabulary import Role
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.counting.counting_pass import CountingPass
from bayesfoa.reading.counting.dependence import follows_outcome
from bayesfoa.reading.counting.devices import merging_doubt
from bayesfoa.reading.counting.spellings import IGNORED, Labelling
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.sample import listed
from bayesfoa.tallies.inputs.totals import remainder_notes


def notes_on(counting_pass: CountingPass, outcomes: Labelling) -> list[str]:
    """Write the notes on a finished pass, or refuse a reading that is too likely to mislead."""
    on_other_columns = " ".join(
        [*_unused_notes(counting_pass), *_merged_notes(counting_pass, outcomes)]
    )
    notes = [
        *_selection_notes(counting_pass),
        *counting_pass.setup.timeline.notes,
        *_ignored_notes(counting_pass, outcomes),
        *_repeats(counting_pass, outcomes),
        *remainder_notes(counting_pass.remainder, counting_pass.options.declaration),
        on_other_columns,
    ]
    return [note for note in notes if note]


def _unused_notes(counting_pass: CountingPass) -> list[str]:
    setup = counting_pass.setup
    used = (*setup.where, *setup.timeline.columns, setup.timeline.counter)
    filled = [
        field
        for field in setup.spare
        if field.cells or field.position in counting_pass.table.nested
    ]
    unused = [field for field in filled if field not in used]
    if not unused:
        return []
    return [f"Did not count the {plural('column', len(unused))} {listed(unused)}."]


def _merged_notes(counting_pass: CountingPass, outcomes: Labelling) -> list[str]:
    """Note each column that was added up over.

    Adding up several devices is refused, unless the user has stated what to read.
    """
    notes = []
    for field, accumulator in counting_pass.by_watched_column.items():
        groups, parts = counting_pass.by_outcome(accumulator, outcomes)
        if follows_outcome(field, parts, outcomes.labels):
            continue
        on_purpose = bool(counting_pass.options.by) or field in counting_pass.setup.where
        doubt = merging_doubt(
            field,
            groups,
            parts,
            outcomes.labels,
            on_purpose=on_purpose,
            by_device=counting_pass.setup.by_device,
        )
        if doubt is None:
            continue
        if doubt.effect is not Effect.NOTE and not counting_pass.options.is_stated:
            raise InputError(str(doubt))
        notes.append(str(doubt))
    return notes


def _repeats(counting_pass: CountingPass, outcomes: Labelling) -> list[str]:
    """Note an outcome that has several counts, or refuse it if no column tells them apart."""
    if counting_pass.plan.is_log or counting_pass.plan.layout == "running-totals":
        return []
    mentions = outcomes.merged(counting_pass.mentions())
    if mentions.max(initial=0) < 2:
        return []
    label = outcomes.labels[int(np.argmax(mentions.max(axis=0)))]
    if counting_pass.plan.labels and not any(
        len(field.keys) > 1 for field in counting_pass.setup.spare
    ):
        raise InputError(
            f"{quoted(label)} has more than one count, the first on {counting_pass.table.unit} "
            f"{outcomes.lines.get(label, counting_pass.spellings.lines[0]):,}. Give each "
            "outcome once, or read the outcomes' column alone, with `--layout log`, if each row "
            "is a trial."
        )
    return [f"Added up several counts of the same outcome, such as {quoted(label)}."]


def _selection_notes(counting_pass: CountingPass) -> list[str]:
    """Say whose trials these are, as far as the options or the table tell."""
    where = counting_pass.setup.where
    chosen = [f"{field} is {' or '.join(map(quoted, values))}" for field, values in where.items()]
    notes = [f"Kept the rows in which {' and '.join(chosen)}."] if chosen else []
    for field, accumulator in counting_pass.by_watched_column.items():
        names = {group[-1] for group in accumulator.groups.index}
        if field.is_named(Role.DEVICE) and len(names) == 1 and field not in where:
            notes.append(f"Column {field} names the device {quoted(names.pop())}.")
    return notes


def _ignored_notes(counting_pass: CountingPass, outcomes: Labelling) -> list[str]:
    if not counting_pass.options.ignore:
        return []
    left_out = dict.fromkeys(map(key_of, counting_pass.options.ignore), 0)
    sums = counting_pass.by_spelling.sum(axis=0).tolist()
    for text, place, amount in zip(
        counting_pass.spellings.index, outcomes.places, sums, strict=True
    ):
        if place == IGNORED:
            left_out[key_of(text)] = left_out.get(key_of(text), 0) + amount
    parts = ", ".join(f"{amount:,} of {quoted(key)}" for key, amount in left_out.items())
    return [f"Ignored {counted(sum(left_out.values()), 'trial')}: {parts}."]


def describe_layout(counting_pass: CountingPass) -> str:
    """Say how the source was laid out and what was skipped, in a phrase to end the first note."""
    layout = (
        _of_a_log(counting_pass) if counting_pass.plan.is_log else _of_counts(counting_pass.plan)
    )
    return ", ".join([*layout, *_passed_over(counting_pass)])


def _of_a_log(counting_pass: CountingPass) -> list[str]:
    plan, names = counting_pass.plan, counting_pass.setup.heading.names
    is_alone = plan.is_flat or len(counting_pass.setup.sample.fields) == 1
    place = f"in column {listed(plan.labels)}"
    if is_alone:
        article = "an" if counting_pass.table.unit == "item" else "a"
        place = f"{'several' if plan.is_flat else 'one'} {article} {counting_pass.table.unit}"
    if plan.faces:
        place = f"each the sum of the dice {place}"
    parts = [place]
    if plan.layout == "runs":
        parts.insert(0, "in runs of characters")
    if is_alone and names:
        parts.append(f"below the header {listing(names)}")
    return parts


def _of_counts(plan: Plan) -> list[str]:
    if plan.labels:
        how = "counted in column" if len(plan.numeric) == 1 else "added up over the columns"
        how = "given as running totals in column" if plan.layout == "running-totals" else how
        return [f"named in column {plan.labels[0]} and {how} {listed(plan.numeric)}"]
    kind = "running totals" if plan.layout == "running-totals" else "counts"
    columns = listed([field for _, field in plan.counts])
    place = f"as {kind} in {plural('column', len(plan.counts))} {columns}"
    if plan.remainder:
        return [f"{place} of {quoted(plan.counts[0][0])} among the trials in column {plan.total}"]
    if plan.total:
        return [place, f"checked against column {plan.total}"]
    return [place]


def _passed_over(counting_pass: CountingPass) -> list[str]:
    heading, unit = counting_pass.setup.heading, counting_pass.table.unit
    parts = []
    if counting_pass.totals_checked:
        parts.append(f"{counted(counting_pass.totals_checked, 'total row')} checked")
    if counting_pass.selection.rows_left_out:
        parts.append(f"{counted(counting_pass.selection.rows_left_out, 'row')} left out by --where")
    if heading.titles:
        title = quoted(" ".join(filter(None, heading.titles[0].cells)), 40)
        parts.append(f"{counted(len(heading.titles), f'title {unit}')} ({title}) skipped")
    if heading.units:
        parts.append(f"a {unit} of units ({quoted(' '.join(heading.units.cells), 40)}) skipped")
    skipped = counting_pass.table.skipped.items()
    return parts + [f"{counted(n, what)} skipped" for what, n in skipped if n]
