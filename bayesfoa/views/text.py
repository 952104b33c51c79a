"""A card as plain text. No markup is involved, so a label can only ever be text."""

import io

from rich import table as rich_table
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from bayesfoa.views.card import Card, Grid, printable

WIDTH = 80
_GAP = 2
_LEAST_FOR_TEXT = 24  # a longer label wraps before a column is moved to a second table


def card_text(card: Card, width: int = WIDTH) -> str:
    """Headline, lead, warnings, tables, facts and notes, all within `width` columns."""
    console = Console(width=width, file=io.StringIO(), color_system=None, force_jupyter=False)

    def paragraph(text: str, label: str = "") -> list[str]:
        first, *rest = Text(printable(text)).wrap(console, width - len(label), overflow="fold")
        return [label + first.plain, *(" " * len(label) + line.plain for line in rest)]

    blocks = [[line for text in (card.headline, card.lead) if text for line in paragraph(text)]]
    blocks += [paragraph(warning, "Warning: ") for warning in card.warnings]
    for table in card.tables:
        blocks += [_lines(part, console) for part in table.parts(_widths(table), width + _GAP)]
        blocks[-1] += paragraph(table.footnote) if table.footnote else []
    indent = max((len(label) for label, _ in card.facts), default=0) + _GAP
    blocks.append([x for label, text in card.facts for x in paragraph(text, label.ljust(indent))])
    blocks += [paragraph(note, "Note: ") for note in card.notes]
    return "\n\n".join("\n".join(map(str.rstrip, block)) for block in blocks if block)


def _widths(table: Grid) -> list[float]:
    natural = [max(map(cell_len, cells)) for cells in zip(table.headings, *table.rows, strict=True)]
    pairs = zip(natural, table.is_text, strict=True)
    return [(min(width, _LEAST_FOR_TEXT) if is_text else width) + _GAP for width, is_text in pairs]


def _lines(table: Grid, console: Console) -> list[str]:
    grid = rich_table.Table.grid(padding=(0, _GAP))
    for is_text in table.is_text:
        grid.add_column(
            justify="left" if is_text else "right", no_wrap=not is_text, overflow="fold"
        )
    for row in (table.headings, *table.rows):
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return ["".join(piece.text for piece in line) for line in console.render_lines(grid)]
