"""This module holds the terms of play: what the table allows, and how boldly to stake."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

from bayesfoa.common.docstrings import Function, explains, options_of, with_signature
from bayesfoa.common.errors import InputError, number
from bayesfoa.common.results import Row
from bayesfoa.games.declaration import DeviceOptions
from bayesfoa.games.odds import Wagers
from bayesfoa.reading.keywords import checks_keywords


@with_signature
class BettingOptions(DeviceOptions, total=False):
    """The keyword options of `decide`, which everything that stakes also takes.

    Other parameters:
        game: The device and its house wagers, such as "d6", "craps" or a game file's path.
        outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
        slots: How many equally likely places each outcome covers, by label or in order.
        shares: Fair probabilities with no slots behind them. Only their ratios matter.
        wagers: What can be bet on: outcomes, tuples of them, or a game's wagers and families.
        commission: The share of winnings that the house keeps, such as 0.05.
        bankroll: Your funds. Stakes are then given as amounts too.
        kelly_fraction: Scales the stakes; 0.5 is half Kelly.
        min_confidence: Stake only on wagers at least this likely to be favourable.
        table_min: The least amount on one wager. It needs a bankroll.
        table_max: The most on one wager. It needs a bankroll.
        chip: Amounts are multiples of this. It needs a bankroll.
        drawdown_floor: A share of the bankroll to stay above, such as 0.7.
        drawdown_risk: The chance allowed of ever falling below that floor, such as 0.1.
    """

    wagers: Wagers | None
    commission: float
    bankroll: float | None
    kelly_fraction: float
    min_confidence: float | None
    table_min: float | None
    table_max: float | None
    chip: float | None
    drawdown_floor: float | None
    drawdown_risk: float | None


def takes_betting_options(function: Function) -> Function:
    """Explain the options in a function's docstring, and refuse any other keyword by name."""
    explained = explains(options_of(BettingOptions))(function)
    return checks_keywords(explained, BettingOptions.__annotations__)


_POSITIVE: Row = {"low": 0, "above": True}
_INSIDE_UNIT: Row = {"low": 0, "high": 1, "above": True, "below": True}
_RANGES: dict[str, Row] = {
    "commission": {"low": 0, "high": 1, "below": True},
    "kelly_fraction": {"low": 0, "high": 1, "above": True},
    "min_confidence": {"low": 0, "high": 1, "below": True},
    "drawdown_floor": _INSIDE_UNIT,
    "drawdown_risk": _INSIDE_UNIT,
}


@dataclass(frozen=True)
class Terms:
    """This holds the checked betting options.

    Table limits and the chip are amounts, in the bankroll's currency.
    """

    commission: float = 0
    bankroll: float | None = None
    kelly_fraction: float = 1
    min_confidence: float | None = None
    table_min: float | None = None
    table_max: float | None = None
    chip: float | None = None
    drawdown_floor: float | None = None
    drawdown_risk: float | None = None

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if value is not getattr(Terms, name):
                object.__setattr__(self, name, number(value, name, **_RANGES.get(name, _POSITIVE)))
        if self.has_table and self.bankroll is None:
            raise InputError("Table limits and chips are amounts, so give --bankroll too.")
        if self.table_max and self.smallest > self.table_max:
            raise InputError(
                f"The smallest allowed stake, {self.smallest:g}, is above the table maximum of "
                f"{self.table_max:g}."
            )
        if (self.drawdown_floor is None) != (self.drawdown_risk is None):
            raise InputError(
                "A drawdown limit needs both --drawdown-floor and --drawdown-risk: 0.7 and 0.1 "
                "allow a 10% chance of ever falling below 70% of the bankroll."
            )

    @property
    def has_table(self) -> bool:
        """Return whether a table limit or chip makes the fractions staked depend on wealth."""
        return bool(self.table_min or self.table_max or self.chip)

    @property
    def smallest(self) -> float:
        """Return the smallest amount that can be staked on a wager."""
        if not self.chip:
            return self.table_min or 0
        return self.chip * max(math.ceil((self.table_min or 0) / self.chip - 1e-9), 1)

    @property
    def aversion(self) -> float | None:
        """Return the exponent in the drawdown bound of Busseti, Ryu and Boyd (2016)."""
        if self.drawdown_floor is None or self.drawdown_risk is None:
            return None
        return math.log(self.drawdown_risk) / math.log(self.drawdown_floor)

    def given(self) -> Row:
        """Return the options that differ from their defaults."""
        defaults = {field.name: field.default for field in fields(self)}
        return {name: value for name, value in vars(self).items() if value != defaults[name]}
