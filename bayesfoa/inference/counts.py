"""Many tallies of one device, as the arrays that every kind of prior part works on."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from bayesfoa.games.device import Device
from bayesfoa.games.sizes import MAX_SLOTS
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Bools, Floats, Ints


class Counts:
    """N tallies. Arrays put the tallies last, (K, N), so that NumPy's inner loop is long even
    for a coin; that saves over 20% in screening.
    """

    def __init__(self, by_outcome: Ints, device: Device) -> None:
        self.whole, self.device = by_outcome, device
        self.seen: Floats = by_outcome.astype(float, order="C")
        self.trials: Floats = self.seen.sum(axis=0)
        self.kept: dict[object, Floats] = {}
        """What a block has worked out from these counts, and will need again."""

    def take(self, rows: Ints | Bools | slice) -> Counts:
        return Counts(self.whole[:, rows], self.device)

    @property
    def fair(self) -> Floats:
        """The fair probabilities, (K, 1)."""
        return self.device.fair[:, None]

    @cached_property
    def excess(self) -> Floats:
        """Counts less their fair expectation, formed in integers so that nothing cancels."""
        fits_integers = sum(self.device.sizes) <= MAX_SLOTS
        sizes = np.array(self.device.sizes) if fits_integers else self.device.long_sizes
        scaled = self.whole * sizes.sum() - self.trials.astype(np.int64) * sizes[:, None]
        return np.ascontiguousarray(scaled / sizes.sum(), float)

    def deviance(self, shares: Floats, excess: Floats) -> Floats:
        """How much better the observed proportions explain the counts than `shares` do."""
        expected = np.maximum(self.trials * shares, 1e-290)
        total: Floats = stable.deviance(self.seen, expected, excess).sum(axis=-2)
        return total
