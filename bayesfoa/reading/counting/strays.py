"""This module words the refusal of strays: labels that are not among the declared outcomes."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from bayesfoa.common.errors import quoted
from bayesfoa.common.formats import counted
from bayesfoa.common.option_syntax import shell_word
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.games.vocabulary import VOID_MARKS, ZEROS
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.sources.sheets.scan import UNCALCULATED
from bayesfoa.tallies.doubts.outcome_sets import (
    MEND_FORMULA,
    RECALCULATE,
    is_spreadsheet_error,
    may_be_void,
)
from bayesfoa.tallies.doubts.remedies import likeliest_game

_MOST_STRAYS = 20
_BY_CHANCE = 1e-3
_ENOUGH_TO_TELL_A_SLIP = 5  # the mean number of trials of each outcome
_WHEELS_LESS_A_ZERO = (2, 3, 36, 37)  # their sizes, by colour or by pocket


def about_strays(strays: list[str], counts: Mapping[str, int], device: Device) -> tuple[str, str]:
    """Say which labels are strays, and what to do about them."""
    first, *others = strays[:_MOST_STRAYS]
    also = [f"{_named(label)} ({counted(counts[label], 'time')})" for label in others]
    if len(strays) > _MOST_STRAYS:
        also.append(f"and {len(strays) - _MOST_STRAYS:,} more")
    besides = f"; the other strays are {', '.join(also)}" if also else ""
    cause = (
        f"{_named(first)} is not among the declared outcomes ({listing(device.outcomes)}). It "
        f"comes up {counted(counts[first], 'time')}{besides}."
    )
    return cause, _remedy(strays, counts, device)


def _named(label: str) -> str:
    return quoted(label) if label else "an empty cell"


def _remedy(strays: list[str], counts: Mapping[str, int], device: Device) -> str:
    keys = [key_of(label) for label in strays]
    by_key = {key_of(label): count for label, count in counts.items()}
    if key_of(UNCALCULATED) in keys:
        return RECALCULATE
    if any(map(is_spreadsheet_error, keys)):
        return MEND_FORMULA
    are_marks = "" in keys or VOID_MARKS.issuperset(keys)
    game = None if are_marks else likeliest_game(by_key)
    if game:
        return f"Check the device: these labels would suit {game.name}."
    seen = np.array([by_key.get(key_of(label), counts.get(label, 0)) for label in device.outcomes])
    if _are_safe_to_ignore(keys, by_key, seen, device):
        ignore = shell_word(",".join(strays))
        return (
            f"Correct them, or if they mark void trials, leave them out with `--ignore {ignore}`."
        )
    if keys == [""]:
        return "Fill it in."
    return "Check the device and the layout, and correct any slips."


def _are_safe_to_ignore(
    keys: list[str], by_key: Mapping[str, int], seen: Ints, device: Device
) -> bool:
    """Return whether the strays can be ignored without biasing the counts.

    They must be void or rare, and no outcome may be so short of trials that they could be its own.
    """
    is_one_short = special.bdtr(seen, seen.sum(), device.fair).min() * len(device) < _BY_CHANCE
    if is_one_short or len(keys) > _MOST_STRAYS:
        return False

    def is_a_slip(key: str) -> bool:
        may_be_a_zero = key in ZEROS and len(device) in _WHEELS_LESS_A_ZERO
        return by_key[key] == 1 and seen.mean() >= _ENOUGH_TO_TELL_A_SLIP and not may_be_a_zero

    return all(key in ("", "unknown") or is_a_slip(key) or may_be_void(key, by_key) for key in keys)
