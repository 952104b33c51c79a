"""This module says what each cell looks like in the rows among which a header is sought."""

from collections import Counter
from statistics import multimode

from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import UNMISTAKABLE_VALUES, Role, is_unit, roles_of
from bayesfoa.reading.cells import is_date_or_time, key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.runs import is_run
from bayesfoa.reading.sources.table import SAMPLE_ROWS, Table, TableRow

_MOST_CELLS = 1100  # a column for every outcome, and some to spare
ROWS_FOR_EACH_HEADER = 50  # files that were joined repeat their header, but no more often
_DATA_ROLES = {Role.OUTCOME, Role.COUNT, Role.SUCCESSES}


class HeaderSample:
    """This holds a table's first rows while its header is sought, and classifies their cells."""

    def __init__(self, table: Table, options: Options) -> None:
        self.rows = [
            TableRow(line, cells[:_MOST_CELLS]) for line, cells in table.head[:SAMPLE_ROWS]
        ]
        self.unit = table.unit
        self.known = UNMISTAKABLE_VALUES | options.declared | options.ignored
        self.asked_for = {key_of(name) for name in (*options.column, *options.by, *options.where)}
        self.has_header = options.header
        self.outcomes = [key_of(label) for label in options.declaration.labels() or ()]
        self.is_wide = options.layout == "wide"
        self.seen = Counter(key_of(cell) for row in self.rows for cell in row.cells)
        later = self.rows[len(self.rows) // 2 :]
        self.width = max(multimode(len(row.cells) for row in later))

    def is_value(self, cell: str) -> bool:
        """Return whether a cell is plainly data: a number, a date, a run or a known outcome."""
        is_figure = cell.lstrip("+-.")[:1].isdigit() and sum(map(str.isalpha, cell)) < 3
        is_known = key_of(cell) in self.known or (cell.startswith("#") and len(cell) > 1)
        return is_figure or is_known or is_date_or_time(cell) or is_run(cell)

    def is_data(self, cell: str) -> bool:
        return self.is_value(cell) or self.seen[key_of(cell)] > 1

    def is_common(self, cell: str) -> bool:
        """Return whether a cell occurs more often than a header does in files that were joined."""
        return self.seen[key_of(cell)] > max(2, len(self.rows) / ROWS_FOR_EACH_HEADER)

    def is_units(self, row: TableRow) -> bool:
        # A dash is no unit by itself, as it may be a void trial.
        cells = [cell for cell in row.cells if cell and cell != "-"]
        in_row = Counter(map(key_of, cells))
        is_once = all(
            self.seen[key] <= n + 1 and key not in self.known for key, n in in_row.items()
        )
        return bool(cells) and is_once and all(map(is_unit, cells))

    def heads_units(self, row: TableRow, below: TableRow) -> bool:
        """Return whether a row of names stands above units in brackets, and so is the header."""
        is_bracketed = any(cell[:1] in "([" for cell in below.cells if cell)
        are_names = len(row.cells) == self.width and not any(x[:1].isdigit() for x in row.cells)
        return is_bracketed and are_names and self.is_units(below)

    def is_known_header(self, row: TableRow) -> bool:
        """Return whether a row is as wide as the table, and has a name like `roll` or `count`."""
        cells = [cell for cell in row.cells if cell]
        if len(row.cells) != self.width or any(cell[0].isdigit() for cell in cells):
            return False
        named = [cell for cell in cells if roles_of(cell) & _DATA_ROLES and len(cell.split()) < 3]
        if self.width == 1:  # `n` and `draw` are outcomes where they keep coming up
            named = [cell for cell in named if not self.is_common(cell)]
        # `heads` is a name only beside others, and if no cell below holds it.
        return any(
            not self.is_value(cell) or (self.width > 1 and self.seen[key_of(cell)] == 1)
            for cell in named
        )

    def is_asked_for(self, row: TableRow) -> bool:
        """Return whether an option names one of the row's cells as a column."""
        return any(key in self.asked_for and not is_numeral(key) for key in map(key_of, row.cells))
