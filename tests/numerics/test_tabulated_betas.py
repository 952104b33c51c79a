import mpmath as mp
import numpy as np
import pytest

from bayesfoa.numerics.tabulated_betas import TabulatedBetas

BETAS = np.array([[2.7, 97.3], [400, 14_000], [2.7, 97.3], [0.01, 0.02]])


def log_factor(a, b, hits, misses):
    with mp.workdps(40):
        a, b = mp.mpf(a), mp.mpf(b)
        if_fair = hits * mp.log(a / (a + b)) + misses * mp.log(b / (a + b))
        return float(mp.log(mp.beta(a + hits, b + misses) / mp.beta(a, b)) - if_fair)


def test_factors_agree_with_mpmath_as_the_tables_grow():
    betas, rng = TabulatedBetas(BETAS), np.random.default_rng(0)
    for trials in ([0, 0], [1, 2], [4, 5], [3000, 7], [200_000, 0]):
        hits = rng.binomial(trials, 0.03, (len(BETAS), 2))
        expected = [
            [log_factor(*beta, h, n - h) for h, n in zip(row, trials, strict=True)]
            for beta, row in zip(BETAS, hits.tolist(), strict=True)
        ]
        found = betas.log_factors(hits, np.array(trials))
        assert found == pytest.approx(np.array(expected), abs=1e-9)
