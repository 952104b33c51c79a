"""These functions suggest how to declare a device, as exactly as its tally allows."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.option_syntax import either
from bayesfoa.games.catalogue import load_game
from bayesfoa.games.device import Device
from bayesfoa.games.game import Game
from bayesfoa.games.labels import find, identities, position
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.tallies.doubts.rest import rest_among

DECLARE = "Declare the outcomes with --game or --outcomes."
GIVE_SIZES = "Give every outcome's --shares, or its --slots if it covers equally likely places."

_WHOLE_TALLY = "Give the whole tally if you have it, with a count for every outcome."
_FAMILIAR = (
    *("coin", "d4", "d6", "d8", "d10", "d12", "d20", "d100", "digits", "2d6", "3d6"),
    *("european-roulette", "american-roulette", "big-six"),
)


def likeliest_game(counts: Mapping[str, int]) -> Game | None:
    """Return the familiar game that has all these labels and best explains their counts, if any."""
    best, least = None, math.inf
    keys, seen = identities(counts), np.array(list(counts.values()))
    for game in map(load_game, _FAMILIAR):
        # Unequal outcomes could explain almost any few counts.
        enough = len(game.outcomes) // 2 if game.slots else 0
        spans_its_sums = game.dice > 1 and {game.outcomes[0], game.outcomes[-1]} <= set(keys)
        if (len(keys) > enough or spans_its_sums) and set(keys) <= set(game.outcomes):
            misfit = _misfit(seen, game.fair[[game.outcomes.index(key) for key in keys]])
            may_be_it = spans_its_sums or not _is_gross(misfit, seen.sum(), len(game.outcomes))
            # Sums are commoner than large dice, and taking them for one would fake a bias.
            cost = float(misfit) - math.log(10) * (game.dice > 1)
            if cost < least and may_be_it:
                best, least = game, cost
    return best


def look_unequal(counts: Collection[int]) -> bool:
    """Return whether counts differ by far more than a flaw in equal outcomes would explain."""
    return bool(are_grossly_unequal(np.array([list(counts)]))[0])


def are_grossly_unequal(counts: Ints) -> Bools:
    """Mark the rows whose counts differ by far more than a flaw in equal outcomes would explain."""
    size = counts.shape[1]
    return _is_gross(_misfit(counts, np.full(size, 1 / size)), counts.sum(axis=1), size)


def how_to_declare(counts: Mapping[str, int]) -> str:
    if game := likeliest_game(counts):
        others = either("; `bayesfoa games` lists the others", "")
        return f"If the device is {game.name}, give `--game {game.name}`{others}."
    return GIVE_SIZES if counts and look_unequal(counts.values()) else DECLARE


def give_whole_tally(labels: Sequence[str], lump: str) -> str:
    """Write the advice for a tally in which the label `lump` stands for several outcomes.

    Shares are not offered: they treat one pocket of 37 as credulously as a side of a coin.
    """
    sizes = ",".join(f"{label}={'N' if label == lump else 1}" for label in labels[:8])
    return (
        f"{_WHOLE_TALLY} Failing that, say how many equally likely places each covers, as in "
        f"`--slots {sizes}`."
    )


def refuse_rest_as_outcome(labels: Sequence[str], device: Device) -> None:
    """Refuse a label such as `other` that lumps together outcomes of a declared device.

    Its size follows from those of the other labels, so the message can say what to give instead.
    """
    unknown = [label for label in labels if find(label, device.outcomes) is None]
    if len(unknown) != 1 or unknown[0] != rest_among(labels):
        return
    sizes = {x: device.sizes[position(x, device.outcomes)] for x in labels if x not in unknown}
    if rest := sum(device.sizes) - sum(sizes.values()):
        option = "shares" if device.shares else "slots"
        listed = ",".join(f"{label}={size}" for label, size in (sizes | {unknown[0]: rest}).items())
        raise InputError(
            f"{quoted(unknown[0])} is not a declared outcome. {_WHOLE_TALLY} Failing that, give "
            f"`--{option} {listed}` in place of the {'game' if device.game else 'outcomes'}."
        )


def _misfit(counts: Ints, fair: Floats) -> Floats:
    """Return the log likelihood ratio of the observed proportions against fair ones."""
    due = counts.sum(axis=-1, keepdims=True) * fair
    return np.asarray(special.rel_entr(counts, due).sum(axis=-1))


def _is_gross(misfit: Floats, trials: Ints, size: int) -> Bools:
    return np.asarray(misfit > size + 5 + 0.05 * trials)


def size_doubts(device: Device) -> list[Doubt]:
    """Return a note if the slots look like probabilities that were scaled up to whole numbers."""
    if not device.slots or device.game or (total := device.places) < 99:
        return []
    is_round = abs(total - 10 ** round(math.log10(total))) <= len(device) / 2
    if not is_round and math.gcd(*device.slots) == 1:
        return []
    cause = (
        f"The slots add up to {total:,}, and look like scaled probabilities. The prior is about "
        "each slot, so more slots make it more sceptical."
    )
    return [Doubt(cause, "Check that the device has that many places.", Effect.NOTE)]
