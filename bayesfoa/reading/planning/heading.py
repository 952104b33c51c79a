"""This module finds the titles and the header among a table's first rows, and so its body."""

from typing import NamedTuple

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.vocabulary import roles_of
from bayesfoa.reading.cells import count_in
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.header_rules import is_header
from bayesfoa.reading.planning.header_sample import HeaderSample
from bayesfoa.reading.sources.table import Table, TableRow

_MOST_TITLES = 20


class Heading(NamedTuple):
    """A heading is all that stands above a table's body: titles, column names and units."""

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
    sample = HeaderSample(table, options)
    start = _titles_before_known_header(sample)
    if start is None:
        start = _titles_by_shape(sample)
    has_header = options.header
    if has_header is None:
        has_header = is_header(sample, start)
    if not has_header:
        # Without a header, a first line of the table's own width can only be data.
        if options.header is False and sample.width == 1:
            start = 0
        return Heading(table.head[:start], None, start)
    if start + 1 == len(table.head):
        raise InputError(
            f"There is a header, {quoted(table.head[start].cells)}, but no data below it. If "
            "it is data, give --no-header."
        )
    titles, names, below = table.head[:start], table.head[start].cells, table.head[start + 1]
    if sample.is_units(below) and len(table.head) > start + 2:
        return Heading(titles, names, start + 2, units=below)
    return Heading(titles, names, start + 1)


def _titles_before_known_header(sample: HeaderSample) -> int | None:
    """Find the place of a header such as `outcome,count`, if nothing above it may be data."""
    for place, row in enumerate(sample.rows[: min(_MOST_TITLES, len(sample.rows) - 1)]):
        following = sample.rows[place + 1]
        if sample.heads_units(row, following):
            return place
        heads_another = sample.is_known_header(following) and not any(
            map(sample.is_value, following.cells)
        )
        if sample.is_known_header(row) and not heads_another:
            return place if _has_no_data_above(sample, place) else None
        if sample.is_value(next(filter(None, row.cells))):
            break
    return None


def _has_no_data_above(sample: HeaderSample, place: int) -> bool:
    """Return whether the rows above `place` can all be titles.

    One row such as `Rolls,600` is a title only if a blank line sets it off.
    """
    full_rows = [row for row in sample.rows[:place] if len(row.cells) == sample.width]
    figures = [row for row in full_rows if count_in(row.cells[-1]) is not None]
    is_set_off = place > 0 and sample.rows[place].line > sample.rows[place - 1].line + 1
    return not figures or (is_set_off and len(figures) == 1)


def _titles_by_shape(sample: HeaderSample) -> int:
    """Count the first rows that are prose and do not fit the table."""
    last = min(_MOST_TITLES, len(sample.rows) - 1)
    for place, row in enumerate(sample.rows[:last]):
        if _fits(sample, row, sample.rows[place + 1]) or not _is_prose(sample, row):
            return place
    if last < _MOST_TITLES and sample.is_value(sample.rows[last].cells[0]):
        return last
    return 0


def _is_prose(sample: HeaderSample, row: TableRow) -> bool:
    cells = [cell for cell in row.cells if cell]
    return not sample.is_data(cells[0]) and 2 * sum(map(sample.is_data, cells)) < len(cells)


def _fits(sample: HeaderSample, row: TableRow, following: TableRow) -> bool:
    """Return whether a row has the shape of the table's header."""
    if sample.width == 1:
        # The last line of prose above a single column is its header.
        if len(row.cells) == 1:
            return sample.is_data(following.cells[0])
        return sample.is_asked_for(row)
    cells = [cell for cell in row.cells if cell]
    if len(cells) < 2:
        return False
    if all(map(roles_of, cells)) or sample.is_asked_for(row):
        return True
    # A header may name columns that most rows leave empty.
    is_wider_header = sample.has_header is True and len(row.cells) > sample.width
    return is_wider_header or len(row.cells) in (sample.width, len(following.cells))
