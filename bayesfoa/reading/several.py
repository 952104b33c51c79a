"""Several files as one record, of one device or of many."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.reading.assembly import UNNAMED
from bayesfoa.reading.counting.survey import NothingInPeriod
from bayesfoa.tallies.artefacts import coded_steps
from bayesfoa.tallies.fleet import as_frame, device_name, tallies_of
from bayesfoa.tallies.history import History
from bayesfoa.tallies.tally import Tally

if TYPE_CHECKING:
    import pandas as pd

_BY_CHANCE = math.log(1e-4)
_MOST_TRIES = 100_000
Read = TypeVar("Read")
Tell = Callable[[str], None]
"""Takes each note on reading as it is made."""


def each_in_period(
    files: Sequence[str], read: Callable[[str], Read], tell: Tell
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


def one_record(tallies: Mapping[str, Tally], last: int | None, tell: Tell) -> Tally:
    """One device's tallies, by the file that each came from, in order of their dates if any."""
    (_, total), *later = tallies.items()
    if not later:
        return total
    for file, tally in later:
        joined = _without_overlap(total, tally)
        if shared := total.trials + tally.trials - joined.trials:
            tell(f"{file} repeats {counted(shared, 'trial')} of an earlier file; they count once.")
        total = joined
    dates = total.history.dates
    if dates is not None and (dates[1:] < dates[:-1]).any():
        total = total.during(dates.argsort(kind="stable"))
        tell("Put the files' trials in the order of their dates.")
    if last is None or total.trials <= last:
        return total
    latest = total.during(
        slice(total.history.trials_before.searchsorted(total.trials - last), None)
    )
    tell(f"Of those, kept the last {latest.trials:,}.")
    return latest


def _without_overlap(first: Tally, second: Tally) -> Tally:
    """The two added up, less any run of steps that both hold and that chance cannot explain.

    Copies of a rolling history overlap at one end or the other, or one lies within the other.
    """
    if first.history.is_one_piece != second.history.is_one_piece and _is_summary(first, second):
        return second if first.history.is_one_piece else first
    both = first.followed_by(second)
    size, steps = len(first.history), np.arange(len(both.history))
    if len(steps) != size + len(second.history) or not 0 < size < len(steps):
        return both
    codes, log_chances = coded_steps(both.history)
    if (dates := both.history.dates) is not None:
        codes = codes + (codes.max() + 1) * np.unique(dates, return_inverse=True)[1]
    for earlier, later in ((steps[:size], steps[size:]), (steps[size:], steps[:size])):
        if shared := _shared_steps(codes[earlier], codes[later], log_chances[later]):
            return both.during(np.concatenate([earlier, later[shared:]]))
    return both


def _is_summary(first: Tally, second: Tally) -> bool:
    """Whether two tallies have the same counts, and chance would hardly give them twice."""
    if first != second or not first.trials:
        return False
    _, (log_chance,) = coded_steps(History.of_pieces(first.counts[None]))
    return bool(log_chance <= _BY_CHANCE)


def _shared_steps(earlier: Ints, later: Ints, log_chances: Floats) -> int:
    """How many of the first steps of `later` repeat a run that goes on to the end of either."""
    running = log_chances.cumsum()
    if running[-1] > _BY_CHANCE:
        return 0
    opening, text = later[: (running <= _BY_CHANCE).argmax() + 1].tobytes(), earlier.tobytes()
    place = -1
    for _ in range(_MOST_TRIES):
        if (place := text.find(opening, place + 1)) < 0:
            break
        start, is_astray = divmod(place, earlier.itemsize)
        size = min(len(earlier) - start, len(later))
        # A run in the middle could have matched at any of many places.
        places = max(len(earlier) - len(later) + 1, 1) if size == len(later) else 1
        is_too_unlikely = running[size - 1] + math.log(places) <= _BY_CHANCE
        if (
            not is_astray
            and is_too_unlikely
            and np.array_equal(earlier[start:][:size], later[:size])
        ):
            return size
    return 0


def one_frame(frames: Mapping[str, pd.DataFrame], last: int | None, tell: Tell) -> pd.DataFrame:
    """The devices of several files. One that several name has all its trials, in order.

    Where a file does not name its devices, it gives them its own name.
    """
    first, *later = frames.values()
    if not later:
        return first
    stems = [Path(file).stem for file in frames]
    short_names = stems if len(set(stems)) == len(stems) else list(frames)
    by_device: dict[str, dict[str, Tally]] = defaultdict(dict)
    for short_name, frame in zip(short_names, frames.values(), strict=True):
        for index, tally in zip(frame.index, tallies_of(frame), strict=True):
            name = device_name(index)
            if frame.index.names == [UNNAMED]:
                name = short_name if len(frame) == 1 else f"{short_name} / {name}"
            by_device[name][short_name] = tally
    joined = as_frame({name: one_record(own, last, tell) for name, own in by_device.items()})
    joined.attrs["columns"] = sorted(joined.columns)
    return joined
