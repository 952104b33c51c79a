"""This module holds the result of checking several devices for fairness."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.formats import p_text
from bayesfoa.common.results import Result, Row, rows_of
from bayesfoa.decisions.fairness.averages import p_equal_averages
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.fairness.summaries import VERDICTS
from bayesfoa.decisions.fairness.table import CheckTable, table_of_checks
from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.collection import TallyCollection, TallyGroup
from bayesfoa.tallies.doubts.mixing import LEVEL, bonferroni, p_alike

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Checks(Result):
    """What `check` returns for several devices. `to_frame` has a row for each, worst first.

    Attributes:
        devices: Each device's own `Check`, by name, worst first.
        p_alike: Pearson's p-value for the devices' having the same probabilities, among those
            with the same outcomes; None if no two can be compared.
        differ: Whether that p-value is under 1%.
        p_averages: The p-value for their having the same average roll; None unless the faces are
            numbers. Pearson's test ignores their order, so it is weak on who rolls higher.
        summary: The finding, in a sentence or two. It speaks from both tests, and allows for there
            being two.
        notes: What was found and left out in reading the devices.

    See also:
        `screen`, for bets on many devices, and `pool`, for how far such devices stray.
    """

    devices: Mapping[str, Check]

    @cached_property
    def _table(self) -> CheckTable:
        if isinstance(self.devices, CheckTable):
            return self.devices
        return table_of_checks(self.devices)

    @property
    def _order(self) -> Ints:
        """Return the numbers of the table's rows, in the order of `devices`."""
        if self.devices is self._table:
            return self._table.worst_first
        return np.arange(len(self.devices))

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self._table.doubts

    @property
    def notes(self) -> tuple[str, ...]:
        return self._table.collection.notes

    @cached_property
    def _by_outcomes(self) -> list[tuple[Device, Ints]]:
        """Return a device and an array of counts for each set that has the same outcomes."""
        alike: dict[tuple[str, ...], list[TallyGroup]] = {}
        for group in self._table.collection.groups:
            alike.setdefault(group.device.outcomes, []).append(group)
        return [
            (groups[0].device, np.concatenate([group.counts for group in groups]))
            for groups in alike.values()
        ]

    @cached_property
    def p_alike(self) -> float | None:
        return bonferroni(*(p_alike(counts) for _, counts in self._by_outcomes))

    @cached_property
    def p_averages(self) -> float | None:
        return bonferroni(*(p_equal_averages(*alike) for alike in self._by_outcomes))

    @property
    def differ(self) -> bool | None:
        return None if self.p_alike is None else self.p_alike < LEVEL

    @property
    def summary(self) -> str:
        p = bonferroni(self.p_alike, self.p_averages)
        if p is None:
            return "No two have the same outcomes and trials enough to be compared."
        which = "The devices" if len(self._by_outcomes) == 1 else "Devices with the same outcomes"
        finding = "differ" if p < LEVEL else "do not clearly differ"
        tests = {"counts": self.p_alike, "averages": self.p_averages}
        ran = {name: own for name, own in tests.items() if own is not None}
        if "averages" not in ran:
            return f"{which} {finding} from one another ({p_text(p)})."
        how = min(ran, key=ran.__getitem__) if p < LEVEL else " or ".join(ran)
        allowance = ", allowing for testing both counts and averages" if len(ran) > 1 else ""
        return f"{which} {finding} from one another in their {how} ({p_text(p)}{allowance})."

    def _columns(self, most: int | None = None, *, for_card: bool = False) -> dict[str, list[Any]]:
        """Return the frame's columns for the first `most` devices, or for all."""
        table, wanted = self._table, self._order[:most]
        batches = table.batches if most is None else table.batches_of(wanted)
        columns: dict[str, list[Any]] = {"device": []}
        for rows, found in batches:
            own = found.columns() | {"doubtful": table.doubtful[rows].tolist()}
            if for_card:
                own |= found.columns_for_cards()
            own["device"] = [table.collection.names[row] for row in rows.tolist()]
            own["summary"] = [
                summary or self.devices[name].summary
                for summary, name in zip(own["summary"], own["device"], strict=True)
            ]
            for key, values in own.items():
                columns.setdefault(key, []).extend(values)
        listed = np.concatenate([rows for rows, _ in batches])
        by_row = listed.argsort()
        order = by_row[listed.searchsorted(wanted, sorter=by_row)].tolist()
        return {key: [values[place] for place in order] for key, values in columns.items()}

    def rows(self) -> list[Row]:
        return rows_of(self._columns())

    def to_frame(self) -> pd.DataFrame:
        """Return a frame with a row for each device, under the same names as `to_dict` uses."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def _record(self) -> Row:
        return {
            "summary": self.summary,
            "differ": self.differ,
            "p_alike": self.p_alike,
            "p_averages": self.p_averages,
            "tolerance": self._table.criteria.tolerance,
            "prior": str(self._table.criteria.prior),
            "devices": self.rows(),
            "warnings": self.warnings,
            "notes": self.notes,
        }


def verdicts_of(found: Checks) -> dict[str, int]:
    """Count the devices that have each verdict, worst first."""
    ranks = np.concatenate([own.ranks for _, own in found._table.batches])
    sizes = np.bincount(ranks, minlength=len(VERDICTS)).tolist()
    return {verdict: size for verdict, size in zip(VERDICTS, sizes, strict=True) if size}


def collection_of_checks(found: Checks) -> TallyCollection:
    return found._table.collection


def houses_in_doubt(found: Checks) -> int:
    """Count the devices on which the house is not shown to be safe."""
    return sum(int(own.is_house_in_doubt.sum()) for _, own in found._table.batches)


def first_rows(found: Checks, most: int | None) -> list[Row]:
    """Return the first `most` rows, with all that a card says of each device."""
    return rows_of(found._columns(most, for_card=True))
