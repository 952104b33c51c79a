"""Beliefs as rounds go by. One more trial changes a part's weight by just one ratio, so no
gamma function is needed after the first round, and a replay takes a fraction of the time.
"""

import numpy as np

from bayesfoa.inference.belief import Belief, Forecast, Model
from bayesfoa.inference.blocks import Counts
from bayesfoa.inference.changes import MOST_STRETCHES, ChangeFilter, Lifetimes
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Floats, Ints


class Replay:
    """R runs of one model. It must see every round, in order."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._next: Floats | None = None  # each part's log weight going into the next round

    def through(self, before: Ints, outcomes: Ints) -> Belief:
        """The belief going into each of T more rounds, as T * R tallies.

        `before` holds the counts, (K, T, R), and `outcomes` what then came up, (T, R).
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
            own[:, :runs] = self._next[span]
            np.log(ratios[:, :-runs], out=own[:, runs:])
            _accumulate(own.reshape(len(own), -1, runs))
            self._next[span] = own[:, -runs:] + np.log(ratios[:, -runs:])
        belief.weights = stable.normalised(scores)
        return belief


def _accumulate(values: Floats) -> None:
    """Cumulative sums along the middle of three axes, in place.

    Where that axis is short, adding slice by slice takes a third of the time of `cumsum`.
    """
    if values.shape[1] > values.shape[2]:
        np.cumsum(values, axis=1, out=values)
        return
    for i in range(1, values.shape[1]):
        values[:, i] += values[:, i - 1]


class ChangingReplay:
    """R runs of a model whose device may be replaced between one call and the next."""

    def __init__(self, model: Model, lifetimes: Lifetimes, runs: int) -> None:
        self._filter = ChangeFilter(model, lifetimes, runs, MOST_STRETCHES)

    def through(self, added: Ints, outcomes: Ints) -> Forecast:
        """The forecast going into each of T more rounds, as T * R tallies.

        `added` holds the counts of those rounds so far, (K, T + 1, R).
        """
        found, (rounds, runs) = self._filter, outcomes.shape
        stretches = len(found.counts)
        # Each stretch of each run is replayed as a run of its own.
        before = found.counts.transpose(2, 0, 1)[:, None] + added[:, :-1, None]
        repeated = np.tile(outcomes, stretches)
        belief = Replay(found.model).through(before.reshape(len(before), rounds, -1), repeated)
        predicted = belief.mean[np.arange(repeated.size), repeated.ravel()]
        log_predicted = np.log(predicted).reshape(rounds, stretches, runs)
        log_weights = found.log_weights + np.cumsum(log_predicted, axis=0) - log_predicted
        self.watch(added[:, -1].T)
        return _MixedForecast(belief, stable.normalised(log_weights.swapaxes(0, 1)))

    def watch(self, counts: Ints) -> None:
        """Pass over rounds whose counts are these, (R, K)."""
        self._filter.observe(counts)
        self._filter.allow_replacement(int(counts[0].sum()))


class _MixedForecast:
    """A belief about T * S * R tallies, mixed over S with weights of shape (S, T, R)."""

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
