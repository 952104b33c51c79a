"""What a prior says before any data, and the forms in which one may be given."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf

MIRRORED = bf.Beta(55, 45) + bf.Beta(45, 55)


def test_a_dirichlet_is_described_by_its_beta_marginal():
    said = bf.Dirichlet(50).describe(game="d6")
    assert said.intervals["6"] == pytest.approx(stats.beta(50, 250).interval(0.95))
    assert said.worth == pytest.approx(300)
    assert said.spread == pytest.approx(6 * stats.beta(50, 250).std())
    assert (said.p_fair, said.symmetric) == (0, True)
    assert pickle.loads(pickle.dumps(said)).to_dict() == said.to_dict()


def test_a_mixture_is_described_by_its_parts():
    said = (0.9 * bf.Fair() + 0.1 * bf.Beta(50)).describe()
    assert said.p_fair == pytest.approx(0.9)
    assert dict(said.parts) == pytest.approx({"fair": 0.9, "beta(50)": 0.1})
    # A quarter of the beta part is 2.5% of the whole.
    assert said.intervals["heads"] == pytest.approx(stats.beta(50, 50).interval(0.5))
    assert said.worth == pytest.approx(0.25 / (0.1 * stats.beta(50, 50).var()) - 1)


def test_outcomes_of_unequal_size_each_have_their_range():
    said = bf.Dirichlet(10).describe(slots={"red": 18, "black": 18, "green": 1})
    assert said.intervals["green"] == pytest.approx(stats.beta(10, 360).interval(0.95))
    assert "green" in str(said)


@pytest.mark.parametrize(
    "prior",
    [
        "fair",
        "almost-fair",
        "worn",
        "changing",
        "favoured(1.2)",
        "sector(0.2)",
        "beta(2, 5)",
        "dirichlet(2, 1, 1)",
        "discrete(0:1, 1:1)",
        "density(norm(0.5, 0.01))",
    ],
)
def test_every_family_has_a_card_and_a_plot(prior):
    prior = bf.parse_prior(prior)
    assert "Exactly fair" in prior._repr_html_()
    assert bf.plot.priors([prior]).get_title("left") == "The prior, before any trial"


def test_a_certain_prior_is_worth_any_number_of_trials():
    assert bf.Fair().describe().worth == math.inf


def test_priors_are_drawn_under_their_whole_names():
    prior = bf.Discrete({0.4: 1, 0.45: 2, 0.5: 8, 0.55: 2, 0.6: 1})
    (label,) = bf.plot.priors([prior]).get_yticklabels()
    assert label.get_text().split() == str(prior).split()
    with pytest.raises(bf.InputError, match="tally first"):
        bf.plot.priors([prior], {"heads": 6, "tails": 4})


def test_mirror_images_make_a_symmetric_prior():
    assert MIRRORED.symmetric
    assert MIRRORED.describe().symmetric
    assert bf.decide([580, 420], 1.95, prior=MIRRORED).warnings == ()
    assert bf.verify_optimality(MIRRORED, 30).optimal


@pytest.mark.parametrize(
    "text",
    [
        "2*beta(55, 45) + 1*beta(45, 55)",
        "beta(55, 45) + beta(44, 55)",
        "dirichlet(2, 1, 1) + dirichlet(1, 2, 1)",
        "dirichlet(3, 2, 1) + dirichlet(1, 3, 2) + dirichlet(2, 1, 3)",
    ],
)
def test_an_image_that_is_missing_or_lighter_breaks_the_symmetry(text):
    assert not bf.parse_prior(text).symmetric


def test_mirror_images_are_lopsided_on_unequal_outcomes():
    assert not MIRRORED.describe(slots=[1, 3]).symmetric


def test_a_scipy_distribution_serves_as_a_prior():
    given = stats.beta(50, 50)
    mean = (50 + 140) / 350
    assert bf.decide([140, 110], 1.95, prior=given).posterior.mean["1"] == pytest.approx(mean)
    assert bf.compare_priors([140, 110], given).posteriors[0].mean["1"] == pytest.approx(mean)
    assert bf.check([140, 110], prior=given).posterior.mean["1"] == pytest.approx(mean)
    assert bf.screen([[140, 110]], 1.95, prior=given)["verdict"].tolist() == ["bet"]
    assert bf.verify_optimality(given, 10).optimal
    with pytest.raises(bf.InputError, match="symmetri"):
        bf.decide([140, 110], 1.95, prior=stats.beta(2, 5))


def test_posterior_means_against_bayes_rule():
    counts = np.arange(31)
    assert bf.prediction.posterior_means("beta(7)", 30) == pytest.approx((counts + 7) / 44)
    thetas = np.array([0.45, 0.5, 0.55])
    joint = np.array([1, 8, 1]) * stats.binom.pmf(counts[:, None], 30, thetas)
    means = bf.prediction.posterior_means("discrete(0.45:1, 0.5:8, 0.55:1)", 30)
    assert means == pytest.approx(joint @ thetas / joint.sum(axis=1))


def test_posterior_means_are_drawn_beside_the_share_and_break_even():
    ax = bf.plot.posterior_means(["beta(7)"], 30, odds=1.6)
    lines = {line.get_label(): line for line in ax.lines}
    counts, means = lines["beta(7)"].get_data()
    assert means == pytest.approx((np.asarray(counts) + 7) / 44)
    assert "raw share" in lines
    assert ax.texts  # that the leader is the best call, which needs symmetry
    assert not bf.plot.posterior_means(["beta(10, 90)"], 30).texts
    assert any("62.5%" in label for label in lines)


def test_the_distribution_function_includes_a_point_mass():
    posterior = bf.Beta(50).update({"heads": 60, "tails": 40})
    assert posterior.cdf("heads", 0.52) == pytest.approx(stats.beta(110, 90).cdf(0.52))
    assert (posterior.cdf("heads", 0), posterior.cdf("heads", 1)) == (0, 1)
    before = bf.Discrete({0.45: 1, 0.5: 8, 0.55: 1}).update({"heads": 0, "tails": 0})
    assert [before.cdf("tails", x) for x in (0.44, 0.45, 0.5)] == pytest.approx([0, 0.1, 0.9])
    with pytest.raises(bf.InputError):
        posterior.cdf("heads", 52)


def test_the_spread_is_measured_from_fair_and_not_from_the_priors_own_mean():
    squares = stats.beta(60, 40).expect(lambda p: (p / 0.5 - 1) ** 2)
    assert bf.Beta(60, 40).describe(game="coin").spread == pytest.approx(math.sqrt(squares))
