"""Which outcomes a game has, and which wagers its table offers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import canonical

MAX_OUTCOMES = 1000
COLOURS = ("red", "black", "green")
_RED = (1, 3, 5, 7, 9, 12, 14, 16, 18, 19, 21, 23, 25, 27, 30, 32, 34, 36)
_ROULETTE_PAYOUT = 36


@dataclass(frozen=True)
class Game:
    """A device's equally likely outcomes, and the named groups that can be bet on."""

    name: str
    outcomes: tuple[str, ...]
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    families: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    payout: int | None = None
    """A wager on m outcomes pays `payout / m`. None where the game sets no odds."""

    def covered(self, name: str) -> tuple[str, ...]:
        """The outcomes on which a group, or a single outcome, wins."""
        return self.groups.get(name, (name,))

    def partition(self, labels: Sequence[str]) -> dict[str, int] | None:
        """Slots by group, if the labels are groups (red, black, green) that tile the game."""
        names = list(dict.fromkeys(canonical(label) for label in labels))
        if not names or not any(name in self.groups for name in names):
            return None
        if not all(name in self.groups or name in self.outcomes for name in names):
            return None
        covered = [outcome for name in names for outcome in self.covered(name)]
        if len(covered) > len(set(covered)):
            raise InputError(
                f"The groups tallied overlap on {self.name}. Record each spin in one way only."
            )
        if missing := [outcome for outcome in self.outcomes if outcome not in covered]:
            raise InputError(
                f"The groups tallied leave out {', '.join(missing)} of {self.name}, and those "
                "spins lose. Give their count too (as 'green' for the zeros), even if it is 0."
            )
        return {name: len(self.covered(name)) for name in names}


def _numbers(values: Sequence[int]) -> tuple[str, ...]:
    return tuple(str(value) for value in values)


def _roulette(name: str, zeros: tuple[str, ...]) -> Game:
    families: dict[str, dict[str, Sequence[int]]] = {
        "colours": {"red": _RED, "black": [n for n in range(1, 37) if n not in _RED]},
        "parity": {"odd": range(1, 37, 2), "even": range(2, 37, 2)},
        "halves": {"low": range(1, 19), "high": range(19, 37)},
        "dozens": {f"dozen-{i + 1}": range(12 * i + 1, 12 * i + 13) for i in range(3)},
        "columns": {f"column-{i}": range(i, 37, 3) for i in (1, 2, 3)},
    }
    outcomes = zeros + _numbers(range(1, 37))
    groups = {
        group: _numbers(pockets)
        for family in families.values()
        for group, pockets in family.items()
    }
    offered = {"straight-up": outcomes} | {key: tuple(value) for key, value in families.items()}
    offered |= {"colors": offered["colours"], "all": outcomes + tuple(groups)}
    groups["green"] = zeros
    groups |= {colour[0]: groups[colour] for colour in COLOURS}
    return Game(name, outcomes, groups, offered, _ROULETTE_PAYOUT)


def game_named(name: str) -> Game:
    """Look up `coin`, `dN`, `digits`, `european-roulette` or `american-roulette`."""
    return _game(str(name).strip().lower().replace("_", "-").replace(" ", "-"))


@lru_cache(maxsize=32)
def _game(name: str) -> Game:
    if name == "coin":
        return Game(name, ("heads", "tails"))
    if name == "digits":
        return Game(name, _numbers(range(10)))
    if name == "european-roulette":
        return _roulette(name, ("0",))
    if name == "american-roulette":
        return _roulette(name, ("0", "00"))
    if (die := re.fullmatch(r"d([0-9]{1,4})", name)) and 2 <= int(die[1]) <= MAX_OUTCOMES:
        return Game(name, _numbers(range(1, int(die[1]) + 1)))
    raise InputError(
        f"Unknown game {quoted(name)}. Choose coin, d2 to d{MAX_OUTCOMES}, digits, "
        "european-roulette or american-roulette."
    )
