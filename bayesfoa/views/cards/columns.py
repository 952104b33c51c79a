"""This module heads and formats the columns that several cards share."""

from collections.abc import Sequence
from functools import partial

from bayesfoa.common.formats import chance, in_words, money, percent
from bayesfoa.common.results import Row
from bayesfoa.views.card import Columns


def named(labels: Sequence[str]) -> str:
    """List labels in a sentence, quoted so that a face is not read as a count."""
    return in_words([*map(repr, labels)])


def shortened(text: str, most: int = 200) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def whole(value: float) -> str:
    return f"{value:,.0f}"


def probability(value: float) -> str:
    return percent(value, 4)


def stake(value: float) -> str:
    return percent(value) if value else "-"


_KNOWN: Columns = {
    "device": ("device", str),
    "prior": ("prior", str),
    "outcome": ("outcome", str),
    "wager": ("wager", str),
    "verdict": ("verdict", str),
    "count": ("count", whole),
    "trials": ("trials", whole),
    "slots": ("slots", whole),
    "odds": ("odds", "{:.5g}".format),
    "probability": ("P(win)", probability),
    "interval": ("95% interval", "{0}".format),
    "break_even_odds": ("break-even", "{:.5g}".format),
    "expected_value": ("edge", partial(percent, sign="+")),
    "p_push": ("P(push)", lambda value: chance(value) if value else "-"),
    "expected_value_decided": ("per decided", partial(percent, sign="+")),
    "fair": ("if fair", probability),
    "share": ("fair share", probability),
    "p_favourable": ("P(favourable)", chance),
    "p_fair": ("P(fair)", chance),
    "log_evidence": ("log evidence", "{:,.2f}".format),
    "weight": ("weight", chance),
    "before": ("weight before", chance),
    "after": ("after", chance),
    "stake": ("stake", stake),
    "total_stake": ("stake", stake),
    "amount": ("amount", lambda amount: money(amount) if amount else "-"),
}


def columns(*keys: str) -> Columns:
    return {key: _KNOWN[key] for key in keys}


def with_intervals(rows: Sequence[Row]) -> list[Row]:
    """Write each row's `low` and `high` as one cell, with digits enough for the narrowest."""
    width = min((row["high"] - row["low"] for row in rows if row["high"] > row["low"]), default=0)
    digits = next((n for n in range(1, 10) if width >= 10 ** -(n + 1)), 2)
    return [
        row | {"interval": f"{row['low'] * 100:.{digits}f}-{row['high'] * 100:.{digits}f}%"}
        for row in rows
    ]
