"""This module renders a card as HTML that inherits its colours, to suit light and dark themes."""

import html
from collections.abc import Sequence

from bayesfoa.views.card import TONE_COLOURS, Card, TextTable, printable

_RULE = "1px solid rgba(128,128,128,.45)"
_CELL = "padding:3px 6px;color:inherit;vertical-align:top"
_TABLE = (
    '<table style="border-collapse:collapse;margin:10px 0 0;color:inherit;table-layout:auto;'
    'font-size:14px">'
)
_ROW = '<tr style="background:none;color:inherit">'
_LONGEST_UNBROKEN = 24
_LETTERS_ON_A_PHONE = 34
_FOLD = "Everything else"


def escape(text: str) -> str:
    """Escape text for HTML. A dollar sign gets its own element, or notebooks would see maths."""
    return html.escape(printable(text)).replace("$", "<span>$</span>")


def card_html(card: Card, whole: Card | None = None) -> str:
    """Render a card, with whatever the `whole` one adds to it folded away beneath."""
    accent = TONE_COLOURS[card.tone]
    badge = f"background:{accent};color:#fff;padding:3px 10px;border-radius:4px;font-weight:600"
    parts = [f'<div style="display:inline-block;{badge}">{escape(card.headline)}</div>']
    if card.lead:
        parts.append(f'<p style="margin:8px 0 0">{escape(card.lead)}</p>')
    alert = "margin:8px 0 0;padding:4px 10px;background:rgba(230,159,0,.25)"
    parts += [f'<p style="{alert}"><b>Warning:</b> {escape(text)}</p>' for text in card.warnings]
    parts.append(body_html(card, f'"{_FOLD}"' if whole else None))
    if whole and (rest := body_html(whole.without(card))):
        parts.append(folded(_FOLD, rest))
    frame = (
        f"border:{_RULE};border-left:4px solid {accent};padding:10px;"
        "overflow-wrap:anywhere;max-width:62em;line-height:1.45"
    )
    classes = "bayesfoa-card tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}" style="{frame}">{"".join(parts)}</div>'


def folded(summary: str, content: str) -> str:
    look = "cursor:pointer;margin-top:8px;display:list-item"
    return f'<details><summary style="{look}">{escape(summary)}</summary>{content}</details>'


def body_html(card: Card, more_rows_at: str | None = None) -> str:
    """Render a card's tables, facts and notes, without its headline."""
    parts = [table_html(table, table.footnote(more_rows_at)) for table in card.tables]
    if card.facts:
        left = f"{_CELL};text-align:left"
        rows = "".join(
            f'{_ROW}<th style="{left};width:5.5em;overflow-wrap:normal">{escape(label)}</th>'
            f'<td style="{left};overflow-wrap:anywhere">{escape(text)}</td></tr>'
            for label, text in card.facts
        )
        parts.append(f"{_TABLE}{rows}</table>")
    parts += [f'<p style="margin:8px 0 0"><b>Note:</b> {escape(text)}</p>' for text in card.notes]
    return "".join(parts)


def table_html(table: TextTable, footnote: str) -> str:
    """Render one table, which scrolls sideways where a screen is too narrow for it."""

    # A report lays a wide table out row by row on a phone, with each figure after its heading.
    letters = sum(
        max(map(len, cells)) + 2 for cells in zip(table.headings, *table.rows, strict=True)
    )
    is_wide = letters > _LETTERS_ON_A_PHONE
    labels = [f' data-heading="{html.escape(x)}"' if is_wide else "" for x in table.headings]
    opening = _TABLE.replace("<table", '<table class="wide"') if is_wide else _TABLE

    def row(tag: str, cells: Sequence[str], rule: str = "") -> str:
        looks = map(_look, cells, table.is_text)
        each = (
            f'<{tag} style="{_CELL};{look}{rule}"{label}>{escape(cell)}</{tag}>'
            for cell, look, label in zip(cells, looks, labels, strict=True)
        )
        return f"{_ROW}{''.join(each)}</tr>"

    head = row("th", table.headings, f";border-bottom:{_RULE}")
    body = "".join(row("td", cells) for cells in table.rows)
    small = '<p style="margin:4px 6px;opacity:.8;font-size:90%">'
    note = f"{small}{escape(footnote)}</p>" if footnote else ""
    whole = f"{opening}<thead>{head}</thead><tbody>{body}</tbody></table>"
    # Containment stops a wide table from widening the card, where that sits in a flexible box.
    return f'<div style="overflow-x:auto;contain:inline-size">{whole}</div>{note}'


def _look(cell: str, is_text: bool) -> str:
    """Return a cell's CSS, which keeps a name or a figure whole and wraps only a long text."""
    wrapping = "min-width:13em" if len(cell) > _LONGEST_UNBROKEN else "white-space:nowrap"
    return f"text-align:{'left' if is_text else 'right'};{wrapping}"
