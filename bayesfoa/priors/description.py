"""A prior is described by what it says before any data, as its posterior after an empty tally."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.common.results import PlottedResult, Row
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device, numbered
from bayesfoa.games.labels import ByLabel
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.base import Prior, fitted, is_lopsided_on, leaves_of
from bayesfoa.priors.posterior import INTERVAL, Interval, Posterior
from bayesfoa.tallies.tally import Tally, empty_tally

_NO_VARIANCE = 1e-30


@dataclass(frozen=True, repr=False)
class Description(PlottedResult):
    """`Prior.describe` returns this. `to_frame` has a row for each outcome, with its interval.

    Attributes:
        prior: The prior that is described.
        tally: An empty tally of the device.
        p_fair: The chance that the device is exactly fair.
        intervals: For each outcome, the range in which it is 95% sure that its probability lies.
        spread: How far it expects a probability to stray, as a share of its fair value.
        worth: How many trials it is worth. That is infinite for a prior that is certain.
        parts: Each part's text, with its weight.
        symmetric: Whether it treats all of this device's outcomes alike.
    """

    _before: Posterior

    @property
    def prior(self) -> Prior:
        return self._before.prior

    @property
    def tally(self) -> Tally:
        return self._before.tally

    @property
    def p_fair(self) -> float:
        return self._before.p_fair

    @cached_property
    def intervals(self) -> ByLabel[Interval]:
        return ByLabel(self.tally.outcomes, self._before.intervals)

    @property
    def parts(self) -> tuple[tuple[str, float], ...]:
        return tuple((part.prior, part.before) for part in self._before.components)

    @property
    def symmetric(self) -> bool:
        device = self.tally.device
        return fitted(self.prior, device).symmetric and not is_lopsided_on(self.prior, device)

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        """Return the prior mean and variance of each outcome's probability."""
        marginals = self._before.belief.marginal(np.eye(len(self.tally.outcomes)))
        return marginals.mean, marginals.variance

    @property
    def spread(self) -> float:
        fair = self.tally.device.fair
        mean, variance = self._moments
        squares = variance + (mean - fair) ** 2
        return math.sqrt(np.mean(squares / fair**2))

    @property
    def worth(self) -> float:
        """Return the total concentration of a Dirichlet with the same variance."""
        mean, variances = self._moments
        variance = variances.sum()
        if variance < _NO_VARIANCE:
            return math.inf
        return max(float((mean * (1 - mean)).sum() / variance - 1), 0)

    def rows(self) -> list[Row]:
        fair = self.tally.device.fair.tolist()
        return [
            {"outcome": outcome, "fair": share, "probability": self._before.mean[outcome]}
            | self.intervals[outcome]._asdict()
            for outcome, share in zip(self.tally.outcomes, fair, strict=True)
        ]

    def _record(self) -> Row:
        names = ("p_fair", "spread", "worth", "symmetric")
        return (
            {"prior": str(self.prior), "game": self.tally.game}
            | {name: getattr(self, name) for name in names}
            | {"interval": INTERVAL, "outcomes": self.rows()}
            | {"parts": [{"prior": name, "weight": weight} for name, weight in self.parts]}
        )


def device_to_show(prior: Prior, declaration: Declaration) -> Device:
    """Return the declared device, or else a coin, unless the prior is written for another."""
    if declaration:
        if isinstance(declaration.sizes, Sequence) and not declaration.labels():
            return declaration.device(numbered(len(declaration.sizes)).outcomes)
        return declaration.device()
    widths = [len(atom) for _, leaf in leaves_of(prior) for atom in leaf._atoms()[1]]
    if widths and widths[0] > 2:
        return numbered(widths[0])
    coin = Declaration.of("coin").device()
    try:
        prior.update(empty_tally(coin))
    except InputError:
        return Declaration.of("european-roulette").device()
    return coin
