"""The checks of many devices, found and held as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np

from bayesfoa.common.progress import progress_bar
from bayesfoa.decisions.doubts.case import Cases
from bayesfoa.decisions.fairness.findings import Findings
from bayesfoa.decisions.fairness.one_device import Check, checked, standard_of
from bayesfoa.decisions.fairness.standard import Standard
from bayesfoa.decisions.many.review import Review
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.doubts import check_shares
from bayesfoa.tallies.fleet import Fleet, Group, fleet_of_tallies

_COUNTS_AT_ONCE = 2**16
_RECORDS_AT_ONCE = 16  # the checks on a log's order take long enough to show progress


class CheckTable(Mapping[str, Check]):
    """It acts as a dict, worst first, but makes a device's own `Check` only when asked for it."""

    def __init__(
        self, fleet: Fleet, batches: Iterable[tuple[Group, Standard]], progress: bool | None
    ) -> None:
        self.fleet = fleet
        self.batches: list[tuple[Ints, Findings]] = []
        """Each with the rows of its devices in the fleet."""
        review = Review(fleet)
        with progress_bar("Checking", len(fleet), progress) as advance:
            for group, standard in batches:
                self.batches.append((group.rows, _findings(group, standard, review)))
                advance(len(group))
        self.doubtful = review.doubtful
        self.doubts = tuple(review.doubts)
        self._made: dict[str, Check] = {}

    def batches_of(self, wanted: Ints) -> list[tuple[Ints, Findings]]:
        """The same, cut down to some of the fleet's rows."""
        batches = []
        for rows, found in self.batches:
            is_wanted = np.isin(rows, wanted)
            if is_wanted.any():
                batches.append((rows[is_wanted], found.take(is_wanted)))
        return batches

    @property
    def standard(self) -> Standard:
        _, first = self.batches[0]
        return first.standard

    @cached_property
    def worst_first(self) -> Ints:
        keys = np.zeros((4, len(self.fleet)))
        for rows, found in self.batches:
            least_first = -found.weighed.log_bayes_factor, ~found.suspicious, found.within_tolerance
            keys[:, rows] = *least_first, found.ranks
        return np.lexsort(keys)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {self.fleet.names[row]: row for row in self.worst_first.tolist()}

    def __getitem__(self, name: str) -> Check:
        if name not in self._made:
            self._made[name] = checked(self.fleet.tally(self._rows[name]), self.standard)
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self.fleet)

    def __repr__(self) -> str:
        return repr(dict(self))

    def copy(self) -> dict[str, Check]:
        return dict(self)

    def __or__(self, other: Mapping[str, Check]) -> dict[str, Check]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Check]) -> dict[str, Check]:
        return {**other, **self}


def table_of_fleet(fleet: Fleet, standard: Standard, progress: bool | None) -> CheckTable:
    fleet.refuse_repeated_names()
    return CheckTable(fleet, ((group, standard) for group in _in_batches(fleet)), progress)


def table_of_checks(by_name: Mapping[str, Check]) -> CheckTable:
    """For checks that a caller has gathered. Each keeps its own prior and tolerance."""
    fleet = fleet_of_tallies({name: one.tally for name, one in by_name.items()})
    standards = [standard_of(one) for one in by_name.values()]
    batches = [
        (group.take(slice(member, member + 1)), standards[row])
        for group in fleet.groups
        for member, row in enumerate(group.rows.tolist())
    ]
    return CheckTable(fleet, batches, progress=False)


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
