"""A set of weighted atoms is symmetric if swapping two neighbouring outcomes leaves it the same.

Such swaps make every permutation, so no others need be tried.
"""

import math
from collections.abc import Mapping

Atom = tuple[float, ...]
"""An atom has a value for each outcome: its probability, or its concentration."""


def unmatched(weights: Mapping[Atom, float]) -> tuple[Atom, Atom] | None:
    """Find an atom whose mirror image is missing or has another weight, and return the two.

    Return None if every atom matches its mirror images.
    """
    for atom, weight in weights.items():
        for i in range(len(atom) - 1):
            mirror = (*atom[:i], atom[i + 1], atom[i], *atom[i + 2 :])
            if not math.isclose(weights.get(mirror, 0), weight, rel_tol=1e-9):
                return atom, mirror
    return None
