import math
from fractions import Fraction as F

import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.inference.belief import Model
from bayesfoa.inference.points import Points
from tests import oracle
from tests.inference import exact
from tests.inference.exact import BENT, COIN, DIE, MIXES, ON_A_DIE, Mix

TALLIES = [[7, 1, 4, 2], [0, 0, 0, 0], [3, 25, 9, 14]]
every_mix = pytest.mark.parametrize("mix", MIXES.values(), ids=MIXES)


def tallies_for(mix):
    return [counts[: len(mix.device)] for counts in TALLIES]


def by_component(belief):
    return np.array([np.bincount(belief.model.owners, column) for column in belief.weights.T])


@pytest.mark.parametrize("second", [F(1, 3), F(2, 3), F(1, 2) - F(1, 10**30)])
def test_component_weights_must_add_up_to_exactly_one(second):
    components = [(F(1, 2), exact.fair(COIN).block), (second, exact.dirichlet(COIN, 1, 1).block)]
    with pytest.raises(ValueError, match="weights"):
        Model(components, COIN)


def test_the_weights_within_a_block_count_towards_the_total():
    lacking = Points.at([[F(1, 2), F(1, 2)]], [F(9, 10)], COIN)
    with pytest.raises(ValueError, match="weights"):
        Model([(F(1), lacking)], COIN)


@every_mix
def test_weights_means_and_evidence_follow_bayes_rule(mix):
    tallies = tallies_for(mix)
    belief, weights = mix.model.update(tallies), np.array([mix.weights(n) for n in tallies])
    evidence = [exact.log_factor(mix.chance, counts, mix.device) for counts in tallies]
    assert by_component(belief) == pytest.approx(weights, abs=1e-12)
    assert belief.mean == pytest.approx(mix.means(tallies), abs=1e-12)
    assert belief.log_evidence == pytest.approx(evidence, abs=1e-12)


def test_the_fair_part_is_set_against_all_the_rest():
    biased = [(1, exact.dirichlet(DIE, 2, 2, 2, 2)), (2, exact.points(DIE, (2, 1, 1, 4)))]
    whole, rest = Mix((5, exact.fair(DIE)), *biased), Mix(*biased)
    belief = whole.model.update(TALLIES)
    factors = [exact.log_factor(rest.chance, counts, DIE) for counts in TALLIES]
    assert belief.p_fair == pytest.approx([whole.weights(n)[0] for n in TALLIES], abs=1e-14)
    assert belief.log_bayes_factor == pytest.approx(factors, abs=1e-12)
    assert belief.given_bias().p_fair.tolist() == [0, 0, 0]
    assert belief.given_bias().mean == pytest.approx(rest.means(TALLIES), abs=1e-14)


def test_a_prior_with_no_biased_part_learns_nothing():
    belief = Mix((1, exact.fair(BENT))).model.update([90, 10])
    assert (belief.p_fair.item(), belief.log_bayes_factor.item()) == (1, 0)
    assert belief.mean.tolist() == [[0.25, 0.75]]


@pytest.mark.parametrize(
    ("mix", "huge"),
    [
        (ON_A_DIE, [500, 10, 6, 0]),
        (
            Mix(
                (3, exact.curve(3)),
                (1, exact.dirichlet(COIN, 1, 2)),
                (2, exact.points(COIN, (1, 0), (49, 1), (99, 1))),
            ),
            [600, 9],
        ),
    ],
    ids=["die", "coin"],
)
def test_huge_bayes_factors_keep_their_prior_weights_beside_ordinary_ones(mix, huge):
    tallies = [tallies_for(mix)[0], huge]
    weights = np.array([mix.weights(counts) for counts in tallies])
    assert by_component(mix.model.update(tallies)) == pytest.approx(weights, rel=1e-10, abs=0)


def test_a_weight_too_small_for_a_float_can_still_win():
    mix = Mix((10**400, exact.fair(COIN)), (1, exact.points(COIN, (1, 0))))
    odds_on_bias = F(2**1329, 10**400)  # near 1
    assert mix.model.update([1329, 0]).p_fair == pytest.approx(1 / (1 + odds_on_bias), abs=1e-12)


@pytest.mark.parametrize("atoms", [[(1, 0)], [(1, 0), (0, 1)]])
def test_the_impossible_tally_among_several_is_named(atoms):
    belief = Mix((1, exact.points(COIN, *atoms))).model.update([[3, 0], [41, 17], [5, 0]])
    with pytest.raises(bf.InputError, match=r"41\D+17"):
        _ = belief.mean


def test_one_block_that_allows_anything_is_enough():
    certain = (1, exact.points(COIN, (1, 0)))
    assert not Mix(certain).model.allows_anything
    assert Mix(certain, (1, exact.dirichlet(COIN, 1, 1))).model.allows_anything


@pytest.mark.parametrize("trials", [0, 1, 6])
def test_futures_have_their_predictive_chances_on_unequal_outcomes(trials):
    mix = Mix((2, exact.fair(BENT)), (1, exact.dirichlet(BENT, 2, 1)))
    tallies, chances = mix.model.futures([3, 2], trials)
    assert tallies.tolist() == [[3 + n, 2 + trials - n] for n in range(trials + 1)]
    expected = [
        float(math.comb(trials, n) * mix.chance(counts) / mix.chance([3, 2]))
        for n, counts in enumerate(tallies.tolist())
    ]
    assert chances == pytest.approx(expected, abs=1e-14)


def test_means_in_batches_miss_no_tally():
    model = Mix((1, exact.dirichlet(COIN, 1, 1))).model
    tallies = np.random.default_rng(0).integers(0, 99, (50_000, 2))
    assert len(list(model.batches(len(tallies)))) > 1
    by_laplace = (tallies + 1) / (tallies.sum(axis=1, keepdims=True) + 2)
    np.testing.assert_allclose(model.means(tallies), by_laplace, rtol=1e-14)


def test_each_wager_is_asked_of_the_tally_in_its_row():
    tallies, rows, sides = [[5, 5], [14, 3]], [1, 0, 1], [0, 0, 1]
    mix = Mix((1, exact.fair(COIN)), (1, exact.dirichlet(COIN, 2, 2)))
    marginal = mix.model.update(tallies).marginal(np.eye(2)[sides], np.array(rows))
    expected = [
        float(oracle.Posterior([(1, None), (1, 2)], tallies[row]).above(side, 0.55))
        for row, side in zip(rows, sides, strict=True)
    ]
    assert marginal.exceeds(np.full(3, 0.55)) == pytest.approx(expected, abs=1e-12)


def test_even_the_first_few_draws_are_a_sample_of_the_whole_posterior():
    mix = Mix((3, exact.fair(COIN)), (1, exact.points(COIN, (3, 1), (1, 3))))
    draws = mix.model.update([2, 0]).draw(20_000, np.random.default_rng(0))[:2000, 0]
    # Prior weights of 1, 6 and 1, times likelihoods of 1, 4 and 9.
    for atom, share in ((0.25, 1 / 34), (0.5, 24 / 34), (0.75, 9 / 34)):
        assert abs((draws == atom).mean() - share) < 4 * math.sqrt(share * (1 - share) / 2000)
