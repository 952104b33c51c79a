from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.pooling.compat import libraries, quietly


def test_draws_export_to_arviz():
    idata = bf.to_arviz(bf.Dirichlet(2).update({"a": 8, "b": 3, "c": 3}))
    theta = idata["posterior"]["theta"].sel(outcome="a").values
    assert theta.shape == (4, 1000)
    assert abs(theta.mean() - 0.5) < 4 * theta.std() / np.sqrt(theta.size)


@pytest.mark.parametrize("result", [partial(bf.decide, odds=1.95), bf.check])
def test_every_group_has_its_exact_moments(result):
    idata = bf.to_arviz(result({"heads": 60, "tails": 40}, prior="beta(10)"))
    exact = {
        ("prior", "theta"): stats.beta(10, 10),
        ("posterior", "theta"): stats.beta(70, 50),
        ("prior_predictive", "counts"): stats.betabinom(100, 10, 10),
        ("posterior_predictive", "counts"): stats.betabinom(100, 70, 50),
    }
    for (group, name), law in exact.items():
        draws = idata[group][name].sel(outcome="heads").values
        assert abs(draws.mean() - law.mean()) < 4 * law.std() / np.sqrt(draws.size)
        assert draws.std() == pytest.approx(law.std(), rel=0.05)


def test_arviz_draws_its_own_plots():
    _, az = libraries()
    idata = bf.to_arviz(bf.decide([188, 181, 194, 186, 190, 261], 5.7), draws=50)
    plt.close("all")
    with quietly():
        if az.__version__.startswith("0."):
            az.plot_dist_comparison(idata)
            az.plot_posterior(idata)
            az.plot_ppc(idata, num_pp_samples=20)
        else:
            az.plot_prior_posterior(idata, backend="matplotlib")
            az.plot_dist(idata, backend="matplotlib")
            az.plot_ppc_dist(idata, backend="matplotlib")
    assert len(plt.get_fignums()) == 3
    plt.close("all")


def sampled(model):
    pm, _ = libraries()
    with quietly():
        return pm.sample(
            1500,
            tune=500,
            chains=2,
            cores=1,
            model=model,
            random_seed=0,
            progressbar=False,
            compute_convergence_checks=False,
        )


def assert_mean(draws, mean):
    batches = draws.reshape(30, -1).mean(axis=1)
    error = batches.std(ddof=1) / np.sqrt(30)
    assert abs(batches.mean() - mean) < 4 * error < 0.02


@pytest.mark.slow
def test_the_default_prior_samples_without_divergences():
    counts = np.array([188, 181, 194, 186, 190, 261])
    idata = sampled(bf.to_pymc("almost-fair", counts))
    assert idata["sample_stats"]["diverging"].values.sum() == 0
    alphas = np.array([*((5 / np.array([0.01, 0.03, 0.1, 0.3]) ** 2 - 1) / 6), 1])
    evidence = [stats.dirichlet_multinomial([a] * 6, 1200).pmf(counts) for a in alphas]
    fair = stats.multinomial(1200, [1 / 6] * 6).pmf(counts)
    joint = np.array([0.5, 0.2, 0.15, 0.1, 0.04, 0.01]) * [fair, *evidence]
    means = [1 / 6, *((alphas + 261) / (6 * alphas + 1200))]
    assert_mean(idata["posterior"]["theta"].values[..., 5], joint @ means / joint.sum())


@pytest.mark.slow
def test_a_model_that_is_extended_stays_correct():
    pm, _ = libraries()
    with bf.to_pymc("0.9*fair + 0.1*beta(50)", [20, 25]) as model:
        pm.Binomial("more", n=55, p=model["theta"][0], observed=40)
    # Together they are 60 and 40, whose mean is given below.
    assert_mean(sampled(model)["posterior"]["theta"].values[..., 0], 0.508838888662)


@pytest.mark.parametrize(
    ("prior", "counts", "mean"),
    [
        ("beta(50)", [60, 40], 0.55),
        ("dirichlet(2)", [8, 3, 3], 0.5),
        ("discrete(0.45:1, 0.5:8, 0.55:1)", [60, 40], 0.517561726019),
        ("0.9*fair + 0.1*beta(50)", [60, 40], 0.508838888662),
    ],
)
@pytest.mark.slow
def test_the_pymc_model_matches_the_exact_mean(prior, counts, mean):
    assert_mean(sampled(bf.to_pymc(prior, counts))["posterior"]["theta"].values[..., 0], mean)


@pytest.mark.parametrize("prior", ["beta(50)", "almost-fair", "0.5*fair + 0.5*sector(0.1)"])
def test_the_model_can_be_copied_and_transformed(prior):
    pm, _ = libraries()
    model = bf.to_pymc(prior, [60, 40])
    with quietly():
        idata = pm.sample(
            20,
            tune=20,
            chains=1,
            model=model.copy(),
            random_seed=0,
            progressbar=False,
            compute_convergence_checks=False,
        )
        pm.compute_log_likelihood(idata, model=model, progressbar=False)
    heads = idata["posterior"]["theta"].values[..., 0]
    exact = stats.binom.logpmf(60, 100, heads)
    # PyMC 5 is out by a constant 4e-6.
    assert idata["log_likelihood"]["counts"].values == pytest.approx(exact, abs=1e-4)
    two_headed = pm.do(model, {"theta": np.array([1.0, 0.0])})
    assert pm.draw(two_headed["counts"], random_seed=0).tolist() == [100, 0]


def test_chains_start_in_a_part_that_the_tally_allows():
    # The heaviest parts are coins with one face, and the tally has both.
    model = bf.to_pymc("discrete(0:5, 0.4:1, 0.6:1, 1:5)", [3, 1]).copy()
    assert np.isfinite(model.compile_logp()(model.initial_point()))
    mean = np.average([0.4, 0.6], weights=[0.4**3 * 0.6, 0.6**3 * 0.4])
    assert_mean(sampled(model)["posterior"]["theta"].values[..., 0], mean)


@pytest.mark.slow
def test_a_large_tally_far_from_the_prior_is_sampled_soundly():
    counts = [70_000, 30_000]
    idata = sampled(bf.to_pymc("almost-fair", counts))
    assert idata["sample_stats"]["diverging"].values.sum() == 0
    mean, _ = bf.AlmostFair().update(counts).mean.values()
    assert_mean(idata["posterior"]["theta"].values[..., 0], mean)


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
