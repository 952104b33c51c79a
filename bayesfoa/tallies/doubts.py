"""Whether a tally looks more like a faulty record than like a biased device."""

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect, withholding
from bayesfoa.common.errors import InputError
from bayesfoa.games.device import Device
from bayesfoa.games.labels import canonical, listing
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.gaps import gap_doubts, gaps_among, log_chance_unseen
from bayesfoa.tallies.outcome_sets import ZEROS, doubt_about
from bayesfoa.tallies.remedies import (
    give_whole_tally,
    likeliest_game,
    look_unequal,
    lump_of,
    size_doubts,
)
from bayesfoa.tallies.tally import Tally

_RED_AND_BLACK = [
    set(pair.split())
    for pair in ("red black", "r b", "rouge noir", "rot schwarz", "rojo negro", "rosso nero")
]
_OTHER_HALVES = ({"odd", "even"}, {"low", "high"}, {"1-18", "19-36"})
_SUMS = {f"{dice}d6": set(map(str, range(dice, 6 * dice + 1))) for dice in (2, 3)}
_IMPLAUSIBLE = -12


def record_doubts(tally: Tally) -> list[Doubt]:
    """What a record gives cause to doubt, whatever is asked of it."""
    return misread_doubts(tally) + lesser_doubts(tally, is_one_device=True)


def lesser_doubts(tally: Tally, *, is_one_device: bool) -> list[Doubt]:
    """The gravest doubt that only warns, unless a misreading would explain it.

    A tally that adds up many devices can speak for their labels, but not for their counts.
    """
    found: list[Doubt] = []
    if not withholding(misread_doubts(tally)):
        found = set_doubts(tally)
        if is_one_device and not found:
            found = count_doubts(tally.device, tally.counts)
    return found + size_doubts(tally.device)


def check_shares(device: Device) -> None:
    """Refuse to treat a wheel's colours as equally likely."""
    if device.has_sizes or len(device.outcomes) > 3:
        return
    if _without_zeros(device) in _RED_AND_BLACK:
        raise InputError(
            f"The colours {listing(device.outcomes)} do not share a wheel equally, and the green "
            "spins must be counted too. Name the wheel with --game, or give each colour's slots: "
            "`--slots red=18,black=18,green=1`. If they really are equal and complete, give each "
            "1 slot."
        )


def misread_doubts(tally: Tally) -> list[Doubt]:
    """Signs that the tally cannot be taken at face value, whatever is offered."""
    return _unequal_doubts(tally) or [*gap_doubts(tally.unlisted), *tally.flaws]


def refuse_unsound(tally: Tally) -> None:
    """For uses in which only the counts go on, so that a reason to withhold would be lost."""
    if doubt := withholding([*gap_doubts(tally.unlisted), *tally.flaws]):
        raise InputError(str(doubt))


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
    if device.has_sizes:
        return []
    if (lump := lump_of(device)) and not (device.has_remainder or device.game):
        cause = f"{lump!r} seems to stand for several outcomes, but is taken to be just one."
        return [Doubt(cause, give_whole_tally(device.outcomes, lump), Effect.WITHHOLD)]
    for name, sums in _SUMS.items():
        if _are_sums(tally, name, sums):
            cause = "These labels look like sums of dice, but are taken to be equally likely."
            remedy = f"Give `--game {name}`. If they are equal, give 1 slot each."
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


def _are_sums(tally: Tally, dice: str, sums: set[str]) -> bool:
    """By the labels, or else by the shape of the counts: the rarest sums may not have come up,
    and a die that was named in their place never shows 1.
    """
    device, keys = tally.device, set(map(canonical, tally.outcomes))
    if keys == sums and not device.game:
        return True
    seen = {label: count for label, count in tally.by_label.items() if label in sums or count}
    if not (len(seen) > 6 and set(map(canonical, seen)) <= sums):
        return False
    no_sums = [label for label in tally.outcomes if label not in seen]
    if (no_sums or device.game) and not gaps_among(device, tally.counts, no_sums):
        return False
    game = likeliest_game(seen)
    return game is not None and game.name == dice and (not no_sums or look_unequal(seen.values()))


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


def _without_zeros(device: Device) -> set[str]:
    return set(map(canonical, device.outcomes)) - ZEROS


def odd_counts(device: Device, counts: Ints) -> Bools:
    """Which of N tallies are implausible."""
    return np.asarray(
        (log_chance_unseen(device, counts, counts == 0) < _IMPLAUSIBLE)
        | _extreme(device, counts).any(axis=1)
    )


def count_doubts(device: Device, counts: Ints) -> list[Doubt]:
    """What `odd_counts` finds in one tally."""
    due = counts.sum() * device.fair
    if log_chance_unseen(device, counts[None], counts[None] == 0)[0] < _IMPLAUSIBLE:
        unseen = [device.outcomes[i] for i in np.flatnonzero(counts == 0)]
        return [
            Doubt(
                f"{listing(unseen, 4)} never came up where a fair device would show about "
                f"{due[counts == 0].sum():,.0f}.",
                "If those trials were left out of the record, the other outcomes look too likely.",
            )
        ]
    return [
        Doubt(
            f"{device.outcomes[i]!r} came up {counts[i]:,} times where its fair share is "
            f"{due[i]:,.0f}, which is extreme for a device built to be fair.",
            "Check the game. If the outcomes are unequal by design, give their --slots.",
        )
        for i in np.flatnonzero(_extreme(device, counts[None])[0])[:1]
    ]


def _extreme(device: Device, counts: Ints) -> Bools:
    due = np.outer(device.fair, counts.sum(axis=1)).T
    tolerated = np.maximum((0.5 if device.declared else 0.3) * due, 6 * np.sqrt(due))
    return np.asarray(np.abs(counts - due) > np.maximum(tolerated, 50))
