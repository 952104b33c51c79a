import mpmath as mp
import numpy as np
import pytest

from bayesfoa import numerics
from tests import oracle


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (1e-3, 1e-3),
        (0.5, 30),
        (9e5, 9e5),
        (2e6, 2e6),
        (3e6, 1e8),
        (5e11, 5e11),
        (3, 1e12),
        (1e12, 40),
        (2e6, 1e12),
        (1e12, 1e15),
    ],
)
def test_beta_tail_against_mpmath(a, b):
    mean = a / (a + b)
    for score in (-0.7, 0, 1.3):
        x = mean + score * (mean * (1 - mean) / (a + b + 1)) ** 0.5
        if 0 < x < 1:
            assert abs(numerics.beta_sf(a, b, x) - oracle.beta_sf(a, b, x)) < 1e-12


@pytest.mark.parametrize("z", [1e-3, 0.5, 7.9, 8, 40, 1e12])
def test_stirling_remainder_against_mpmath(z):
    expected = mp.loggamma(z) - (mp.mpf(z) - 0.5) * mp.log(z) + z - mp.log(2 * mp.pi) / 2
    assert abs(numerics.stirling_remainder(np.array([z]))[0] - expected) < 5e-15
