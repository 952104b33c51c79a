"""Whether the labels in a record can be trusted to be all of a device's outcomes.

One outcome too few raises every other outcome's fair share, so every wager looks favourable.
"""

from collections.abc import Mapping
from itertools import pairwise
from math import sqrt
from statistics import median

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.games.catalogue import COLOURS
from bayesfoa.games.labels import identities, is_numeral, listing

DECLARE = "Declare the outcomes with --game or --outcomes (game= or outcomes= in Python)."
_VOID_WORDS = ("void", "none", "missing", "dropped", "cocked", "edge", "invalid")
VOID_MARKS = frozenset(
    ["x", "?", "-", "--", "*", ".", "n/a", "#n/a", "na", "nan", "null", *_VOID_WORDS]
)
_RARE_SHARE = 0.1
# Below this typical count, a face can be that rare by chance.
_ENOUGH_TO_TELL = 20
# For each familiar numbered device (first number, size), the size of the next one up.
_NEXT_SIZE = {(1, 4): 6, (1, 6): 8, (1, 8): 10, (1, 10): 12, (1, 12): 20, (1, 20): 24}
_NEXT_SIZE |= {(0, 10): 11, (0, 37): 38}


def doubt_about(counts: Mapping[str, int], *, listed: bool) -> Doubt | None:
    """Say why these labels may not be the device's outcomes, or None if they seem to be.

    `listed` is true for a table of counts, whose author could list an outcome that never
    came up; a log can show only what was seen.
    """
    labels = dict(zip(identities(counts), counts, strict=True))
    seen = {key: counts[label] for key, label in labels.items()}
    if len(seen) < 2:
        found = f"Only {listing(list(counts))} appears" if seen else "No outcome appears"
        return Doubt(f"{found}, and a device has at least two outcomes.", DECLARE)
    if set(seen) in ({"heads", "tails"}, {"0", "1"}, {"true", "false"}, set(COLOURS), set("rbg")):
        return None
    if set(seen) == {"red", "black"}:
        return Doubt("Red and black look like a roulette wheel without its green.", DECLARE)
    trials = sum(seen.values())
    if strays := _strays(seen, listed):
        found = ", ".join(f"{seen[key]:,} of {listing([labels[key]])}" for key in strays[:5])
        return Doubt(
            f"{found} among {trials:,} trials looks like a typo or a void mark.",
            "Correct it, or leave it out with --ignore (ignore= in Python). If it is a real "
            "outcome, list every outcome with --outcomes.",
        )
    if all(map(is_numeral, seen)):
        return _numbered_doubt(seen, listed)
    return None if listed else _too_short(len(seen), trials)


def lost_double_zero(counts: Mapping[str, int]) -> Doubt | None:
    """Warn if a wheel's 0 came up as often as two pockets would, and 00 never did."""
    if counts.get("00") or not all(str(pocket) in counts for pocket in range(37)):
        return None
    usual = sum(counts[str(pocket)] for pocket in range(1, 37)) / 36
    if len(counts) > 38 or counts["0"] <= max(1.5 * usual, usual + 3 * sqrt(usual), 5):
        return None
    return Doubt(
        f"0 came up {counts['0']:,} times against about {usual:,.0f} for other pockets, and 00 "
        "never.",
        "If the wheel has a 00, check that a spreadsheet has not turned it into 0.",
        Effect.NOTE,
    )


def _strays(seen: Mapping[str, int], listed: bool) -> list[str]:
    for familiar in ({"heads", "tails"}, set(COLOURS)):
        if familiar < set(seen) and (len(familiar) == 2 or len(seen) == 4):
            others = [key for key in seen if key not in familiar]
            # Three colours among others may be a spinner, but a coin has no third side.
            if len(familiar) == 2 or others[0] in VOID_MARKS:
                return others
    words = [key for key in seen if not is_numeral(key)]
    if words and len(seen) - len(words) > len(words):
        return words
    if len(seen) == 2:
        is_half_a_coin = not {"heads", "tails"}.isdisjoint(seen)
        return [key for key in seen if key in VOID_MARKS and is_half_a_coin]
    typical = median(sorted(seen.values())[-max(2, len(seen) // 2) :])
    rare = [key for key in seen if seen[key] < _RARE_SHARE * typical]
    if listed:
        return [key for key in rare if key in VOID_MARKS]
    return [key for key in rare if key in words or typical >= _ENOUGH_TO_TELL]


def _numbered_doubt(seen: Mapping[str, int], listed: bool) -> Doubt | None:
    values = sorted({int(key) for key in seen})
    trials, size = sum(seen.values()), len(values)
    first, last = values[0], values[-1]
    steps = {after - before for before, after in pairwise(values)}
    if len(steps) > 1:
        return Doubt(
            f"{trials:,} trials show {size} of the {last - first + 1:,} numbers from {first} to "
            f"{last}; an outcome that never came up still exists.",
            DECLARE,
        )
    if (first, last) == (1, 36) and steps == {1}:
        return Doubt("The numbers 1 to 36 look like a roulette wheel without its zeros.", DECLARE)
    if size == 37 and "00" in seen:
        return None if "0" in seen else Doubt("The wheel shows 00 but never 0.", DECLARE)
    if first > max(steps, default=0):
        return Doubt(
            f"The numbers run from {first} to {last}, so lower ones may be missing.", DECLARE
        )
    if listed and (size <= 3 or (first, size) in _NEXT_SIZE or steps != {1}):
        return None
    larger = _NEXT_SIZE.get((first, size)) if steps == {1} else None
    if larger and (size / larger) ** trials < 0.05:
        return None
    return _too_short(len(seen), trials)


def _too_short(size: int, trials: int) -> Doubt | None:
    chance_one_is_unseen = (size + 1) * (size / (size + 1)) ** trials
    if chance_one_is_unseen < 0.05:
        return None
    return Doubt(
        f"{trials:,} trials are too few to show that these {size} outcomes are all.", DECLARE
    )
