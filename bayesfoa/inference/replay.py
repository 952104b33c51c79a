"""Beliefs as rounds go by. One more trial changes a part's weight by just one ratio, so no
gamma function is needed after the first round, and a replay takes a fraction of the time.
"""

import numpy as np

from bayesfoa.inference.belief import Belief, Model
from bayesfoa.inference.blocks import Counts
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
