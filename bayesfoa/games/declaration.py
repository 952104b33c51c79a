"""The options `game`, `outcomes`, `slots` and `shares` are checked here, and become a `Device`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, TypedDict, cast

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.inputs import is_labelled
from bayesfoa.games.catalogue import GameLike, load_game
from bayesfoa.games.device import Device, numbered
from bayesfoa.games.game import Game
from bayesfoa.games.labels import as_label, find, is_numeral, listing
from bayesfoa.games.sizes import (
    MAX_OUTCOMES,
    Shares,
    Slots,
    check_distinct,
    in_order,
    lowest_terms,
    positions,
    share_sizes,
    slot_sizes,
)

Outcomes: TypeAlias = Iterable[str | float] | int
"""Outcomes are given as every outcome's label, or as a number K for the outcomes 1 to K."""


class DeviceOptions(TypedDict, total=False):
    """These keyword options describe a device. None means "not given".

    Other parameters:
        game: The device, such as "d6" or a game file's path. Any label that is not among its
            outcomes is then an error.
        outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
        slots: How many equally likely places each outcome covers, by label or in order.
        shares: Fair probabilities with no slots behind them. Only their ratios matter.
    """

    game: GameLike | None
    outcomes: Outcomes | None
    slots: Slots | None
    shares: Shares | None


@dataclass(frozen=True)
class Declaration:
    """A declaration holds what the user said of a device, which may be nothing.

    It waits for the data's labels, since a wheel may be tallied by colour, and a list of slots
    names no outcomes.
    """

    game: Game | None = None
    outcomes: tuple[str, ...] | None = None
    slots: Slots | None = None
    shares: Shares | None = None

    @classmethod
    def of(
        cls,
        game: GameLike | None = None,
        outcomes: Outcomes | None = None,
        slots: Slots | None = None,
        shares: Shares | None = None,
    ) -> Declaration:
        if slots is not None and shares is not None:
            raise InputError(
                "Give --shares or --slots, not both: slots if the device has that many equally "
                "likely places, and shares otherwise."
            )
        return cls(
            None if game is None else load_game(game),
            None if outcomes is None else outcome_labels(outcomes),
            slots,
            shares,
        )

    @classmethod
    def among(cls, options: Mapping[str, Any]) -> Declaration:
        """Make a declaration from the device's options among a call's keywords."""
        return cls.of(*(options.get(name) for name in DeviceOptions.__annotations__))

    @classmethod
    def behind(cls, device: Device, outcomes: tuple[str, ...] | None = None) -> Declaration:
        """Make a declaration of a device's game and sizes, for declaring another like it."""
        sizes = dict(zip(device.outcomes, device.sizes, strict=True))
        slots, shares = sizes if device.slots else None, sizes if device.shares else None
        return cls(device.game, outcomes, slots, shares)

    def __bool__(self) -> bool:
        return self.game is not None or self.outcomes is not None or self.has_sizes

    @property
    def sizes(self) -> Slots | Shares | None:
        return self.shares if self.slots is None else self.slots

    @property
    def has_sizes(self) -> bool:
        return self.sizes is not None

    @property
    def groups(self) -> Collection[str]:
        """Return the labels, such as colours, that may be tallied in place of a game's outcomes."""
        return self.game.groups if self.game and self.outcomes is None else ()

    def completed(self, fallback: Declaration) -> Declaration:
        """Return this declaration with whatever it leaves unsaid taken from `fallback`."""
        return Declaration(
            self.game or fallback.game,
            fallback.outcomes if self.outcomes is None else self.outcomes,
            (self if self.has_sizes else fallback).slots,
            (self if self.has_sizes else fallback).shares,
        )

    def options(self) -> DeviceOptions:
        """Return the keywords that would make this declaration again."""
        game = self.game.name if self.game and self.game.path is None else self.game
        return {"game": game, "outcomes": self.outcomes, "slots": self.slots, "shares": self.shares}

    def labels(self, found: Sequence[str] = ()) -> tuple[str, ...] | None:
        """Return the declared outcomes for data with the labels `found`, or None if none are."""
        listed = self._listed
        if self.game is None:
            return listed
        own = list(self._sizes_in_game(self.game.grouped_as(listed or found), found))
        if listed is not None:
            positions(listed, own)
            positions(own, listed)
        return listed or tuple(own)

    def device(self, found: Sequence[str] = (), *, has_remainder: bool = False) -> Device:
        """Check the declaration against the labels `found` in the data, and make the device.

        `has_remainder`, which `Device` explains, is kept only if nothing was declared.
        """
        declared = self.labels(found)
        outcomes = tuple(found) if declared is None else declared
        check_distinct(outcomes)
        if len(outcomes) == 1 and self.outcomes is None and is_labelled(self.sizes):
            raise self._missing_sizes_error(outcomes[0], found)
        if len(outcomes) < 2:
            raise InputError(
                f"A tally needs at least two outcomes, but got {listing(outcomes) or 'none'}. "
                "List those that never came up with a count of 0, or name the game."
            )
        slots = None if self.slots is None else slot_sizes(self.slots, outcomes)
        shares = None if self.shares is None else share_sizes(self.shares, outcomes)
        if self.game is None:
            has_remainder = has_remainder and not self
            return Device(outcomes, slots, shares, bool(self), has_remainder=has_remainder)
        game = self.game.grouped_as(outcomes)
        by_label = self._sizes_in_game(game, found)
        own = tuple(cast("list[int]", in_order(by_label, outcomes, "sizes")))
        if slots not in (None, own) or shares not in (None, lowest_terms(own)):
            raise InputError(
                f"The {'slots' if slots else 'shares'} given are not those of {game.name}. "
                "Drop one of the two."
            )
        is_by_pocket = game.wheel and set(by_label) == set(game.outcomes)
        wheel = tuple(positions(game.wheel or (), outcomes)) if is_by_pocket else None
        if game.shares:
            return Device(outcomes, None, lowest_terms(own), True, game, wheel)
        return Device(outcomes, own if max(own) > 1 else None, None, True, game, wheel)

    @property
    def _listed(self) -> tuple[str, ...] | None:
        if self.outcomes is None and is_labelled(self.sizes):
            return tuple(as_label(outcome) for outcome, _ in self.sizes.items())
        return self.outcomes

    def _missing_sizes_error(self, outcome: str, found: Sequence[str]) -> InputError:
        size, option = ("slots", "slots") if self.shares is None else ("share", "shares")
        others = [label for label in found if find(label, [outcome]) is None]
        lacking = f"Only {quoted(outcome)} has its {size}"
        if others:
            lacking = f"{listing(others, 3)} {'has' if len(others) == 1 else 'have'} no {size}"
        return InputError(f"{lacking}. Name every outcome in --{option}.")

    def _sizes_in_game(self, game: Game, found: Sequence[str]) -> dict[str, int]:
        return game.partition(self._listed or found) or dict(
            zip(game.outcomes, game.sizes, strict=True)
        )


UNDECLARED = Declaration()


def outcome_labels(outcomes: Outcomes) -> tuple[str, ...]:
    if isinstance(outcomes, str):
        outcomes = int(outcomes) if is_numeral(outcomes.strip()) else outcomes.split(",")
    if not isinstance(outcomes, Iterable):
        return numbered(whole_number(outcomes, "outcomes", 2, MAX_OUTCOMES)).outcomes
    return tuple(as_label(outcome) for outcome in outcomes)


def device_of_equal_outcomes(outcomes: Outcomes) -> Device:
    """Make a wheel of as many equal outcomes as `outcomes` gives, numbered in order from 1."""
    size = whole_number(len(outcome_labels(outcomes)), "The number of outcomes", 2, MAX_OUTCOMES)
    return replace(numbered(size), wheel=tuple(range(size)))


def device_options(options: Mapping[str, Any]) -> DeviceOptions:
    """Remove the device's options from a call's keywords, and return them."""
    given = cast("dict[str, Any]", options)
    taken = {name: given.pop(name, None) for name in DeviceOptions.__annotations__}
    return cast("DeviceOptions", taken)
