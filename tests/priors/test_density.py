import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf
from tests import oracle


@pytest.mark.parametrize("concentration", [0.5, 1, 50, 1e5])
@pytest.mark.parametrize(
    "counts",
    [[0, 0], [6, 4], [0, 1000], [500010000, 499990000], [6 * 10**8, 4 * 10**8], [10**9, 0]],
)
def test_a_beta_given_as_a_density_matches_the_closed_form(concentration, counts):
    posterior = bf.Density(stats.beta(concentration, concentration)).update(counts)
    a, b = concentration + counts[0], concentration + counts[1]
    factor = float(oracle.dirichlet_log_factor(mp.mpf(concentration), counts))
    assert posterior.mean[1] == pytest.approx(a / (a + b), abs=1e-8)
    assert posterior.log_bayes_factor == pytest.approx(factor, rel=1e-8, abs=1e-8)
    assert posterior.interval(2) == pytest.approx(stats.beta(b, a).interval(0.95), abs=1e-8)


@pytest.mark.parametrize(
    "prior",
    [
        bf.Density(lambda theta: 1, max_bias=0.02),
        bf.Density(lambda theta: 1.0 if abs(theta - 0.5) <= 0.02 else 0.0),
        bf.Density(stats.uniform(0.48, 0.04)),
    ],
)
def test_a_truncated_density_against_mpmath(prior):
    def moment(power, start=0.48):
        return mp.quad(lambda x: x**power * (2 * x) ** 140 * (2 - 2 * x) ** 110, [start, 0.52])

    decision = bf.decide([140, 110], 1.95, prior=prior)
    assert abs(decision.best.probability - moment(1) / moment(0)) < 1e-8
    assert abs(decision.best.p_favourable - moment(0, 1 / 1.95) / moment(0)) < 1e-8
    assert abs(decision.posterior.log_bayes_factor - mp.log(moment(0) / 0.04)) < 1e-8


def test_symmetry_is_checked_or_imposed():
    with pytest.raises(bf.InputError, match="not symmetric"):
        bf.Density(stats.beta(2, 5))
    mirrored = bf.Density(stats.beta(2, 5), symmetrise=True).update([7, 1]).mean[1]
    # The posterior mixes beta(2 + 7, 5 + 1) and its mirror's beta(5 + 7, 2 + 1).
    weights = mp.beta(9, 6), mp.beta(12, 3)
    assert abs(mirrored - (weights[0] * 9 + weights[1] * 12) / 15 / sum(weights)) < 1e-8


def test_a_density_mixes_and_works_wherever_a_prior_does():
    curve = bf.Fair() + bf.Density(lambda theta: (theta * (1 - theta)) ** 4)
    closed, log = bf.Fair() + bf.Beta(5), "HHTHHHTHHHHTHTHHHH" * 4
    assert bf.backtest(log, 1.9, prior=curve).log_growth == pytest.approx(
        bf.backtest(log, 1.9, prior=closed).log_growth, abs=1e-8
    )
    collection = np.array([[3, 9], [700, 650], [5, 5]])
    one, other = (
        bf.screen(collection, 1.9, prior=x).select_dtypes("number") for x in (curve, closed)
    )
    np.testing.assert_allclose(one, other, atol=1e-8)
    assert bf.verify_optimality(curve, 20).optimal
    draws = curve.update([30, 10]).sample(20_000)[:, 0]
    assert abs(draws.mean() - closed.update([30, 10]).mean[1]) < 4 * draws.std() / math.sqrt(20_000)


def test_a_scipy_density_has_a_text_form_and_a_function_has_none():
    prior = bf.Density(stats.t(3, loc=0.5, scale=0.01), max_bias=0.1)
    assert bf.parse_prior(str(prior)) == prior
    with pytest.raises(bf.InputError, match="no text form"):
        bf.parse_prior(str(bf.Density(lambda theta: 1)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bf.Density(3), "function of theta"),
        (lambda: bf.Density(lambda theta: -1), "negative"),
        (lambda: bf.Density(lambda theta: 0), "zero everywhere"),
        (lambda: bf.Density(lambda theta: 1 / (theta * (1 - theta))), "piles up"),
        (lambda: bf.Density(lambda theta: 1).update([1, 2, 3]), "for 2 outcomes"),
        (
            lambda: bf.Density(lambda x: np.exp(-(((x - 0.5) / 1e-3) ** 2))).update([10**8, 10]),
            "underflows",
        ),
    ],
)
def test_bad_densities_are_refused(make, message):
    with pytest.raises(bf.InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("prior", "ends"),
    [
        (bf.Density(stats.uniform(0.4, 0.2)), (0.4, 0.6)),
        (bf.Density(stats.norm(0.5, 0.01), max_bias=0.02), (0.48, 0.52)),
        (bf.Density(stats.norm(0.5, 0.01)), (0, 1)),
        (bf.Density(lambda x: np.maximum(0.25 - abs(x - 0.5), 0)), (0.25, 0.75)),
        (bf.Density(stats.uniform(0.4, 0.2)) + bf.Discrete({0.1: 1, 0.9: 1}), (0.1, 0.9)),
        (bf.Density(stats.uniform(0.4, 0.2)) + bf.Beta(3), (0, 1)),
    ],
    ids=str,
)
def test_a_distribution_ends_where_its_density_does(prior, ends):
    for found in (prior.distribution(), prior.update([7, 3]).distribution(1)):
        assert found.support() == pytest.approx(ends, abs=1e-12)
        assert found.ppf([0, 1]) == pytest.approx(ends, abs=1e-12)
