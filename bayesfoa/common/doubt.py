"""A reason to distrust an answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from bayesfoa.common.dialect import spoken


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

    def __str__(self) -> str:
        return spoken(f"{self.cause} {self.remedy}".rstrip())


def warnings_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    """The doubts that are more than notes, in words."""
    return tuple(str(doubt) for doubt in doubts if doubt.effect is not Effect.NOTE)


def notes_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    return tuple(str(doubt) for doubt in doubts if doubt.effect is Effect.NOTE)


def withholding(doubts: Iterable[Doubt]) -> Doubt | None:
    """The first doubt that stops a stake, if any does."""
    return next((doubt for doubt in doubts if doubt.effect is Effect.WITHHOLD), None)
