"""Where a table's body starts: which of the first rows are titles, and which is the header."""

from collections import Counter
from difflib import get_close_matches
from statistics import multimode
from typing import NamedTuple

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import UNMISTAKABLE_VALUES, Role, is_unit, roles_of
from bayesfoa.reading.cells import count_in, is_moment, key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.runs import is_run
from bayesfoa.reading.sources.table import SAMPLE_ROWS, Table, TableRow

_MOST_TITLES = 20
_MOST_CELLS = 1100
_OFTEN = 5
_TELLING = {Role.OUTCOME, Role.COUNT, Role.SUCCESSES}


class Heading(NamedTuple):
    titles: list[TableRow]
    names: list[str] | None
    body_start: int
    units: TableRow | None = None


def heading_of(table: Table, options: Options) -> Heading:
    """Split off titles and the header. A row that may be data is never taken for either."""
    if not table.head:
        raise InputError("There are no rows of data. Give a file that holds counts or a log.")
    if table.names is not None or not (table.may_have_header or options.header):
        return Heading([], table.names, 0)
    top = _Top(table, options)
    start = top.titles_before_known_header()
    start = top.titles_by_shape() if start is None else start
    has_header = top.is_header(start) if options.header is None else options.header
    if not has_header:
        # Without a header, a first line of the table's own width can only be data.
        start = 0 if options.header is False and top.width == 1 else start
        return Heading(table.head[:start], None, start)
    if start + 1 == len(table.head):
        raise InputError(
            f"There is a header, {quoted(table.head[start].cells)}, but no data below it. If "
            "it is data, give --no-header."
        )
    below = table.head[start + 1]
    units = below if top.is_units(below) and len(table.head) > start + 2 else None
    return Heading(table.head[:start], table.head[start].cells, start + 1 + bool(units), units)


class _Top:
    """The first rows of a table."""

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
        """Whether a cell is plainly data: a number, a date, a run or a known outcome."""
        is_figure = cell.lstrip("+-.")[:1].isdigit() and sum(map(str.isalpha, cell)) < 3
        is_known = key_of(cell) in self.known or (cell.startswith("#") and len(cell) > 1)
        return is_figure or is_known or is_moment(cell) or is_run(cell)

    def is_data(self, cell: str) -> bool:
        return self.is_value(cell) or self.seen[key_of(cell)] > 1

    def is_units(self, row: TableRow) -> bool:
        # A dash is no unit by itself, as it may be a void trial.
        cells = [cell for cell in row.cells if cell and cell != "-"]
        in_row = Counter(map(key_of, cells))
        is_once = all(
            self.seen[key] <= n + 1 and key not in self.known for key, n in in_row.items()
        )
        return bool(cells) and is_once and all(map(is_unit, cells))

    def _heads_units(self, row: TableRow, below: list[TableRow]) -> bool:
        """Whether a row of names stands above one of units in brackets, which settles it."""
        is_bracketed = any(cell[:1] in "([" for _, cells in below for cell in cells if cell)
        are_names = len(row.cells) == self.width and not any(x[:1].isdigit() for x in row.cells)
        return is_bracketed and are_names and self.is_units(below[0])

    def is_known_header(self, row: TableRow) -> bool:
        cells = [cell for cell in row.cells if cell]
        if len(row.cells) != self.width or any(cell[0].isdigit() for cell in cells):
            return False
        named = [cell for cell in cells if roles_of(cell) & _TELLING and len(cell.split()) < 3]
        # `heads` is a name only beside others, and if no cell below holds it.
        return any(
            not self.is_value(cell) or (self.width > 1 and self.seen[key_of(cell)] == 1)
            for cell in named
        )

    def titles_before_known_header(self) -> int | None:
        """The place of a header such as `outcome,count`, if nothing above it may be data."""
        for place, row in enumerate(self.rows[: min(_MOST_TITLES, len(self.rows) - 1)]):
            following = self.rows[place + 1]
            if self._heads_units(row, [following]):
                return place
            if self.is_known_header(row) and not (
                self.is_known_header(following) and not any(map(self.is_value, following.cells))
            ):
                figures = [
                    above
                    for above in self.rows[:place]
                    if len(above.cells) == self.width and count_in(above.cells[-1]) is not None
                ]
                is_set_off = place > 0 and row.line > self.rows[place - 1].line + 1
                return place if not figures or (is_set_off and len(figures) < 2) else None
            if self.is_value(next(filter(None, row.cells))):
                break
        return None

    def titles_by_shape(self) -> int:
        """How many of the first rows are prose that does not fit the table."""
        last = min(_MOST_TITLES, len(self.rows) - 1)
        for place, row in enumerate(self.rows[:last]):
            cells = [cell for cell in row.cells if cell]
            is_prose = not self.is_data(cells[0]) and 2 * sum(map(self.is_data, cells)) < len(cells)
            if self.width == 1:
                # The last line of prose above a single column is its header.
                fits = len(row.cells) == 1 and self.is_data(self.rows[place + 1].cells[0])
                fits |= len(row.cells) > 1 and self._is_asked_for(row)
            else:
                is_names = all(map(roles_of, cells)) or self._is_asked_for(row)
                # A header may name columns that most rows leave empty.
                is_names |= self.has_header is True and len(row.cells) > self.width
                widths = (self.width, len(self.rows[place + 1].cells))
                fits = len(cells) > 1 and (is_names or len(row.cells) in widths)
            if fits or not is_prose:
                return place
        return last if last < _MOST_TITLES and self.is_value(self.rows[last].cells[0]) else 0

    def is_header(self, place: int) -> bool:
        row, below = self.rows[place], self.rows[place + 1 :]
        keys = [key_of(cell) for cell in row.cells]
        if self.is_wide and self._are_counts(row):
            above = self.rows[place - 1] if place else row
            raise self._either_way(above if len(above.cells) >= self.width else row)
        if self.is_wide or self._is_asked_for(row) or self._heads_units(row, below[:1]):
            return True
        if not keys[0] and [cells[0] for _, cells in below[:3]] == ["0", "1", "2"]:
            return True  # pandas' row numbers, which have no name
        if not below:
            return self.is_known_header(row) and not all(map(self.is_data, row.cells))
        if len(keys) == 1 and self._may_be_typo(row.cells[0], below):
            raise self._either_way(row)
        if (_has_faces(keys) or self._lists_declared(keys)) and self._heads_counts(
            row, keys, below
        ):
            return True
        if any(cell[:1].isdigit() and self.is_value(cell) for cell in row.cells):
            return False
        columns = [[cells[i] for _, cells in below if i < len(cells)] for i in range(len(keys))]
        are_figures = [2 * sum(x[:1].isdigit() for x in cells) > len(cells) for cells in columns]
        # In `heads,unknown / tails,110` the first row is data with a bad count.
        if keys[0] in self.known and any(columns[0]) and not are_figures[0]:
            return False
        for cell, is_above_figures in zip(row.cells, are_figures, strict=True):
            if cell and is_above_figures and (not self.is_value(cell) or self._are_names(keys)):
                return True
        strangers = [cell for cell in row.cells if cell and not self.is_data(cell)]
        if any(roles_of(cell) and not self.is_value(cell) for cell in strangers or row.cells[:1]):
            return self.seen[keys[0]] < max(2, len(below) / 50) or bool(strangers)
        if len(strangers) < len(list(filter(None, row.cells))):
            return False
        values = [cell for column in columns for cell in column if cell]
        regular = [self.is_value(cell) or self.seen[key_of(cell)] >= _OFTEN for cell in values]
        if sum(regular) >= 0.9 * len(values):
            return True
        raise self._either_way(row)

    def _lists_declared(self, keys: list[str]) -> bool:
        """Whether a row has each declared outcome once, in order, as `shooter,2,3,...,12` does."""
        return len(self.outcomes) > 2 and [x for x in keys if x in self.outcomes] == self.outcomes

    def _are_counts(self, row: TableRow) -> bool:
        """Whether a row is all figures, and in no order in which outcomes would be listed."""
        keys = [key_of(cell) for cell in row.cells]
        if (
            not all(key[:1].isdigit() for key in keys)
            or _has_faces(keys)
            or self.known.issuperset(keys)
        ):
            return False
        numbers = [int(key) for key in keys if is_numeral(key)]
        return numbers not in (sorted(set(numbers)), sorted(set(numbers), reverse=True))

    def _is_asked_for(self, row: TableRow) -> bool:
        """Whether an option names one of the row's cells as a column."""
        return any(key in self.asked_for and not is_numeral(key) for key in map(key_of, row.cells))

    def _may_be_typo(self, cell: str, below: list[TableRow]) -> bool:
        """Whether a lone first word, such as `hedas` or `o`, may be a trial and not a name."""
        if self.is_data(cell) or roles_of(cell):
            return False
        words = {key for _, cells in below if (key := key_of(cells[0][:30])).isalpha()}
        return len(cell) == 1 or bool(get_close_matches(key_of(cell[:30]), words, 1, 0.75))

    def _are_names(self, keys: list[str]) -> bool:
        """Whether outcomes such as `heads,tails` head columns, and are not a row of void marks."""
        is_enough = len(keys) > 1 or keys[0] in ("heads", "tails")
        return is_enough and all(self.seen[key] == 1 for key in keys)

    def _heads_counts(self, row: TableRow, keys: list[str], below: list[TableRow]) -> bool:
        """Whether a row such as `die,1,2,3,4` names the faces, and is not itself a few rolls."""
        if any(len(cells) > len(keys) for _, cells in below):
            return False
        words = [cell for cell, key in zip(row.cells, keys, strict=True) if not is_numeral(key)]
        if any(not word or roles_of(word) for word in words):
            return True
        if len(keys) - len(words) < 4:
            return False
        if any(key_of(cell) not in keys for _, cells in below for cell in cells):
            return True
        raise self._either_way(row)

    def _either_way(self, row: TableRow) -> InputError:
        return InputError(
            f"On {self.unit} {row.line:,}, {quoted(', '.join(row.cells))} may be a header or "
            "data. Give --header or --no-header."
        )


def _has_faces(keys: list[str]) -> bool:
    """Whether the numbers in a row are a device's faces, each once."""
    numerals = [key for key in keys if is_numeral(key)]
    values = sorted({int(key) for key in numerals})
    if len(values) < 2 or len(set(numerals)) < len(numerals):
        return False
    is_listed_in_order = [int(key) for key in numerals if key != "00"] == values
    is_range = values[0] <= 1 and values[-1] - values[0] + 1 == len(values)
    return is_range and (is_listed_in_order or len(values) >= 10)
