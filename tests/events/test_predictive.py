"""Counts in further trials, against enumeration, mpmath and SciPy."""

import itertools
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf

COIN = {"heads": 140, "tails": 110}
STEADY_PRIORS = ["almost-fair", "worn", "jeffreys", "favoured(1.5)", "0.5*fair + 0.5*dirichlet(3)"]


def by_enumeration(prior, tally, trials, counted):
    """Add up every sequence, each a product of chances of the very next trial."""
    chances = np.zeros(trials + 1)
    for sequence in itertools.product(tally.outcomes, repeat=trials):
        posterior, chance = prior.update(tally), 1
        for outcome in sequence:
            chance *= posterior.mean[outcome]
            posterior = posterior.update({outcome: 1})
        chances[sum(outcome in counted for outcome in sequence)] += chance
    return chances


@pytest.mark.parametrize("text", STEADY_PRIORS)
def test_a_set_of_outcomes_against_every_sequence(text):
    prior, tally = bf.parse_prior(text), bf.Tally({"a": 9, "b": 0, "c": 4}, slots=[1, 2, 3])
    found = prior.update(tally).predictive(4, "a+b")
    expected = by_enumeration(prior, tally, 4, "ab")
    assert found.pmf(range(5)) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "text", ["density(norm(0.5, 0.05), max_bias=0.06)", "discrete(0:1, 0.5:1, 1:1)"]
)
def test_a_coin_against_every_sequence(text):
    prior, tally = bf.parse_prior(text), bf.Tally({"heads": 2, "tails": 0})
    expected = by_enumeration(prior, tally, 5, ["tails"])
    assert prior.update(tally).predictive(5, "T").pmf(range(6)) == pytest.approx(expected, abs=1e-9)


def beta_binomial(count, trials, a, b):
    with mp.workdps(50):
        return float(
            mp.binomial(trials, count) * mp.beta(a + count, b + trials - count) / mp.beta(a, b)
        )


@pytest.mark.parametrize("concentration", [0.001, 0.5, 50, 1e12])
@pytest.mark.parametrize("trials", [1, 10, 10**6])
def test_a_beta_gives_a_beta_binomial_at_any_size(concentration, trials):
    counts = [0, trials // 3, trials // 2, trials // 2 + 1, trials]
    expected = [beta_binomial(n, trials, *[mp.mpf(concentration)] * 2) for n in counts]
    found = bf.Beta(concentration).predictive(trials).pmf(counts)
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-300)


@pytest.mark.parametrize(
    ("counts", "trials"), [([0, 0], 3000), ([5300, 4700], 10**6), ([5 * 10**8, 49 * 10**7], 1000)]
)
def test_quadrature_agrees_with_the_closed_form(counts, trials):
    every = np.arange(trials + 1)
    found = bf.Density(stats.beta(3, 3)).update(counts).predictive(trials)
    exact = bf.Beta(3).update(counts).predictive(trials)
    assert np.abs(found.cdf(every) - exact.cdf(every)).max() < 1e-9


def test_a_device_that_changes_has_the_moments_of_its_present_posterior():
    posterior = bf.Changing(lasts=300).update(bf.Tally.from_sequence("HHT" * 80 + "HT" * 30))
    theta, found = posterior.distribution("heads"), posterior.predictive(500, "heads")
    mean, variance = theta.mean(), theta.var()
    assert found.mean() == pytest.approx(500 * mean, rel=1e-10)
    assert found.var() == pytest.approx(500 * mean * (1 - mean) + 500 * 499 * variance, rel=1e-9)
    assert "not replaced during those 500 trials" in " ".join(str(found).split())


def test_the_default_prior_against_values_summed_at_60_digits():
    found = bf.AlmostFair().update(COIN).predictive(100, "heads")
    assert [found.mean(), found.std()] == pytest.approx([51.18988450, 5.50158496], abs=1e-8)
    assert found.interval(0.95) == (41, 62)
    assert "41 to 62" in str(found)


def test_it_has_the_methods_of_a_frozen_scipy_distribution():
    ours, theirs = bf.Beta(2).update([3, 1]).predictive(12), stats.betabinom(12, 5, 3)
    ours = pickle.loads(pickle.dumps(ours))
    counts, levels = [-1, 0, 2.5, 7, 12, 13, np.nan], [-0.1, 0, 0.01, 0.5, 0.99, 1, np.nan]
    for name in ("pmf", "cdf", "sf", "logpmf", "logcdf", "logsf"):
        expected = getattr(theirs, name)(counts)
        assert getattr(ours, name)(counts) == pytest.approx(expected, nan_ok=True), name
    for name in ("ppf", "isf"):
        expected = getattr(theirs, name)(levels)
        assert getattr(ours, name)(levels) == pytest.approx(expected, nan_ok=True), name
    for name in ("mean", "median", "var", "std", "entropy", "support", "expect"):
        assert getattr(ours, name)() == pytest.approx(getattr(theirs, name)()), name
    assert ours.stats("mvsk") == pytest.approx(theirs.stats("mvsk"))
    assert ours.moment(3) == pytest.approx(theirs.moment(3))
    assert ours.ppf(ours.cdf(range(13))).tolist() == list(range(13))
    seen = np.bincount(ours.rvs(20_000, random_state=1), minlength=13)
    assert stats.chisquare(seen, 20_000 * theirs.pmf(range(13))).pvalue > 0.001


def test_it_plots_and_tabulates_itself_beside_a_fair_device():
    found = bf.Dirichlet(1).predictive(6, "5+6", game="d6")
    frame = found.to_frame()
    assert frame["probability"].tolist() == pytest.approx(stats.betabinom(6, 2, 4).pmf(range(7)))
    assert frame["if_fair"].tolist() == pytest.approx(stats.binom(6, 1 / 3).pmf(range(7)))
    own, fair = (patch.get_data().values for patch in found.plot().patches)
    assert own == pytest.approx(frame["probability"])
    assert fair == pytest.approx(frame["if_fair"])


def test_a_group_counts_even_where_its_wager_gives_half_back():
    found = bf.Fair().predictive(37, "red", game="french-roulette")
    assert found.mean() == pytest.approx(18)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((10**6 + 1,), {}, "from 0 to 1,000,000"),
        (("heads", 10), {}, "trials comes first"),
        ((10, "edge"), {}, "Unknown outcome 'edge'"),
        ((10, "heads+tails"), {}, "can never lose"),
        ((10, "place-6"), {"game": "craps"}, "can push"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(bf.InputError, match=message):
        bf.AlmostFair().predictive(*arguments, **options)


def test_the_command_gives_the_count_and_its_doubts(run):
    found = run("predict", "--counts", "heads=140,tails=110", "--trials", 100, "--json").json
    assert (found["outcome"], found["low"], found["high"]) == ("heads", 41, 62)
    assert found["if_fair"]["std"] == pytest.approx(5)
    assert len(found["probabilities"]) == 101
    misread = run("predict", "--counts", "9,6,10,11,16,8,60", "--trials", 10)
    assert misread.out.startswith("CHECK THE INPUT")
    assert "mean" not in misread.out
    assert "--trials for a count" in run("predict", "--game", "d6").err
