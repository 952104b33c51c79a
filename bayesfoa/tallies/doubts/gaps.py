"""A gap is a count that was taken as 0 because none was given.

One rule covers gaps, however few: if a fair device would hardly leave those outcomes unseen, they
were left out of the record, and the rest look too likely to stake on.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Bools, Floats, Ints

_LOG_TOO_UNLIKELY = math.log(1e-3)


def log_chance_unseen(device: Device, counts: Ints, unseen: Bools) -> Floats:
    """Bound the log chance that a fair device misses as many outcomes as `unseen` marks.

    There is a bound for each of N tallies, and it allows for any choice of the outcomes missed.
    """
    logs, rows = np.zeros(len(counts)), unseen.any(axis=1)
    share, trials = np.minimum(unseen[rows] @ device.fair, 1), counts[rows].sum(axis=1)
    ways = special.comb(len(device), unseen[rows].sum(axis=1))
    logs[rows] = special.xlog1py(trials, -share) + np.log(ways)
    return logs


def have_gaps(device: Device, counts: Ints, filled_in: Bools) -> Bools:
    """Mark those of N tallies whose filled-in zeros a fair device would hardly have produced."""
    return log_chance_unseen(device, counts, filled_in & (counts == 0)) < _LOG_TOO_UNLIKELY


def gaps_among(device: Device, counts: Ints, filled_in: Sequence[str]) -> tuple[str, ...]:
    """Return the outcomes `filled_in` if a fair device would hardly miss them all, or else none."""
    marks = np.isin(device.outcomes, filled_in)[None] if filled_in else None
    return (
        tuple(filled_in) if marks is not None and have_gaps(device, counts[None], marks)[0] else ()
    )


def gaps_in_sum(device: Device, first: Sequence[str], later: Sequence[str]) -> tuple[str, ...]:
    """Return the gaps that remain when two tallies with these gaps are added.

    More trials do not close a gap. Only the other part of the same record does, which is a tally
    that lists nothing but what the first left out.
    """
    if first and later and {*first, *later} == set(device.outcomes):
        return tuple(outcome for outcome in first if outcome in later)
    return tuple(first or later)


def gap_doubts(unlisted: Sequence[str]) -> list[Doubt]:
    if not unlisted:
        return []
    cause = (
        f"No count is given for {listing(unlisted, 4)}, which a fair device would have shown. If "
        "those trials were left out of the record, the other outcomes look too likely."
    )
    remedy = "Give every outcome's count, with 0 only for those that never came up."
    return [Doubt(cause, remedy, Effect.WITHHOLD, tuple(unlisted))]
