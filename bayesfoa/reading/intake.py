"""This module converts whatever a caller passes as a tally, or as many tallies.

`Tally(...)`, `decide` and the rest all come through here. A table that is not plain counts is read
as its file would be.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, Union, Unpack

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.frames import as_pandas, by_labels, is_counted, is_foreign, is_pandas
from bayesfoa.common.inputs import Columnar, Labelled
from bayesfoa.games.declaration import Declaration, DeviceOptions
from bayesfoa.games.game import Game
from bayesfoa.games.vocabulary import Role, roles_of
from bayesfoa.reading.categories import refuse_sizes_in_order
from bayesfoa.reading.frame_kinds import (
    counts_down,
    has_times_as_text,
    holds_counts,
    holds_runs,
    holds_words,
)
from bayesfoa.reading.in_memory import tally_of_counts, tally_of_trials
from bayesfoa.reading.readers import read_any, read_collection, read_tally
from bayesfoa.reading.series import tally_of_series
from bayesfoa.tallies.collection import TallyCollection
from bayesfoa.tallies.history import History, oldest_first, times_of
from bayesfoa.tallies.inputs.frames import (
    collection_of_frame,
    unstacked,
    was_read,
    with_record_from_frame,
)
from bayesfoa.tallies.inputs.grouping import collection_of_tallies, key_of_kind
from bayesfoa.tallies.inputs.placing import declared_anew
from bayesfoa.tallies.tally import Log, Tally, TallyLike, altered

if TYPE_CHECKING:
    import pandas as pd

Tallies: TypeAlias = Union[
    "pd.DataFrame",
    NDArray[np.generic],
    Columnar,
    Sequence[TallyLike],
    Labelled[TallyLike],
    TallyCollection,
]
"""Several devices may be given in any of these forms.

They are a frame or an array with a row for each device, a log of several devices, and tallies in a
list or by name.
"""


def as_tally(data: Any, **device: Unpack[DeviceOptions]) -> Tally:
    """Convert counts, trials or a table to one device's tally."""
    return tally_from(data, Declaration.of(**device))


def as_log(data: Any, **device: Unpack[DeviceOptions]) -> Tally:
    """Convert data to one device's tally, taking bare numbers for trials and not for counts."""
    read = log_from if _as_table(data) is None else tally_from
    return read(data, Declaration.of(**device))


def tally_from(data: Any, declaration: Declaration) -> Tally:
    """Make a tally of counts, of trials in order, or of a table that holds either."""
    if isinstance(data, Tally | Log):
        return declared_anew(data.tally if isinstance(data, Log) else data, declaration)
    refuse_sizes_in_order(data, declaration)
    data = by_labels(as_pandas(data))
    if (table := _as_table(data)) is not None:
        return _tally_of_table(table, declaration)
    if holds_words(data):
        return log_from(data, declaration)
    if not is_pandas(data) or data.index.nlevels > 1:
        return with_record_from_frame(data, tally_of_counts(data, declaration))
    tally = tally_of_series(data, declaration, log_from)
    return with_record_from_frame(data, tally) if tally.stated else tally


def log_from(trials: Any, declaration: Declaration) -> Tally:
    """Make a tally of trials in order. The index of a Series may put them in order of time."""
    if isinstance(trials, Tally | Log):
        return tally_from(trials, declaration)
    trials = as_pandas(trials)
    if not is_pandas(trials):
        return tally_of_trials(trials, declaration)
    if trials.ndim == 2:
        raise InputError(
            "Got a frame for outcomes in order. Give one column, or use read_sequence."
        )
    if is_counted(trials):
        raise InputError(
            "This Series holds counts, not outcomes in order. Pass it to Tally, or add it to a "
            "tally with +."
        )
    if holds_runs(trials) and not declaration.outcomes:
        return read_tally(trials, **declaration.options())
    if trials.index.nlevels == 1 and (has_times_as_text(trials) or counts_down(trials.index)):
        return read_tally(trials, column=2, layout="log", **declaration.options())
    return _by_times_of(trials.index, tally_of_trials(trials, declaration))


def _by_times_of(index: pd.Index, log: Tally) -> Tally:
    times = times_of(index)
    if times is None or log.order is None or not len(index):
        return log
    steps = oldest_first(times.instants)
    note = f"Put the trials in the order of their dates. {times.take(steps).span}"
    notes = [note] if (np.diff(steps) < 0).any() else []
    history = History.of_log(log.order[steps], len(log.device), times.take(steps))
    return altered(log, history=history, notes=notes)


def _tally_of_table(table: Any, declaration: Declaration) -> Tally:
    is_one_row = table.ndim == 2 and len(table) == 1 and holds_counts(table, (), declaration)
    if not (was_read(table) or is_one_row):
        return read_tally(table, **declaration.options())
    collection = collection_of_frame(table, declaration)
    if len(collection) > 1:
        raise InputError(
            f"The frame has {len(collection):,} devices. Pick one with .loc, or use screen for "
            "them all."
        )
    return _only_tally(collection)


def as_collection(data: Any, **device: Unpack[DeviceOptions]) -> TallyCollection:
    """Convert data to a collection with a tally for each device."""
    if isinstance(data, TallyCollection):
        return data
    if isinstance(data, list | tuple):
        data = dict(enumerate(data))
    if isinstance(data, dict):
        return _collection_by_name(data, device)
    declaration = Declaration.of(**device)
    counts = _frame_of_counts(data, declaration)
    if counts is not None:
        return collection_of_frame(counts, declaration)
    table = _as_table(data)
    if table is None and is_pandas(data) and (one := tally_from(data, declaration)).stated is None:
        return collection_of_tallies({data.name or 0: one})
    if table is None and getattr(as_pandas(data), "ndim", None) == 2:  # as under `face,count`
        return read_collection(data, **device)
    if table is None:
        raise InputError(
            f"Expected a frame with a row for each device, not {quoted(data)}. "
            "For a file, use read_tallies."
        )
    return read_collection(table, **device)


def as_tally_or_collection(data: Any, **device: Unpack[DeviceOptions]) -> Tally | TallyCollection:
    """Return a collection if the data tells several devices apart, and otherwise a tally."""
    declaration = Declaration.of(**device)
    if not _may_be_several(data, declaration.game):
        return as_tally(data, **device)
    table = _as_table(data)
    if table is not None and (table.ndim == 1 or _frame_of_counts(data, declaration) is None):
        return read_any(table, **device)
    collection = as_collection(data, **device)
    return collection if len(collection) > 1 else _only_tally(collection)


def _only_tally(collection: TallyCollection) -> Tally:
    return altered(collection.tally(0), notes=collection.notes)


def _as_table(data: Any) -> Any:
    """Return the data as a table to read, or None if it is not one.

    A table is a frame, a row of what `read_tallies` returns, or a Series with dates to read.
    """
    data = by_labels(as_pandas(data))
    if not is_pandas(data):
        return None
    if data.ndim == 2 or has_times_as_text(data):
        return data
    if not (was_read(data) and sorted(map(str, data.index)) == data.attrs["columns"]):
        return None
    import pandas as pd

    row = pd.DataFrame([data.to_numpy(float, na_value=np.nan)], [data.name], data.index)
    row.attrs = data.attrs
    return row


def _frame_of_counts(data: Any, declaration: Declaration) -> pd.DataFrame | None:
    """Return counts as a frame of devices by outcomes, or None if the data is not such counts."""
    import pandas as pd

    if isinstance(data, np.ndarray) and data.ndim == 2:
        frame = pd.DataFrame(data, columns=range(1, data.shape[1] + 1))
        frame.attrs["has_labels"] = False
        return frame
    frame = by_labels(as_pandas(data))
    if isinstance(frame, pd.Series) and frame.index.nlevels > 1:
        is_by_time_and_device = Role.DEVICE in roles_of(str(frame.index.names[-1]))
        return None if is_by_time_and_device and has_times_as_text(frame) else unstacked(frame)
    if not isinstance(frame, pd.DataFrame):
        return None
    if was_read(frame) or frame.empty:
        return frame
    # Polars and Arrow have no index, so there a column of text may name the devices.
    names = [name for name in frame if is_foreign(data) and frame[name].dtype.kind not in "iuf"]
    names = [name for name in names if Role.POSITION not in roles_of(str(name))]
    if not holds_counts(frame, names, declaration):
        return None
    return frame.set_index(names) if names else frame


def _collection_by_name(by_name: dict[Any, Any], device: DeviceOptions) -> TallyCollection:
    if not by_name:
        raise InputError("There are no devices. Give a tally for each.")
    collection = collection_of_tallies(
        {name: as_tally(one, **device) for name, one in by_name.items()}
    )
    first, *others = collection.groups
    for group in others:
        if key_of_kind(group.device) != key_of_kind(first.device):
            names = [quoted(collection.name(own.rows[0])) for own in (first, group)]
            is_same_size = len(group.device) == len(first.device)
            what = "outcomes, games or slots" if is_same_size else "sizes"
            raise InputError(
                f"The tallies {' and '.join(names)} have different {what}. "
                "Declare the same for all with --game or --outcomes, or take each kind in turn."
            )
    return collection


def _may_be_several(data: Any, game: Game | None) -> bool:
    """Return whether data is a table, or a collection of things that are themselves tallies."""
    if isinstance(data, Tally | Log | str):
        return False
    if isinstance(data, Mapping | Sequence):
        first = next(iter(data.values() if isinstance(data, Mapping) else data), 0)
        return isinstance(first, Iterable) and not isinstance(first, str)
    converted = by_labels(as_pandas(data))
    if isinstance(data, TallyCollection) or getattr(converted, "ndim", 1) == 2:
        return True
    # Counts by several columns are of several devices, unless those are the dice of one throw.
    levels = getattr(getattr(converted, "index", None), "nlevels", 1)
    return levels > 1 and (game is None or game.dice != levels)
