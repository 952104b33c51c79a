"""This module finds the exact chance of a sequence drawn from an urn, in whole numbers."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import NamedTuple

Tallies = Sequence[tuple[int, ...]]


class ExactPart(NamedTuple):
    """This gives one part of a prior's exact chances of sequences of one length.

    A sequence with a given tally has the chance numerator / denominator.
    """

    denominator: int
    numerators: Callable[[Tallies], list[int]]


def over_one_denominator(values: Sequence[Fraction]) -> tuple[list[int], int]:
    common = math.lcm(*(value.denominator for value in values))
    return [value.numerator * (common // value.denominator) for value in values], common


def urn(balls: list[int], added: int, trials: int) -> ExactPart:
    """Return the exact chances of `trials` draws from an urn that gains `added` balls a draw.

    This is Polya's urn, which is a Dirichlet. With no balls added it is a point mass.
    """

    def rising(start: int) -> list[int]:
        return list(accumulate((start + added * n for n in range(trials)), mul, initial=1))

    def numerators(tallies: Tallies) -> list[int]:
        tables = {start: rising(start) for start in set(balls)}
        return [
            math.prod(tables[start][n] for start, n in zip(balls, tally, strict=True))
            for tally in tallies
        ]

    return ExactPart(rising(sum(balls))[-1], numerators)


def bits_per_draw(concentrations: Sequence[Fraction]) -> float:
    """Estimate how many bits a draw adds to the denominator, over the first few hundred draws."""
    balls, _ = over_one_denominator(concentrations)
    return math.log2(sum(balls) + 100)
