"""A pay table describes a wager by what it returns on each outcome."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.games.labels import canonical
from bayesfoa.games.odds import Odds, read_odds
from bayesfoa.numerics.stable import Floats

UNPRICED = math.inf
"""This stands for the return on a winning outcome until the wager is given its odds."""
_WORDS = {"lose": 0.0, "half": 0.5, "push": 1.0}


@dataclass(frozen=True)
class PayTable:
    """A pay table lists the total returned for 1 staked on each outcome.

    A return of 0 loses, 1 is a push, and more wins.
    """

    name: str
    returns: tuple[float, ...]
    odds: Odds | None = None
    """This is the winning price as it was written, if the wager has just one."""
    chips: int = 1
    """The wager takes this many chips to place, such as 9 for voisins."""

    @property
    def has_one_price(self) -> bool:
        return len({value for value in self.returns if value > 1}) == 1

    @cached_property
    def long_returns(self) -> Floats:
        return np.array(self.returns, np.longdouble)

    @cached_property
    def is_priced(self) -> bool:
        return UNPRICED not in self.returns

    @property
    def shape(self) -> tuple[float, ...]:
        """Return the returns with the price blanked out, if the wager has just one price.

        Two wagers of the same shape are the same bet, perhaps at different odds.
        """
        if not self.has_one_price:
            return self.returns
        return tuple(UNPRICED if value > 1 else value for value in self.returns)

    def at(self, odds: Odds) -> PayTable:
        """Return this wager at another price. Its pushes stay as they are."""
        if not self.has_one_price:
            raise InputError(
                f"The wager {quoted(self.name)} pays several prices, so the odds {odds.written} "
                "cannot replace them. Leave its odds out, or give its whole pay table with --pays."
            )
        returns = tuple(odds.decimal if value > 1 else value for value in self.returns)
        return replace(self, returns=returns, odds=odds)

    def checked(self) -> PayTable:
        if max(self.returns) <= 1 or min(self.returns) >= 1:
            raise InputError(
                f"The wager {quoted(self.name)} can never "
                f"{'win' if max(self.returns) <= 1 else 'lose'}. It must win on some outcomes and "
                "lose on others."
            )
        return self


def read_return(value: object) -> tuple[float, Odds | None]:
    """Read an entry of a pay table, and return the total paid back, with its odds if it wins."""
    if isinstance(value, str):
        if (word := canonical(value)) in _WORDS:
            return _WORDS[word], None
        # Small signed numbers are not American odds, but profits written in place of returns.
        if not re.fullmatch(r"[01]?(?:[.,][0-9]+)?|-[0-9]{1,2}(?:\.[0-9]+)?", word or "?"):
            return (odds := read_odds(value)).decimal, odds
        value = float(word.replace(",", "."))
    total = number(value, "A return")
    if total < 0:
        raise InputError(
            f"A return cannot be negative, as {total:g} is. Give the total paid back for 1 "
            "staked: 0 loses, 0.5 is half back, and 1 is a push."
        )
    return total, read_odds(value) if total > 1 else None


def described(returns: Sequence[float], outcomes: Sequence[str]) -> str:
    """Write a pay table in words, best return first.

    Of the returns that do not win, the one with the most outcomes does not have them listed.
    """
    by_return: dict[float, list[str]] = {}
    for value, outcome in sorted(zip(returns, outcomes, strict=True), key=lambda pair: -pair[0]):
        by_return.setdefault(value, []).append(outcome)
    usual = max((value for value in by_return if value <= 1), key=lambda x: (len(by_return[x]), -x))
    words = {value: word for word, value in _WORDS.items()}
    parts = [
        f"{words.get(value, f'{value:.6g}')} on {', '.join(named)}"
        for value, named in by_return.items()
        if value != usual
    ]
    if usual:
        parts.append(f"else {words.get(usual, f'{usual:.6g}')}")
    return "; ".join(parts)
