"""A reason to distrust an answer, and the rules that find such reasons."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.option_syntax import in_callers_syntax


class Effect(Enum):
    """What a doubt does to the answer."""

    NOTE = auto()
    WARN = auto()
    WITHHOLD = auto()
    """It warns, and no stake is given."""


@dataclass(frozen=True)
class Doubt:
    """What looks wrong, and what the user can do about it. Both are whole sentences."""

    cause: str
    remedy: str = ""
    effect: Effect = Effect.WARN
    outcomes: tuple[str, ...] = ()
    """The labels that it is about, so that a reader can say where they stand."""
    is_about_change: bool = False
    """Whether it is the device that has moved on, while the record itself is sound."""
    is_about_order: bool = False
    """Whether it is only the order of the trials that is in doubt, which seldom matters."""

    def __str__(self) -> str:
        return in_callers_syntax(f"{self.cause} {self.remedy}".rstrip())


def warnings_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    """The doubts that are more than notes, in words."""
    return tuple(str(doubt) for doubt in doubts if doubt.effect is not Effect.NOTE)


def notes_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    return tuple(str(doubt) for doubt in doubts if doubt.effect is Effect.NOTE)


def withholding(doubts: Iterable[Doubt]) -> Doubt | None:
    """The first doubt that stops a stake, if any does."""
    return next((doubt for doubt in doubts if doubt.effect is Effect.WITHHOLD), None)


def misreading(doubts: Iterable[Doubt]) -> Doubt | None:
    """The same, if it is the input that is at fault, so that no figure is sound."""
    return withholding(doubt for doubt in doubts if not doubt.is_about_change)


One = TypeVar("One")
Many = TypeVar("Many")
ASK_SINGLY = -1
PrefilterCodes: TypeAlias = int | NDArray[np.bool_] | NDArray[np.integer[Any]]
"""What a prefilter makes of N devices' counts, as one value for all or a value for each.

At 0 or False the rule has no warning to give. Devices with the same positive value get doubts of
the same effect, so one is asked for them all. Those that are `ASK_SINGLY` are asked one by one.
"""


def ask_every_device(_: object) -> PrefilterCodes:
    return ASK_SINGLY


def needs_a_history(_: object) -> PrefilterCodes:
    """The prefilter of a rule that can find nothing in bare counts."""
    return False


def only_notes(_: object) -> PrefilterCodes:
    """The prefilter of a rule that never warns. Notes are not shown for many devices."""
    return False


@dataclass(frozen=True)
class Rule(Generic[One, Many]):
    """One check on an answer. What it does to the answer is up to the `Effect` of its doubts."""

    find: Callable[[One], list[Doubt]]
    prefilter: Callable[[Many], PrefilterCodes] = ask_every_device
    """It only saves time, where there may be a million devices."""


def doubts_by_rule(
    rules: Iterable[Rule[One, Many]], subject: One
) -> Iterator[tuple[Rule[One, Many], list[Doubt]]]:
    """What each rule finds, up to the first that withholds: that would explain all the rest."""
    for rule in rules:
        doubts = rule.find(subject)
        yield rule, doubts
        if withholding(doubts):
            return


def doubts_from(rules: Iterable[Rule[One, Many]], subject: One) -> tuple[Doubt, ...]:
    return tuple(doubt for _, doubts in doubts_by_rule(rules, subject) for doubt in doubts)
