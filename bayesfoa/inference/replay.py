"""This module updates a belief round by round.

One more trial changes a part's weight by just one ratio, so no gamma function is needed after the
first round, and a replay takes a fraction of the time of separate updates.
"""

import numpy as np

from bayesfoa.inference.belief import Belief, Forecast, Model
from bayesfoa.inference.blocks import Counts
from bayesfoa.inference.stretches import ChangeFilter
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Bools, Floats, Ints

ROUNDS_AT_ONCE = 32
"""Under a changing prior, `through_changes` is given this many rounds at a time.

Each round adds a stretch, and stretches are merged only between calls.
"""


class Replay:
    """A replay follows R runs of trials under one model. It must see every round, in order."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._next: Floats | None = None  # each part's log weight going into the next round

    def through(self, before: Ints, outcomes: Ints, is_idle: Bools | None = None) -> Belief:
        """Return the belief going into each of T more rounds, as T * R tallies.

        `before` holds the counts, (K, T, R), and `outcomes` what then came up, (T, R). A run
        does not see the rounds in which it `is_idle`, (T, R).
        """
        model, runs = self.model, outcomes.shape[1]
        counts = Counts(before.reshape(len(before), -1), model.device)
        belief = Belief(model, counts, model.log_weights)
        if not model.allows_anything:  # the usual route says which tally is impossible
            return belief
        if self._next is None:
            first = counts.take(slice(runs))
            self._next = np.vstack([block.log_factors(first) for block in model.blocks])
            self._next += model.log_weights
        scores = np.empty((len(model.owners), outcomes.size))
        for block, span in zip(model.blocks, model.spans, strict=True):
            own, ratios = scores[span], block.next_ratios(counts, outcomes.ravel())
            if ratios is None:
                own[:] = block.log_factors(counts) + model.log_weights[span]
                continue
            if is_idle is not None:
                ratios[:, is_idle.ravel()] = 1
            own[:, :runs] = self._next[span]
            np.log(ratios[:, :-runs], out=own[:, runs:])
            _accumulate(own.reshape(len(own), -1, runs))
            self._next[span] = own[:, -runs:] + np.log(ratios[:, -runs:])
        belief.weights = stable.normalised(scores)
        return belief


def _accumulate(values: Floats) -> None:
    """Take cumulative sums along the middle of three axes, in place.

    Where that axis is short, adding slice by slice takes a third of the time of `cumsum`.
    """
    if values.shape[1] > values.shape[2]:
        np.cumsum(values, axis=1, out=values)
        return
    for i in range(1, values.shape[1]):
        values[:, i] += values[:, i - 1]


def running_counts(outcomes: Ints, width: int) -> Ints:
    """Count T rounds of R runs, before each round and after the last, (K, T + 1, R)."""
    length, runs = outcomes.shape
    counts = np.zeros((width, length + 1, runs), np.int64)
    counts[outcomes, np.arange(1, length + 1)[:, None], np.arange(runs)] = 1
    return np.cumsum(counts, axis=1, out=counts)


def through_changes(found: ChangeFilter, outcomes: Ints) -> Forecast:
    """Take a filter through T rounds, (T, R), and return the forecast going into each.

    The forecast is of T * R tallies.

    A decision on a log and a backtest of it both come through here, and so agree.
    """
    found.thin()
    (rounds, runs), old, device = outcomes.shape, len(found.counts), found.model.device
    added = running_counts(outcomes, len(device))
    # Each stretch of each run is replayed as a run of its own, (K, T + 1, S + T, R).
    of_old = found.counts.transpose(2, 0, 1)[:, None] + added[:, :, None]
    of_new = np.maximum(added[:, :, None] - added[:, None, 1:], 0)
    counts = np.concatenate([of_old, of_new], axis=2)
    is_idle = np.arange(rounds)[:, None] <= np.arange(-old, rounds)
    repeated = np.tile(outcomes, old + rounds)
    before = counts[:, :-1].reshape(len(device), rounds, -1)
    belief = Replay(found.model).through(before, repeated, np.repeat(is_idle, runs, axis=1))

    predicted = belief.mean[np.arange(repeated.size), repeated.ravel()]
    log_ratios = np.log(predicted / device.fair[repeated.ravel()]).reshape(rounds, -1, runs)
    log_weights = found.observe_in_turn(log_ratios, counts[:, -1].transpose(1, 2, 0).copy())
    return _MixedForecast(belief, stable.normalised(log_weights.swapaxes(0, 1)))


class _MixedForecast:
    """This forecast averages a belief about T * S * R tallies over its S stretches.

    The weights have the shape (S, T, R), for stretches, rounds and runs.
    """

    def __init__(self, belief: Belief, weights: Floats) -> None:
        stretches, rounds, runs = weights.shape
        self._belief, self._weights = belief, weights.reshape(stretches, -1)
        tallies = np.arange(weights.size).reshape(rounds, stretches, runs)
        self._tallies = tallies.swapaxes(0, 1).reshape(stretches, -1)
        means = belief.mean.T.reshape(-1, rounds, stretches, runs)
        self.mean: Floats = np.einsum("ktsr,str->trk", means, weights).reshape(rounds * runs, -1)

    def exceeds(self, scores: Floats, thresholds: Floats, rows: Ints | None = None) -> Floats:
        chances = [self._belief.exceeds(scores, thresholds, own[rows]) for own in self._tallies]
        return np.asarray((self._weights[:, rows] * chances).sum(axis=0))
