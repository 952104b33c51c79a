"""A card as plain text. No markup is involved, so a label can only ever be text."""

import textwrap

from bayesfoa.views.card import Card, Table, printable


def card_text(card: Card, width: int | None = None) -> str:
    """Headline, lead, warnings, tables and facts; sentences wrap at `width` if it is given."""

    def paragraph(text: str, label: str = "") -> str:
        if not width:
            return label + printable(text)
        indents = {"initial_indent": label, "subsequent_indent": " " * len(label)}
        wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
        vars(wrapper).update(indents)
        return wrapper.fill(printable(text))

    top = [paragraph(text) for text in (card.headline, card.lead) if text]
    blocks = [top, [paragraph(warning, "Warning: ") for warning in card.warnings]]
    for table in card.tables:
        blocks.append(_lines(table) + [paragraph(table.footnote)] * bool(table.footnote))
    indent = max((len(label) for label, _ in card.facts), default=0) + 2
    blocks.append([paragraph(text, label.ljust(indent)) for label, text in card.facts])
    blocks.append([paragraph(note, "Note: ") for note in card.notes])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _lines(table: Table) -> list[str]:
    from rich.cells import cell_len

    rows = [[printable(cell) for cell in row] for row in (table.headings, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, is_text: bool) -> str:
        space = " " * (width - cell_len(cell))
        return cell + space if is_text else space + cell

    return ["  ".join(map(padded, row, widths, table.is_text)).rstrip() for row in rows]
