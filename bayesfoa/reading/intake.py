"""The one way in for whatever a caller passes as a tally, or as many.

Counts in memory go to `Tally` and `Fleet`. A log in a frame or a Series is read as its file would
be.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, Union, Unpack

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.frames import as_pandas, by_labels, is_foreign
from bayesfoa.common.inputs import Columnar, Labelled
from bayesfoa.games.declaration import Declaration, DeviceOptions
from bayesfoa.games.game import Game
from bayesfoa.games.vocabulary import Role, roles_of
from bayesfoa.reading.frame_kinds import holds_counts, is_log_series
from bayesfoa.reading.readers import read_any, read_fleet, read_tally
from bayesfoa.tallies.fleet import Fleet, fleet_of_tallies, kind_of
from bayesfoa.tallies.frames import fleet_of_frame, unstacked, was_read
from bayesfoa.tallies.in_memory import times_of_index
from bayesfoa.tallies.tally import Log, Tally, TallyLike, with_notes

if TYPE_CHECKING:
    import pandas as pd

Tallies: TypeAlias = Union[
    "pd.DataFrame", NDArray[np.generic], Columnar, Sequence[TallyLike], Labelled[TallyLike], Fleet
]
"""A frame or an array with a row for each device, a log of several, or tallies in a list or by
name.
"""


def as_tally(data: Any, **device: Unpack[DeviceOptions]) -> Tally:
    """One device's tally."""
    table = _as_table(data)
    if table is None:
        return Tally(data, **device)
    declaration = Declaration.of(**device)
    is_one_row = table.ndim == 2 and len(table) == 1 and holds_counts(table, (), declaration)
    if not (was_read(table) or is_one_row):
        return read_tally(table, **device)
    fleet = fleet_of_frame(table, declaration)
    if len(fleet) > 1:
        raise InputError(
            f"The frame has {len(fleet):,} devices. Pick one with .loc, or use screen for them all."
        )
    return _only_tally(fleet)


def as_log(data: Any, **device: Unpack[DeviceOptions]) -> Tally:
    """One device's tally, where bare numbers are trials and not counts."""
    table = _as_table(data)
    # `from_sequence` orders a Series by its index only where that holds datetimes.
    if table is None or (table.ndim == 1 and hasattr(table.index, "tz")):
        return Tally.from_sequence(data, **device)
    return as_tally(data, **device)


def as_fleet(data: Any, **device: Unpack[DeviceOptions]) -> Fleet:
    """A tally for each device."""
    if isinstance(data, Fleet):
        return data
    if isinstance(data, list | tuple):
        data = dict(enumerate(data))
    if isinstance(data, dict):
        return _fleet_by_name(data, device)
    declaration = Declaration.of(**device)
    counts = _frame_of_counts(data, declaration)
    if counts is not None:
        return fleet_of_frame(counts, declaration)
    table = _as_table(data)
    if table is None and times_of_index(data):
        return _fleet_by_name({data.name or 0: data}, device)
    if table is None and getattr(as_pandas(data), "ndim", None) == 2:  # as under `face,count`
        return read_fleet(data, **device)
    if table is None:
        raise InputError(
            f"Expected a frame with a row for each device, not {quoted(data)}. "
            "For a file, use read_tallies."
        )
    return read_fleet(table, **device)


def as_tally_or_fleet(data: Any, **device: Unpack[DeviceOptions]) -> Tally | Fleet:
    """A fleet if the data tells several devices apart, and else a tally."""
    declaration = Declaration.of(**device)
    if not _may_be_several(data, declaration.game):
        return as_tally(data, **device)
    table = _as_table(data)
    if table is not None and (table.ndim == 1 or _frame_of_counts(data, declaration) is None):
        return read_any(table, **device)
    fleet = as_fleet(data, **device)
    return fleet if len(fleet) > 1 else _only_tally(fleet)


def _only_tally(fleet: Fleet) -> Tally:
    return with_notes(fleet.tally(0), fleet.notes)


def _as_table(data: Any) -> Any:
    """Data that `Tally` cannot take, or not whole, as a pandas frame or Series; otherwise None."""
    data = by_labels(as_pandas(data))
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(data, pandas.DataFrame | pandas.Series):
        return None
    if data.ndim == 2 or is_log_series(data):
        return data
    if not (was_read(data) and sorted(map(str, data.index)) == data.attrs["columns"]):
        return None
    row = pandas.DataFrame([data.to_numpy(float, na_value=np.nan)], [data.name], data.index)
    row.attrs = data.attrs
    return row


def _frame_of_counts(data: Any, declaration: Declaration) -> pd.DataFrame | None:
    """The data with a row for each device and a column for each outcome, if it is such counts."""
    import pandas as pd

    if isinstance(data, np.ndarray) and data.ndim == 2:
        return pd.DataFrame(data, columns=range(1, data.shape[1] + 1))
    frame = by_labels(as_pandas(data))
    if isinstance(frame, pd.Series) and frame.index.nlevels > 1:
        is_by_time_and_device = Role.DEVICE in roles_of(str(frame.index.names[-1]))
        return None if is_by_time_and_device and is_log_series(frame) else unstacked(frame)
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


def _fleet_by_name(by_name: dict[Any, Any], device: DeviceOptions) -> Fleet:
    if not by_name:
        raise InputError("There are no devices. Give a tally for each.")
    fleet = fleet_of_tallies({name: as_tally(one, **device) for name, one in by_name.items()})
    first, *others = fleet.groups
    for group in others:
        if kind_of(group.device) != kind_of(first.device):
            names = [quoted(fleet.name(own.rows[0])) for own in (first, group)]
            is_same_size = len(group.device) == len(first.device)
            what = "outcomes, games or slots" if is_same_size else "sizes"
            raise InputError(
                f"The tallies {' and '.join(names)} have different {what}. "
                "Declare the same for all with --game or --outcomes, or take each kind in turn."
            )
    return fleet


def _may_be_several(data: Any, game: Game | None) -> bool:
    """Whether data is a table, or a collection of things that are themselves tallies."""
    if isinstance(data, Tally | Log | str):
        return False
    if isinstance(data, Mapping | Sequence):
        first = next(iter(data.values() if isinstance(data, Mapping) else data), 0)
        return isinstance(first, Iterable) and not isinstance(first, str)
    converted = by_labels(as_pandas(data))
    if isinstance(data, Fleet) or getattr(converted, "ndim", 1) == 2:
        return True
    # Counts by several columns are of several devices, unless those are the dice of one throw.
    levels = getattr(getattr(converted, "index", None), "nlevels", 1)
    return levels > 1 and (game is None or game.dice != levels)
