"""This module defines the priors that are made of point masses."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.games.device import Device
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.points import Points
from bayesfoa.numerics.stable import exact
from bayesfoa.priors.base import Atoms, Family, number_text, with_weights
from bayesfoa.priors.mirrors import Atom, unmatched

MAX_PROBABILITIES = 4004


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Discrete(Family):
    """This prior is made of point masses with relative weights.

    Args:
        atoms: A mapping from atoms to weights. An atom is theta, the probability of the first of
            two outcomes, or a tuple with a probability for each outcome.
        weights: A weight for each atom, if `atoms` is a list of the atoms alone.
        symmetric: Whether to insist that every mirror image of an atom has the same weight.

    Raises:
        InputError: If an atom or a weight is bad, or the prior is asymmetric without
            `symmetric=False`.

    A coin has a bias of 0.1 one way or the other. After one head, the next has a chance of 0.6 *
    0.6 + 0.4 * 0.4.

    >>> round(Discrete({0.4: 1, 0.6: 1}).update([1, 0]).p_correct, 6)
    0.52

    See also:
        `Favoured`, which makes such atoms for any number of outcomes, and `Density`.
    """

    atoms: tuple[tuple[Atom, float], ...]

    def __init__(
        self,
        atoms: Mapping[Any, float] | Iterable[Any],
        weights: Iterable[float] | None = None,
        *,
        symmetric: bool = True,
    ) -> None:
        if weights is not None:
            pairs = with_weights(atoms, weights, "atom")
        elif isinstance(atoms, Mapping) and atoms:
            pairs = [(weight, atom) for atom, weight in atoms.items()]
        else:
            raise InputError(
                "A discrete prior maps atoms to weights, or takes a list of each; got "
                f"{quoted(atoms)}."
            )
        first = _checked(pairs[0][1])
        if len(pairs) * len(first) > MAX_PROBABILITIES:
            raise InputError(
                f"A discrete prior may have at most {MAX_PROBABILITIES // len(first):,} atoms "
                f"of {len(first)} outcomes, not {len(pairs):,}."
            )
        given = [
            (_checked(atom), number(weight, f"The weight of the atom {quoted(atom)}", 0))
            for weight, atom in pairs
        ]
        if any(len(atom) != len(first) for atom, _ in given):
            raise InputError("The atoms of a discrete prior must all have the same length.")
        if len({_rounded(atom) for atom, _ in given}) < len(given):
            raise InputError("An atom of the discrete prior is repeated. Give each one once.")
        object.__setattr__(self, "atoms", tuple(sorted(pair for pair in given if pair[1])))
        if not self.atoms:
            raise InputError("Every weight of the discrete prior is 0. Make one positive.")
        if symmetric and self._asymmetry:
            raise InputError(
                f"The discrete prior is not symmetric: {self._asymmetry}. Give the mirror the "
                "same weight, or ask for asymmetry with symmetric=False."
            )

    @cached_property
    def _asymmetry(self) -> str | None:
        weights = {_rounded(atom): weight for atom, weight in self.atoms}
        found = unmatched(weights)
        if found is None:
            return None
        atom, mirror = found
        if mirror not in weights:
            return f"the atom {_text(atom)} lacks its mirror {_text(mirror)}"
        return (
            f"the atom {_text(atom)} has weight {weights[atom]:g} and its mirror "
            f"{_text(mirror)} has {weights[mirror]:g}"
        )

    @property
    def symmetric(self) -> bool:
        return self._asymmetry is None

    def _atoms(self) -> Atoms:
        total = sum(weight for _, weight in self.atoms)
        return "points", {_rounded(atom): weight / total for atom, weight in self.atoms}

    def _block(self, device: Device) -> Block:
        self._require(device, len(self.atoms[0][0]))
        originals: dict[Atom, tuple[dict[float, Fraction], Fraction]] = {}
        points, weights = [], []
        for atom, weight in self.atoms:
            rounded = _rounded(atom)
            # Mirrors reuse their original's fractions, so that rounding cannot break symmetry.
            key = tuple(sorted(rounded)) if self.symmetric else rounded
            own = dict(zip(rounded, _fractions(atom), strict=True)), exact(weight)
            values, exact_weight = originals.setdefault(key, own)
            total = sum(values[value] for value in rounded)
            points.append([values[value] / total for value in rounded])
            weights.append(exact_weight)
        whole = sum(weights)
        return Points.at(points, [weight / whole for weight in weights], device)

    def _key(self) -> Hashable:
        return ("discrete", self.atoms)

    def __str__(self) -> str:
        listed = [f"{_text(atom)}:{number_text(weight)}" for atom, weight in self.atoms]
        if not self.symmetric:
            listed.append("symmetric=false")
        return f"discrete({', '.join(listed)})"


def _checked(atom: Any) -> Atom:
    if not isinstance(atom, tuple | list | np.ndarray):
        atom = (number(atom, "An atom", 0, 1), 1 - float(atom))
    values = tuple(number(value, "An atom's probability", 0, 1) for value in atom)
    if len(values) < 2 or abs(math.fsum(values) - 1) > 1e-9:
        raise InputError(f"The atom {quoted(atom)} needs two or more probabilities that sum to 1.")
    return (values[0], 1 - values[0]) if len(values) == 2 else values


def _fractions(atom: Atom) -> Sequence[Fraction]:
    return (exact(atom[0]), 1 - exact(atom[0])) if len(atom) == 2 else [exact(p) for p in atom]


def _rounded(atom: Atom) -> Atom:
    return tuple(round(value, 13) for value in atom)


def _text(atom: Atom) -> str:
    return number_text(atom[0]) if len(atom) == 2 else f"[{', '.join(map(number_text, atom))}]"
