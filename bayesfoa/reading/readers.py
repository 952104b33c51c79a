"""The three readers: one tally, outcomes in order, and a tally per device."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Bools
from bayesfoa.reading.counting.devices import (
    check_outcome_set,
    name_several_sizes,
    named,
    own_outcome_sets,
    refuse_missing_counts,
    refuse_padding,
    smaller_devices,
)
from bayesfoa.reading.counting.survey import Survey, survey
from bayesfoa.reading.options import ReadOptions, checked
from bayesfoa.reading.sources.opening import Source, opened
from bayesfoa.tallies.doubts import hot_lists
from bayesfoa.tallies.fleet import Notes, device_name
from bayesfoa.tallies.history import History
from bayesfoa.tallies.in_memory import unlisted_note
from bayesfoa.tallies.outcome_sets import lost_double_zero
from bayesfoa.tallies.remedies import size_doubts
from bayesfoa.tallies.tally import Log, Tally

if TYPE_CHECKING:
    import pandas as pd

MAX_KEPT_ORDER = 2_000_000
MAX_SEQUENCE = 100_000_000
_USE_SCREEN = "Pick one with --where, or use read_tallies or `bayesfoa screen` for all of them."


def read_tally(source: Source, **options: Unpack[ReadOptions]) -> Tally:
    """Read one device's counts or log. The tally's `notes` say what was read.

    `source` is a path, "-" for standard input, an open file, a frame or a series. A file that
    can be read in two ways is refused, with the option that settles it.

    >>> import io
    >>> tally = read_tally(io.StringIO("HTTHxH"), ignore="x")
    >>> tally["heads"], tally.notes[-1]
    (3, "Ignored 1 trial: 1 of 'x'.")
    """
    given = checked(options)
    notes: list[str] = []
    with opened(source, given, notes) as table:
        found = survey(table, given, order_limit=MAX_KEPT_ORDER, by_device=False)
        if found.plan.is_log and found.order is None:
            notes.append(f"Checks on the order are skipped past {MAX_KEPT_ORDER:,} trials.")
        return _one_tally(found, notes)


def read_sequence(source: Source, **options: Unpack[ReadOptions]) -> Log:
    """Read one device's outcomes in order. Its `tally` has the counts and the notes.

    >>> import io
    >>> list(read_sequence(io.StringIO("3 1 4 1"), game="d6"))
    ['3', '1', '4', '1']
    """
    given = checked(options)
    notes: list[str] = []
    with opened(source, given, notes) as table:
        found = survey(table, given, order_limit=MAX_SEQUENCE, by_device=False)
        if not found.plan.is_log:
            raise InputError(
                "This holds counts only, not the order of the trials. Give a log, or name its "
                "column with --column and --layout log."
            )
        if found.order is None:
            raise InputError(
                f"A sequence is limited to {MAX_SEQUENCE:,} trials. Split the log, or count it "
                "with read_tally."
            )
        return Log(_one_tally(found, notes))


def read_tallies(source: Source, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """Read a frame of counts with a row per device and a column per outcome.

    An outcome that a device does not have is <NA>, as is one that a list of hot numbers leaves
    out. `attrs` holds "notes" and the declaration.

    >>> import io
    >>> read_tallies(io.StringIO("coin,H,T\\npenny,52,48\\ndime,45,55")).loc["dime"].tolist()
    [45, 55]
    """
    import pandas as pd

    given = checked(options)
    notes: list[str] = []
    with opened(source, given, notes) as table:
        found = survey(table, given, order_limit=0, by_device=True)
        lacking = _lacking(found, notes)
        device = found.options.declaration.device(found.outcomes.labels)
        if lacking is not None and (device.has_sizes):
            raise InputError(
                "--slots and --shares cannot fit devices of different sizes. Use --where."
            )
    names = found.group_names or ["row"]
    if len(names) > 1:
        index = pd.MultiIndex.from_tuples(found.groups, names=names)
    else:
        index = pd.Index([group[0] if group else "1" for group in found.groups], name=names[0])
    frame = pd.DataFrame(found.counts, index=index, columns=list(device.outcomes))
    if lacking is None:
        lacking = _left_off_hot_lists(found, device)
    if lacking is not None:
        frame = frame.astype("Int64").mask(lacking)
    summary = f"{counted(len(frame), 'device')} with {_summary(found)}"
    declared = Declaration.behind(device, found.options.declaration.outcomes)
    said = Notes((summary, *found.notes, *notes, *map(str, size_doubts(device))))
    frame.attrs = {"notes": said, "columns": sorted(device.outcomes), **declared.options()}
    return frame


def _summary(found: Survey) -> str:
    trials = counted(int(found.counts.sum()), "trial")
    return f"{trials} of {counted(len(found.outcomes.labels), 'outcome')}, {found.form}."


def _one_tally(found: Survey, notes: list[str]) -> Tally:
    if len(found.groups) > 1:
        devices = listing(list(map(device_name, found.groups)), 4)
        if found.options.by:
            raise InputError(f"--by gives {len(found.groups):,} devices: {devices}. {_USE_SCREEN}")
        if _differ_in_size(found):
            raise InputError(
                f"The rows ({devices}) are devices of different sizes, which cannot be added up. "
                f"{_USE_SCREEN}"
            )
        notes.append(f"Added up {len(found.groups):,} tallies as if they were of one device.")
    _check_pooled(found, notes)
    device, counts = (
        found.options.declaration.device(found.outcomes.labels),
        found.counts.sum(axis=0),
    )
    if doubt := lost_double_zero(dict(zip(device.outcomes, counts.tolist(), strict=True))):
        notes.append(str(doubt))
    said = (_summary(found), *found.notes, *notes)
    if found.order is not None:
        history = History.of_log(found.order, len(device))
    else:
        history = History.of_pieces(found.counts)
    return Tally.of(device, counts, history, said, _unlisted(found))


def _unlisted(found: Survey) -> tuple[str, ...]:
    """The declared outcomes that a table of counts does not mention."""
    if found.plan.is_log or not found.options.declared:
        return ()
    return tuple(np.array(found.outcomes.labels)[~found.present.any(axis=0)].tolist())


def _left_off_hot_lists(found: Survey, device: Device) -> Bools | None:
    """The cells that must not pass for zeros, or None if no device lists only its hot numbers."""
    if found.plan.is_log or not found.options.declared:
        return None
    are_hot = hot_lists(device, found.counts, ~found.present)
    return ~found.present & are_hot[:, None] if are_hot.any() else None


def _differ_in_size(found: Survey) -> bool:
    if found.present.all() and not found.plan.is_log:
        return False
    smaller = smaller_devices(found.counts, found.present, found.outcomes.labels)
    return bool(smaller.any()) or (not found.present.all() and name_several_sizes(found.groups))


def _check_pooled(found: Survey, notes: list[str]) -> None:
    """Check the outcome set that all rows share; the user's declaration needs no doubting."""
    if found.plan.layout == "wide" and found.plan.total is None:
        has_column = np.isin(np.arange(len(found.outcomes.labels)), found.outcomes.places)
        empty = ~found.present & has_column
        refuse_missing_counts(found.groups, found.counts, empty, found.outcomes.labels)
        if empty.any():
            notes.append(f"Took {counted(int(empty.sum()), 'empty cell')} for 0.")
    if found.options.declared:
        notes += unlisted_note(_unlisted(found))
        return
    listed = not found.plan.is_log
    everything = np.ones(len(found.outcomes.labels), dtype=bool)
    pooled = found.counts.sum(axis=0)
    check_outcome_set(
        pooled,
        everything,
        found.outcomes,
        found.unit,
        listed=listed,
        suggest_runs=found.options.layout is None,
    )
    if listed:
        refuse_padding(found.groups, found.counts, found.outcomes.labels)


def _lacking(found: Survey, notes: list[str]) -> Bools | None:
    """Which outcomes each device does not have, or None if all share one set."""
    if not _differ_in_size(found):
        _check_pooled(found, notes)
        if not found.options.declared and (short := int((~found.present.all(axis=1)).sum())):
            notes.append(
                f"{counted(short, 'device')} did not show every outcome, as chance allows; all "
                "are taken to have the same outcomes."
            )
        return None
    if found.options.declared:
        smaller = smaller_devices(found.counts, found.present, found.outcomes.labels)
        notes.append(
            f"The devices seem to differ in size, {named(found.groups[int(np.argmax(smaller))])} "
            "for one, but all were given the declared outcomes. Check that this is right."
        )
        return None
    listed = not found.plan.is_log
    own_outcome_sets(
        found.groups, found.counts, found.present, found.outcomes, found.unit, listed=listed
    )
    notes.append("The devices differ in size, and each has only the outcomes that it shows.")
    return ~found.present
