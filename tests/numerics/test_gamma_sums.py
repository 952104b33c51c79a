import itertools

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

from bayesfoa.numerics.gamma_sums import chance_positive
from tests import oracle


@pytest.mark.parametrize(("a", "b"), list(itertools.product([1e-3, 0.5, 7, 1e4, 1e12], repeat=2)))
@pytest.mark.parametrize("deviations", [-2, 0.3])
def test_two_terms_give_a_beta_tail(a, b, deviations):
    """The losing term is split in two, and a push is added, neither of which changes the sum."""
    win = b / a * np.exp(deviations * min(np.sqrt(1 / a + 1 / b), 1))
    found = chance_positive(np.array([a, b / 4, 3 * b / 4, 5]), np.array([win, -1, -1, 0]))
    x = 1 / (1 + mp.mpf(win))
    expected = oracle.beta_sf(a, b, x) if x < 0.5 else 1 - oracle.beta_sf(b, a, 1 - x)
    assert found == pytest.approx(float(expected), abs=1e-9)


@pytest.mark.parametrize(
    ("shapes", "weights"),
    [
        ([2, 3, 4], [2, 0.5, -1]),
        ([1, 1e6, 1.3e6], [3e5, 1, -1]),  # a jackpot that was never seen
        ([3, 5e8, 5e8], [1e4, 0.9999, -1]),
        ([40, 60, 200], [3, 1, -1]),
    ],
)
def test_three_terms_against_a_beta_tail_integrated_over_a_beta(shapes, weights):
    (a, b, c), (first, second, loss) = shapes, weights

    def given_share_of_first(level):
        share = stats.beta.ppf(level, a, b)
        return stats.beta.sf(-loss / (share * first + (1 - share) * second - loss), a + b, c)

    expected, error = integrate.quad(given_share_of_first, 0, 1, epsabs=1e-10, epsrel=0, limit=500)
    assert error < 1e-9
    assert chance_positive(np.array(shapes, float), np.array(weights)) == pytest.approx(
        expected, abs=1e-8
    )


def test_sums_of_one_sign():
    assert chance_positive(np.ones(2), np.array([[1, 0], [0, -1], [0, 0]])).tolist() == [1, 0, 0]
