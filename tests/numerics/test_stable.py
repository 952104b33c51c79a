import mpmath as mp
import numpy as np
import pytest

from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import beta_sf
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
            assert abs(beta_sf(a, b, x) - oracle.beta_sf(a, b, x)) < 1e-12


@pytest.mark.parametrize("z", [1e-3, 0.5, 7.9, 8, 40, 1e12])
def test_stirling_remainder_against_mpmath(z):
    expected = mp.loggamma(z) - (mp.mpf(z) - 0.5) * mp.log(z) + z - mp.log(2 * mp.pi) / 2
    assert abs(stable.stirling_remainder(np.array([z], float))[0] - expected) < 5e-15


@pytest.mark.parametrize(("a", "b"), [(100, 100), (100, 1800), (1500, 101), (40, 300)])
def test_the_route_for_long_arrays_keeps_relative_precision_in_the_tail(a, b):
    mean, deviation = a / (a + b), (a * b / (a + b) ** 3) ** 0.5
    x = mean + deviation * np.linspace(-6, 6, 1001)
    found = beta_sf(np.full(1001, a), b, x)[::50]
    expected = [float(oracle.beta_sf(a, b, one)) for one in x[::50]]
    assert found == pytest.approx(expected, rel=1e-12, abs=0)
