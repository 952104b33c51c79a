"""A `Device` is the one value that says what can come up, and how often if it is fair."""

from dataclasses import dataclass, field
from functools import lru_cache

from bayesfoa.games.bare_device import BareDevice
from bayesfoa.games.game import Game


@dataclass(frozen=True)
class Device(BareDevice):
    """A device is a `BareDevice` with its game and wheel. `Declaration.device` makes one."""

    game: Game | None = field(default=None, hash=False)
    wheel: tuple[int, ...] | None = None
    """These are the outcomes' positions in their order round a wheel, or None with no wheel."""

    has_remainder: bool = False
    """This is true if the data gave only successes and trials, and the last outcome was made up to
    hold the remaining trials.
    """


@lru_cache(maxsize=16)
def numbered(size: int) -> Device:
    """Make an undeclared device of equally likely outcomes, labelled from 1 to `size`."""
    return Device(tuple(str(face) for face in range(1, size + 1)))
