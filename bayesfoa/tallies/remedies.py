"""The option that would declare a device, as exactly as its tally allows."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.catalogue import load_game
from bayesfoa.games.device import Device
from bayesfoa.games.game import Game
from bayesfoa.games.labels import canonical, find, identities, position
from bayesfoa.numerics.stable import Floats

LUMPS = frozenset(["other", "others", "rest", "the rest", "else", "all others"])
"""Labels that stand for several outcomes."""
DECLARE = "Declare the outcomes with --game or --outcomes (game= or outcomes= in Python)."
GIVE_SIZES = "Give every outcome's size with --slots or --shares (slots= or shares= in Python)."
_FAMILIAR = (
    *("coin", "d4", "d6", "d8", "d10", "d12", "d20", "d100", "digits", "2d6", "3d6"),
    *("european-roulette", "american-roulette", "big-six"),
)


def likeliest_game(counts: Mapping[str, int]) -> Game | None:
    """The familiar game that has all these labels and explains their counts best, if any does."""
    best, least = None, math.inf
    keys, seen = identities(counts), np.array(list(counts.values()), float)
    for game in map(load_game, _FAMILIAR):
        # Unequal outcomes could explain almost any few counts.
        enough = len(game.outcomes) // 2 if game.slots else 0
        if len(keys) > enough and set(keys) <= set(game.outcomes):
            misfit = _misfit(seen, game.device.fair[[game.outcomes.index(key) for key in keys]])
            if misfit < least and not _is_gross(misfit, seen.sum(), len(game.outcomes)):
                best, least = game, misfit
    return best


def look_unequal(counts: Collection[int]) -> bool:
    """Whether counts differ by far more than a flaw in equal outcomes would explain."""
    seen = np.array(list(counts), float)
    return _is_gross(_misfit(seen, np.full(len(seen), 1 / len(seen))), seen.sum(), len(seen))


def how_to_declare(counts: Mapping[str, int]) -> str:
    if game := likeliest_game(counts):
        return (
            f"If the device is {game.name}, give --game {game.name} (game= in Python); "
            "`bayesfoa games` lists the others."
        )
    return GIVE_SIZES if counts and look_unequal(counts.values()) else DECLARE


def refuse_lump(labels: Sequence[str], device: Device) -> None:
    """`other` is no outcome of a declared device, but its size follows from the rest."""
    unknown = [label for label in labels if find(label, device.outcomes) is None]
    if len(unknown) != 1 or canonical(unknown[0]) not in LUMPS:
        return
    sizes = {x: device.sizes[position(x, device.outcomes)] for x in labels if x not in unknown}
    if rest := sum(device.sizes) - sum(sizes.values()):
        option = "shares" if device.shares else "slots"
        listed = ",".join(f"{label}={size}" for label, size in (sizes | {unknown[0]: rest}).items())
        raise InputError(
            f"{quoted(unknown[0])} is not a declared outcome. If it stands for all the rest, give "
            f"--{option} {listed} in place of the {'game' if device.game else 'outcomes'} "
            f"({option}= in Python)."
        )


def _misfit(seen: Floats, fair: Floats) -> float:
    """The log likelihood ratio of the observed proportions against fair ones."""
    return float(special.rel_entr(seen, seen.sum() * fair).sum())


def _is_gross(misfit: float, trials: float, size: int) -> bool:
    return misfit > size + 5 + 0.05 * trials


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
