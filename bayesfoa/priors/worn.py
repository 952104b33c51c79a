"""These priors are for a device that wears in one place."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bayesfoa.common.errors import InputError, number, whole_number
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.sectors import Sectors
from bayesfoa.numerics.stable import Bools, exact
from bayesfoa.priors.base import Family, Prior, leaves_of, number_text
from bayesfoa.priors.families import MIN_CONCENTRATION, AlmostFair, Fair


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Sector(Family):
    """One unknown run of `width` neighbouring pockets is hot or cold, and the rest are level.

    Args:
        spread: The standard deviation of the run's share, relative to its fair value. Write 20% as
            0.2.
        width: The number of pockets in the run. Width 1 suits any device. A wider sector needs a
            game that gives the order round the wheel.

    Raises:
        InputError: If an argument is out of range or, once the prior meets a tally, the sector does
            not fit that device.

    >>> print(Sector(0.2, width=5))
    sector(0.2, width=5)

    See also:
        `Worn`, which mixes many widths, and `Posterior.likeliest_run`.
    """

    relative: float
    width: int

    def __init__(self, spread: float, *, width: int = 1) -> None:
        object.__setattr__(self, "relative", number(spread, "A sector's spread", 1e-6))
        object.__setattr__(self, "width", whole_number(width, "A sector's width", 1, MAX_OUTCOMES))

    @property
    def symmetric(self) -> bool:
        """Return whether the width is 1. A wider sector treats pockets alike only by rotation."""
        return self.width == 1

    def _block(self, device: Device) -> Block:
        if device.wheel is None and device.game and device.game.wheel:
            raise InputError(
                f"A sector is a run of pockets, and a tally of {listing(device.outcomes)} does "
                "not show them. Tally the pockets themselves, or use the default prior."
            )
        size = len(device)
        order = np.arange(size) if self.width == 1 else np.array(self._wheel_of(device))
        runs = np.zeros((size, size), bool)
        for step in range(self.width):
            runs[np.arange(size), np.roll(order, -step)] = True
        return self._one_of(runs, device)

    def _one_of(self, runs: Bools, device: Device) -> Block:
        """Make the block in which any one of these runs, with equal chance, is the biased one."""
        sizes = [sum(device.sizes[i] for i in np.flatnonzero(run)) for run in runs]
        betas = {own: self._beta(Fraction(own, sum(device.sizes))) for own in set(sizes)}
        weights = [Fraction(1, len(runs))] * len(runs)
        return Sectors(runs, [betas[own] for own in sizes], weights, device)

    def _wheel_of(self, device: Device) -> tuple[int, ...]:
        if device.wheel is None:
            raise InputError(
                f"A sector of width {self.width} needs the order of the pockets. Name the wheel "
                "with --game, or give a game file with the key 'wheel'. For "
                "one hot outcome on any device, use sector(0.2)."
            )
        if self.width >= len(device):
            raise InputError(
                f"A sector of width {self.width} does not fit a wheel of {len(device)} pockets. "
                "Mix narrower ones, such as 'fair + sector(0.2) + sector(0.1, width=3)'."
            )
        return device.wheel

    def _beta(self, fair: Fraction) -> tuple[Fraction, Fraction]:
        worth = (1 - fair) / (fair * exact(self.relative) ** 2) - 1
        if worth * min(fair, 1 - fair) < MIN_CONCENTRATION:
            raise InputError(
                f"A spread of {self.relative:g} is too wide for a sector with a fair share of "
                f"{float(fair):.3g}; it must be under {math.sqrt((1 - fair) / fair):.3g}. Write "
                "20% as 0.2."
            )
        return worth * fair, worth * (1 - fair)

    def _key(self) -> Hashable:
        return ("sector", self.relative, self.width)

    def __str__(self) -> str:
        width = f", width={self.width}" if self.width > 1 else ""
        return f"sector({number_text(self.relative)}{width})"


class _LesserOutcome(Sector):
    """Under this prior one outcome is biased, among those with at most half the probability.

    A larger outcome has no room for much bias, and any that it has is a bias in the others too.
    """

    def _block(self, device: Device) -> Block:
        is_lesser = [2 * size <= sum(device.sizes) for size in device.sizes]
        return self._one_of(np.eye(len(device), dtype=bool)[is_lesser], device)

    def _key(self) -> Hashable:
        return ("lesser outcome", self.relative)


WIDTHS = (3, 5, 7, 10, 14, 18)
_ONE_POCKET = [Sector(spread) for spread in (0.2, 0.6)]
_ONE_OUTCOME = [_LesserOutcome(sector.relative) for sector in _ONE_POCKET]
_RUNS = [Sector(spread, width=width) for width in WIDTHS for spread in (0.05, 0.2)]


@dataclass(frozen=True, repr=False, eq=False)
class Worn(Prior):
    """This prior is for a device that may have worn in one place.

    It is exactly fair with chance `p_fair`. Otherwise a wheel is, in equal thirds, biased as
    `AlmostFair` would have it, in one pocket, or in a run of 3 to 18 pockets. Any other device is,
    in equal halves, biased as `AlmostFair` would have it, or in one outcome alone.

    Args:
        p_fair: The prior probability that the device is exactly fair.

    Raises:
        InputError: If `p_fair` is not from 0 to 1 or, once the prior meets a tally, that is of a
            wheel's colours or dozens, or of a wheel with 18 pockets or fewer.

    Five neighbours have 160 hits each, against 130 elsewhere. Is that luck?

    >>> import bayesfoa as bf
    >>> counts = dict.fromkeys(range(37), 130) | dict.fromkeys([4, 21, 2, 25, 17], 160)
    >>> posterior = Worn().update(bf.Tally(counts, game="european-roulette"))
    >>> round(posterior.p_fair, 3), posterior.likeliest_run.pockets
    (0.011, ('4', '21', '2', '25', '17'))

    Hardly: no one pocket stands out, but the five lie side by side.

    See also:
        `Sector`, for a run of one width, and `plot.wheel`.
    """

    p_fair: float = 0.5

    def __post_init__(self) -> None:
        object.__setattr__(self, "p_fair", number(self.p_fair, "p_fair", 0, 1))

    @property
    def symmetric(self) -> bool:
        return self.p_fair == 1

    def _on(self, device: Device) -> Prior:
        if device.game:
            is_wheel = device.game.wheel is not None
        else:  # a bare number of outcomes stands in a ring, if that has room for the runs
            is_wheel = device.wheel is not None and len(device) > max(WIDTHS)
        return self if is_wheel else _WornAnywhere(self.p_fair)

    def _flaws(self) -> dict[str, Sequence[Family]]:
        return {"one pocket": _ONE_POCKET, "a run of 3 to 18 pockets": _RUNS}

    def _groups(self) -> Sequence[tuple[str, Sequence[tuple[Fraction, Family]]]]:
        fair, flaws = exact(self.p_fair), self._flaws()
        each = (1 - fair) / (len(flaws) + 1)
        all_over = [(each * portion, leaf) for portion, leaf in leaves_of(AlmostFair(0))]
        groups: list[tuple[str, Sequence[tuple[Fraction, Family]]]]
        groups = [("fair", [(fair, Fair())]), (str(AlmostFair(0)), all_over)]
        groups += [(name, [(each / len(own), leaf) for leaf in own]) for name, own in flaws.items()]
        return [(name, leaves) for name, leaves in groups if leaves[0][0]]

    def _leaves(self) -> Sequence[tuple[Fraction, Family]]:
        return [leaf for _, leaves in self._groups() for leaf in leaves]

    def _key(self) -> Hashable:
        return ("worn", self.p_fair)

    def __str__(self) -> str:
        changed = self.p_fair != Worn.p_fair
        return f"worn(p_fair={number_text(self.p_fair)})" if changed else "worn"


class _WornAnywhere(Worn):
    """This is the form that `Worn` takes on a device whose outcomes have no neighbours."""

    @property
    def symmetric(self) -> bool:
        return True

    def _flaws(self) -> dict[str, Sequence[Family]]:
        return {"one outcome": _ONE_OUTCOME}

    def _key(self) -> Hashable:
        return ("worn anywhere", self.p_fair)
