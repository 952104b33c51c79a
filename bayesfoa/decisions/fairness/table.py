"""This module checks many devices at once, and holds the figures as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np

from bayesfoa.common.progress import progress_bar
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswers
from bayesfoa.decisions.fairness.criteria import FairnessCriteria
from bayesfoa.decisions.fairness.one_device import Check, checked, criteria_of
from bayesfoa.decisions.fairness.statistics import FairnessStatistics
from bayesfoa.decisions.many.doubts_by_device import DoubtsByDevice
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.collection import TallyCollection, TallyGroup
from bayesfoa.tallies.doubts.rules import check_shares
from bayesfoa.tallies.inputs.grouping import collection_of_tallies

_COUNTS_AT_ONCE = 2**16
_RECORDS_AT_ONCE = 16  # the checks on a log's order take long enough to show progress


class CheckTable(Mapping[str, Check]):
    """This maps device names to checks, worst first, and makes each `Check` only when asked."""

    def __init__(
        self,
        collection: TallyCollection,
        batches: Iterable[tuple[TallyGroup, FairnessCriteria]],
        progress: bool | None,
    ) -> None:
        self.collection = collection
        self.batches: list[tuple[Ints, FairnessStatistics]] = []
        """Each batch pairs its devices' rows in the collection with their statistics."""
        by_device = DoubtsByDevice(collection)
        with progress_bar("Checking", len(collection), progress) as advance:
            for group, criteria in batches:
                self.batches.append((group.rows, _statistics(group, criteria, by_device)))
                advance(len(group))
        self.doubtful = by_device.doubtful
        self.doubts = tuple(by_device.doubts)
        self._made: dict[str, Check] = {}

    def batches_of(self, wanted: Ints) -> list[tuple[Ints, FairnessStatistics]]:
        """Return the batches, cut down to the `wanted` rows of the collection."""
        batches = []
        for rows, found in self.batches:
            is_wanted = np.isin(rows, wanted)
            if is_wanted.any():
                batches.append((rows[is_wanted], found.take(is_wanted)))
        return batches

    @property
    def criteria(self) -> FairnessCriteria:
        _, first = self.batches[0]
        return first.criteria

    @cached_property
    def worst_first(self) -> Ints:
        keys = np.zeros((4, len(self.collection)))
        for rows, found in self.batches:
            least_first = (
                -found.evidence.log_bayes_factor,
                ~found.suspicious,
                found.within_tolerance,
            )
            keys[:, rows] = *least_first, found.ranks
        return np.lexsort(keys)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {self.collection.names[row]: row for row in self.worst_first.tolist()}

    def __getitem__(self, name: str) -> Check:
        if name not in self._made:
            self._made[name] = checked(self.collection.tally(self._rows[name]), self.criteria)
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self.collection)

    def __repr__(self) -> str:
        return repr(dict(self))

    def copy(self) -> dict[str, Check]:
        return dict(self)

    def __or__(self, other: Mapping[str, Check]) -> dict[str, Check]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Check]) -> dict[str, Check]:
        return {**other, **self}


def table_of_collection(
    collection: TallyCollection, criteria: FairnessCriteria, progress: bool | None
) -> CheckTable:
    collection.refuse_repeated_names()
    return CheckTable(
        collection, ((group, criteria) for group in _in_batches(collection)), progress
    )


def table_of_checks(by_name: Mapping[str, Check]) -> CheckTable:
    """Build the table of checks that a caller has gathered. Each keeps its prior and tolerance."""
    collection = collection_of_tallies({name: one.tally for name, one in by_name.items()})
    criteria_by_row = [criteria_of(one) for one in by_name.values()]
    batches = [
        (group.take(slice(member, member + 1)), criteria_by_row[row])
        for group in collection.groups
        for member, row in enumerate(group.rows.tolist())
    ]
    return CheckTable(collection, batches, progress=False)


def _in_batches(collection: TallyCollection) -> Iterator[TallyGroup]:
    for group in collection.groups:
        check_shares(group.device)
        size = _RECORDS_AT_ONCE if group.records else _COUNTS_AT_ONCE // len(group.device)
        yield from (group.take(slice(start, start + size)) for start in range(0, len(group), size))


def _statistics(
    group: TallyGroup, criteria: FairnessCriteria, by_device: DoubtsByDevice
) -> FairnessStatistics:
    """Return the statistics of a group, and add its doubts to `by_device`."""
    evidence = criteria.evidence_in(group.device, group.counts)
    for is_under_worn in np.unique(evidence.is_under_worn).tolist():
        members = evidence.is_under_worn == is_under_worn
        prior = criteria.prior_for(is_under_worn)
        by_device.add(
            ProposedAnswers(
                group.take(members), prior, are_called_biased=evidence.is_biased[members]
            )
        )
    return FairnessStatistics(
        criteria, group.device, group.counts, evidence, by_device.stopped[group.rows]
    )
