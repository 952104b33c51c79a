"""Checks that a tally's outcomes really have the fair shares that the model gives them."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import canonical, listing
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.outcome_sets import DECLARE, doubt_about
from bayesfoa.tallies.tally import Tally

_RED_AND_BLACK = [
    set(pair.split())
    for pair in ("red black", "r b", "rouge noir", "rot schwarz", "rojo negro", "rosso nero")
]
_ZEROS = frozenset(["green", "g", "zero", "zéro", "0", "vert", "grün", "verde"])
_OTHER_HALVES = ({"odd", "even"}, {"low", "high"}, {"1-18", "19-36"})
_IMPLAUSIBLE = -12


def check_shares(tally: Tally) -> None:
    """Refuse to treat a wheel's colours as equally likely."""
    if tally.slots or len(tally.outcomes) > 3:
        return
    if _without_zeros(tally) in _RED_AND_BLACK:
        raise InputError(
            f"The colours {listing(tally.outcomes)} do not share a wheel equally, and the green "
            "spins must be counted too. Name the wheel with --game, or give each colour's slots: "
            "--slots red=18,black=18,green=1 (game= or slots= in Python). If they really are "
            "equal and complete, give each 1 slot."
        )


def _without_zeros(tally: Tally) -> set[str]:
    return set(map(canonical, tally.outcomes)) - _ZEROS


def share_warnings(tally: Tally) -> list[str]:
    """Signs that an outcome is missing from the tally, or that the outcomes are unequal."""
    return set_warnings(tally, tally.counts) or count_warnings(tally, tally.counts)


def set_warnings(layout: Tally, counts: Ints) -> list[str]:
    """Signs that the labels, which nobody declared, are not all of the device's outcomes."""
    if layout.declared:
        return []
    if _without_zeros(layout) in _OTHER_HALVES:
        return [
            f"{listing(layout.outcomes)} are taken as equally likely and complete. On a roulette "
            f"wheel they are not, because of the zeros. {DECLARE}"
        ]
    doubt = doubt_about(dict(zip(layout.outcomes, counts.tolist(), strict=True)), listed=True)
    return [doubt] if doubt else []


def count_warnings(layout: Tally, counts: Ints) -> list[str]:
    """What `odd_counts` finds in one tally, in words."""
    due = counts.sum() * np.divide(layout.sizes, sum(layout.sizes))
    if _too_many_unseen(counts[None], layout.sizes)[0]:
        unseen = [layout.outcomes[i] for i in np.flatnonzero(counts == 0)]
        return [
            f"{listing(unseen, 4)} never came up where a fair device would show about "
            f"{due[counts == 0].sum():,.0f}. If those trials were left out of the record, the "
            "other outcomes look too likely."
        ]
    return [
        f"{layout.outcomes[i]!r} came up {counts[i]:,} times where its fair share is "
        f"{due[i]:,.0f}, which is extreme for a device built to be fair. Check the game; if the "
        "outcomes are unequal by design, give their true sizes with --slots (slots= in Python)."
        for i in np.flatnonzero(_extreme(counts[None], layout)[0])[:1]
    ]


def odd_counts(layout: Tally, counts: Ints) -> Bools:
    """Which of N tallies look more like a faulty record than like a biased device."""
    return np.asarray(_too_many_unseen(counts, layout.sizes) | _extreme(counts, layout).any(axis=1))


def _too_many_unseen(counts: Ints, sizes: Sequence[int]) -> Bools:
    """Whether a fair device would hardly ever miss so many outcomes, whichever they are."""
    found = (counts == 0).any(axis=1)
    some = counts[found]
    unseen, trials = some == 0, some.sum(axis=1)
    log_chance = special.xlog1py(trials, -(unseen @ sizes) / sum(sizes))
    found[found] = log_chance + np.log(special.comb(len(sizes), unseen.sum(axis=1))) < _IMPLAUSIBLE
    return np.asarray(found)


def _extreme(counts: Ints, layout: Tally) -> Bools:
    due = np.outer(np.divide(layout.sizes, sum(layout.sizes)), counts.sum(axis=1)).T
    tolerated = np.maximum((0.5 if layout.declared else 0.3) * due, 6 * np.sqrt(due))
    return np.asarray(np.abs(counts - due) > np.maximum(tolerated, 50))


def numbering_warnings(tally: Tally) -> list[str]:
    """A sign that list positions, one out from the faces or pockets, have become the labels."""
    size = len(tally.outcomes)
    first = 0 if size in (4, 6, 8, 12, 20) else 1 if size in (37, 38) else None
    if tally.declared or first is None:
        return []
    if set(tally.outcomes) != {str(first + i) for i in range(size)}:
        return []
    return [
        f"The outcomes are numbered from {first}, but such a device is usually numbered from "
        f"{1 - first}, so the wagers' names may be one out. {DECLARE}"
    ]
