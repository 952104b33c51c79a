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
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.fairness.summaries import VERDICTS
from bayesfoa.decisions.fairness.table import CheckTable, table_of_checks
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.collection import TallyCollection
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
        summary: The finding, in a sentence or two.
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
    def _by_outcomes(self) -> list[Ints]:
        """Return one array of counts for each set of devices that have the same outcomes."""
        counts_by_outcomes: dict[tuple[str, ...], list[Ints]] = {}
        for group in self._table.collection.groups:
            counts_by_outcomes.setdefault(group.device.outcomes, []).append(group.counts)
        return [np.concatenate(counts) for counts in counts_by_outcomes.values()]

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

    def _columns(self, most: int | None = None) -> dict[str, list[Any]]:
        """Return the frame's columns for the first `most` devices, or for all."""
        table, wanted = self._table, self._order[:most]
        batches = table.batches if most is None else table.batches_of(wanted)
        columns: dict[str, list[Any]] = {"device": []}
        for rows, found in batches:
            own = found.columns() | {"doubtful": table.doubtful[rows].tolist()}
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


def first_rows(found: Checks, most: int | None) -> list[Row]:
    """Return the first `most` rows for a card, each with the device's `size` in outcomes."""
    sizes = np.zeros(len(found.devices), np.int64)
    for group in found._table.collection.groups:
        sizes[group.rows] = len(group.device)
    return rows_of(found._columns(most) | {"size": sizes[found._order[:most]].tolist()})
