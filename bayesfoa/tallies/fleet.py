"""Many devices at once: a frame with a row for each and a column for each outcome."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias, Union, Unpack

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.frames import as_pandas, by_labels, is_foreign
from bayesfoa.common.inputs import Columnar, Labelled
from bayesfoa.games.declaration import Declaration, DeviceOptions
from bayesfoa.games.device import Device
from bayesfoa.games.labels import as_label, canonical, find
from bayesfoa.games.sizes import check_distinct, positions
from bayesfoa.tallies.doubts import refuse_unsound
from bayesfoa.tallies.gaps import gaps_among
from bayesfoa.tallies.in_memory import MAX_TRIALS, outcomes_besides
from bayesfoa.tallies.tally import Tally, TallyLike

if TYPE_CHECKING:
    import pandas as pd

_DEVICE_NAMES = frozenset(["id", "device", "person", "participant", "name", "die", "coin", "wheel"])
_NOT_OUTCOMES = _DEVICE_NAMES - {"die", "coin", "wheel"} | {
    "index",
    "unnamed: 0",
    "total",
    "tot",
    "sum",
    "n",
    "trials",
}
_TIDY = "Move it to the index, or drop it."


Fleet: TypeAlias = Union[
    "pd.DataFrame", NDArray[np.generic], Columnar, Sequence[TallyLike], Labelled[TallyLike]
]
"""A frame or an array with a row for each device, or tallies in a list or by name."""


class Notes(tuple[str, ...]):
    """A frame's notes on reading, which also carry what its counts cannot: their histories.

    To pandas they are plain text that can be saved with a frame. They equal any other frame's,
    because `pandas.concat` drops all of `attrs`, the declaration included, unless all are equal.
    """

    records: Mapping[str, Tally] | None = None
    """The whole tally behind each row, by the device's name."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Notes) or super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(Notes)

    def __deepcopy__(self, memo: object) -> Notes:
        return self  # pandas copies a frame's attrs at every step


@dataclass(frozen=True, eq=False)
class Group:
    """The devices that have the same outcomes."""

    device: Device
    rows: NDArray[np.intp]
    counts: NDArray[np.int64]
    unlisted: tuple[str, ...]
    """The declared outcomes that have no column."""

    @property
    def together(self) -> Tally:
        """All the counts added up, scaled down if they pass the limit of one tally."""
        totals = self.counts.sum(axis=0, dtype=float)
        scaled = (totals / (totals.sum() // MAX_TRIALS + 1)).astype(int)
        return Tally.of(
            self.device, scaled, unlisted=gaps_among(self.device, scaled, self.unlisted)
        )

    def tally(self, member: int, frame: pd.DataFrame) -> Tally:
        """One device's tally, with its history if that is known and its counts are as they were."""
        counts = self.counts[member]
        plain = Tally.of(
            self.device, counts, unlisted=gaps_among(self.device, counts, self.unlisted)
        )
        record = (records_of(frame) or {}).get(device_name(frame.index[self.rows[member]]))
        if record is None:
            return plain
        # An outcome that only other devices have never comes up, so any place serves for it.
        places = np.array([find(label, self.device.outcomes) or 0 for label in record.outcomes])
        history = record.history.relabelled(places, len(self.device))
        if not np.array_equal(history.counts, plain.counts):
            return plain
        return Tally.of(self.device, counts, history, (), plain.unlisted, record.flaws)


def as_frame(devices: Fleet) -> pd.DataFrame:
    """Accept a frame, an array of counts, or tallies in a list or by name."""
    import pandas as pd

    has_no_index, devices = is_foreign(devices), by_labels(as_pandas(devices))
    if isinstance(devices, pd.Series) and devices.index.nlevels > 1:
        return _unstacked(devices)
    if isinstance(devices, pd.DataFrame):
        names = [name for name in devices if has_no_index and devices[name].dtype.kind not in "iuf"]
        return devices.set_index(names) if names else devices
    if isinstance(devices, np.ndarray) and devices.ndim == 2:
        return pd.DataFrame(devices, columns=range(1, devices.shape[1] + 1))
    if isinstance(devices, list | tuple):
        devices = dict(enumerate(devices))
    if not isinstance(devices, dict):
        raise InputError(
            f"Expected a frame with a row for each device, not {quoted(devices)}. "
            "For a file, use read_tallies."
        )
    tallies = [Tally(one) for one in devices.values()]
    for one in tallies:
        refuse_unsound(one)
    known = [Declaration.behind(one.device) for one in tallies]
    if any(one != known[0] for one in known):
        raise InputError("The tallies declare different games or slots. Take each kind in turn.")
    rows = [dict(zip(one, one.counts.tolist(), strict=True)) for one in tallies]
    frame = pd.DataFrame(rows, index=pd.Index(list(devices), name="device"))
    frame.attrs.update(known[0].options() if known else {}, notes=Notes())
    if any(len(one.history) > 1 or one.flaws for one in tallies):
        frame.attrs["notes"].records = dict(zip(map(device_name, devices), tallies, strict=True))
    return frame


def records_of(frame: pd.DataFrame) -> Mapping[str, Tally] | None:
    return getattr(frame.attrs.get("notes"), "records", None)


def tallies_of(frame: pd.DataFrame, **options: Unpack[DeviceOptions]) -> list[Tally]:
    """A tally for each row."""
    by_row = {
        int(row): group.tally(member, frame)
        for group in groups_of(frame, **options)
        for member, row in enumerate(group.rows)
    }
    return [by_row[row] for row in range(len(frame))]


def _unstacked(counts: pd.Series) -> pd.DataFrame:
    """Counts by device and outcome. The outcome is the last level not named for a device."""
    names = [canonical(str(name)) for name in counts.index.names]
    levels = [i for i, name in enumerate(names) if name not in _DEVICE_NAMES] or [-1]
    frame = counts.unstack(levels[-1])
    # A pair that never occurred is missing, but so is a face that a smaller die lacks.
    due = frame.sum(axis=1) / frame.shape[1]
    if (lacks := frame.isna().any(axis=1) & (due > 7)).any():
        raise InputError(
            f"Device {quoted(device_name(lacks.idxmax()))} lacks an outcome that others have, and "
            "may be of another size. Pass the counts through read_tallies, which tells sizes apart."
        )
    return frame.fillna(0)


def device_name(index: object) -> str:
    """A row's index as one label."""
    return " / ".join(map(str, index)) if isinstance(index, tuple) else str(index)


def groups_of(frame: pd.DataFrame, **options: Unpack[DeviceOptions]) -> list[Group]:
    """Check the counts, and split the devices by their outcomes; a blank is one they lack."""
    labels = [as_label(column) for column in frame.columns]
    if frame.empty:
        raise InputError("The frame has no devices, or no outcomes.")
    as_read = set(frame.attrs.get("columns", ()))
    for place, (label, kind) in enumerate(zip(labels, frame.dtypes, strict=True)):
        named_like_one = canonical(label) in _NOT_OUTCOMES and len(labels) < 20
        # A column of zeros may be an outcome that never came up.
        was_added = bool(as_read) and as_read < set(labels) and frame.iloc[:, place].any()
        if kind.kind not in "iuf" or (label not in as_read and (named_like_one or was_added)):
            raise InputError(
                f"The column {quoted(label)} does not hold an outcome's counts. {_TIDY}"
            )
    values = frame.to_numpy(float, na_value=np.nan)
    blank = np.isnan(values)
    bad = ~(blank | ((values >= 0) & (values <= MAX_TRIALS) & (values == np.floor(values))))
    if not as_read:  # only read_tallies knows that a blank is not a lost count
        bad |= blank
    if bad.any():
        row, column = np.argwhere(bad)[0]
        raise InputError(
            f"The count of {quoted(labels[column])} for device {quoted(frame.index[row])} is "
            f"{values[row, column]:g}. Counts are whole numbers from 0 to 1e12, and devices of "
            "different sizes go in separate frames."
        )
    declared = Declaration.among(options).completed(Declaration.among(frame.attrs))
    if not blank.any():
        whole = _group(labels, np.arange(len(frame)), values, declared)
        has_remainder = bool(frame.attrs.get("has_remainder")) and not declared
        return [replace(whole, device=replace(whole.device, has_remainder=has_remainder))]
    patterns, kinds = np.unique(blank, axis=0, return_inverse=True)
    groups = []
    for kind, lacking in enumerate(patterns):
        rows, columns = np.flatnonzero(kinds.ravel() == kind), np.flatnonzero(~lacking)
        own = [labels[column] for column in columns]
        groups.append(_group(own, rows, values[np.ix_(rows, columns)], declared))
    return groups


def _group(labels: list[str], rows: NDArray[np.intp], values: Any, declared: Declaration) -> Group:
    check_distinct(labels)
    device = declared.device(labels)
    counts = np.zeros((len(rows), len(device.outcomes)), np.int64, order="F")
    columns = positions(labels, device.outcomes)
    counts[:, columns] = values
    trials = counts.sum(axis=1)
    if trials.max() > MAX_TRIALS:
        raise InputError(f"A device has {trials.max():,} trials; the limit is {MAX_TRIALS:,}.")
    if len(labels) > 2 and len(rows) > 1 and trials.sum() > 50 and not device.declared:
        for label, column in zip(device.outcomes, counts.T, strict=True):
            if (2 * column == trials).all():
                raise InputError(f"The column {quoted(label)} is the total of the others. {_TIDY}")
    return Group(device, rows, counts, outcomes_besides(columns, device))
