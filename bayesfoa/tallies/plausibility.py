"""Whether counts look more like a faulty record than like a biased device."""

import math

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Bools, Ints

_IMPLAUSIBLE = -12


def odd_counts(device: Device, counts: Ints) -> Bools:
    """Which of N tallies are implausible."""
    return np.asarray(_too_many_unseen(device, counts) | _extreme(device, counts).any(axis=1))


def count_doubts(device: Device, counts: Ints) -> list[Doubt]:
    """What `odd_counts` finds in one tally."""
    due = counts.sum() * device.fair
    if _too_many_unseen(device, counts[None])[0]:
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
            "Check the game; if the outcomes are unequal by design, give their true sizes with "
            "--slots or --shares (slots= or shares= in Python).",
        )
        for i in np.flatnonzero(_extreme(device, counts[None])[0])[:1]
    ]


def hot_lists(device: Device, counts: Ints, unlisted: Bools) -> Bools:
    """Which of N tallies list only a few outcomes, like a casino's board of hot numbers."""
    found = (unlisted & (counts == 0)).sum(axis=1) >= max(len(device) / 2, 2)
    found[found] = _too_many_unseen(device, counts[found])
    return np.asarray(found)


def _too_many_unseen(device: Device, counts: Ints) -> Bools:
    """Whether a fair device would hardly ever miss so many outcomes, whichever they are."""
    found = (counts == 0).any(axis=1)
    some = counts[found]
    unseen, trials = some == 0, some.sum(axis=1)
    log_chance = special.xlog1py(trials, -np.minimum(unseen @ device.fair, 1))
    log_ways = np.log(special.comb(len(device), unseen.sum(axis=1)))
    found[found] = log_chance + log_ways < _IMPLAUSIBLE
    return np.asarray(found)


def _extreme(device: Device, counts: Ints) -> Bools:
    due = np.outer(device.fair, counts.sum(axis=1)).T
    tolerated = np.maximum((0.5 if device.declared else 0.3) * due, 6 * np.sqrt(due))
    return np.asarray(np.abs(counts - due) > np.maximum(tolerated, 50))


def size_doubts(device: Device) -> list[Doubt]:
    """A note where slots look like probabilities that were scaled up to whole numbers."""
    if not device.slots or device.game or (total := device.places) < 99:
        return []
    is_round = abs(total - 10 ** round(math.log10(total))) <= len(device) / 2
    if not is_round and math.gcd(*device.slots) == 1:
        return []
    cause = (
        f"The slots add up to {total:,}, and look like scaled probabilities. The prior is about "
        "each slot, so more slots make it more sceptical."
    )
    remedy = "Unless the device has that many places, give --shares instead (shares= in Python)."
    return [Doubt(cause, remedy, Effect.NOTE)]
