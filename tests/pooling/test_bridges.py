import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.pooling.compat import libraries, quietly


def test_draws_export_to_arviz():
    idata = bf.to_arviz(bf.Dirichlet(2).update({"a": 8, "b": 3, "c": 3}))
    theta = idata["posterior"]["theta"].sel(outcome="a").values
    assert theta.shape == (4, 1000)
    assert abs(theta.mean() - 0.5) < 4 * theta.std() / np.sqrt(theta.size)


@pytest.mark.parametrize(
    ("prior", "counts", "mean"),
    [
        ("beta(50)", [60, 40], 0.55),
        ("dirichlet(2)", [8, 3, 3], 0.5),
        ("discrete(0.45:1, 0.5:8, 0.55:1)", [60, 40], 0.517561726019),
        ("0.9*fair + 0.1*beta(50)", [60, 40], 0.508838888662),
    ],
)
def test_the_pymc_model_matches_the_exact_mean(prior, counts, mean):
    pm, _ = libraries()
    with quietly():
        idata = pm.sample(
            1500,
            tune=500,
            chains=2,
            cores=1,
            model=bf.to_pymc(prior, counts),
            random_seed=0,
            progressbar=False,
            compute_convergence_checks=False,
        )
    batches = idata["posterior"]["theta"].values[..., 0].reshape(30, -1).mean(axis=1)
    error = batches.std(ddof=1) / np.sqrt(30)
    assert abs(batches.mean() - mean) < 4 * error < 0.02


def test_a_density_has_no_pymc_model():
    with pytest.raises(bf.InputError, match="no PyMC equivalent"):
        bf.to_pymc(bf.Density(lambda theta: 1), [1, 1])


def test_sectors_in_pymc_have_the_same_prior_moments():
    pm, _ = libraries()
    model = bf.to_pymc("sector(0.2, width=5)", bf.Tally({}, game="european-roulette"))
    theta = pm.draw(model["theta"], 4000, random_seed=0)
    assert theta.sum(axis=1) == pytest.approx(1)
    # A pocket is inside 5 of the 37 runs, and otherwise moves 5/32 as far.
    spread = 0.2 * (5 / 37 + 32 / 37 * (5 / 32) ** 2) ** 0.5
    assert (37 * theta).std() == pytest.approx(spread, rel=0.05)
