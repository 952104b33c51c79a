"""Is each of several devices fair? Their counts are checked as arrays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.formats import p_text
from bayesfoa.common.progress import progress_bar
from bayesfoa.common.results import Result, Row, rows_of
from bayesfoa.decisions.doubts.case import Cases
from bayesfoa.decisions.fairness.findings import Findings
from bayesfoa.decisions.fairness.one_device import Check, checked
from bayesfoa.decisions.fairness.standard import Standard
from bayesfoa.decisions.many.review import Review
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.doubts import check_shares
from bayesfoa.tallies.fleet import Fleet, Group
from bayesfoa.tallies.mixing import LEVEL, bonferroni, p_alike

if TYPE_CHECKING:
    import pandas as pd

_COUNTS_AT_ONCE = 2**16
_RECORDS_AT_ONCE = 16  # the checks on a log's order take long enough to show progress


@dataclass(frozen=True, repr=False, eq=False)
class Checks(Result):
    """What `check` returns for several devices. `to_frame` has a row for each, worst first.

    Attributes:
        devices: Each device's own `Check`, by name, worst first.
        p_alike: Pearson's p-value for the devices' having the same probabilities, among those
            with the same outcomes; None if no two can be compared.
        differ: Whether that p-value is under 1%.
        summary: The finding, in a sentence or two.
        notes: What was found and left out in reading the devices.

    See also:
        `screen`, for bets on many devices, and `pool`, for how far such devices stray.
    """

    _fleet: Fleet
    _standard: Standard
    _batches: list[tuple[Ints, Findings]]
    """Each with the rows of its devices in the fleet."""
    _doubtful: Bools
    _doubts: tuple[Doubt, ...]

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self._doubts

    @property
    def notes(self) -> tuple[str, ...]:
        return self._fleet.notes

    @cached_property
    def _worst_first(self) -> Ints:
        keys = np.zeros((4, len(self._fleet)))
        for rows, found in self._batches:
            least_first = -found.weighed.log_bayes_factor, ~found.suspicious, found.within_tolerance
            keys[:, rows] = *least_first, found.ranks
        return np.lexsort(keys)

    @cached_property
    def devices(self) -> Mapping[str, Check]:
        rows = {self._fleet.names[row]: row for row in self._worst_first.tolist()}
        return _ChecksByName(rows, self._fleet, self._standard)

    @cached_property
    def _by_outcomes(self) -> list[Ints]:
        """The counts of each kind of device."""
        kinds: dict[tuple[str, ...], list[Ints]] = {}
        for group in self._fleet.groups:
            kinds.setdefault(group.device.outcomes, []).append(group.counts)
        return [np.concatenate(counts) for counts in kinds.values()]

    @cached_property
    def p_alike(self) -> float | None:
        return bonferroni(*map(p_alike, self._by_outcomes))

    @property
    def differ(self) -> bool | None:
        return None if self.p_alike is None else self.p_alike < LEVEL

    @property
    def summary(self) -> str:
        if self.p_alike is None:
            return "No two have the same outcomes and trials enough to be compared."
        which = "The devices" if len(self._by_outcomes) == 1 else "Devices with the same outcomes"
        finding = "differ" if self.differ else "do not clearly differ"
        return f"{which} {finding} from one another ({p_text(self.p_alike)})."

    def _columns(self) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {"device": []}
        for rows, found in self._batches:
            own = found.columns() | {"doubtful": self._doubtful[rows].tolist()}
            own["device"] = [self._fleet.names[row] for row in rows.tolist()]
            own["summary"] = [
                summary or self.devices[name].summary
                for summary, name in zip(own["summary"], own["device"], strict=True)
            ]
            for key, values in own.items():
                columns.setdefault(key, []).extend(values)
        places = np.concatenate([rows for rows, _ in self._batches]).argsort()
        order = places[self._worst_first].tolist()
        return {key: [values[place] for place in order] for key, values in columns.items()}

    def rows(self) -> list[Row]:
        return rows_of(self._columns())

    def to_frame(self) -> pd.DataFrame:
        """A row for each device, with the same words as `to_dict`."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def _record(self) -> Row:
        return {
            "summary": self.summary,
            "differ": self.differ,
            "p_alike": self.p_alike,
            "tolerance": self._standard.tolerance,
            "prior": str(self._standard.prior),
            "devices": self.rows(),
            "warnings": self.warnings,
            "notes": self.notes,
        }


class _ChecksByName(Mapping[str, Check]):
    """A device's own check is made only when it is asked for. Otherwise this acts as a dict."""

    def __init__(self, rows: dict[str, int], fleet: Fleet, standard: Standard) -> None:
        self._rows, self._fleet, self._standard = rows, fleet, standard
        self._made: dict[str, Check] = {}

    def __getitem__(self, name: str) -> Check:
        if name not in self._made:
            self._made[name] = checked(self._fleet.tally(self._rows[name]), self._standard)
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return repr(dict(self))

    def copy(self) -> dict[str, Check]:
        return dict(self)

    def __or__(self, other: Mapping[str, Check]) -> dict[str, Check]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Check]) -> dict[str, Check]:
        return {**other, **self}


def outcomes_of(found: Checks) -> list[int]:
    """How many each device has, worst first."""
    sizes = np.zeros(len(found._fleet), np.int64)
    for group in found._fleet.groups:
        sizes[group.rows] = len(group.device)
    return list(sizes[found._worst_first].tolist())


def all_checked(fleet: Fleet, standard: Standard, progress: bool | None) -> Checks:
    fleet.refuse_repeated_names()
    review, batches = Review(fleet), []
    with progress_bar("Checking", len(fleet), progress) as advance:
        for group in _in_batches(fleet):
            batches.append((group.rows, _findings(group, standard, review)))
            advance(len(group))
    return Checks(fleet, standard, batches, review.doubtful, tuple(review.doubts))


def _in_batches(fleet: Fleet) -> Iterator[Group]:
    for group in fleet.groups:
        check_shares(group.device)
        size = _RECORDS_AT_ONCE if group.records else _COUNTS_AT_ONCE // len(group.device)
        yield from (group.take(slice(start, start + size)) for start in range(0, len(group), size))


def _findings(group: Group, standard: Standard, review: Review) -> Findings:
    weighed = standard.weigh(group.device, group.counts)
    for is_under_worn in np.unique(weighed.is_under_worn).tolist():
        members = weighed.is_under_worn == is_under_worn
        prior = standard.prior_for(is_under_worn)
        review.add(Cases(group.take(members), prior, are_called_biased=weighed.is_biased[members]))
    return Findings(standard, group.device, group.counts, weighed, review.stopped[group.rows])
