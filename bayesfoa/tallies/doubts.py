"""The one place that gathers doubts. Every result asks `gather`, and every view asks a result."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError
from bayesfoa.games.device import Device
from bayesfoa.games.labels import canonical, listing
from bayesfoa.games.sizes import positions
from bayesfoa.tallies.outcome_sets import ZEROS, doubt_about
from bayesfoa.tallies.plausibility import count_doubts, hot_lists, size_doubts
from bayesfoa.tallies.remedies import DECLARE, GIVE_SIZES, LUMPS, likeliest_game
from bayesfoa.tallies.tally import Tally

_RED_AND_BLACK = [
    set(pair.split())
    for pair in ("red black", "r b", "rouge noir", "rot schwarz", "rojo negro", "rosso nero")
]
_OTHER_HALVES = ({"odd", "even"}, {"low", "high"}, {"1-18", "19-36"})


_SUMS = {f"{dice}d6": set(map(str, range(dice, 6 * dice + 1))) for dice in (2, 3)}


class Witness(Protocol):
    """Something that may not suit a tally: an offer, a prior, or the checks on a log's order."""

    def doubts_about(self, tally: Tally) -> Iterable[Doubt]: ...


def gather(tally: Tally, *witnesses: Witness, check_counts: bool = True) -> tuple[Doubt, ...]:
    """What the witnesses doubt, and then what the tally itself gives cause to.

    A tally that adds up many devices can speak for their labels, but not for their counts.
    """
    own = misread_doubts(tally) or set_doubts(tally)
    if check_counts and not own:
        own = count_doubts(tally.device, tally.counts)
    own += size_doubts(tally.device)
    return (*(doubt for witness in witnesses for doubt in witness.doubts_about(tally)), *own)


def withholding(tally: Tally, offer: Witness) -> list[Doubt]:
    """The doubts that stop a stake. They are quick to find, as every verdict needs them."""
    found = (*misread_doubts(tally), *offer.doubts_about(tally))
    return [doubt for doubt in found if doubt.effect is Effect.WITHHOLD]


def check_shares(device: Device) -> None:
    """Refuse to treat a wheel's colours as equally likely."""
    if device.slots or device.shares or len(device.outcomes) > 3:
        return
    if _without_zeros(device) in _RED_AND_BLACK:
        raise InputError(
            f"The colours {listing(device.outcomes)} do not share a wheel equally, and the green "
            "spins must be counted too. Name the wheel with --game, or give each colour's slots: "
            "--slots red=18,black=18,green=1 (game= or slots= in Python). If they really are "
            "equal and complete, give each 1 slot."
        )


def misread_doubts(tally: Tally) -> list[Doubt]:
    """Signs that the tally cannot be taken at face value, whatever is offered."""
    return _unequal_doubts(tally) or hot_list_doubts(tally)


def hot_list_doubts(tally: Tally) -> list[Doubt]:
    """Counts that were taken as 0, though they can hardly all be."""
    if not tally.unlisted:
        return []
    unlisted = np.isin(np.arange(len(tally.outcomes)), positions(tally.unlisted, tally.outcomes))
    if not hot_lists(tally.device, tally.counts[None], unlisted[None])[0]:
        return []
    assumed = [tally.outcomes[i] for i in np.flatnonzero(unlisted & (tally.counts == 0))]
    cause = (
        f"No count is given for {listing(assumed, 4)}. If they were left out of the record, the "
        "other outcomes look far too likely."
    )
    remedy = "Give every outcome's count, with 0 only for those that never came up."
    return [Doubt(cause, remedy, Effect.WITHHOLD)]


def refuse_hot_list(tally: Tally) -> None:
    """For uses in which the missing counts would pass for real zeros."""
    if doubts := hot_list_doubts(tally):
        raise InputError(str(doubts[0]))


def _unequal_doubts(tally: Tally) -> list[Doubt]:
    """Labels that are plainly not equally likely, on a device that is taken to be level."""
    device = tally.device
    if device.game and device.game.groups and _look_like_codes(tally):
        cause = (
            f"Only the numbers 0 to 3 come up in {tally.trials:,} trials, so they seem to be codes."
        )
        remedy = (
            "Write them as colours or dozens by name, or give their --slots in place of the game."
        )
        return [Doubt(cause, remedy, Effect.WITHHOLD)]
    if device.game or device.slots or device.shares:
        return []
    keys = set(map(canonical, device.outcomes))
    if lumps := sorted(keys & LUMPS):
        cause = f"{lumps[0]!r} seems to stand for several outcomes, but is taken to be just one."
        return [Doubt(cause, GIVE_SIZES, Effect.WITHHOLD)]
    for name, sums in _SUMS.items():
        # The rarest sums may not have come up, and then the shape of the counts tells.
        if keys == sums or (keys < sums and len(keys) > 6 and _seems_to_be(name, tally)):
            cause = "These labels look like sums of dice, but are taken to be equally likely."
            remedy = f"Give --game {name} (game= in Python). If they are equal, give 1 slot each."
            return [Doubt(cause, remedy, Effect.WITHHOLD)]
    return []


def _look_like_codes(tally: Tally) -> bool:
    seen = {label for label, count in tally.by_label.items() if count}
    return (
        len(tally.outcomes) > 20
        and tally.trials >= 10
        and len(seen) > 1
        and seen <= {"00", *"0123"}
    )


def _seems_to_be(name: str, tally: Tally) -> bool:
    game = likeliest_game(tally.by_label)
    return game is not None and game.name == name


def set_doubts(tally: Tally) -> list[Doubt]:
    """Signs that the labels, which nobody declared, are not all of the device's outcomes."""
    if tally.declared:
        return []
    if _without_zeros(tally.device) in _OTHER_HALVES:
        cause = (
            f"{listing(tally.outcomes)} are taken as equally likely and complete. On a roulette "
            "wheel they are not, because of the zeros."
        )
        return [Doubt(cause, "Count the zeros too, and name the wheel with --game.")]
    doubt = doubt_about(tally.by_label, listed=True)
    return [doubt] if doubt else []


def numbering_doubts(device: Device) -> list[Doubt]:
    """A sign that list positions, one out from the faces or pockets, have become the labels."""
    size = len(device)
    first = 0 if size in (4, 6, 8, 12, 20) else 1 if size in (37, 38) else None
    if device.declared or first is None:
        return []
    if set(device.outcomes) != {str(first + i) for i in range(size)}:
        return []
    cause = (
        f"The outcomes are numbered from {first}, but such a device is usually numbered from "
        f"{1 - first}, so the wagers' names may be one out."
    )
    return [Doubt(cause, DECLARE)]


def _without_zeros(device: Device) -> set[str]:
    return set(map(canonical, device.outcomes)) - ZEROS
