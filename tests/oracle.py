"""Slow reference calculations in mpmath, which share no code with the package."""

from fractions import Fraction

import mpmath as mp
import numpy as np

mp.mp.dps = 50


def exact(value):
    value = Fraction(str(value)) if isinstance(value, float) else Fraction(value)
    return mp.mpf(value.numerator) / value.denominator


def almost_fair(size, p_fair=0.5):
    """The default prior as (weight, concentration) pairs; None stands for exactly fair."""
    spreads = {"0.01": "0.4", "0.03": "0.3", "0.1": "0.2", "0.3": "0.08"}
    rest = 1 - exact(p_fair)
    parts = [
        (rest * mp.mpf(w), ((size - 1) / mp.mpf(s) ** 2 - 1) / size) for s, w in spreads.items()
    ]
    return [(exact(p_fair), None), *parts, (rest * mp.mpf("0.02"), mp.mpf(1))]


def dirichlet_log_factor(concentration, counts):
    size, trials = len(counts), sum(counts)
    rising = mp.fsum(mp.loggamma(concentration + n) - mp.loggamma(concentration) for n in counts)
    whole = mp.loggamma(size * concentration + trials) - mp.loggamma(size * concentration)
    return rising - whole + trials * mp.log(size)


def beta_sf(a, b, x):
    """P(Beta(a, b) > x): mpmath's own function where it converges, otherwise quadrature."""
    a, b, x = mp.mpf(a), mp.mpf(b), mp.mpf(x)
    if a + b < 2000:
        return mp.betainc(b, a, 0, 1 - x, regularized=True)
    constant = mp.loggamma(a + b) - mp.loggamma(a) - mp.loggamma(b)
    start, centre, width = mp.log(x / (1 - x)), mp.log(a / b), min(mp.sqrt(1 / a + 1 / b), 1)

    def density(z):
        return mp.exp(constant - a * mp.log1p(mp.exp(-z)) - b * mp.log1p(mp.exp(z)))

    # Integrate the tail on the side where it decays quickly.
    side = 1 if (start > centre and b >= 1) or a < 1 else -1
    points = sorted(start + side * width * step for step in (0, 1, 3, 6, 12, 25, 50, 100))
    tail = mp.quad(density, points, method="gauss-legendre", maxdegree=5)
    return tail if side == 1 else 1 - tail


class Posterior:
    """A mixture of the fair device and symmetric Dirichlets, after `counts`."""

    def __init__(self, parts, counts):
        self.parts, self.counts, self.size = parts, counts, len(counts)
        scores = [
            w * (1 if alpha is None else mp.exp(dirichlet_log_factor(alpha, counts)))
            for w, alpha in parts
        ]
        self.weights = [score / mp.fsum(scores) for score in scores]
        biased = [i for i, (_, alpha) in enumerate(parts) if alpha is not None]
        self.p_fair = 1 - mp.fsum(self.weights[i] for i in biased)
        self.log_bayes_factor = mp.log(
            mp.fsum(scores[i] for i in biased) / mp.fsum(parts[i][0] for i in biased)
        )

    def average(self, outcome, fair, beta):
        hits, trials = self.counts[outcome], sum(self.counts)
        return mp.fsum(
            w
            * (
                fair
                if alpha is None
                else beta(alpha + hits, (self.size - 1) * alpha + trials - hits)
            )
            for w, (_, alpha) in zip(self.weights, self.parts, strict=True)
            if w > 1e-20
        )

    def mean(self, outcome):
        return self.average(outcome, mp.mpf(1) / self.size, lambda a, b: a / (a + b))

    def above(self, outcome, x):
        return self.average(outcome, int(mp.mpf(1) / self.size > x), lambda a, b: beta_sf(a, b, x))


def heads_when_changing(is_heads, concentration, lasts):
    """The chance of heads next under a changing beta, with a weight for every stretch.

    This is in doubles, since it takes a time that is quadratic in the number of tosses.
    """
    weights, heads, tosses = np.ones(1), np.zeros(1), np.zeros(1)
    for toss in is_heads:
        chances = (concentration + heads) / (2 * concentration + tosses)
        weights = weights * (chances if toss else 1 - chances)
        weights = np.append(weights / weights.sum() * (1 - 1 / lasts), 1 / lasts)
        heads, tosses = np.append(heads + toss, 0), np.append(tosses + 1, 0)
    return weights @ ((concentration + heads) / (2 * concentration + tosses))
