import dataclasses
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

import bayesfoa as bf
from bayesfoa.pooling.compat import libraries

DATA = Path(__file__).parents[2] / "data"
# ArviZ warns of influential devices, which these data sets do have.
pytestmark = pytest.mark.filterwarnings("ignore:Estimated shape parameter")


def by_quadrature(counts, fair_share):
    """Posterior means of the spread, the fair share, and each device's first outcome."""
    size, trials = counts.shape[1], counts.sum(axis=1)
    spread = np.geomspace(1e-4, np.sqrt((size - 1) / (1 + 0.01 * size)), 800)[:, None, None]
    share = ((np.arange(100) + 0.5) / 100 if fair_share else np.zeros(1))[:, None]
    alpha = ((size - 1) / spread**2 - 1) / size
    rising = sum(special.gammaln(alpha + n) - special.gammaln(alpha) for n in counts.T)
    factor = rising - special.gammaln(size * alpha + trials) + special.gammaln(size * alpha)
    biased = np.log1p(-share) + factor + trials * np.log(size)
    either = np.logaddexp(biased, np.log(share + 1e-300))
    prior = stats.norm.logpdf(np.log(spread), np.log(0.03), 1.5)
    weight = special.softmax(prior + either.sum(axis=2, keepdims=True))
    own = (alpha + counts[:, 0]) / (size * alpha + trials)
    means = 1 / size + np.exp(biased - either) * (own - 1 / size)
    return (weight * spread).sum(), (weight * share).sum(), (weight * means).sum(axis=(0, 1))


def check_against_quadrature(fit, counts, fair_share):
    spread, share, means = by_quadrature(counts, fair_share)
    record = fit.to_dict()
    assert fit.trusted
    assert abs(fit.spread - spread) < 4 * record["spread"]["error"]
    assert abs(fit.fair_share - share) <= 4 * (record["fair_share"] or {"error": 0})["error"]
    for posterior, mean in zip(fit.posteriors.values(), means, strict=True):
        first = posterior.tally.outcomes[0]
        assert abs(posterior.mean[first] - mean) < 0.05 * posterior.sample(10_000)[:, 0].std()


@pytest.fixture(scope="module")
def flippers():
    return bf.pool(bf.read_tallies(DATA / "same_side_by_person.csv"))


def test_the_48_flippers(flippers):
    counts = np.loadtxt(DATA / "same_side_by_person.csv", int, delimiter=",", skiprows=1)[:, 1:]
    check_against_quadrature(flippers, counts, fair_share=False)
    assert flippers.spread == pytest.approx(0.039, abs=0.0015)
    assert "lean towards 'same'" in flippers.warnings[0]


def test_arviz_works_on_the_fit(flippers):
    _, az = libraries()
    assert "spread" in az.summary(flippers.idata).index
    assert len(az.loo(flippers.idata, pointwise=True).pareto_k) == 48
    assert flippers.idata["posterior_predictive"]["counts"].shape == (4, 1000, 48, 2)
    assert az.plot_trace(flippers.idata, var_names=["spread"]) is not None
    assert len(bf.plot.pooled(flippers).get_xticks()) == 48


def test_the_next_prior_is_an_ordinary_one(flippers):
    assert bf.parse_prior(str(flippers.prior)) == flippers.prior
    draws = np.asarray(flippers.idata["posterior"]["spread"])
    assert flippers.prior.spread() == pytest.approx(np.sqrt(np.mean(draws**2)), rel=1e-3)
    assert flippers.screen(1.95).index[0] == "48"


@pytest.mark.parametrize(
    "fault", [{"r_hat": 1.2}, {"r_hat": float("nan")}, {"ess": 50}, {"divergences": 3}]
)
def test_an_untrusted_fit_says_so_and_gives_no_decisions(flippers, fault):
    doubtful = dataclasses.replace(flippers, **fault)
    assert "NOT TO BE TRUSTED" in str(doubtful)
    with pytest.raises(bf.InputError, match="cannot be trusted"):
        doubtful.decisions(1.95)


def test_a_simulated_collection_of_dice_half_of_them_fair():
    rng = np.random.default_rng(0)
    truth = rng.dirichlet([(5 / 0.1**2 - 1) / 6] * 6, 40)
    truth[:20] = 1 / 6
    counts = rng.multinomial(5000, truth)
    fit = bf.pool(counts, fair_share=True, chains=2, tune=500)
    check_against_quadrature(fit, counts, fair_share=True)
    record = fit.to_dict()
    assert record["spread"]["low"] < 0.1 < record["spread"]["high"]
    assert record["fair_share"]["low"] < 0.5 < record["fair_share"]["high"]


def test_the_command_on_the_trained_tossers(run):
    done = run("pool", "data/trained_tossers.csv", "--odds", 1.95, "--json")
    counts = np.loadtxt(DATA / "trained_tossers.csv", int, delimiter=",", skiprows=1)[:, 1:]
    spread = done.json["spread"]
    assert abs(spread["mean"] - by_quadrature(counts, False)[0]) < 4 * spread["error"]
    assert (done.json["decisions"][0]["device"], done.json["decisions"][0]["verdict"]) == (
        "5",
        "bet",
    )
    assert run("decide", "--counts", "6,4", "--odds", 2, "--prior", done.json["prior"]).status == 0


def test_a_short_run_is_seeded_and_untrusted(run):
    arguments = "pool", "data/trained_tossers.csv", "--odds", 1.95, "--draws", 20, "--tune", 20
    first, second = run(*arguments), run(*arguments)
    assert first.out == second.out
    assert "cannot be trusted" in first.err
    assert "verdict" not in first.out


@pytest.mark.parametrize(
    ("tallies", "message"),
    [
        ([[1, 2]], "number of devices"),
        ([[0, 0], [0, 0]], "trials"),
        ([[1, 2], [1, 2, 3]], "different sizes"),
    ],
)
def test_bad_collections_are_refused(tallies, message):
    with pytest.raises(bf.InputError, match=message):
        bf.pool(tallies)
