"""These checks ask whether the labels in a record can be trusted to be all the outcomes.

One outcome too few raises every other outcome's fair share, so every wager looks favourable.
"""

import re
from collections.abc import Mapping
from itertools import pairwise
from statistics import median

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.games.labels import COIN_SIDES, identities, is_numeral, listing
from bayesfoa.games.vocabulary import COLOURS, VOID_MARKS, ZEROS
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.doubts.remedies import (
    DECLARE,
    GIVE_SIZES,
    how_to_declare,
    likeliest_game,
    look_unequal,
)

MEND_FORMULA = "Mend the formula. It may fail on one outcome only, so those trials must count."

RECALCULATE = "Its formula was never worked out: open the workbook in a spreadsheet, and save it."
_IF_VOID = "Leave it out with --ignore. If it is a real outcome, give every outcome's --shares."
_IF_A_SLIP = "If it is a slip, correct it."
_IF_A_TYPO = (
    "Correct it. If it is a real outcome, give every outcome's --shares, and if it marks a void "
    "trial, leave it out with --ignore."
)
_COIN = frozenset(COIN_SIDES.values())
_RARE_FRACTION = 0.1
# Below this typical count, a face can be that rare by chance.
_ENOUGH_TO_TELL = 20
# This maps each familiar numbered device (first number, size) to the size of the next one up.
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
        cause = "Red and black look like a roulette wheel without its green."
        return Doubt(cause, "Count the green spins too, and name the wheel with --game.")
    if strays := _strays(seen, listed):
        return _about_strays(strays, seen, labels)
    if all(map(is_numeral, seen)):
        cause = _numbered_doubt(seen, listed)
    else:
        cause = "" if listed else _too_short(len(seen), sum(seen.values()))
    return Doubt(cause, how_to_declare(seen)) if cause else None


def is_spreadsheet_error(key: str) -> bool:
    return re.fullmatch(r"#(n/a|[a-z/0]+[!?])", key) is not None


def may_be_void(key: str, counts: Mapping[str, int]) -> bool:
    """Return whether it is safe to suggest leaving a label out.

    It is safe for a void mark, and for a rare label that is not a wheel's zero.
    """
    return key in VOID_MARKS or (
        key not in ZEROS and counts[key] < _RARE_FRACTION * _typical(counts)
    )


def _typical(counts: Mapping[str, int]) -> float:
    """Return a typical count: the median of the larger half, which rare labels cannot drag down."""
    return median(sorted(counts.values())[-max(2, len(counts) // 2) :])


def _about_strays(strays: list[str], seen: Mapping[str, int], labels: Mapping[str, str]) -> Doubt:
    keys, finding, remedy = _diagnose_strays(strays, seen)
    each = ", ".join(f"{seen[key]:,} of {listing([labels[key]])}" for key in keys[:5])
    cause = f"{each} among {sum(seen.values()):,} trials {finding}."
    return Doubt(cause, remedy, outcomes=tuple(labels[key] for key in keys))


def _diagnose_strays(strays: list[str], seen: Mapping[str, int]) -> tuple[list[str], str, str]:
    """Return the stray labels to mention first, what they seem to be, and the remedy."""
    errors = [key for key in strays if is_spreadsheet_error(key)]
    if errors:
        return errors, "is a spreadsheet's error", MEND_FORMULA
    void = [key for key in strays if key in VOID_MARKS]
    if void:
        return void, "looks like a void mark", _IF_VOID
    if _are_lettered_faces(strays, seen):
        remedy = f"If the device has these {len(seen):,} outcomes, list them with --outcomes."
        return strays, "are not numbers, as the rest are", remedy
    finding = "may be an outcome of another size than the rest"
    if likeliest_game(seen):
        return strays, finding, f"{how_to_declare(seen)} {_IF_A_SLIP}"
    if _may_be_of_another_size(strays, seen):
        return strays, finding, f"{GIVE_SIZES} {_IF_A_SLIP}"
    return strays, "looks like a typo", _IF_A_TYPO


def _are_lettered_faces(strays: list[str], seen: Mapping[str, int]) -> bool:
    """Return whether the stray labels are faces that bear letters, as on a die of 0 to F."""
    are_common = all(seen[key] > 1 and not may_be_void(key, seen) for key in strays)
    has_numbers = any(map(is_numeral, seen)) and all(map(_is_word, strays))
    return len(strays) > 2 and are_common and has_numbers and not look_unequal(seen.values())


def _may_be_of_another_size(strays: list[str], seen: Mapping[str, int]) -> bool:
    # Two common labels and a rare one are how a wheel's colours look, in any code or language.
    if len(seen) == 3 and not set(seen) > _COIN:
        return True
    if look_unequal([count for key, count in seen.items() if key not in strays]):
        return True
    return not all(may_be_void(key, seen) for key in strays)


def _strays(seen: Mapping[str, int], listed: bool) -> list[str]:
    """Return the stray labels, which are those that do not belong with the rest."""
    unlike = _beside_a_familiar_device(seen) or _words_among_numbers(seen)
    if unlike:
        return unlike
    if len(seen) == 2:
        is_half_a_coin = not _COIN.isdisjoint(seen)
        return [key for key in seen if key in VOID_MARKS and is_half_a_coin]
    typical = _typical(seen)
    rare = [key for key in seen if seen[key] < _RARE_FRACTION * typical]
    if listed:
        return [key for key in rare if key in VOID_MARKS]
    if typical >= _ENOUGH_TO_TELL or len(seen) == 3:
        return rare
    return [key for key in rare if _is_word(key)]


def _beside_a_familiar_device(seen: Mapping[str, int]) -> list[str]:
    """Return the labels that are extra to a coin's two sides, or to a wheel's three colours.

    A coin has no third side. Three colours among others may be a spinner, so there only a single
    void mark counts as extra.
    """
    if set(seen) > _COIN:
        return [key for key in seen if key not in _COIN]
    others = [key for key in seen if key not in COLOURS]
    if len(seen) == len(COLOURS) + 1 and len(others) == 1 and others[0] in VOID_MARKS:
        return others
    return []


def _words_among_numbers(seen: Mapping[str, int]) -> list[str]:
    words = [key for key in seen if _is_word(key)]
    return words if 2 * len(words) < len(seen) else []


def _is_word(key: str) -> bool:
    return not is_numeral(key.removeprefix("-"))


def _numbered_doubt(seen: Mapping[str, int], listed: bool) -> str:
    """Say why these numbered outcomes may not be all, or return "" if they seem to be."""
    values = sorted({int(key) for key in seen})
    trials, size = sum(seen.values()), len(values)
    first, last = values[0], values[-1]
    steps = {after - before for before, after in pairwise(values)}
    if len(steps) > 1:
        return (
            f"{trials:,} trials show {size} of the {last - first + 1:,} numbers from {first} to "
            f"{last}; an outcome that never came up still exists."
        )
    if (first, last) == (1, 36) and steps == {1}:
        return "The numbers 1 to 36 look like a roulette wheel without its zeros."
    if size == 37 and "00" in seen:
        return "" if "0" in seen else ("The wheel shows 00 but never 0.")
    if first > max(steps, default=0):
        return f"The numbers run from {first} to {last}, so lower ones may be missing."
    if listed and (size <= 3 or (first, size) in _NEXT_SIZE or steps != {1}):
        return ""
    larger = _NEXT_SIZE.get((first, size)) if steps == {1} else None
    if larger and (size / larger) ** trials < 0.05:
        return ""
    return _too_short(len(seen), trials)


def are_too_few(size: int, trials: Ints | int) -> Bools:
    """Return whether a device with one more outcome could well show only `size` in `trials`."""
    chance_one_is_unseen = (size + 1) * (size / (size + 1)) ** np.asarray(trials)
    return np.asarray(chance_one_is_unseen >= 0.05)


def _too_short(size: int, trials: int) -> str:
    if not are_too_few(size, trials):
        return ""
    return f"{trials:,} trials are too few to show that these {size} outcomes are all."
