"""This module tries options on a table's first rows, and keeps the few worth offering."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeAlias

from bayesfoa.common.doubt import withholding
from bayesfoa.common.errors import InputError
from bayesfoa.games.device import Device
from bayesfoa.reading.assembly import device_of
from bayesfoa.reading.counting.counted_table import CountedTable, count_table
from bayesfoa.reading.counting.setup import sample_below
from bayesfoa.reading.offers.candidates import Keywords, completions_for, idle_columns, layouts_for
from bayesfoa.reading.offers.ranking import log_support
from bayesfoa.reading.options import checked
from bayesfoa.reading.planning.heading import heading_of
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.sample import Sample
from bayesfoa.reading.sources.table import SAMPLE_ROWS, Table, TableRow
from bayesfoa.tallies.collection import TallyCollection
from bayesfoa.tallies.doubts.mixing import mixing_doubts
from bayesfoa.tallies.doubts.remedies import look_unequal
from bayesfoa.tallies.doubts.rules import check_shares, record_doubts
from bayesfoa.tallies.tally import Tally

Assemble: TypeAlias = Callable[[CountedTable, list[str]], Tally | TallyCollection]
"""A reader's last step turns a counted table and its notes into what the reader returns."""

_MOST_OFFERS = 5
_MOST_CELLS = 6000
_MOST_CHARACTERS = 20_000  # of one cell, which may be a whole log in a run
_SECONDS_TO_SEARCH = 1.2
_DEVICES_CHECKED = 5
_LOG_COST_OF_A_GAME = 3  # it is one guess among several
_LEAST_LOG_SUPPORT = -14
_CUTS = ("since", "until", "last")


class OfferedReading(NamedTuple):
    """An offer holds options to add, and what the reader makes of the first rows with them."""

    added: Keywords
    found: CountedTable
    device: Device
    devices: int

    @property
    def counted(self) -> Hashable:
        """Return a key that two offers share if they amount to the same reading."""
        counts = self.found.counts.sum(axis=0).tolist()
        return self.device.outcomes, self.device.sizes, tuple(counts), self.devices

    @property
    def is_lopsided(self) -> bool:
        return self.device.is_level and look_unequal(self.found.counts.sum(axis=0))


@dataclass(frozen=True)
class ReadingSearch:
    """A search runs the ordinary reader again on the first rows of a table that it refused."""

    table: Table
    has_more_rows: bool
    given: Keywords
    assemble: Assemble
    by_device: bool

    @cached_property
    def rows(self) -> list[TableRow]:
        """Return as many of the first rows as can be read dozens of times in a second."""
        rows: list[TableRow] = []
        room = _MOST_CELLS
        for line, cells in self.table.head[:SAMPLE_ROWS]:
            if rows and len(cells) > room:
                break
            rows.append(TableRow(line, [cell[:_MOST_CHARACTERS] for cell in cells[:room]]))
            room -= len(cells)
        return rows

    @cached_property
    def is_whole(self) -> bool:
        return not self.has_more_rows and self.rows == self.table.head

    @cached_property
    def samples(self) -> dict[bool, Sample]:
        """Return the sample keyed by whether it has a header, or both if that is unclear."""
        detected = self._sample(self.given.get("header"))
        if detected is not None and ("header" in self.given or not _may_hide_a_header(detected)):
            return {detected.has_header: detected}
        headers = (False, True) if detected is None else (True,)
        both = {header: self._sample(header) for header in headers}
        return {header: sample for header, sample in both.items() if sample is not None}

    def _sample(self, header: bool | None) -> Sample | None:
        # A stated layout sways the search for a header, and may be why the table was refused.
        options = checked(self.given | {"layout": None, "header": header})
        table = self._first_rows()
        try:
            return sample_below(table, heading_of(table, options))
        except InputError:
            return None

    def offers(self) -> list[OfferedReading]:
        """List the readings that work, likeliest first, each with only the options it needs."""
        by_support = sorted(self._supported(), key=lambda pair: -pair[0])
        distinct: dict[Hashable, OfferedReading] = {}
        for support, offer in by_support:
            is_outdone = offer.is_lopsided and any(not x.is_lopsided for x in distinct.values())
            if support >= _LEAST_LOG_SUPPORT and not is_outdone:
                distinct.setdefault(offer.counted, offer)
        shortest = map(self._shortest, islice(distinct.values(), _MOST_OFFERS))
        return [offer for offer in shortest if offer.added]

    def _supported(self) -> Iterator[tuple[float, OfferedReading]]:
        deadline = time.process_time() + _SECONDS_TO_SEARCH
        for header, sample in self.samples.items():
            for layout in layouts_for(sample):
                if time.process_time() > deadline:
                    return
                if self._contradicts(layout):
                    continue
                for offer in self._completed({"header": header} | layout):
                    support = log_support(offer.found, offer.device, sample)
                    yield support - _LOG_COST_OF_A_GAME * ("game" in offer.added), offer

    def _contradicts(self, candidate: Keywords) -> bool:
        """Return whether a candidate would change an option that the user stated."""
        return any(self.given.get(name, value) != value for name, value in candidate.items())

    def _completed(self, layout: Keywords) -> Iterator[OfferedReading]:
        """Yield a layout's offer as it stands or, failing that, with whatever else it needs."""
        added = {name: value for name, value in layout.items() if name not in self.given}
        found = self._count_table(added)
        if found is None:
            return
        if offer := self._offer(added, found):
            yield offer
            return
        for more in completions_for(found):
            if not (found.options.declaration and "game" in more) and not self._contradicts(more):
                yield from filter(None, [self._tried(added | more)])

    def _shortest(self, offer: OfferedReading) -> OfferedReading:
        """Drop each option of an offer that makes no difference to what is counted."""
        for name in reversed(offer.added):
            fewer = {key: value for key, value in offer.added.items() if key != name}
            shorter = self._tried(fewer)
            if shorter and shorter.counted == offer.counted:
                offer = shorter
        return offer

    def _tried(self, added: Keywords) -> OfferedReading | None:
        found = self._count_table(added)
        return None if found is None else self._offer(added, found)

    def _count_table(self, added: Keywords) -> CountedTable | None:
        # A cut may lie wholly beyond the first rows.
        cuts = {} if self.is_whole else dict.fromkeys(_CUTS)
        try:
            options = checked(self.given | added | cuts)
            return count_table(
                self._first_rows(), options, order_limit=10**9, by_device=self.by_device
            )
        except InputError:
            return None

    def _offer(self, added: Keywords, found: CountedTable) -> OfferedReading | None:
        """Make an offer, or return None if the reader refuses or a stake would be withheld."""
        if self._counts_idle_columns(found.plan):
            return None
        try:
            read = self.assemble(found, [])
            check_shares(device_of(found))
        except InputError:
            return None
        tallies = read.tallies() if isinstance(read, TallyCollection) else iter([read])
        if any(map(_would_be_withheld, islice(tallies, _DEVICES_CHECKED))):
            return None
        return OfferedReading(
            added, found, device_of(found), len(read) if isinstance(read, TallyCollection) else 1
        )

    @cached_property
    def _idle(self) -> set[int]:
        return set().union(*map(idle_columns, self.samples.values()))

    def _counts_idle_columns(self, plan: Plan) -> bool:
        checks = plan.total if plan.layout != "running-totals" else None
        counted = {field.position for field in plan.used if field is not checks}
        return bool(self._idle if plan.is_flat else self._idle & counted)

    def _first_rows(self) -> Table:
        return replace(self.table, head=self.rows, rest=lambda shape: (), skipped=Counter())


def _may_hide_a_header(sample: Sample) -> bool:
    """Return whether a first row, taken for data, has a word above each column of numbers."""
    numeric = [field for field in sample.fields if field.is_numeric]
    has_words = all(field.cells[0][0].isalpha() for field in numeric)
    return bool(numeric) and has_words and not sample.has_header


def _would_be_withheld(tally: Tally) -> bool:
    unlike_rows = mixing_doubts(tally.device, tally.history.pieces, "")
    return withholding([*record_doubts(tally), *unlike_rows]) is not None
