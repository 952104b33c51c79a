"""Blocks, each beside the exact chance that its parts give a sequence with a given tally.

Bayes factors, means and variances are all ratios of such chances, so they need no other oracle.
"""

import math
from fractions import Fraction as F
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Model
from bayesfoa.inference.blocks import Block, Counts
from bayesfoa.inference.dirichlets import Dirichlets
from bayesfoa.inference.points import Points
from bayesfoa.inference.quadrature import Curve
from bayesfoa.inference.sectors import Sectors

COIN = Device(("heads", "tails"))
BENT = Device(("heads", "tails"), slots=(1, 3))
DIE = Device(("a", "b", "c", "d"))
SPINNER = Device(("a", "b", "c"), slots=(1, 2, 3))


class Twin(NamedTuple):
    block: Block
    device: Device
    weights: list
    chances: list


def fair_shares(device):
    slots = device.slots or [1] * len(device)
    return [F(size, sum(slots)) for size in slots]


def point_chance(atom):
    return lambda counts: math.prod(p**n for p, n in zip(atom, counts, strict=True))


def urn_chance(balls):
    def rising(start, steps):
        return math.prod((start + step for step in range(steps)), start=F(1))

    return lambda counts: math.prod(map(rising, balls, counts)) / rising(sum(balls), sum(counts))


def sector_chance(run, beta):
    def chance(counts):
        hits = sum(n for n, is_inside in zip(counts, run, strict=True) if is_inside)
        misses = sum(counts) - hits
        return urn_chance(beta)([hits, misses]) / sum(run) ** hits / run.count(0) ** misses

    return chance


def points(device, *rows):
    """Equally likely atoms, each in the ratio of a row."""
    atoms = [[F(size, sum(row)) for size in row] for row in rows]
    weights = [F(1, len(rows))] * len(rows)
    return Twin(Points.at(atoms, weights, device), device, weights, [*map(point_chance, atoms)])


def fair(device):
    return points(device, fair_shares(device))


def dirichlet(device, *row):
    balls = [*map(F, row)]
    return Twin(Dirichlets([balls], device), device, [F(1)], [urn_chance(balls)])


def sectors(device, worth, *runs):
    """Equally likely runs, each with a beta of `worth` trials that is centred on its fair share."""
    betas = [(F(worth * sum(run), len(run)), F(worth * run.count(0), len(run))) for run in runs]
    weights = [F(1, len(runs))] * len(runs)
    block = Sectors(np.array(runs, bool), betas, weights, device)
    return Twin(block, device, weights, [*map(sector_chance, runs, betas)])


def curve(concentration):
    """A symmetric beta, which the block knows only as a density."""

    def log_density(z):
        return (concentration - 1) * (special.log_expit(z) + special.log_expit(-z))

    block = Curve(log_density, np.array([-40.0, -4, 0, 4, 40]), -np.inf)
    return Twin(block, COIN, [F(1)], [urn_chance([concentration] * 2)])


def joined(*twins):
    (block,) = type(twins[0].block).joined([twin.block for twin in twins])
    weights = [weight for twin in twins for weight in twin.weights]
    return Twin(block, twins[0].device, weights, [one for twin in twins for one in twin.chances])


def counts_of(tallies, device):
    return Counts(np.array(tallies).T, device)


def log(fraction):
    """It suits fractions beyond the range of a float."""
    return math.log(fraction.numerator) - math.log(fraction.denominator) if fraction else -math.inf


def log_factor(chance, counts, device):
    return log(chance(counts) / point_chance(fair_shares(device))(counts))


def one_more(counts, outcome):
    return [n + (i == outcome) for i, n in enumerate(counts)]


def predicted(chance, counts):
    return [chance(one_more(counts, i)) / chance(counts) for i in range(len(counts))]


def score_moments(chance, counts, scores):
    """The mean and the variance of an expected score, from the next trial and the next two."""
    scored = list(enumerate(map(F, scores)))
    mean = sum(x * chance(one_more(counts, i)) for i, x in scored) / chance(counts)
    square = sum(
        x * y * chance(one_more(one_more(counts, i), j)) for i, x in scored for j, y in scored
    )
    return float(mean), float(square / chance(counts) - mean**2)


class Mix:
    """Twins with relative weights: as a `Model`, and as one exact chance."""

    def __init__(self, *weighted):
        total = sum(weight for weight, _ in weighted)
        self.components = [(F(weight, total), twin) for weight, twin in weighted]
        self.device = weighted[0][1].device
        self.model = Model([(weight, twin.block) for weight, twin in self.components], self.device)

    def _joint(self, counts):
        return [
            weight * sum(w * one(counts) for w, one in zip(twin.weights, twin.chances, strict=True))
            for weight, twin in self.components
        ]

    def chance(self, counts):
        return sum(self._joint(counts))

    def weights(self, counts):
        """Each component's posterior weight."""
        joint = self._joint(counts)
        return [float(one / sum(joint)) for one in joint]

    def means(self, tallies):
        return np.array([predicted(self.chance, counts) for counts in tallies], float)


# Kinds alternate, so that the model must regroup the parts and keep each with its weight.
ON_A_DIE = Mix(
    (1, dirichlet(DIE, 2, 2, 2, 2)),
    (6, fair(DIE)),
    (3, sectors(DIE, 12, (1, 1, 0, 0), (0, 0, 1, 0))),
    (2, dirichlet(DIE, 1, 2, 3, 4)),
    (4, points(DIE, (2, 1, 1, 4), (4, 3, 2, 1))),
    (5, sectors(DIE, 40, (0, 1, 1, 1))),
)
ON_A_SPINNER = Mix(
    (1, dirichlet(SPINNER, 1, 2, 3)), (2, fair(SPINNER)), (4, dirichlet(SPINNER, 5, 1, 1))
)
ON_A_COIN = Mix((3, fair(COIN)), (2, curve(3)), (1, dirichlet(COIN, 1, 2)), (4, curve(9)))
MIXES = {"die": ON_A_DIE, "spinner": ON_A_SPINNER, "coin": ON_A_COIN}
