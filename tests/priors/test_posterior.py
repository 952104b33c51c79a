import pickle
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesfoa as bf
from tests import oracle

MIXED = "0.9*fair + 0.1*beta(50)"
HUGE = [500002000000, 499998000000]
# Kelly's closed form, p - reserve / odds, at mpmath's posterior means of faces 6, 5 and 2.
WOLF_STAKES = [0.029073721, 0.014575842, 0.005496362]


# P(best), P(fair), log BF and P(favourable) by mpmath, as in tests/oracle.py. The stakes are
# Kelly's closed form at those means.
@pytest.mark.parametrize(
    ("tally", "prior", "odds", "expected", "stakes"),
    [
        ([6, 4], None, 1.95, (0.503014176381, 0.509092078, -0.036372322, 0.103142), []),
        ([6, 4], "beta(1)", 1.95, (0.583333333333, 0, -0.813530998, 0.695943), [0.144736842]),
        ([60, 40], "beta(50)", 1.95, (0.55, 0, 0.658891818, 0.854634), [0.076315789]),
        ([60, 40], MIXED, 1.95, (0.508838888662, 0.823222227, 0.658891818, 0.151080), []),
        ([140, 110], None, 1.95, (0.511898844989, 0.439432264, 0.243466498, 0.264354), []),
        ("kerrich_coin", None, 1.95, (0.501830392585, 0.584591060, -0.341649128, 0.013857), []),
        (
            "same_side_flips",
            None,
            2,
            (0.507576425004, 2.20130735e-17, 38.354895148, 1),
            [0.015152850],
        ),
        ("same_side_flips", None, "-110", (0.507576425004, 2.20130735e-17, 38.354895148, 0), []),
        (
            "wolf_white_die",
            None,
            5.7,
            (0.195890225274, 2.25443066e-53, 121.224112468, 1),
            WOLF_STAKES,
        ),
        ("labby_dice", None, 5.7, (0.168496533535, 0.00826162385, 4.787838179, 0), []),
        ("roulette_wheel", None, 36, (0.027471929404, 0.504358055, -0.017432663, 0.156107), []),
        (
            HUGE,
            "0.5*fair + 0.5*beta(1e10)",
            2,
            (0.500001955304, 0.00279472079, 5.877224439, 0.997168),
            [3.911e-06],
        ),
    ],
)
def test_reference_table(published, tally, prior, odds, expected, stakes):
    decision = bf.decide(published(tally) if isinstance(tally, str) else tally, odds, prior=prior)
    posterior = decision.posterior
    assert posterior.p_correct == pytest.approx(expected[0], abs=1e-12)
    assert posterior.p_fair == pytest.approx(expected[1], rel=3e-9, abs=0)
    assert posterior.log_bayes_factor == pytest.approx(expected[2], abs=1e-9)
    assert decision.best.p_favourable == pytest.approx(expected[3], abs=1e-6)
    staked = sorted(filter(None, decision.stakes.values()), reverse=True)
    assert staked == pytest.approx(stakes, abs=1e-9)
    assert decision.bet == bool(stakes)


def test_reference_values_for_a_discrete_prior_and_for_groups(published):
    discrete = bf.Discrete({0.45: 1, 0.5: 8, 0.55: 1}).update([60, 40])
    # Bayes' rule over the three atoms, in exact fractions.
    assert discrete.mean[1] == pytest.approx(0.517561726019, abs=1e-12)
    weldon = bf.decide(
        published("weldon_dice"), 1.4, slots={"five or six": 2, "other": 4}
    ).posterior
    # By mpmath, with each of the default's concentrations a as Dirichlet(2a, 4a).
    assert weldon.mean["five or six"] == pytest.approx(0.337440644857, abs=1e-12)
    assert weldon.p_fair == pytest.approx(2.15184997e-5, rel=3e-9)


@pytest.mark.parametrize("size", [2, 6, 1000])
@pytest.mark.parametrize("trials", [0, 37, 10**5, 10**9, 10**12])
@pytest.mark.parametrize("concentration", [None, 1e-3, 50, 1e12])
@pytest.mark.parametrize("bias", [0, 0.3])
def test_precision_over_the_supported_range(size, trials, concentration, bias):
    shares = np.linspace(1 + bias, 1 - bias, size)
    counts = np.random.default_rng(1).multinomial(trials, shares / shares.sum()).tolist()
    prior, parts = bf.AlmostFair(), oracle.almost_fair(size)
    if concentration:
        prior = bf.Fair() + bf.Dirichlet(concentration)
        parts = [(1, None), (1, oracle.exact(concentration))]
    posterior, truth = prior.update(counts), oracle.Posterior(parts, counts)
    assert abs(posterior.mean[1] - truth.mean(0)) < 1e-12
    for component, weight in zip(posterior.components, truth.weights, strict=True):
        assert abs(component.after - weight) < 1e-12
    error = abs(posterior.log_bayes_factor - truth.log_bayes_factor)
    assert error < 1e-10 * max(1, abs(truth.log_bayes_factor))


@pytest.mark.parametrize(
    ("counts", "odds"),
    [([140, 110], 1.95), ([512821000000, 487179000000], 1.95), ([30, 8, 9], 2.5)],
)
def test_p_favourable_and_intervals_against_the_oracle(counts, odds):
    decision = bf.decide(counts, odds)
    truth = oracle.Posterior(oracle.almost_fair(len(counts)), counts)
    assert abs(decision.wagers[0].p_favourable - truth.above(0, 1 / mp.mpf(odds))) < 1e-12
    for end, above in zip(decision.posterior.interval(1), (0.975, 0.025), strict=True):
        assert truth.above(0, end - 1e-12) > above > truth.above(0, end + 1e-12)


def test_mirrored_atoms_stay_accurate_at_a_trillion_trials():
    posterior = bf.Discrete({0.45: 1, 0.55: 1}).update([5 * 10**11 + 1, 5 * 10**11 - 1])
    # All but the lead of two cancels from the likelihood ratio.
    odds = Fraction(55, 45) ** 2
    assert posterior.mean[1] == pytest.approx(float((odds * 55 + 45) / (odds + 1) / 100), abs=1e-14)


def test_an_interval_can_end_on_a_point_mass():
    assert bf.Fair().update([9, 1]).interval(1) == (0.5, 0.5)
    atoms = bf.Discrete({0.4: 1, 0.5: 8, 0.6: 1}).update([0, 0])
    assert (atoms.interval(1), atoms.interval(1, mass=0.7)) == ((0.4, 0.6), (0.5, 0.5))
    # A tenth of the mass is uniform, so 2.5% of the whole lies below 1/4.
    mixed = (0.9 * bf.Fair() + 0.1 * bf.Beta(1)).update([0, 0])
    assert mixed.interval(1) == pytest.approx((0.25, 0.75), abs=1e-12)
    assert mixed.interval(1, mass=0.8) == (0.5, 0.5)


def test_an_empty_tally_gives_the_prior():
    posterior = bf.AlmostFair().update(bf.Tally({}, game="d6"))
    assert list(posterior.mean.values()) == pytest.approx([1 / 6] * 6, abs=1e-15)
    assert (posterior.p_fair, posterior.log_bayes_factor) == pytest.approx((0.5, 0), abs=1e-15)
    assert len(posterior.prediction) == 6


def test_ties_are_all_predicted():
    posterior = bf.Dirichlet(1).update({"a": 4, "b": 1, "c": 4})
    # Laplace's rule: (4 + 1) / (9 + 3).
    assert (posterior.prediction, posterior.p_correct) == (("a", "c"), pytest.approx(5 / 12))


def test_an_asymmetric_prior_says_that_the_frequent_outcome_may_not_be_best():
    posterior = bf.Beta(2, 5).update([3, 2])
    # The posterior is beta(2 + 3, 5 + 2).
    assert posterior.mean[1] == pytest.approx(5 / 12)
    assert (posterior.prediction, posterior.most_probable) == (("1",), ("2",))
    evidence = mp.beta(5, 7) / mp.beta(2, 5) * 2**5
    assert posterior.log_bayes_factor == pytest.approx(float(mp.log(evidence)), abs=1e-13)
    assert "may not be the best" in posterior.warnings[0]


def test_a_prior_that_rules_out_the_tally_is_an_input_error():
    with pytest.raises(bf.InputError, match="probability zero"):
        bf.Discrete({0: 1, 1: 1}).update([1, 1])
    assert bf.Discrete({0: 1, 1: 1}).update([3, 0]).mean[1] == 1


@given(
    st.lists(st.integers(0, 10**4), min_size=2, max_size=8).flatmap(
        lambda c: st.tuples(st.just(c), st.permutations(range(len(c))))
    )
)
def test_relabelling_permutes_the_result(case):
    counts, order = case
    prior, odds = bf.AlmostFair() + bf.Favoured(1.3), 0.97 * len(counts)
    plain = bf.decide(dict(enumerate(counts)), odds, prior=prior)
    shuffled = bf.decide({i: counts[i] for i in order}, odds, prior=prior)
    assert dict(shuffled.posterior.mean) == pytest.approx(dict(plain.posterior.mean), abs=1e-13)
    assert dict(shuffled.stakes) == pytest.approx(dict(plain.stakes), abs=1e-11)


def test_a_posterior_pickles_and_tabulates():
    posterior = pickle.loads(pickle.dumps(bf.Beta(1).update({"a": 3, "b": 1})))
    assert posterior.to_frame().loc[0, ["outcome", "count"]].tolist() == ["a", 3]
    # Laplace's rule: (3 + 1) / (4 + 2).
    assert posterior.mean == pytest.approx({"a": 2 / 3, "b": 1 / 3})


def test_a_lopsided_asymmetric_prior_keeps_its_bayes_factor():
    # One head has the prior chance 1 / (1 + 1e12), against 1/2.
    expected = float(mp.log(2 / (mp.mpf(10) ** 12 + 1)))
    assert bf.Beta(1, 1e12).update([1, 0]).log_bayes_factor == pytest.approx(expected, rel=1e-12)
