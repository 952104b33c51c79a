"""This module defines what all priors share, and weighted mixtures of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.common.formats import counted
from bayesfoa.common.guesses import SuggestsNames
from bayesfoa.common.inputs import Distribution
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import (
    Declaration,
    DeviceOptions,
    Outcomes,
    device_of_equal_outcomes,
)
from bayesfoa.games.device import Device
from bayesfoa.games.sizes import Shares, Slots
from bayesfoa.inference.belief import Model
from bayesfoa.inference.blocks import Block
from bayesfoa.numerics.stable import exact
from bayesfoa.priors.mirrors import Atom, unmatched
from bayesfoa.reading.intake import as_tally
from bayesfoa.tallies.tally import TallyLike, empty_tally

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bayesfoa.priors.description import Description
    from bayesfoa.priors.distribution import OutcomeDistribution
    from bayesfoa.priors.posterior import Posterior
    from bayesfoa.priors.predictive import Predictive

MAX_COMPONENTS = 200
MAX_MODEL_SIZE = 10_000_000

Atoms: TypeAlias = tuple[Hashable, Mapping[Atom, float]]
"""An asymmetric family lists its values for each outcome as (kind, {atom: weight}).

The kind says what the values are, such as probabilities or concentrations. Only atoms of one kind
can mirror one another.
"""


def number_text(value: float) -> str:
    """Write the shortest text that reads back as the same float."""
    return repr(float(value)).removesuffix(".0")


class Prior(ABC, SuggestsNames):
    """A prior is a belief about a device's outcome probabilities before any trial.

    This is the base class of all priors. They mix with `*` and `+`, and `str(prior)` is text that
    `parse_prior` reads back.

    Attributes:
        symmetric: Whether the prior treats all outcomes alike.

    >>> import bayesfoa as bf
    >>> bf.Beta(1).update({"heads": 5, "tails": 1}).mean["heads"]
    0.75

    See also:
        `AlmostFair`, the default, and `elicit`, for a prior from a statement of your own.
    """

    __array_ufunc__ = None  # so that a NumPy number times a prior reaches __rmul__

    @property
    def symmetric(self) -> bool:
        """Return whether the prior treats all outcomes alike."""
        return True

    @abstractmethod
    def __str__(self) -> str: ...

    @abstractmethod
    def _key(self) -> Hashable:
        """Return the value that two priors must share to be equal."""

    def _leaves(self) -> Sequence[tuple[Fraction, Family]]:
        """Return the leaves: the unmixed families inside, with positive weights that sum to 1."""
        raise NotImplementedError

    def _groups(self) -> Sequence[tuple[str, Sequence[tuple[Fraction, Family]]]]:
        """Return the weighted families in the order of `_leaves`, grouped in named rows to show."""
        return [(str(leaf), [(weight, leaf)]) for weight, leaf in self._leaves()]

    def update(self, tally: TallyLike) -> Posterior:
        """Return the `Posterior` after `tally`, which is a `Tally` or anything that makes one."""
        from bayesfoa.priors.posterior import Posterior

        return Posterior(self, as_tally(tally))

    def spread(self, *, outcomes: Outcomes = 2) -> float:
        """Say how far the prior expects an outcome's probability to stray from fair.

        Args:
            outcomes: The device's equally likely outcomes: their number, or their labels.

        Returns:
            The root mean square distance from the fair probability, as a share of it.

        >>> import bayesfoa as bf
        >>> round(bf.Beta(12).spread(), 6)  # a standard deviation of 0.1, around 0.5
        0.2
        """
        return self._described_on(device_of_equal_outcomes(outcomes)).spread

    def worth(self, *, outcomes: Outcomes = 2) -> float:
        """Say how many trials the prior is worth.

        Args:
            outcomes: The device's equally likely outcomes: their number, or their labels.

        Returns:
            The total concentration of a Dirichlet with the same variance. It is infinite for a
                prior that is certain.

        >>> import bayesfoa as bf
        >>> round(bf.Dirichlet(10).worth(outcomes=6))
        60
        """
        return self._described_on(device_of_equal_outcomes(outcomes)).worth

    def describe(
        self,
        *,
        game: GameLike | None = None,
        outcomes: Outcomes | None = None,
        slots: Slots | None = None,
        shares: Shares | None = None,
    ) -> Description:
        """Say what the prior expects of a device before any trial. By default that is a coin.

        Args:
            game: The device, such as "d6", "european-roulette" or a game file's path.
            outcomes: Every outcome: the labels, or a number K for 1 to K.
            slots: How many equally likely places each outcome covers, by label or in order.
            shares: Fair probabilities with no slots behind them.

        Returns:
            A `Description`, which prints as a card.

        Raises:
            InputError: If the prior does not suit the device.

        >>> import bayesfoa as bf
        >>> found = bf.Beta(1).describe()
        >>> found.p_fair, [round(end, 3) for end in found.intervals["heads"]], round(found.worth)
        (0.0, [0.025, 0.975], 2)
        """
        from bayesfoa.priors.description import device_to_show

        declaration = Declaration.of(game, outcomes, slots, shares)
        return self._described_on(device_to_show(self, declaration))

    def distribution(
        self, outcome: object = None, **device: Unpack[DeviceOptions]
    ) -> OutcomeDistribution:
        """Give one outcome's long-run probability before any trial, as SciPy would.

        Args:
            outcome: The outcome's label; by default the first.
            **device: The options of `describe`. By default the device is a coin.

        Returns:
            An object with the methods of a frozen SciPy distribution, apart from `pdf`.
                `Posterior.distribution` lists them.

        >>> import bayesfoa as bf
        >>> round(bf.Beta(12).distribution().std(), 6)
        0.1
        """
        return self.update(self.describe(**device).tally).distribution(outcome)

    def predictive(
        self, trials: int, outcome: object = None, **device: Unpack[DeviceOptions]
    ) -> Predictive:
        """Give the distribution of an outcome's count in the first trials, before any is seen.

        Args:
            trials: How many trials, up to a million.
            outcome: An outcome's label, or a set such as "5+6" or "red"; by default the first.
            **device: The options of `describe`. By default the device is a coin.

        Returns:
            A `Predictive`, which has the methods of a frozen discrete SciPy distribution.

        >>> import bayesfoa as bf
        >>> round(bf.AlmostFair().predictive(60, "6", game="d6").mean(), 6)
        10.0
        """
        return self.update(self.describe(**device).tally).predictive(trials, outcome)

    def plot(self, ax: Axes | None = None, **device: Unpack[DeviceOptions]) -> Axes:
        """Draw what the prior expects of the first outcome's long-run probability.

        Args:
            ax: The Matplotlib axes to draw on; by default those of a new figure.
            **device: The options of `describe`. By default the device is a coin.

        Returns:
            The axes.
        """
        return self.describe(**device).plot(ax)

    def _described_on(self, device: Device) -> Description:
        from bayesfoa.priors.description import Description

        return Description(self.update(empty_tally(device)))

    def _repr_html_(self) -> str | None:
        try:
            return self.describe()._repr_html_()
        except InputError:  # it suits no device that could be guessed
            return None

    @cached_property
    def favours_some(self) -> bool:
        """Return whether the prior prefers some outcomes. Parts that mirror one another do not."""
        by_kind: dict[Hashable, dict[Atom, float]] = defaultdict(lambda: defaultdict(float))
        for weight, leaf in self._leaves():
            if not leaf.symmetric:
                kind, atoms = leaf._atoms()
                for atom, own in atoms.items():
                    by_kind[kind][atom] += float(weight) * own
        return any(unmatched(weights) for weights in by_kind.values())

    def _on(self, device: Device) -> Prior:
        """Return the prior as it stands for one device. Only the parts of `Worn` depend on that."""
        return self

    @cached_property
    def changes(self) -> bool:
        """Return whether the prior lets the device change, so that the order of trials matters."""
        return any(leaf.changes for _, leaf in self._leaves())

    def _weighted(self) -> Sequence[tuple[float, Prior]]:
        return [(1.0, self)]

    def __mul__(self, weight: float) -> Mixture:
        scale = exact(number(weight, "A mixture weight", 0))
        return Mixture([(float(scale * portion), prior) for portion, prior in _normalised(self)])

    __rmul__ = __mul__

    def __add__(self, other: Prior | Distribution) -> Mixture:
        other = from_distribution(other)
        if not isinstance(other, Prior):
            return NotImplemented
        return Mixture([*self._weighted(), *other._weighted()])

    def __radd__(self, other: int | Distribution) -> Prior:
        if isinstance(other, Distribution):
            return Mixture([(1, other), *self._weighted()])
        return self if other == 0 else NotImplemented  # lets sum() start

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Prior) and self._key() == other._key())

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<Prior {self}>"


PriorLike: TypeAlias = Prior | str | Distribution
"""A prior may be a `Prior`, its text, or a frozen SciPy distribution, read as a `Density`."""


class Family(Prior):
    """A family is a prior that is not a mixture. Each defines `__str__`, `_key` and `_block`."""

    @abstractmethod
    def _block(self, device: Device) -> Block:
        """Return the family's parts for a device."""

    def _leaves(self) -> Sequence[tuple[Fraction, Family]]:
        return [(Fraction(1), self)]

    def _atoms(self) -> Atoms:
        return None, {}

    @cached_property
    def changes(self) -> bool:
        return False

    def _require(self, device: Device, size: int) -> None:
        """Refuse a device that a family written for `size` equal outcomes does not describe."""
        if len(device) != size:
            raise InputError(
                f"The prior {quoted(str(self))} is for {size} outcomes, but the device has "
                f"{len(device)}. Use dirichlet, spread or favoured, which suit any number."
            )
        if self.symmetric and not device.is_level:
            raise InputError(
                f"The prior {quoted(str(self))} is centred on equal outcomes, but the device's "
                f"sizes are {quoted(device.sizes)}. Use dirichlet, spread or favoured, which "
                "follow the slots."
            )


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Mixture(Prior):
    """A mixture gives priors relative weights, which the data update. `*` and `+` make one too.

    Args:
        components: (weight, prior) pairs, or a mapping from priors to weights. The weights need not
            sum to 1.
        weights: A weight for each prior, if `components` is a list of the priors alone.

    Attributes:
        components: The (weight, prior) pairs, with any inner mixture flattened.

    Raises:
        InputError: If a weight is negative, or there are no components or more than 200.

    >>> import bayesfoa as bf
    >>> print(0.9 * bf.Fair() + 0.1 * bf.Beta(50))
    0.9*fair + 0.1*beta(50)

    See also:
        `Posterior.components`, for the weights after the data.
    """

    components: tuple[tuple[float, Prior], ...]

    def __init__(
        self,
        components: Iterable[Any] | Mapping[Prior, float],
        weights: Iterable[float] | None = None,
    ) -> None:
        if weights is not None:
            components = with_weights(components, weights, "prior")
        elif isinstance(components, Mapping):
            components = [(weight, prior) for prior, weight in components.items()]
        flat: list[tuple[float, Prior]] = []
        pair: Any
        for pair in components:
            is_pair = isinstance(pair, Sequence) and len(pair) == 2
            if not (is_pair and isinstance(pair[1], Prior | Distribution)):
                raise InputError(f"A mixture takes (weight, prior) pairs, not {quoted(pair)}.")
            weight, prior = (
                float(exact(number(pair[0], "A mixture weight", 0))),
                from_distribution(pair[1]),
            )
            flat += (weight * prior).components if isinstance(prior, Mixture) else [(weight, prior)]
            if len(flat) > MAX_COMPONENTS:
                raise InputError(f"A mixture may have at most {MAX_COMPONENTS} components.")
        if not flat:
            raise InputError("A mixture needs at least one component.")
        object.__setattr__(self, "components", tuple(flat))

    @property
    def symmetric(self) -> bool:
        # A lopsided part may have its mirror image beside it. A wide sector cannot.
        can_be = all(leaf.symmetric or leaf.favours_some for _, leaf in self._leaves())
        return can_be and not self.favours_some

    def _on(self, device: Device) -> Prior:
        return Mixture([(weight, prior._on(device)) for weight, prior in self.components])

    def _weighted(self) -> Sequence[tuple[float, Prior]]:
        return self.components

    def _leaves(self) -> Sequence[tuple[Fraction, Family]]:
        return [
            (portion * inner, leaf)
            for portion, prior in _normalised(self)
            for inner, leaf in prior._leaves()
            if portion
        ]

    def _groups(self) -> Sequence[tuple[str, Sequence[tuple[Fraction, Family]]]]:
        return [
            (name, [(portion * inner, leaf) for inner, leaf in leaves])
            for portion, prior in _normalised(self)
            for name, leaves in prior._groups()
            if portion
        ]

    def _key(self) -> Hashable:
        return ("mixture", self.components)

    def __str__(self) -> str:
        return " + ".join(f"{number_text(weight)}*{prior}" for weight, prior in self.components)


def _normalised(prior: Prior) -> list[tuple[Fraction, Prior]]:
    weighted = [(exact(weight), component) for weight, component in prior._weighted()]
    total = sum(weight for weight, _ in weighted)
    if not total:
        raise InputError(f"Every weight in {quoted(str(prior))} is 0. Make one positive.")
    return [(weight / total, component) for weight, component in weighted]


def from_distribution(prior: Prior | Distribution) -> Prior:
    """Wrap a SciPy distribution in a `Density`, and return a prior as it is."""
    if not isinstance(prior, Distribution):
        return prior
    from bayesfoa.priors.density import Density

    return Density(prior)


def leaves_of(prior: Prior) -> Sequence[tuple[Fraction, Family]]:
    """Return the unmixed families in a prior, with their weights."""
    return prior._leaves()


def fitted(prior: Prior, device: Device) -> Prior:
    """Return the prior with the parts that it has on this device."""
    return prior._on(device)


def is_lopsided_on(prior: Prior, device: Device) -> bool:
    """Return whether the prior prefers some of this device's outcomes to others.

    Mirror images balance each other only among outcomes that are equal by design.
    """
    if device.is_level:
        return prior.favours_some
    return any(leaf.favours_some for _, leaf in prior._leaves())


@lru_cache(maxsize=32)
def model_of(prior: Prior, device: Device) -> Model:
    """Lay a prior out for a device."""
    components, parts = [], 0
    for weight, leaf in prior._on(device)._leaves():
        block = leaf._block(device)
        components.append((weight, block))
        # Count as we go, since the blocks of a prior far too large would fill the memory
        # themselves.
        parts += len(block.weights)
        if parts * len(device) > MAX_MODEL_SIZE:
            raise InputError(
                f"On {len(device):,} outcomes, the prior {quoted(str(prior))} has more than the "
                f"limit of {MAX_MODEL_SIZE // len(device):,} parts; each favoured or sector "
                "component has one for every outcome. Use fewer components."
            )
    return Model(components, device)


def with_weights(items: object, weights: object, noun: str) -> list[tuple[Any, Any]]:
    """Pair a list of weights with a list of what they weigh, as (weight, item)."""

    def as_list(given: object) -> list[Any]:
        if isinstance(given, Mapping | Set | str) or not isinstance(given, Iterable):
            raise InputError(
                f"Give a list of {noun}s and a list of their weights, not {quoted(given)}."
            )
        return list(given)

    items, weights = as_list(items), as_list(weights)
    if len(items) != len(weights) or not items:
        raise InputError(
            f"Give one weight for each {noun}; got {counted(len(weights), 'weight')} for "
            f"{counted(len(items), noun)}."
        )
    return list(zip(weights, items, strict=True))
