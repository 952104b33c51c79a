"""In merged cells, a label stands for each row that it covers; a count or an outcome does not."""

from collections.abc import Iterable, Iterator
from typing import Any

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, Role, roles_of
from bayesfoa.reading.cells import cell_text, count_in, key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.sources.sheets.scan import MAX_SHEET_CELLS, Area
from bayesfoa.reading.sources.table import BatchShape, Table, is_comment

_LABELS = frozenset([Role.DEVICE, Role.OWNER, Role.POSITION, Role.ASIDE])
_DATA = frozenset([Role.OUTCOME, Role.COUNT, Role.SUCCESSES])


class Merges:
    """This fills and checks the merged ranges of a sheet whose first cell in use is at `start`."""

    def __init__(self, records: list[list[Any]], start: tuple[int, int], areas: list[Area]) -> None:
        self._records, (self._top, self._left) = records, start
        self._areas = sorted(self._within_data(areas))
        if sum(area.size for area in self._areas) > MAX_SHEET_CELLS:
            raise InputError("The sheet's merged cells overlap. Unmerge them, or save it as CSV.")

    def _within_data(self, areas: Iterable[Area]) -> Iterator[Area]:
        height, width = len(self._records), len(self._records[0]) if self._records else 0
        for area in areas:
            top, left = area.top - self._top, area.left - self._left
            bottom = min(area.bottom - self._top, height - 1)
            right = min(area.right - self._left, width - 1)
            if 0 <= top <= bottom and 0 <= left <= right and self._records[top][left] != "":
                yield Area(top, left, bottom, right)

    def fill(self) -> None:
        """Repeat each value beside the rows that it covers, but never across, as a title would."""
        records = self._records
        for top, left, bottom, right in self._areas:  # a merge can hide older values
            value = records[top][left]
            for record in records[top : bottom + 1]:
                record[left : right + 1] = [""] * (right - left + 1)
            records[top][left] = value
        for top, left, bottom, _ in self._areas:
            for record in records[top + 1 : bottom + 1]:
                if any(cell != "" for cell in record):
                    record[left] = records[top][left]

    def check(
        self, table: Table, first_row: int, shape: BatchShape, options: Options, notes: list[str]
    ) -> None:
        """Refuse merges in whatever may be counted, once it is known which cells will be read."""
        if not self._areas:
            return
        header = table.head[first_row - 1].cells if first_row else []
        body = table.head[first_row].line - 1 - self._top
        used = {i for row in table.head for i, cell in enumerate(row.cells) if cell}
        wanted = used if shape.width is None else used.intersection(shape.wanted)
        labels = set() if shape.width is None else _label_columns(header, wanted, options)
        repeated = []
        for area in self._areas:
            top, left, bottom, right = area
            if bottom < body or is_comment(cell_text(self._records[top][0])):
                continue
            text = cell_text(self._records[top][left])
            is_tall = bottom > max(top, body - 1) and left in wanted
            # Words across a row, such as "Total", are what the same CSV would have.
            may_count = shape.width is None or count_in(text) is not None
            is_wide = may_count and not wanted.isdisjoint(range(left + 1, right + 1))
            if is_wide or (is_tall and left not in labels):
                raise InputError(
                    f"{quoted(text)} is merged over the cells {self._named(area)}, and may stand "
                    "for one of them or for each. Unmerge them and fill in each cell; if the "
                    "column only names the device, give it to --by or --where."
                )
            if is_tall:
                repeated.append((text, area))
        if repeated:
            text, area = repeated[0]
            notes.append(
                f"Took merged labels, such as {quoted(text)} in {self._named(area)}, for every "
                "row that they cover."
            )

    def _named(self, area: Area) -> Area:
        top, left, bottom, right = area
        return Area(top + self._top, left + self._left, bottom + self._top, right + self._left)


def _label_columns(header: list[str], wanted: set[int], options: Options) -> set[int]:
    """Return the columns that only label rows, judged by the options or else by their names."""
    names = {i: header[i] if i < len(header) else "" for i in wanted}

    def picked(asked: Iterable[str]) -> set[int]:
        keys = set(map(key_of, asked))
        positions = keys.difference(map(key_of, header))
        return {i for i, name in names.items() if key_of(name) in keys or str(i + 1) in positions}

    data = picked(options.column) or {
        i
        for i, key in zip(names, map(key_of, names.values()), strict=True)
        if roles_of(names[i]) & _DATA
        or is_numeral(key)
        or key in FAMILIAR_LABELS | options.declared
    }
    labels = {i for i, name in names.items() if data and roles_of(name) & _LABELS} - data
    return labels | picked([*options.by, *options.where])
