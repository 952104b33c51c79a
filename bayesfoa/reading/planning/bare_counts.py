"""With `--layout counts`, numbers with no labels are the counts of the outcomes in order."""

from dataclasses import replace
from itertools import islice, pairwise

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.reading.cells import count_in
from bayesfoa.reading.options import Options
from bayesfoa.reading.sources.table import BatchShape, Table, TableRow


def with_outcomes(table: Table, options: Options) -> Table:
    """Put outcomes beside a bare list of counts: those declared, or else 1, 2, 3 and so on."""
    if options.layout != "counts" or not _is_bare_list(table, options):
        return table
    counts = _cells(table)
    _refuse_gaps(table, [line for line, _ in counts])
    declared = options.completed(table.saved).declaration.labels()
    outcomes = declared or [str(place + 1) for place in range(len(counts))]
    if len(outcomes) != len(counts):
        raise InputError(
            f"The list has {counted(len(counts), 'count')} for {len(outcomes):,} outcomes. Give "
            "a count for each outcome, in order, with 0 for one that never came up."
        )
    rows = [
        TableRow(line, [outcome, count])
        for outcome, (line, count) in zip(outcomes, counts, strict=True)
    ]
    return replace(
        table,
        head=rows,
        rest=lambda shape: (),
        names=["outcome", "count"],
        stored_as_numbers=set(),
        check=None,
    )


def _is_bare_list(table: Table, options: Options) -> bool:
    """Return whether the table is one row or one column of numbers, with no header."""
    if table.names or options.header or options.column or options.by or options.where:
        return False
    is_a_list = len(table.head) == 1 or all(len(row.cells) == 1 for row in table.head)
    cells = [cell for row in table.head for cell in row.cells]
    return is_a_list and len(cells) > 1 and all(map(_is_figure, cells))


def _is_figure(cell: str) -> bool:
    """Return whether a cell is a number. `-3` is one, so that it is refused as a bad count."""
    return count_in(cell) is not None or not any(map(str.isalpha, cell))


def _cells(table: Table) -> list[tuple[int, str]]:
    """List every cell of the table as its line and its text."""
    cells = (
        (line, batch.columns[0].text(row))
        for batch in table.batches(0, BatchShape(None, [0]))
        for row, line in enumerate(batch.lines.tolist())
    )
    first = list(islice(cells, MAX_OUTCOMES + 1))
    if len(first) > MAX_OUTCOMES:
        raise InputError(
            f"The list has more numbers than the limit of {MAX_OUTCOMES:,} outcomes. Give "
            "`--layout log` if each is a trial."
        )
    return first


def _refuse_gaps(table: Table, lines: list[int]) -> None:
    """Refuse a blank in the list, which would give each later count to the wrong outcome."""
    steps = {after - before for before, after in pairwise(lines)}
    has_blanks = any(table.skipped[f"blank {unit}"] for unit in ("line", "row"))
    if table.skipped["blank item"] or (has_blanks and len(steps) > 1):
        raise InputError(
            f"The list of counts has a blank {table.unit}. Delete it, or write 0 for a count of "
            "none."
        )
