"""Whether the labels in a record can be trusted to be all of a device's outcomes.

One outcome too few raises every other outcome's fair share, so every wager looks favourable.
"""

from collections.abc import Mapping
from statistics import median

from bayesfoa.games import COLOURS
from bayesfoa.labels import identities, is_numeral, listing

DECLARE = "Declare the outcomes with --game or --outcomes (game= or outcomes= in Python)."
_VOID_MARKS = frozenset(["x", "?", "-", "--", "*", ".", "void", "n/a", "na", "nan", "null"])
_RARE_SHARE = 0.1
# For each familiar numbered device (first number, size), the size of the next one up.
_NEXT_SIZE = {(1, 4): 6, (1, 6): 8, (1, 8): 10, (1, 10): 12, (1, 12): 20, (1, 20): 24}
_NEXT_SIZE |= {(0, 10): 11, (0, 37): 38}


def doubt_about(counts: Mapping[str, int], *, listed: bool) -> str | None:
    """Say why these labels may not be the device's outcomes, or None if they seem to be.

    `listed` is true for a table of counts, whose author could list an outcome that never
    came up; a log can show only what was seen.
    """
    labels = dict(zip(identities(counts), counts, strict=True))
    seen = {key: counts[label] for key, label in labels.items()}
    if len(seen) < 2:
        found = f"Only {listing(list(counts))} appears" if seen else "No outcome appears"
        return f"{found}, and a device has at least two outcomes. {DECLARE}"
    if set(seen) in ({"heads", "tails"}, {"0", "1"}, {"true", "false"}, set(COLOURS)):
        return None
    trials = sum(seen.values())
    if strays := _strays(seen, listed):
        found = ", ".join(f"{seen[key]:,} of {listing([labels[key]])}" for key in strays[:5])
        return (
            f"{found} among {trials:,} trials looks like a typo or a void mark. Correct it, or "
            "leave it out with --ignore (ignore= in Python). If it is a real outcome, "
            "list every outcome with --outcomes."
        )
    if all(map(is_numeral, seen)):
        return _numbered_doubt(seen, listed)
    return None if listed else _too_short(len(seen), trials)


def _strays(seen: Mapping[str, int], listed: bool) -> list[str]:
    words = [key for key in seen if not is_numeral(key)]
    is_coin = {"heads", "tails"} < set(seen)
    if is_coin or len(seen) - len(words) > len(words):
        odd = [key for key in (seen if is_coin else words) if key not in ("heads", "tails")]
        return [key for key in odd if not listed or key in _VOID_MARKS]
    if len(seen) == 2:
        return []
    typical = median(sorted(seen.values())[-max(2, len(seen) // 2) :])
    rare = [key for key in words if seen[key] < _RARE_SHARE * typical]
    return [key for key in rare if not listed or key in _VOID_MARKS]


def _numbered_doubt(seen: Mapping[str, int], listed: bool) -> str | None:
    values = sorted({int(key) for key in seen})
    trials, size = sum(seen.values()), len(values)
    first, last = values[0], values[-1]
    steps = {after - before for before, after in zip(values, values[1:], strict=False)}
    if len(steps) > 1:
        return (
            f"{trials:,} trials show {size} of the {last - first + 1:,} numbers from {first} to "
            f"{last}; an outcome that never came up still exists. {DECLARE}"
        )
    if (first, last) == (1, 36) and steps == {1}:
        return f"The numbers 1 to 36 look like a roulette wheel without its zeros. {DECLARE}"
    if listed or (size == 37 and {"0", "00"} <= set(seen)):
        return None
    larger = _NEXT_SIZE.get((first, size)) if steps == {1} else None
    if larger and (size / larger) ** trials < 0.05:
        return None
    return _too_short(len(seen), trials)


def _too_short(size: int, trials: int) -> str | None:
    chance_one_is_unseen = (size + 1) * (size / (size + 1)) ** trials
    if chance_one_is_unseen < 0.05:
        return None
    return f"{trials:,} trials are too few to show that these {size} outcomes are all. {DECLARE}"
