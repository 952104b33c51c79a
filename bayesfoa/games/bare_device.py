"""What can come up, and how often if all is fair. A game has that much, and so has a device."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from bayesfoa.common.results import frozen
from bayesfoa.numerics.stable import Floats


@dataclass(frozen=True)
class BareDevice:
    outcomes: tuple[str, ...]
    slots: tuple[int, ...] | None = None
    """How many equally likely places each outcome covers; None for one each."""
    shares: tuple[int, ...] | None = None
    """The ratio of the fair probabilities, where there are no slots behind them."""
    declared: bool = False
    """Whether the user stated the outcomes. If not, they are only those found in the data."""

    def __len__(self) -> int:
        return len(self.outcomes)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """Whole numbers in the ratio of the fair probabilities."""
        return self.slots or self.shares or (1,) * len(self)

    @property
    def is_level(self) -> bool:
        """Whether the outcomes are equally likely by design."""
        return len(set(self.sizes)) == 1

    @property
    def has_sizes(self) -> bool:
        """Whether slots or shares were given, by the user or by the game."""
        return bool(self.slots or self.shares)

    @property
    def places(self) -> int:
        """How many things a symmetric prior treats alike: the slots, or else the outcomes."""
        return sum(self.slots) if self.slots else len(self)

    @cached_property
    def exact_fair(self) -> tuple[Fraction, ...]:
        total = sum(self.sizes)
        by_size = {size: Fraction(size, total) for size in set(self.sizes)}
        return tuple(by_size[size] for size in self.sizes)

    @cached_property
    def long_sizes(self) -> Floats:
        """The sizes as long doubles, which hold their products with a count exactly or nearly."""
        return frozen(np.array([str(size) for size in self.sizes], np.longdouble))

    @cached_property
    def fair(self) -> Floats:
        """Each outcome's probability if the device is fair."""
        total = sum(self.sizes)
        return frozen(np.array([size / total for size in self.sizes]))
