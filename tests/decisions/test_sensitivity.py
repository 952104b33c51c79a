import math

import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

import bayesfoa as bf
from tests import oracle


def test_tipping_point_reference_values():
    point = bf.tipping_point([140, 110], 1.95)
    assert point.p_fair == pytest.approx(0.455457021, abs=1e-9)
    assert point.concentration == pytest.approx(460, abs=1e-6)
    assert (point.bet_below_p_fair, point.bet_below_concentration) == (True, True)


@pytest.mark.parametrize(
    ("counts", "odds", "bet"), [([50, 50], 1.95, False), ([60, 40], 2, True), ([60, 40], 2.1, True)]
)
def test_a_verdict_that_never_flips(counts, odds, bet):
    point = bf.tipping_point(counts, odds)
    assert (point.p_fair, point.concentration, point.bet_below_p_fair) == (None, None, bet)


def test_overwhelming_evidence_is_given_as_log_odds(published):
    # With weight w on fair, face 6 has (1 - w) 0.195890225274 + w / 6, and needs 1 / 5.7.
    weight = (0.195890225274 - 1 / 5.7) / (0.195890225274 - 1 / 6)
    expected = math.log(weight / (1 - weight)) + 121.224112468
    assert bf.tipping_point(published("wolf_white_die"), 5.7).log_odds_fair == pytest.approx(
        expected, abs=1e-8
    )


def test_comparison_against_the_oracle():
    comparison = bf.compare_priors([60, 40], {"a": "fair", "b": "beta(50)", "c": bf.Beta(1)}, 1.95)
    truth = oracle.Posterior([(1, None), (1, mp.mpf(50)), (1, mp.mpf(1))], [60, 40])
    frame = comparison.to_frame().set_index("prior")
    assert frame["weight"].tolist() == pytest.approx([float(w) for w in truth.weights], abs=1e-12)
    assert frame["verdict"].tolist() == ["no bet", "bet", "bet"]
    assert frame.loc["b", ["low", "high"]].tolist() == pytest.approx(
        stats.beta(110, 90).interval(0.95)
    )
    assert frame.loc["b", "log_evidence"] == pytest.approx(0.658891818, abs=1e-9)
    assert comparison.averaged.best.probability == pytest.approx(float(truth.mean(0)), abs=1e-12)
    assert "not robust" in comparison.summary


def test_the_default_panel(published):
    assert bf.compare_priors(published("kerrich_coin"), odds=1.95).summary.endswith(
        "6 priors say no bet."
    )
    with pytest.raises(bf.InputError, match="listed twice"):
        bf.compare_priors([1, 2], ["fair", "fair"], 2)


def test_ceilings_bound_their_classes_and_are_reached():
    unimodal, bounded = bf.ceiling([140, 110]), bf.ceiling([140, 110], max_bias=0.02)
    assert unimodal.probability == 141 / 252
    ratio = (0.52 / 0.48) ** 30
    assert bounded.probability == pytest.approx((0.52 * ratio + 0.48) / (ratio + 1))
    for prior in (bf.Beta(1.1), bf.AlmostFair(0), bf.Density(stats.triang(0.5))):
        assert prior.update([140, 110]).p_correct < unimodal.probability
    for prior in (
        bf.Discrete({0.49: 1, 0.51: 1}),
        bf.Density(lambda x: (x - 0.5) ** 8, max_bias=0.02),
    ):
        assert prior.update([140, 110]).p_correct < bounded.probability


def test_a_ceiling_can_rule_the_bet_out():
    assert (
        "no such prior makes this bet favourable"
        in bf.ceiling([140, 110], 1.9, max_bias=0.02).summary
    )
    assert bf.ceiling([140, 110], {2: 2.01}).favourable  # a fair coin would beat that price
    with pytest.raises(bf.InputError, match="two outcomes"):
        bf.ceiling([1, 2, 3])


def test_one_prior_in_two_spellings_is_refused():
    with pytest.raises(bf.InputError, match="listed twice"):
        bf.compare_priors([140, 110], ["uniform", "dirichlet(1)"], 1.95)


def test_a_second_flip_is_reported():
    # Under beta(a), heads has (600 + a) / (1000 + 2a), and needs 1 / 1.8; tails needs 1 / 2.15.
    point = bf.tipping_point({"heads": 600, "tails": 400}, {"heads": 1.8, "tails": 2.15})
    assert (point.concentration, point.second_concentration) == pytest.approx((400, 2800 / 3))
    assert "every" not in point.summary
    assert "then bet again" in point.summary


@pytest.mark.parametrize("seed", range(24))
def test_the_tipping_point_agrees_with_deciding_under_each_prior(seed):
    rng = np.random.default_rng(seed)
    heads = rng.integers(480, 640)
    counts, odds = [heads, 1000 - heads], {1: rng.uniform(1.7, 2.05), 2: rng.uniform(1.8, 2.2)}
    options = [{}, {"min_confidence": 0.8}, {"bankroll": 100, "chip": 5}][seed % 3]
    point = bf.tipping_point(counts, odds, **options)
    for make, values, first, flips in (
        (
            bf.Beta,
            np.geomspace(0.01, 1e8, 30),
            point.bet_below_concentration,
            (point.concentration, point.second_concentration),
        ),
        (
            bf.AlmostFair,
            special.expit(np.linspace(-8, 25, 30)),
            point.bet_below_p_fair,
            (point.p_fair, point.second_p_fair),
        ),
    ):
        for value in values:
            passed = sum(flip is not None and value > flip for flip in flips)
            assert bf.decide(counts, odds, prior=make(value), **options).bet == (first ^ passed % 2)
