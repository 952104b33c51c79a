"""Checks that a tally's outcomes really have the fair shares that the model gives them."""

import math

from bayesfoa.doubts import doubt_about
from bayesfoa.errors import InputError
from bayesfoa.games import COLOURS
from bayesfoa.labels import canonical, listing
from bayesfoa.tally import Tally

_WHEEL_GROUPS = ({"red", "black"}, {"red", "black", "zero"}, {"red", "black", "0"}, set(COLOURS))


def check_shares(tally: Tally) -> None:
    """Refuse to treat a wheel's colours as equally likely."""
    if tally.slots or len(tally.outcomes) > 3:
        return
    if {canonical(outcome) for outcome in tally.outcomes} in _WHEEL_GROUPS:
        raise InputError(
            f"The colours {listing(tally.outcomes)} do not share a wheel equally, and the green "
            "spins must be counted too. Name the wheel with --game, or give each colour's slots: "
            "--slots red=18,black=18,green=1 (game= or slots= in Python). If they really are "
            "equal and complete, give each 1 slot."
        )


def share_warnings(tally: Tally) -> list[str]:
    """Signs that an outcome is missing from the tally, or that the outcomes are unequal."""
    counts = dict(zip(tally.outcomes, tally.counts.tolist(), strict=True))
    if not tally.declared and (doubt := doubt_about(counts, listed=True)):
        return [doubt]
    total = sum(tally.sizes)
    expected = [tally.trials * size / total for size in tally.sizes]
    for (outcome, count), due in zip(counts.items(), expected, strict=True):
        if count == 0 and due > 12 + math.log(len(counts)):
            return [
                f"{outcome!r} never came up where a fair device would show about {due:,.0f}. "
                "If it was left out of the record, the other outcomes look too likely."
            ]
    tolerated = 0.5 if tally.declared else 0.3
    for (outcome, count), due in zip(counts.items(), expected, strict=True):
        if abs(count - due) > max(tolerated * due, 6 * math.sqrt(due), 50):
            return [
                f"{outcome!r} came up {count:,} times where its fair share is {due:,.0f}, which is "
                "extreme for a device built to be fair. Check the game; if the outcomes are "
                "unequal by design, give their true sizes with --slots (slots= in Python)."
            ]
    return []
