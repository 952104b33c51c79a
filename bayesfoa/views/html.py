"""A card as HTML. Text and background are inherited, so it suits light and dark themes."""

import html
from collections.abc import Sequence

from bayesfoa.views.card import Card, Grid, printable

_ACCENTS = {"bet": "#00694e", "marginal": "#8f5600", "no bet": "#4a5562", "plain": "#0b6299"}
# In characters: what a 390-pixel page leaves for a table, and what a column needs.
_PHONE, _PADDING, _LEAST_FOR_TEXT = 39, 1.3, 10
_RULE = "1px solid rgba(128,128,128,.45)"
_CELL = "padding:3px 5px;color:inherit;vertical-align:top"
_TABLE = (
    '<table style="border-collapse:collapse;margin:10px 0 0;color:inherit;table-layout:auto;'
    'font-size:14px">'
)
_ALIGN = {True: "left;overflow-wrap:anywhere", False: "right;white-space:nowrap"}
_ROW = '<tr style="background:none;color:inherit">'


def escape(text: str) -> str:
    """Keep text as text. A dollar sign gets its own element, or notebooks would see maths."""
    return html.escape(printable(text)).replace("$", "<span>$</span>")


def card_html(card: Card) -> str:
    accent = _ACCENTS[card.tone]
    badge = f"background:{accent};color:#fff;padding:3px 10px;border-radius:4px;font-weight:600"
    parts = [f'<div style="display:inline-block;{badge}">{escape(card.headline)}</div>']
    if card.lead:
        parts.append(f'<p style="margin:8px 0 0">{escape(card.lead)}</p>')
    alert = "margin:8px 0 0;padding:4px 10px;background:rgba(230,159,0,.25)"
    parts += [f'<p style="{alert}"><b>Warning:</b> {escape(text)}</p>' for text in card.warnings]
    parts += map(_tables, card.tables)
    if card.facts:
        left = f"{_CELL};text-align:left"
        rows = "".join(
            f'{_ROW}<th style="{left};width:7em;overflow-wrap:normal">{escape(label)}</th>'
            f'<td style="{left};overflow-wrap:anywhere">{escape(text)}</td></tr>'
            for label, text in card.facts
        )
        parts.append(f"{_TABLE}{rows}</table>")
    parts += [f'<p style="margin:8px 0 0"><b>Note:</b> {escape(text)}</p>' for text in card.notes]
    frame = (
        f"border:{_RULE};border-left:4px solid {accent};padding:10px;"
        "overflow-wrap:anywhere;max-width:62em"
    )
    return (
        '<div class="bayesfoa-card tex2jax_ignore mathjax_ignore" '
        f'style="{frame};line-height:1.45;overflow-x:auto">{"".join(parts)}</div>'
    )


def _tables(table: Grid) -> str:
    """Parts that each fit a phone, and that stand side by side where there is room."""
    widths = []
    for is_text, heading, *cells in zip(table.is_text, table.headings, *table.rows, strict=True):
        widest = max(map(len, (*heading.split(), *cells)))
        widths.append((min(widest, _LEAST_FOR_TEXT) if is_text else widest) + _PADDING)
    parts = "".join(map(_table, table.parts(widths, _PHONE)))
    small = '<p style="margin:4px 5px;opacity:.8;font-size:90%">'
    note = f"{small}{escape(table.footnote)}</p>" if table.footnote else ""
    flow = "display:flex;flex-wrap:wrap;align-items:flex-start;column-gap:24px"
    return f'<div style="{flow}">{parts}</div>{note}'


def _table(table: Grid) -> str:
    def row(tag: str, cells: Sequence[str], rule: str = "") -> str:
        return (
            _ROW
            + "".join(
                f'<{tag} style="{_CELL};text-align:{_ALIGN[is_text]}{rule}">{escape(cell)}</{tag}>'
                for cell, is_text in zip(cells, table.is_text, strict=True)
            )
            + "</tr>"
        )

    head = row(
        "th", table.headings, f";white-space:normal;overflow-wrap:normal;border-bottom:{_RULE}"
    )
    body = "".join(row("td", cells) for cells in table.rows)
    return f"{_TABLE}<thead>{head}</thead><tbody>{body}</tbody></table>"
