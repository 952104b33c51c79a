"""This module finds the chance that a weighted sum of independent gammas is positive, within 1e-9.

Gil-Pelaez's formula integrates the moment generating function M(s), the product of
(1 - weight * s) ** -shape, up the imaginary axis. There M can oscillate a million times. So the
path is rotated to whichever side damps the oscillation, which leaves the integral unchanged. The
trapezoid rule in log |s| then converges geometrically.

J. Gil-Pelaez (1951), "Note on the inversion theorem", Biometrika 38(3-4), 481-482.
"""

import math

import numpy as np
from scipy import special

from bayesfoa.numerics.stable import Floats

_STEP = 1 / 16
_FIRST_NODE = -3.5
_NODES_AT_ONCE = 128
_ELEMENTS_AT_ONCE = 2**16
_MOST_ROTATION = math.pi / 8
_SOFTNESS = 4  # the frequency at which the path has turned most of the way
_NEGLIGIBLE_LOG = -30
_POWER_LAW_FROM = 1e11


def chance_positive(shapes: Floats, weights: Floats) -> Floats:
    """Return the chance that each weighted sum of gamma variables is positive.

    The terms of each sum run along the last axis, and the other axes broadcast.
    """
    shapes, weights = np.broadcast_arrays(shapes, weights)
    terms = shapes.shape[-1]
    chances = (weights > 0).any(axis=-1).astype(float).reshape(-1)
    flat_shapes, flat_weights = shapes.reshape(-1, terms), weights.reshape(-1, terms)
    (uncertain,) = np.nonzero(chances * (flat_weights < 0).any(axis=1))
    size = max(_ELEMENTS_AT_ONCE // (_NODES_AT_ONCE * terms), 1)
    for start in range(0, len(uncertain), size):
        rows = uncertain[start : start + size]
        chances[rows] = _integrated(flat_shapes[rows], flat_weights[rows])
    return chances.reshape(shapes.shape[:-1])


def _integrated(shapes: Floats, weights: Floats) -> Floats:
    mean, variance = (shapes * weights).sum(axis=1), (shapes * weights**2).sum(axis=1)
    weights = weights / (np.abs(mean) + np.sqrt(variance) + np.abs(weights).max(axis=1))[:, None]
    power = (shapes * (weights != 0)).sum(axis=1)
    smallest = np.min(np.abs(weights), axis=1, where=weights != 0, initial=np.inf)
    total, rows = np.zeros(len(shapes)), np.arange(len(shapes))
    nodes = _FIRST_NODE + _STEP * np.arange(_NODES_AT_ONCE)
    while len(rows):
        # This change of variable makes the integrand die out quickly towards the origin.
        radii, stretch = np.exp(nodes - np.exp(-nodes) - 1), 1 + np.exp(-nodes)
        values = _integrand(shapes[rows], weights[rows], radii) * stretch
        total[rows] += values.sum(axis=1)
        log_size = -0.5 * (shapes[rows] * np.log1p((weights[rows] * radii[-1]) ** 2)).sum(axis=1)
        # Far out, M is a power of s, so the remaining terms are a geometric series.
        is_far = smallest[rows] * radii[-1] > _POWER_LAW_FROM
        far = rows[is_far]
        total[far] += values[is_far, -1] / np.expm1(np.minimum(power[far] * _STEP, 100))
        rows = rows[~is_far & (log_size > _NEGLIGIBLE_LOG)]
        nodes = nodes + _STEP * _NODES_AT_ONCE
    return np.asarray(np.clip(0.5 + total * _STEP / math.pi, 0, 1))


def _integrand(shapes: Floats, weights: Floats, radii: Floats) -> Floats:
    """Return the imaginary part of M(s) d log s / d log |s|, for each sum and each radius."""
    shapes, scaled = shapes[:, None], weights[:, None] * radii[:, None]
    damping = 1 / (1 + scaled**2)
    turning = shapes * scaled * damping
    frequency = turning.sum(axis=2)
    frequency_slope = (turning * (2 * damping - 1)).sum(axis=2)
    soft = np.hypot(frequency, _SOFTNESS)
    rotation = _MOST_ROTATION * frequency / soft
    rotation_slope = _MOST_ROTATION * frequency_slope * _SOFTNESS**2 / soft**3
    direction = 1j * np.exp(1j * rotation)
    log_m = -(shapes * special.log1p(-scaled * direction[..., None])).sum(axis=2)
    return np.asarray((np.exp(log_m) * (1 + 1j * rotation_slope)).imag)
