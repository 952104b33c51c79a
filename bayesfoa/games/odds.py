"""Odds in any notation are read here, and become decimal odds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import TypeAlias

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.common.inputs import Labelled
from bayesfoa.common.option_syntax import either

MAX_ODDS = 1e12

_NUMBER = r"([0-9]+(?:[.,][0-9]+)?|\.[0-9]+)"
_AMBIGUOUS_COMMA = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_NOTATIONS = "1.95, 9/2, 35:1, '35 to 1', '36 for 1', +150, -110, evens, 52% or 52c"


@dataclass(frozen=True)
class Odds:
    """This holds decimal odds, which include the stake, and the way that they were written."""

    decimal: float
    written: str
    notation: str

    def __str__(self) -> str:
        read_as = "" if self.notation == "decimal" else f" = {self.decimal:.6g} decimal"
        return f"{self.written} {self.notation}{read_as}"


def read_odds(value: object) -> Odds:
    """Read a number, which is always decimal odds, or text in any notation."""
    if not isinstance(value, str):
        if isinstance(value, Real) and value <= -100:
            raise InputError(f"For American odds of {value}, pass the text '{value}'.")
        if isinstance(value, float | Fraction) and 0 < value < 1:
            raise _looks_like_price(value, float(value))
        decimal = number(value, "Decimal odds (stake included)", 1, MAX_ODDS, above=True)
        return Odds(decimal, f"{decimal:.12g}", "decimal")
    text = " ".join(value.lower().replace("\N{MINUS SIGN}", "-").split())
    if _AMBIGUOUS_COMMA.search(text):
        raise InputError(
            f"The comma in the odds {quoted(value)} could mark decimals or thousands. "
            "Use a point for decimals, and no mark for thousands."
        )
    try:
        read = _read_text(text) if len(text) <= 60 else None
    except ZeroDivisionError:
        read = None
    if text in ("push", "half"):
        example = either(
            '--pays "banker: banker=1.95; tie=push"', "{'banker': {'banker': 1.95, 'tie': 'push'}}"
        )
        raise InputError(f"{quoted(value)} belongs in a pay table, which is one wager: {example}.")
    if read is None:
        raise InputError(f"Cannot read the odds {quoted(value)}. Write them like {_NOTATIONS}.")
    if read[1] == "decimal" and 0 < read[0] < 1:
        raise _looks_like_price(value, float(read[0]))
    if not 1 < float(read[0]) <= MAX_ODDS:
        raise InputError(
            f"The odds {quoted(value)} are decimal odds of {float(read[0]):g}. With the stake "
            f"included, odds must be above 1 (and at most {MAX_ODDS:g})."
        )
    return Odds(float(read[0]), text, read[1])


def _looks_like_price(value: object, decimal: float) -> InputError:
    return InputError(
        f"Decimal odds include the stake, so they are above 1, and {quoted(value)} is not. If "
        f"it is the price of a contract that pays 1, write {decimal * 100:.10g}%."
    )


def _read_text(text: str) -> tuple[Fraction, str] | None:
    """Return the decimal odds and the name of their notation, or None if no notation fits."""

    def numbers(pattern: str) -> list[Fraction]:
        found = re.fullmatch(pattern, text)
        return [Fraction(part.replace(",", ".")) for part in found.groups()] if found else []

    if text in ("evens", "even", "evs", "even money"):
        return Fraction(2), "(1/1)"
    if plain := numbers(_NUMBER):
        return plain[0], "decimal"
    if ratio := numbers(rf"{_NUMBER} ?(?:/|:|-|-?to-?) ?{_NUMBER}"):
        return 1 + ratio[0] / ratio[1], "fractional"
    if ratio := numbers(rf"{_NUMBER} ?-?for-? ?{_NUMBER}"):
        return ratio[0] / ratio[1], "(stake included)"
    if price := numbers(rf"{_NUMBER} ?(?:%|c|¢|cents)"):
        return 100 / price[0], "price"
    if line := numbers(rf"[+-]{_NUMBER}"):
        if line[0] < 100:
            raise InputError(
                f"American odds are at least 100 in size, so {quoted(text)} is not one. "
                "For decimal odds, leave out the sign."
            )
        return 1 + (line[0] / 100 if text[0] == "+" else 100 / line[0]), "American"
    return None


Price: TypeAlias = float | str | Fraction | Decimal
"""A price is decimal odds as a number, or odds in any notation as text."""
OddsLike: TypeAlias = Price | Labelled[Price | Labelled[Price]]
"""Odds are given as one price for every wager, or as a price or a pay table for each wager."""
Wagers: TypeAlias = Iterable[str | float | Iterable[str | float]]
"""Wagers are given by name, or as groups of outcomes."""
