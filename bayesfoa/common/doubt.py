"""A doubt is a reason to distrust an answer, and a rule is a check that finds such reasons."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.option_syntax import in_callers_syntax


class Effect(Enum):
    """An effect says what a doubt does to the answer: it adds a note, warns, or stops a stake."""

    NOTE = auto()
    WARN = auto()
    WITHHOLD = auto()
    """The doubt is shown as a warning, and no stake is given."""


@dataclass(frozen=True)
class Doubt:
    """A doubt says what looks wrong and what the user can do about it, each in whole sentences."""

    cause: str
    remedy: str = ""
    effect: Effect = Effect.WARN
    outcomes: tuple[str, ...] = ()
    """The doubt is about these labels, so a file reader can say where in the file they stand."""
    is_about_change: bool = False
    """This is true if the device has changed, while the record itself is sound."""
    is_about_order: bool = False
    """This is true if only the order of the trials is in doubt, which seldom matters."""

    def __str__(self) -> str:
        return in_callers_syntax(f"{self.cause} {self.remedy}".rstrip())


def warnings_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    """Return the text of each doubt that is more than a note."""
    return tuple(str(doubt) for doubt in doubts if doubt.effect is not Effect.NOTE)


def notes_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    return tuple(str(doubt) for doubt in doubts if doubt.effect is Effect.NOTE)


def withholding(doubts: Iterable[Doubt]) -> Doubt | None:
    """Return the first doubt that stops a stake, or None if none does."""
    return next((doubt for doubt in doubts if doubt.effect is Effect.WITHHOLD), None)


def misreading(doubts: Iterable[Doubt]) -> Doubt | None:
    """Return the first doubt that stops a stake and blames the input, or None if none does.

    After such a doubt no figure is sound. A doubt about a change in the device does not count.
    """
    return withholding(doubt for doubt in doubts if not doubt.is_about_change)


One = TypeVar("One")
Many = TypeVar("Many")
ASK_SINGLY = -1
PrefilterCodes: TypeAlias = int | NDArray[np.bool_] | NDArray[np.integer[Any]]
"""A prefilter looks at N devices' counts at once, and gives one code for all or a code for each.

At 0 or False the rule has no warning to give. Devices with the same positive code get doubts of the
same effect, so the rule is run on one of them for all. It is run on each device whose code is
`ASK_SINGLY`.
"""


def ask_every_device(_: object) -> PrefilterCodes:
    return ASK_SINGLY


def needs_a_history(_: object) -> PrefilterCodes:
    """Skip every device. This is the prefilter of a rule that finds nothing in counts alone."""
    return False


def only_notes(_: object) -> PrefilterCodes:
    """Skip every device. This is the prefilter of a rule that gives notes and never warns.

    Notes are not shown when many devices are checked together.
    """
    return False


@dataclass(frozen=True)
class Rule(Generic[One, Many]):
    """A rule is one check on an answer. The `Effect` of its doubts decides what then happens."""

    find: Callable[[One], list[Doubt]]
    prefilter: Callable[[Many], PrefilterCodes] = ask_every_device
    """The prefilter picks the devices to run `find` on. It only saves time among many devices."""


def doubts_by_rule(
    rules: Iterable[Rule[One, Many]], subject: One
) -> Iterator[tuple[Rule[One, Many], list[Doubt]]]:
    """Yield each rule with the doubts that it finds, up to the first rule that stops a stake.

    That rule's doubt would explain whatever the later rules found.
    """
    for rule in rules:
        doubts = rule.find(subject)
        yield rule, doubts
        if withholding(doubts):
            return


def doubts_from(rules: Iterable[Rule[One, Many]], subject: One) -> tuple[Doubt, ...]:
    return tuple(doubt for _, doubts in doubts_by_rule(rules, subject) for doubt in doubts)
