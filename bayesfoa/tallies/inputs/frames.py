"""A collection of tallies is turned here into a pandas frame with a row for each device, and back.

A frame holds only counts. So its `attrs` carry the collections that it came from, in which each row
finds its record again by its counts, however it has been renamed, sorted or joined since.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.frames import is_default_index
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.labels import as_label, identities
from bayesfoa.games.sizes import MAX_TRIALS, check_distinct
from bayesfoa.games.vocabulary import Role, roles_of
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.collection import TallyCollection, device_name
from bayesfoa.tallies.doubts.rivals import StatedCounts
from bayesfoa.tallies.inputs.grouping import groups_of_counts
from bayesfoa.tallies.inputs.totals import UNNAMED_REST, counts_less_total
from bayesfoa.tallies.tally import Tally, altered, with_record

if TYPE_CHECKING:
    import pandas as pd

UNLIKELY_ZERO = 7
"""An outcome that is expected this often fails to come up once in a thousand times."""
_LOST_HISTORY = Doubt(
    "These counts no longer match a record that was read, so the order of their trials is lost, "
    "and a change in the device or a copied trial cannot be seen.",
    "To keep it, edit the log and not its counts, or pass the tallies themselves in a dict.",
)


class Notes(tuple[str, ...]):
    """This tuple holds a frame's notes on reading, and carries the collections that it came from.

    To pandas they are plain text that can be saved with a frame. `pandas.concat` compares the
    `attrs` of its frames, and keeps those of the first if all are equal. That comparison is the
    only place where the frames' notes meet, so there they agree, and share their collections. The
    copy of the first that pandas then makes takes the text of those that were compared with it.
    """

    sources: tuple[TallyCollection, ...]
    _compared: tuple[str, ...] = ()

    def __new__(cls, notes: Iterable[str], sources: tuple[TallyCollection, ...] = ()) -> Notes:
        made = super().__new__(cls, notes)
        made.sources = sources
        return made

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Notes):
            return super().__eq__(other)
        self.sources = other.sources = tuple(dict.fromkeys(self.sources + other.sources))
        other._compared += tuple(self)
        return True

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(Notes)

    def __deepcopy__(self, memo: object) -> Notes:
        joined, self._compared = self._compared, ()
        # pandas copies a frame's attrs at every step, so the usual case must cost nothing.
        return Notes((*self, *joined), self.sources) if joined else self


def frame_of(
    collection: TallyCollection, outcomes: Sequence[str], declaration: Declaration
) -> pd.DataFrame:
    """Make a frame of counts, with `<NA>` for outcomes that a device or its record lacks."""
    import pandas as pd

    counts = np.zeros((len(collection), len(outcomes)), np.int64)
    lacking = np.ones(counts.shape, bool)
    for group in collection.groups:
        columns = np.array([outcomes.index(label) for label in group.device.outcomes])
        counts[np.ix_(group.rows, columns)] = group.counts
        lacking[np.ix_(group.rows, columns)] = np.isin(group.device.outcomes, group.unlisted)
    frame = pd.DataFrame(counts, index=collection.index, columns=list(outcomes))
    if lacking.any():
        frame = frame.astype("Int64").mask(lacking)
    notes = Notes(collection.notes, (collection,))
    # The notes come last, so that they are compared only if all else is equal.
    frame.attrs = {"columns": sorted(outcomes), **declaration.options(), "notes": notes}
    if collection.groups[0].device.has_remainder:
        frame.attrs["has_remainder"] = True
    return frame


def with_sources_of(source: object, frame: pd.DataFrame) -> pd.DataFrame:
    """Give a frame that was read from the frame `source` the records behind that one."""
    earlier = getattr(source, "attrs", {}).get("notes")
    if isinstance(earlier, Notes) and _have_records(earlier.sources):
        frame.attrs["notes"] = Notes(frame.attrs["notes"], earlier.sources)
    return frame


def with_record_from_frame(source: object, bare: Tally) -> Tally:
    """Give counts their history and flaws back, if `source` came from `read_tallies`."""
    notes = getattr(source, "attrs", {}).get("notes")
    if not (isinstance(notes, Notes) and _have_records(notes.sources)):
        return bare
    record = _RecordFinder([getattr(source, "name", None)], notes.sources)(0, bare)
    return with_record(altered(bare, stated=None), record)


def was_read(data: pd.DataFrame | pd.Series) -> bool:
    """Return whether the data come from a frame that `frame_of` made."""
    return "columns" in data.attrs and "notes" in data.attrs


def collection_of_frame(frame: pd.DataFrame, declaration: Declaration) -> TallyCollection:
    """Check a frame of counts, and find its rows' records where it has any."""
    if frame.empty:
        raise InputError("The frame has no devices, or no outcomes.")
    labels = [as_label(column) for column in frame.columns]
    check_distinct(labels)
    declaration = declaration.completed(Declaration.among(frame.attrs))
    counts, lacking = _checked_counts(frame, labels)
    notes = frame.attrs.get("notes", ())
    if was_read(frame):
        has_remainder = bool(frame.attrs.get("has_remainder"))
    else:
        found = counts_less_total(
            labels, counts, declaration, lambda row: f"For device {quoted(frame.index[row])}"
        )
        labels, counts, notes = list(found.labels), found.counts, found.notes
        has_remainder = found.remainder == UNNAMED_REST
    sources = notes.sources if isinstance(notes, Notes) else ()
    records = _RecordFinder(frame.index, sources) if _have_records(sources) else None
    state = None if records else _stated_counts_maker(frame)
    groups = groups_of_counts(
        labels,
        counts,
        lacking,
        declaration,
        has_remainder=has_remainder,
        records=records,
        state=state,
    )
    return TallyCollection(frame.index, groups, tuple(notes))


def _stated_counts_maker(frame: pd.DataFrame) -> Callable[[Device, Ints], StatedCounts]:
    """Return the function that makes `StatedCounts` of this frame's rows.

    Numbers that pandas gave the columns are not labels, and those of the rows are not names.
    """
    are_named = not roles_of(str(frame.index.name)).isdisjoint([Role.DEVICE, Role.OWNER])
    may_run = frame.index.dtype.kind in "iuM" and not are_named
    has_labels = not is_default_index(frame.columns) and frame.attrs.get("has_labels", True)
    return partial(StatedCounts.of_table, has_labels=has_labels, may_run=may_run)


def _have_records(collections: Iterable[TallyCollection]) -> bool:
    return any(collection.has_records for collection in collections)


def _checked_counts(frame: pd.DataFrame, labels: list[str]) -> tuple[Ints, Bools | None]:
    """Check and return a frame's counts, with a mask of the blanks, or None if it has none."""
    as_read = set(frame.attrs.get("columns", ()))
    for label, (_, column) in zip(labels, frame.items(), strict=True):
        # A column of zeros may be an outcome that never came up.
        was_added = bool(as_read) and as_read < set(labels) and label not in as_read
        if column.dtype.kind not in "iuf" or (was_added and column.any()):
            raise InputError(
                f"The column {quoted(label)} does not hold an outcome's counts. Move it to the "
                "index, or drop it."
            )
    values = frame.to_numpy(float, na_value=np.nan)
    is_blank = np.isnan(values)
    is_bad = ~((values >= 0) & (values <= MAX_TRIALS) & (values == np.floor(values)))
    if as_read:  # only read_tallies knows that a blank is not a lost count
        is_bad &= ~is_blank
    if is_bad.any():
        row, place = np.argwhere(is_bad)[0]
        raise InputError(
            f"The count of {quoted(labels[place])} for device {quoted(frame.index[row])} is "
            f"{values[row, place]:g}. Counts are whole numbers from 0 to 1e12, and devices of "
            "different sizes go in separate frames."
        )
    if not is_blank.any():
        return values.astype(np.int64), None
    return np.nan_to_num(values).astype(np.int64), is_blank


def unstacked(counts: pd.Series) -> pd.DataFrame:
    """Turn a Series of counts by device and outcome into a frame with a row for each device.

    The outcome is the last level of the index that is not named for a device.
    """
    roles = [roles_of(str(name)) for name in counts.index.names]
    levels = [i for i, own in enumerate(roles) if own.isdisjoint([Role.DEVICE, Role.OWNER])]
    frame = counts.unstack(levels[-1] if levels else -1)
    # A pair that never occurred is missing, but so is a face that a smaller die lacks.
    due = frame.sum(axis=1) / frame.shape[1]
    lacks = frame.isna().any(axis=1) & (due > UNLIKELY_ZERO)
    if lacks.any():
        raise InputError(
            f"Device {quoted(device_name(lacks.idxmax()))} lacks an outcome that others have, and "
            "may be of another size. Pass the counts through read_tallies, which tells sizes apart."
        )
    return frame.fillna(0)


@dataclass(frozen=True, eq=False)
class _RecordFinder:
    """This finds a row's record, by its counts, in the collections that its frame came from."""

    index: pd.Index | Sequence[object]
    sources: Sequence[TallyCollection]

    @cached_property
    def _by_counts(self) -> dict[Hashable, list[tuple[TallyCollection, int]]]:
        found = defaultdict(list)
        for collection in self.sources:
            for group in collection.groups:
                keys = identities(group.device.outcomes)
                for row, counts in zip(group.rows.tolist(), group.counts.tolist(), strict=True):
                    found[_counts_key(keys, counts)].append((collection, row))
        return found

    def __call__(self, row: int, bare: Tally) -> Tally:
        alike = self._by_counts.get(
            _counts_key(identities(bare.outcomes), bare.counts.tolist()), []
        )
        name = device_name(self.index[row])
        matches = [
            (collection, own) for collection, own in alike if collection.name(own) == name
        ] or alike
        records = [collection.tally(own) for collection, own in matches]
        # A file that was read twice gives two records of the same trials.
        if len({_trials_in_order(record) for record in records}) != 1:
            return Tally.of(bare.device, bare.counts, flaws=[_LOST_HISTORY])
        return records[-1]


def _trials_in_order(tally: Tally) -> Hashable:
    return tally.outcomes, *(segment.steps.tobytes() for segment in tally.history.segments)


def _counts_key(keys: Iterable[str], counts: Iterable[int]) -> Hashable:
    """Return a key that two tallies share if the same outcomes came up equally often in both."""
    return frozenset((key, count) for key, count in zip(keys, counts, strict=True) if count)
