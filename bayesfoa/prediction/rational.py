"""The exact probability of a sequence under a prior, as integers over one denominator."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, compress
from operator import mul
from typing import NamedTuple

import numpy as np

from bayesfoa.inference.belief import Model
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.counts import Counts
from bayesfoa.inference.dirichlets import Dirichlets
from bayesfoa.inference.points import Points
from bayesfoa.inference.sectors import Sectors

Tallies = Sequence[tuple[int, ...]]


class Part(NamedTuple):
    """A part gives sequences the probability numerator / denominator."""

    denominator: int
    numerators: Callable[[Tallies], list[int]]


def is_rational(model: Model) -> bool:
    return all(isinstance(block, Dirichlets | Points | Sectors) for block in model.blocks)


def bits_per_trial(model: Model) -> float:
    """Roughly how much each trial adds to the size of the common denominator."""
    bits = 0.0
    for block in model.blocks:
        if isinstance(block, Dirichlets):
            bits += sum(math.log2(sum(_whole(row)[0]) + 100) for row in block.rows)
        elif isinstance(block, Points):
            bits += math.log2(_whole(block.values)[1])
        elif isinstance(block, Sectors):
            bits += sum(
                math.log2((sum(_whole(beta)[0]) + 100) * len(model.device) ** 2)
                for beta in set(block.betas)
            )
    return bits + 1


def sequence_weights(model: Model, tallies: Tallies) -> list[int]:
    """Integers in proportion to the chance of a sequence with each tally; all are one size."""
    trials = sum(tallies[0])
    parts = [part for block in model.blocks for part in _parts(block, model, trials)]
    weights = zip(model.exact_weights, parts, strict=True)
    scales, _ = _whole([weight / part.denominator for weight, part in weights])
    totals = [0] * len(tallies)
    for scale, part in zip(scales, parts, strict=True):
        totals = [t + scale * n for t, n in zip(totals, part.numerators(tallies), strict=True)]
    return totals


def _whole(values: Sequence[Fraction]) -> tuple[list[int], int]:
    common = math.lcm(*(value.denominator for value in values))
    return [value.numerator * (common // value.denominator) for value in values], common


def _parts(block: Block, model: Model, trials: int) -> list[Part]:
    if isinstance(block, Dirichlets):
        return [_urn(*_whole(row), trials) for row in block.rows]
    if isinstance(block, Points):
        atoms = ([block.values[i] for i in row] for row in block.index.tolist())
        return [_urn(_whole(atom)[0], 0, trials) for atom in atoms]

    if isinstance(block, Sectors):
        return [
            _sector(run, beta, trials)
            for run, beta in zip(block.runs.tolist(), block.betas, strict=True)
        ]

    def approximately(tallies: Tallies) -> list[int]:
        logs = block.log_factors(Counts(np.array(tallies).T, model.device))[0] / math.log(2)
        return [
            int(2 ** (x % 1) * 2**52) << math.floor(x + 4096) for x in logs.clip(-4096).tolist()
        ]

    return [Part(2 ** (4096 + 52 + trials), approximately)]


def _sector(run: list[bool], beta: Sequence[Fraction], trials: int) -> Part:
    """An urn picks inside or outside the run, and then any of the equal pockets there."""
    urn, inside, outside = _urn(*_whole(beta), trials), sum(run), len(run) - sum(run)

    def numerators(tallies: Tallies) -> list[int]:
        by_hits = urn.numerators([(hits, trials - hits) for hits in range(trials + 1)])
        by_hits = [n * outside**hits * inside ** (trials - hits) for hits, n in enumerate(by_hits)]
        return [by_hits[sum(compress(tally, run))] for tally in tallies]

    return Part(urn.denominator * (inside * outside) ** trials, numerators)


def _urn(balls: list[int], added: int, trials: int) -> Part:
    """Polya's urn is a Dirichlet; with no balls added, it is a point mass."""

    def rising(start: int) -> list[int]:
        return list(accumulate((start + added * n for n in range(trials)), mul, initial=1))

    def numerators(tallies: Tallies) -> list[int]:
        tables = {start: rising(start) for start in set(balls)}
        return [
            math.prod(tables[start][n] for start, n in zip(balls, tally, strict=True))
            for tally in tallies
        ]

    return Part(rising(sum(balls))[-1], numerators)
