"""Outcomes that stop coming up altogether mean another game, and not an edge on the rest."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.history import History

_BY_CHANCE = math.log(1e-6)


class Stop(NamedTuple):
    """A stop names the outcomes that ceased to come up, and says when they did."""

    outcomes: tuple[str, ...]
    step: int
    """None of the outcomes comes up at this step or after it."""


def stop_in(history: History, device: Device) -> Stop | None:
    """Find the outcomes unseen for longest, if chance would hardly miss them for so long.

    They are taken to be as rare as fairness or the whole record makes them, whichever is rarer.
    """
    counts, ends = history.counts, _last_seen_steps(history)
    seen = np.flatnonzero(counts)
    if len(seen) < 2:
        return None
    by_end = seen[ends[seen].argsort(kind="stable")][:-1]
    shares = np.minimum(device.fair[by_end].cumsum(), counts[by_end].cumsum() / counts.sum())
    trials_since = counts.sum() - history.trials_before[ends[by_end]]
    ways = len(by_end) * special.comb(len(seen), np.arange(1, len(seen)))
    log_chances = trials_since * np.log1p(-shares) + np.log(ways)
    last = int(log_chances.argmin())
    if log_chances[last] >= _BY_CHANCE:
        return None
    outcomes = tuple(device.outcomes[i] for i in np.sort(by_end[: last + 1]))
    return Stop(outcomes, int(ends[by_end[last]]))


def another_game(stop: Stop, when: str, remedy: str) -> Doubt:
    cause = (
        f"{listing(stop.outcomes, 4)} stopped coming up {when}, so this seems to be another game "
        "now, at other odds."
    )
    return Doubt(cause, remedy, Effect.WITHHOLD, stop.outcomes, is_about_change=True)


def _last_seen_steps(history: History) -> Ints:
    """Return, for each outcome, the number of steps up to the last in which it came up."""
    ends, start = np.zeros(history.width, np.int64), 0
    for segment in history.segments:
        if segment.is_log:
            steps, outcomes = np.arange(len(segment.steps)), segment.steps
        else:
            steps, outcomes = np.nonzero(segment.steps)
        np.maximum.at(ends, outcomes, start + steps + 1)
        start += len(segment.steps)
    return ends
