"""The device: the one value that says what can come up, and how often if it is fair."""

from dataclasses import dataclass, field
from functools import lru_cache

from bayesfoa.games.bare_device import BareDevice
from bayesfoa.games.game import Game


@dataclass(frozen=True)
class Device(BareDevice):
    """A bare device with its game and wheel. `Declaration.device` checks and makes one."""

    game: Game | None = field(default=None, hash=False)
    wheel: tuple[int, ...] | None = None
    """The outcomes' positions in their order round a wheel, if they have one."""

    has_remainder: bool = False
    """Whether a reader named the last outcome, for the trials that a count of successes left."""


@lru_cache(maxsize=16)
def numbered(size: int) -> Device:
    """A device of equal outcomes, labelled from 1, that nobody declared."""
    return Device(tuple(str(face) for face in range(1, size + 1)))
