"""This module defines the families that suit any number of outcomes, and the default prior."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bayesfoa.common.errors import InputError, number, whole_number
from bayesfoa.games.device import Device
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.dirichlets import Dirichlets
from bayesfoa.inference.points import Points
from bayesfoa.numerics.almost_fair import (
    P_FAIR,
    SPREAD_WEIGHTS,
    UNIFORM_WEIGHT,
    concentration_of_spread,
)
from bayesfoa.numerics.stable import exact
from bayesfoa.priors.base import Atoms, Family, Prior, number_text

MIN_CONCENTRATION = 1e-3
MAX_CONCENTRATION = 1e12


@dataclass(frozen=True, repr=False, eq=False)
class Fair(Family):
    """This prior is sure that the device is exactly fair.

    No tally moves it, so it is mostly for mixing.

    >>> Fair().update({"heads": 90, "tails": 10}).mean["heads"]
    0.5

    See also:
        `AlmostFair`, which mixes it with priors that allow a bias.
    """

    def _block(self, device: Device) -> Block:
        return Points.at([device.exact_fair], [Fraction(1)], device)

    def _key(self) -> Hashable:
        return "fair"

    def __str__(self) -> str:
        return "fair"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Dirichlet(Family):
    """This prior acts as if each slot had already come up `concentration` times.

    `Dirichlet(1)` is the uniform prior, and a larger concentration is more sceptical of bias.

    Args:
        concentration: The count imagined for each slot, from 0.001 to 1e12.
        *others: Those of the second and later outcomes, as in `Dirichlet(2, 1, 1)`. Unequal values
            ask for an asymmetric prior, with one value for each outcome.

    Attributes:
        concentration: The concentration of each outcome; their average, if they differ.

    Raises:
        InputError: If a concentration is out of range.

    >>> round(Dirichlet(1).update({"a": 4, "b": 2, "c": 1}).mean["a"], 6)  # (4 + 1) / (7 + 3)
    0.5

    See also:
        `Spread`, which states the same prior by how far the probabilities stray.
    """

    concentrations: tuple[float, ...]

    def __init__(self, concentration: float, *others: float) -> None:
        if len(others) >= MAX_OUTCOMES:
            raise InputError(f"A Dirichlet may have at most {MAX_OUTCOMES:,} concentrations.")
        values = tuple(
            number(value, "A concentration", MIN_CONCENTRATION, MAX_CONCENTRATION)
            for value in (concentration, *others)
        )
        object.__setattr__(self, "concentrations", values if len(set(values)) > 1 else values[:1])

    @property
    def concentration(self) -> float:
        """Return the concentration of each outcome, or their average if they differ."""
        return sum(self.concentrations) / len(self.concentrations)

    @property
    def symmetric(self) -> bool:
        return len(self.concentrations) == 1

    def _atoms(self) -> Atoms:
        return "concentrations", {} if self.symmetric else {self.concentrations: 1.0}

    def _block(self, device: Device) -> Block:
        if self.symmetric:
            return _centred(exact(self.concentration), device)
        self._require(device, len(self.concentrations))
        return Dirichlets([[exact(value) for value in self.concentrations]], device)

    def _key(self) -> Hashable:
        return ("dirichlet", self.concentrations)

    def __str__(self) -> str:
        return f"{type(self).__name__.lower()}({', '.join(map(number_text, self.concentrations))})"


class Beta(Dirichlet):
    """This is the Dirichlet for two outcomes. It acts as if each came up `concentration` times.

    Args:
        concentration: The count imagined for each outcome, from 0.001 to 1e12.
        other: A different count for the second outcome. `Beta(2, 5)` is asymmetric, and gives the
            first outcome a mean of 2/7.

    Raises:
        InputError: If a concentration is out of range.

    >>> Beta(50).update([60, 40]).p_correct  # (60 + 50) / (100 + 100)
    0.55

    See also:
        `elicit`, to find the concentration from a range for theta.
    """

    def __init__(self, concentration: float, other: float | None = None) -> None:
        super().__init__(concentration, concentration if other is None else other)


@dataclass(frozen=True, repr=False, eq=False)
class Spread(Family):
    """Under this Dirichlet each slot's probability strays by `relative` of its fair value.

    Unlike a concentration, a spread means the same for any number of outcomes.

    Args:
        relative: The standard deviation of a slot's probability, as a share of its fair value.
            Write 3% as 0.03.

    Raises:
        InputError: If it is under 1e-6 or, once the prior meets a tally, too wide for that device.

    A coin's chance of heads is 0.5, give or take 0.1. That is `Beta(12)`, worth 24 tosses.

    >>> round(Spread(0.2).worth())
    24

    See also:
        `Prior.spread`, for the spread of any prior.
    """

    relative: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "relative", number(self.relative, "A spread", 1e-6))

    def _block(self, device: Device) -> Block:
        total = device.places
        concentration = concentration_of_spread(self.relative, total)
        if concentration < MIN_CONCENTRATION:
            widest = ((total - 1) / (1 + MIN_CONCENTRATION * total)) ** 0.5
            raise InputError(
                f"A spread of {self.relative:g} is too wide for {total} outcomes; the most is "
                f"{widest:.3f}. Write 3% as 0.03."
            )
        return _centred(concentration, device)

    def _key(self) -> Hashable:
        return ("spread", self.relative)

    def __str__(self) -> str:
        return f"spread({number_text(self.relative)})"


def _centred(concentration: Fraction, device: Device) -> Block:
    """Make the Dirichlet that has this concentration on each of the device's places."""
    per_size = concentration * device.places / sum(device.sizes)
    by_size = {size: per_size * size for size in set(device.sizes)}
    return Dirichlets([[by_size[size] for size in device.sizes]], device)


@dataclass(frozen=True, repr=False, eq=False)
class Favoured(Family):
    """One unknown slot is `factor` times as likely as each of the others.

    With unequal `shares` there are no slots, and one whole outcome's share is multiplied instead.

    Args:
        factor: The ratio, from 1e-6 to 1e6. Under 1, the slot comes up too seldom.

    Raises:
        InputError: If the factor is out of range.

    A coin lands 3 times in 4 on one side, and you do not know which. After one head, the next has a
    chance of 3/4 * 3/4 + 1/4 * 1/4.

    >>> round(Favoured(3).update({"heads": 1, "tails": 0}).mean["heads"], 6)
    0.625

    See also:
        `Sector`, for one hot or cold outcome whose bias is of unknown size.
    """

    factor: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "factor", number(self.factor, "The factor", 1e-6, 1e6))

    def _block(self, device: Device) -> Block:
        factor, size = exact(self.factor), len(device)
        if device.shares and not device.is_level:
            return self._scaled(factor, device)
        sizes, plain = np.unique(device.sizes, return_inverse=True)
        total = device.places + factor - 1
        values = [(slots + more) / total for more in (0, factor - 1) for slots in sizes.tolist()]
        index = plain + len(sizes) * np.eye(size, dtype=np.int64)
        return Points(values, index, device.exact_fair, device)

    @staticmethod
    def _scaled(factor: Fraction, device: Device) -> Block:
        """Make the parts for a device with no slots, each of which multiplies one whole share."""
        whole_number(len(device), "With unequal shares, the outcomes of a favoured prior", 2, 200)
        fair = device.exact_fair
        atoms = [
            [
                p * (factor if i == hot else 1) / (1 + (factor - 1) * fair[hot])
                for i, p in enumerate(fair)
            ]
            for hot in range(len(fair))
        ]
        return Points.at(atoms, [Fraction(1, len(fair))] * len(fair), device)

    def _key(self) -> Hashable:
        return ("favoured", self.factor)

    def __str__(self) -> str:
        return f"favoured({number_text(self.factor)})"


def with_fair(p_fair: float, biased: Prior) -> Prior:
    """Make the prior that is exactly fair with chance `p_fair`, and is `biased` otherwise."""
    return p_fair * Fair() + float(1 - exact(p_fair)) * biased if p_fair else biased


_BIASED_PART: tuple[tuple[Fraction, Family], ...] = (
    *((weight, Spread(spread)) for spread, weight in SPREAD_WEIGHTS.items()),
    (UNIFORM_WEIGHT, Dirichlet(1)),
)


@dataclass(frozen=True, repr=False, eq=False)
class AlmostFair(Prior):
    """This default prior is exactly fair with chance `p_fair`, and else likely a little biased.

    The biased part mixes spreads of 1%, 3%, 10% and 30% and the uniform prior, with weights of 0.4,
    0.3, 0.2, 0.08 and 0.02. So a small lead is put down to luck, but enough trials can show a bias
    of any size.

    Args:
        p_fair: The prior probability that the device is exactly fair.

    Raises:
        InputError: If `p_fair` is not from 0 to 1.

    >>> round(AlmostFair(0.9).update([0, 0]).p_fair, 6)
    0.9
    >>> AlmostFair(0.9).update([700, 300]).p_fair < 1e-6
    True

    See also:
        `Worn`, for a wheel, and `Changing`, for a device that may not stay the same.
    """

    p_fair: float = P_FAIR

    def __post_init__(self) -> None:
        object.__setattr__(self, "p_fair", number(self.p_fair, "p_fair", 0, 1))

    def _leaves(self) -> Sequence[tuple[Fraction, Family]]:
        fair = exact(self.p_fair)
        leaves = [(fair, Fair()), *(((1 - fair) * portion, leaf) for portion, leaf in _BIASED_PART)]
        return [(weight, leaf) for weight, leaf in leaves if weight]

    def _key(self) -> Hashable:
        return ("almost-fair", self.p_fair)

    def __str__(self) -> str:
        changed = self.p_fair != AlmostFair.p_fair
        return f"almost-fair(p_fair={number_text(self.p_fair)})" if changed else "almost-fair"
