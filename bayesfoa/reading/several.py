"""Several files as one record, of one device or of many."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import listing
from bayesfoa.reading.counting.survey import NothingInPeriod
from bayesfoa.reading.readers import UNNAMED
from bayesfoa.tallies.fleet import as_frame, device_name, tallies_of
from bayesfoa.tallies.tally import Tally

if TYPE_CHECKING:
    import pandas as pd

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
    total, *later = tallies.values()
    if not later:
        return total
    for tally in later:
        total = total.including(tally)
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
