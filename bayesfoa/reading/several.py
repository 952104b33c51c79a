"""This module joins several files into one record, of one device or of many."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted
from bayesfoa.games.labels import listing
from bayesfoa.reading.assembly import UNNAMED
from bayesfoa.reading.counting.counted_table import NothingInPeriod
from bayesfoa.reading.times.period import Period
from bayesfoa.tallies.collection import TallyCollection
from bayesfoa.tallies.doubts.repeats import could_recur, steps_once
from bayesfoa.tallies.inputs.grouping import collection_of_tallies
from bayesfoa.tallies.tally import Tally, altered

Read = TypeVar("Read")
NoteCallback = Callable[[str], None]
"""Such a function is called with each note on reading as it is made."""


def each_in_period(
    files: Sequence[str], read: Callable[[str], Read], tell: NoteCallback
) -> Iterator[tuple[str, Read]]:
    """Read the files in turn, passing over those with no trials in the period asked for."""
    if len(set(map(os.path.realpath, files))) < len(files):
        raise InputError("A file is given twice, so its trials would count twice. Give it once.")
    outside = []
    for file in files:
        try:
            yield file, read(file)
        except NothingInPeriod:
            outside.append(file)
            if len(outside) == len(files):
                raise
    if outside:
        tell(f"Left out {listing(outside)}, with no trials in that period.")


def one_record(tallies: Mapping[str, Tally], period: Period, tell: NoteCallback) -> Tally:
    """Join one device's tallies, keyed by their files, in order of their dates if they have any."""
    (_, total), *later = tallies.items()
    if not later:
        return total
    notes = [f"{file}: {text}" for file, tally in tallies.items() for text in tally.notes]

    def note(text: str) -> None:
        notes.append(text)
        tell(text)

    for file, tally in later:
        joined = _without_overlap(total, tally)
        shared = total.trials + tally.trials - joined.trials
        if shared:
            note(f"{file} repeats {counted(shared, 'trial')} of an earlier file; they count once.")
        total = joined
    times = total.history.times
    if times and (times.instants[1:] < times.instants[:-1]).any():
        total = total.during(times.instants.argsort(kind="stable"))
        note(f"Put the files' trials in the order of their dates.{_span_of(total)}")
    if times is None and any(len(tally.history) > 1 for tally in tallies.values()):
        note("Took the files to be named from oldest to newest, as no sure dates order them.")
    is_kept = period.covers(np.diff(total.history.trials_before), total.history.times)
    if not is_kept.all():
        whole, total = total.trials, total.during(is_kept)
        note(f"All files together: {period.note(total.trials, whole)}{_span_of(total)}")
    return altered(total, notes=notes)


def _span_of(tally: Tally) -> str:
    """Say when the trials ran, as understood. Each file's own note shows how that was written."""
    times = tally.history.times
    return f" {times.span}" if times else ""


def _without_overlap(first: Tally, second: Tally) -> Tally:
    """Add up two tallies, counting once any run of steps that both hold beyond chance."""
    if _is_summary(first, second):
        return second
    if _is_summary(second, first):
        return first
    both = first.followed_by(second)
    size = len(first.history)
    keeps_every_step = len(both.history) == size + len(second.history)
    if not (keeps_every_step and first.trials and second.trials):
        return both
    steps = steps_once(both.history, size)
    return both if len(steps) == len(both.history) else both.during(steps)


def _is_summary(counts: Tally, record: Tally) -> bool:
    """Return whether `counts` is only the totals of the trials in `record`."""
    is_barer = counts.history.is_one_piece and not record.history.is_one_piece
    return is_barer and counts == record and not could_recur(counts.counts)


def one_collection(
    found: Mapping[str, TallyCollection | Tally], period: Period, tell: NoteCallback
) -> TallyCollection:
    """Collect the devices of several files, joining in order the trials of any that recurs.

    Where a file does not name its devices, it gives them its own name.
    """
    first, *later = found.values()
    if isinstance(first, TallyCollection) and not later:
        return first
    stems = [Path(file).stem for file in found]
    short_names = stems if len(set(stems)) == len(stems) else list(found)
    by_device: dict[Hashable, dict[str, Tally]] = defaultdict(dict)
    for short_name, own in zip(short_names, found.values(), strict=True):
        for name, tally in _named_tallies(own, short_name):
            by_device[name][short_name] = tally
    return collection_of_tallies(
        {name: one_record(own, period, tell) for name, own in by_device.items()}
    )


def _named_tallies(found: TallyCollection | Tally, file: str) -> Iterable[tuple[str, Tally]]:
    if isinstance(found, Tally):
        return [(file, found)]
    names = found.names
    if found.index.names == [UNNAMED]:
        names = [file] if len(found) == 1 else [f"{file} / {name}" for name in names]
    return zip(names, found.tallies(), strict=True)
