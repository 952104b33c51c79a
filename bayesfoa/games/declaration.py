"""The door: `game`, `outcomes` and `slots` are checked here, and become a `Device`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypedDict, cast

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.inputs import Labelled, is_labelled
from bayesfoa.games.catalogue import MAX_OUTCOMES, Game, game_named
from bayesfoa.games.device import Device, numbered
from bayesfoa.games.labels import as_label, canonical, identities, is_numeral, listing, position

MAX_SLOTS = 10**6

Outcomes: TypeAlias = Iterable[str | float] | int
"""Every outcome's label, or a number K for the outcomes 1 to K."""
Slots: TypeAlias = Labelled[int] | Sequence[int]
"""How many equally likely places each outcome covers, by label or in order."""


class DeviceOptions(TypedDict, total=False):
    """The keyword options that describe a device. None means "not given"."""

    game: str | None
    outcomes: Outcomes | None
    slots: Slots | None


@dataclass(frozen=True)
class Declaration:
    """What the user said of a device, which may be nothing.

    It waits for the data's labels, since a wheel may be tallied by colour, and a list of slots
    names no outcomes.
    """

    game: Game | None = None
    outcomes: tuple[str, ...] | None = None
    slots: Slots | None = None

    @classmethod
    def of(
        cls, game: str | None = None, outcomes: Outcomes | None = None, slots: Slots | None = None
    ) -> Declaration:
        return cls(
            None if game is None else game_named(game),
            None if outcomes is None else outcome_labels(outcomes),
            slots,
        )

    @classmethod
    def taken_from(cls, options: Mapping[str, Any]) -> Declaration:
        """Remove the device's options from a call's keywords."""
        given = cast("dict[str, Any]", options)
        return cls.of(*(given.pop(name, None) for name in DeviceOptions.__annotations__))

    def __bool__(self) -> bool:
        return self.game is not None or self.outcomes is not None or self.has_sizes

    @property
    def has_sizes(self) -> bool:
        return self.slots is not None

    @property
    def groups(self) -> Collection[str]:
        """The labels, such as colours, by which the game's outcomes may be tallied instead."""
        return self.game.groups if self.game and self.outcomes is None else ()

    def completed(self, fallback: Declaration) -> Declaration:
        """This declaration, with its gaps filled from another."""
        return Declaration(
            self.game or fallback.game,
            fallback.outcomes if self.outcomes is None else self.outcomes,
            self.slots if self.has_sizes else fallback.slots,
        )

    def over(self, device: Device) -> Declaration:
        """This declaration, with its gaps filled from a device's game and sizes."""
        slots = dict(zip(device.outcomes, device.slots, strict=True)) if device.slots else None
        return self.completed(Declaration(device.game, None, slots))

    def options(self) -> DeviceOptions:
        """The keywords that declare the same again."""
        game = self.game.name if self.game else None
        return {"game": game, "outcomes": self.outcomes, "slots": self.slots}

    def labels(self, found: Sequence[str] = ()) -> tuple[str, ...] | None:
        """The outcomes that are declared, if any, for data with the labels `found`."""
        listed = self._listed
        if self.game is None:
            return listed
        own = list(self._sizes_in_game(self.game, found))
        if listed is not None:
            positions(listed, own)
            positions(own, listed)
        return listed or tuple(own)

    def device(self, found: Sequence[str] = ()) -> Device:
        """The device behind data with the labels `found`."""
        declared = self.labels(found)
        outcomes = tuple(found) if declared is None else declared
        check_distinct(outcomes)
        if len(outcomes) < 2:
            raise InputError(
                f"A tally needs at least two outcomes, but got {listing(outcomes) or 'none'}. "
                "List those that never came up with a count of 0, or name the game."
            )
        slots = None if self.slots is None else _slot_sizes(self.slots, outcomes)
        if self.game is not None:
            own = _slot_sizes(self._sizes_in_game(self.game, found), outcomes)
            if slots not in (None, own):
                raise InputError(
                    f"The slots given are not those of {self.game.name}. Drop one of the two."
                )
            slots = own if max(own) > 1 else None
        return Device(outcomes, slots, bool(self), self.game)

    @property
    def _listed(self) -> tuple[str, ...] | None:
        if self.outcomes is None and is_labelled(self.slots):
            return tuple(as_label(outcome) for outcome, _ in self.slots.items())
        return self.outcomes

    def _sizes_in_game(self, game: Game, found: Sequence[str]) -> dict[str, int]:
        return game.partition(self._listed or found) or dict.fromkeys(game.outcomes, 1)


UNDECLARED = Declaration()


def outcome_labels(outcomes: Outcomes) -> tuple[str, ...]:
    if isinstance(outcomes, str):
        outcomes = int(outcomes) if is_numeral(outcomes.strip()) else outcomes.split(",")
    if not isinstance(outcomes, Iterable):
        return numbered(whole_number(outcomes, "outcomes", 2, MAX_OUTCOMES)).outcomes
    return tuple(as_label(outcome) for outcome in outcomes)


def level_device(outcomes: Outcomes) -> Device:
    """As many equal outcomes as `outcomes=` stands for."""
    size = len(outcome_labels(outcomes))
    return numbered(whole_number(size, "The number of outcomes", 2, MAX_OUTCOMES))


def check_distinct(labels: Sequence[str]) -> None:
    if len(labels) > MAX_OUTCOMES:
        raise InputError(f"Got {len(labels):,} outcomes; the limit is {MAX_OUTCOMES:,}.")
    keys = identities(labels)
    if len(set(keys)) < len(keys):
        repeated = Counter(keys).most_common(1)[0][0]
        twins = [label for label, key in zip(labels, keys, strict=True) if key == repeated]
        raise InputError(f"An outcome is repeated: {listing(twins)}. Give each outcome once.")


def positions(labels: Sequence[str], outcomes: Sequence[str]) -> list[int]:
    index = {canonical(outcome): i for i, outcome in enumerate(outcomes)}
    found = [index.get(canonical(label)) for label in labels]
    for label, place in zip(labels, found, strict=True):
        if place is None and canonical(label) in ("other", "others", "rest"):
            raise InputError(
                f"{quoted(label)} is not a declared outcome. If it stands for several, declare "
                "the sizes in place of the game, as in --slots 17=1,other=36 (slots= in Python)."
            )
    return [
        position(label, outcomes) if i is None else i
        for label, i in zip(labels, found, strict=True)
    ]


def _slot_sizes(slots: Slots, outcomes: Sequence[str]) -> tuple[int, ...]:
    sizes = tuple(
        whole_number(size, f"The slots of {quoted(outcome)}", 1, MAX_SLOTS)
        for outcome, size in zip(outcomes, in_order(slots, outcomes, "slots"), strict=True)
    )
    whole_number(sum(sizes), "The total of the slots", 2, MAX_SLOTS)
    return sizes


def in_order(values: object, outcomes: Sequence[str], name: str) -> list[object]:
    """One value for each outcome, from values by label or in a list."""
    listed = values
    if is_labelled(values):
        pairs = list(values.items())
        places = positions([as_label(label) for label, _ in pairs], outcomes)
        by_place = {place: value for place, (_, value) in zip(places, pairs, strict=True)}
        listed = [by_place[place] for place in sorted(by_place)]
    if not isinstance(listed, Sequence | np.ndarray) or len(listed) != len(outcomes):
        raise InputError(f"Give {name} for each of {listing(outcomes)}; got {quoted(values)}.")
    return list(listed)
