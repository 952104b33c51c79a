"""A bare device is the part that a `Game` and a `Device` share: outcomes and their sizes."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from bayesfoa.common.results import frozen
from bayesfoa.numerics.stable import Floats


@dataclass(frozen=True)
class BareDevice:
    """A bare device says which outcomes can come up, and how often each does if all is fair."""

    outcomes: tuple[str, ...]
    slots: tuple[int, ...] | None = None
    """Each outcome covers this many equally likely places. None means that no slots were given."""
    shares: tuple[int, ...] | None = None
    """The fair probabilities are in this ratio, where there are no slots behind them."""
    declared: bool = False
    """This is true if the user stated the outcomes, and false if they were only found in data."""

    def __len__(self) -> int:
        return len(self.outcomes)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """Return a whole number for each outcome, in the ratio of the fair probabilities."""
        return self.slots or self.shares or (1,) * len(self)

    @property
    def is_level(self) -> bool:
        """Return whether the outcomes are equally likely by design."""
        return len(set(self.sizes)) == 1

    @property
    def has_sizes(self) -> bool:
        """Return whether slots or shares were given, by the user or by the game."""
        return bool(self.slots or self.shares)

    @property
    def places(self) -> int:
        """Count the things that a symmetric prior treats alike: the slots, or else the outcomes."""
        return sum(self.slots) if self.slots else len(self)

    @cached_property
    def exact_fair(self) -> tuple[Fraction, ...]:
        total = sum(self.sizes)
        by_size = {size: Fraction(size, total) for size in set(self.sizes)}
        return tuple(by_size[size] for size in self.sizes)

    @cached_property
    def long_sizes(self) -> Floats:
        """Return the sizes as long doubles, whose products with a count are exact or nearly so."""
        return frozen(np.array([str(size) for size in self.sizes], np.longdouble))

    @cached_property
    def fair(self) -> Floats:
        """Return each outcome's probability if the device is fair."""
        total = sum(self.sizes)
        return frozen(np.array([size / total for size in self.sizes]))
