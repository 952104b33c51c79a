"""This module renders a card as plain text. With no markup, a label can only ever be text."""

import io

from rich import table as rich_table
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from bayesfoa.views.card import Card, TextTable, printable

WIDTH = 80
_GAP = 2
_LEAST_FOR_TEXT = 24  # a longer label wraps before a column is moved to a second table


def card_text(card: Card, width: int = WIDTH) -> str:
    """Render the headline, lead, warnings, tables, facts and notes within `width` columns."""
    return "\n".join(text for _, text in sections(card, width))


def sections(card: Card, width: int = WIDTH) -> list[tuple[bool, str]]:
    """Render a card as blocks of text, each flagged True for a result or False for a remark."""
    console = Console(width=width, file=io.StringIO(), color_system=None, force_jupyter=False)

    def paragraph(text: str, label: str = "") -> list[str]:
        first, *rest = Text(printable(text)).wrap(console, width - len(label), overflow="fold")
        return [label + first.plain, *(" " * len(label) + line.plain for line in rest)]

    top = [line for text in (card.headline, card.lead) if text for line in paragraph(text)]
    warnings = [line for text in card.warnings for line in paragraph(text, "Warning: ")]
    body = []
    for table in card.tables:
        for part in _parts(table, width + _GAP):
            body += ["", *_lines(part, console)]
        body += paragraph(footnote) if (footnote := table.footnote()) else []
    if card.facts:
        indent = max(len(label) for label, _ in card.facts) + _GAP
        body += [
            "",
            *(x for label, text in card.facts for x in paragraph(text, label.ljust(indent))),
        ]
    notes = [line for text in card.notes for line in paragraph(text, "Note: ")]
    stretches = (True, top), (False, warnings), (True, body), (False, notes)
    return [
        (is_result, "\n".join(map(str.rstrip, lines))) for is_result, lines in stretches if lines
    ]


def _widths(table: TextTable) -> list[float]:
    natural = [max(map(cell_len, cells)) for cells in zip(table.headings, *table.rows, strict=True)]
    pairs = zip(natural, table.is_text, strict=True)
    return [(min(width, _LEAST_FOR_TEXT) if is_text else width) + _GAP for width, is_text in pairs]


def _lines(table: TextTable, console: Console) -> list[str]:
    grid = rich_table.Table.grid(padding=(0, _GAP))
    for is_text in table.is_text:
        grid.add_column(
            justify="left" if is_text else "right", no_wrap=not is_text, overflow="fold"
        )
    for row in (table.headings, *table.rows):
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return ["".join(piece.text for piece in line) for line in console.render_lines(grid)]


def _parts(table: TextTable, room: float) -> list[TextTable]:
    """Split a wide table into narrower ones, each of which repeats the first column."""
    widths, groups = _widths(table), [list(range(table.together))]
    for column in range(table.together, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[i] for i in (*groups[-1], column)) > room:
            groups.append([0])
        groups[-1].append(column)
    return [
        TextTable(
            [table.headings[i] for i in group],
            [table.is_text[i] for i in group],
            [[row[i] for i in group] for row in table.rows],
        )
        for group in groups
    ]
