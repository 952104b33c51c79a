"""A game is a device with its house wagers. It is data, read from a file or made by a rule."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.common.results import Result, Row
from bayesfoa.games.bare_device import BareDevice
from bayesfoa.games.labels import COIN_SIDES, canonical, find
from bayesfoa.games.pay_tables import PayTable, described
from bayesfoa.games.vocabulary import REST_WORDS
from bayesfoa.numerics.stable import Floats


@dataclass(frozen=True, repr=False)
class Game(Result):
    """A game is a device with its house wagers. `load_game` returns one, and `game=` takes one.

    `to_frame` has a row for each house wager, with what it pays and the house edge.

    Attributes:
        name: The game's name.
        outcomes: The labels of its outcomes, as text.
        slots: How many equally likely places each outcome covers, or None if none are given.
        shares: Whole numbers in the ratio of the fair probabilities, or None if none are given.
        sizes: The slots or the shares, or else 1 for each outcome.
        fair: Each outcome's probability if the device is fair.
        about: A short description.
        wheel: The outcomes in their order round a wheel, or None.

    >>> import bayesfoa as bf
    >>> game = bf.load_game("2d4")
    >>> game.outcomes, game.slots
    (('2', '3', '4', '5', '6', '7', '8'), (1, 2, 3, 4, 3, 2, 1))

    See also:
        `decide`, whose `wagers` picks among the house wagers.
    """

    name: str
    outcomes: tuple[str, ...]
    slots: tuple[int, ...] | None = None
    shares: tuple[int, ...] | None = None
    about: str = ""
    wheel: tuple[str, ...] | None = None
    dice: int = 1
    """This many dice are added up to give an outcome."""
    payout: float | None = None
    """Any wager on m slots returns `payout / m`, as on a roulette table."""
    # The keys of `groups`, `wagers` and `families` are canonical labels.
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """These named sets of outcomes can be bet on, or tallied in place of their members."""
    wagers: Mapping[str, PayTable] = field(default_factory=dict, hash=False)
    families: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    offered: tuple[str, ...] = ()
    """These wagers are on offer when the user names none."""
    path: str | None = field(default=None, compare=False)
    """The game came from this file of the user's. A built-in game has None."""

    def __deepcopy__(self, memo: object) -> Game:
        return self  # pandas copies a frame's attrs at every step

    @cached_property
    def device(self) -> BareDevice:
        """Return the game's own outcomes and sizes. A tally may reorder or group them."""
        return BareDevice(self.outcomes, self.slots, self.shares, declared=True)

    @property
    def sizes(self) -> tuple[int, ...]:
        """Return a whole number for each outcome, in the ratio of the fair probabilities."""
        return self.device.sizes

    @property
    def fair(self) -> Floats:
        """Return each outcome's probability if the device is fair."""
        return self.device.fair.copy()

    @property
    def faces(self) -> int:
        """Return the number of faces on each of the game's dice."""
        return (len(self.outcomes) - 1) // self.dice + 1

    @cached_property
    def _index(self) -> dict[str, int]:
        return {canonical(outcome): i for i, outcome in enumerate(self.outcomes)}

    def members(self, label: str) -> list[int] | None:
        """Return the positions of the outcome or the group that a label names, or else None."""
        key = canonical(label)
        if key in self._index:
            return [self._index[key]]
        if key in self.groups:
            return [self._index[canonical(outcome)] for outcome in self.groups[key]]
        found = find(label, self.outcomes) if key in COIN_SIDES else None
        return None if found is None else [found]

    def partition(self, labels: Sequence[str]) -> dict[str, int] | None:
        """Return each label's size if the labels are groups (red, black, green), and else None.

        Groups that overlap, or that leave an outcome out, are refused.
        """
        members = {name: self.members(name) or [] for name in map(canonical, labels)}
        if self.groups.keys().isdisjoint(members) or not all(members.values()):
            return None
        covered = [i for own in members.values() for i in own]
        if len(covered) > len(set(covered)):
            raise InputError(
                f"The groups tallied overlap on {self.name}. Record each spin in one way only."
            )
        if missing := [label for i, label in enumerate(self.outcomes) if i not in covered]:
            raise InputError(
                f"The groups tallied leave out {', '.join(missing)} of {self.name}, and those "
                "spins lose. Give their count too (as 'green' for the zeros), even if it is 0."
            )
        return {name: sum(self.sizes[i] for i in own) for name, own in members.items()}

    def grouped_as(self, labels: Sequence[str]) -> Game:
        """Return the game with a group for each label such as `6+7+8`, and `other` for the rest."""
        groups = self._joined_among(labels)
        if not groups:
            return self
        named: set[int] = set()
        for label in labels:
            named.update(groups.get(canonical(label)) or self.members(label) or ())
        rest = [place for place in range(len(self.outcomes)) if place not in named]
        for key in map(canonical, labels):
            if rest and key in REST_WORDS:
                groups[key] = rest
        by_label = {name: tuple(self.outcomes[i] for i in own) for name, own in groups.items()}
        return replace(self, groups={**by_label, **self.groups})

    def _joined_among(self, labels: Sequence[str]) -> dict[str, list[int]]:
        """Map each label such as `6+7+8` to the positions of its outcomes.

        The result is empty if any such label has a part that is unknown.
        """
        groups = {}
        for label in labels:
            if "+" not in label or self.members(label) is not None:
                continue
            parts = [self.members(part.strip()) or [] for part in label.split("+")]
            if not all(parts):
                return {}
            groups[canonical(label)] = [place for part in parts for place in part]
        return groups

    def rows(self) -> list[Row]:
        fair = self.fair
        rows = []
        for wager in self.wagers.values():
            returns = np.array(wager.returns)
            edge, p_push = float(fair @ returns - 1), float(fair @ (returns == 1))
            rows.append(
                {"wager": wager.name, "pays": described(wager.returns, self.outcomes)}
                | {"chips": wager.chips, "probability": float(fair @ (returns > 1))}
                | {
                    "p_push": p_push,
                    "house_edge": -edge,
                    "house_edge_decided": -edge / (1 - p_push),
                }
            )
        return rows

    def _record(self) -> Row:
        names = ("name", "about", "outcomes", "slots", "shares", "wheel", "dice", "payout")
        record = {name: getattr(self, name) for name in names}
        return record | {"wagers": self.rows(), "families": self.families, "offered": self.offered}
