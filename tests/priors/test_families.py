import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf


def test_mixture_weights_are_relative_and_nest():
    nested = 0.5 * (bf.Fair() + 3 * bf.Beta(2)) + np.float64(0.5) * bf.Beta(1)
    # One half split 1 to 3, and the other half.
    assert [one.before for one in nested.update([0, 0]).components] == [0.125, 0.375, 0.5]


def test_p_fair_rescales_the_rest_of_the_default():
    before = [one.before for one in bf.AlmostFair(p_fair=0.75).update([0, 0]).components]
    # The remaining quarter, in the default's proportions of 40, 30, 20, 8 and 2.
    assert before == [0.75, 0.1, 0.075, 0.05, 0.02, 0.005]


@pytest.mark.parametrize("size", [2, 6, 38])
def test_a_spread_means_the_same_for_any_number_of_outcomes(size):
    assert bf.Spread(0.03).spread(outcomes=size) == pytest.approx(0.03, rel=1e-12)
    assert bf.Dirichlet(7).worth(outcomes=size) == pytest.approx(7 * size, rel=1e-12)


def test_spread_and_worth_of_point_masses():
    # Each atom lies 0.05 from fair, which is a tenth of 0.5.
    assert bf.Discrete({0.45: 1, 0.55: 1}).spread() == pytest.approx(0.1)
    assert (bf.Fair().spread(), bf.Fair().worth()) == (0, math.inf)


def test_favoured_against_enumeration():
    counts = [5, 2, 1]
    atoms = [[Fraction(2 if i == j else 1, 4) for i in range(3)] for j in range(3)]
    weights = [math.prod(p**n for p, n in zip(atom, counts, strict=True)) for atom in atoms]
    mean = sum(w * atom[0] for w, atom in zip(weights, atoms, strict=True)) / sum(weights)
    listed = bf.Discrete({tuple(map(float, atom)): 1 for atom in atoms})
    for prior in (bf.Favoured(2), listed):
        assert prior.update(counts).mean[1] == pytest.approx(float(mean), abs=1e-15)
        assert prior.update(counts).log_bayes_factor == pytest.approx(
            math.log(sum(weights) / 3 * 3**8)
        )


def test_a_favoured_slot_is_likelier_to_lie_in_a_larger_group():
    # With 3 slots the favoured one has 1/2. It lies in the first group 2 times in 3.
    posterior = bf.Favoured(2).update(bf.Tally([1, 0], slots=[2, 1]))
    assert posterior.mean[1] == pytest.approx((2 * 0.75**2 + 0.5**2) / (2 * 0.75 + 0.5))


def test_a_grid_of_floats_counts_as_symmetric():
    prior = bf.Discrete(dict.fromkeys(np.linspace(0.1, 0.9, 9).tolist(), 1))
    assert prior.update([0, 0]).p_fair == pytest.approx(1 / 9)
    assert not bf.decide([7, 7], 2, prior=prior).bet


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bf.Discrete({0.45: 1, 0.5: 1}), "atom 0.45 lacks its mirror 0.55"),
        (lambda: bf.Discrete({0.45: 1, 0.55: 2}), "weight 1 and its mirror 0.55 has 2"),
        (lambda: bf.Discrete({(0.5, 0.25, 0.25): 1}), r"lacks its mirror \[0.25, 0.5, 0.25\]"),
        (lambda: bf.Discrete({1.5: 1}), "An atom"),
        (lambda: bf.Discrete({0.5: -1}), "weight"),
        (lambda: bf.Discrete({0.5: 1}).update([1, 2, 3]), "for 2 outcomes"),
        (lambda: bf.Discrete({0.5: 1}).update(bf.Tally([1, 2], slots=[2, 4])), "slots"),
        (lambda: bf.Beta(0), "concentration"),
        (lambda: bf.Beta(1e13), "concentration"),
        (lambda: bf.Beta(2, 5).update([1, 2, 3]), "for 2 outcomes"),
        (lambda: -1 * bf.Fair(), "weight"),
        (lambda: math.nan * bf.Fair(), "weight"),
        (lambda: (0 * bf.Fair()).update([1, 1]), "Every weight"),
        (lambda: bf.Mixture([(1, bf.Fair())] * 201), "at most 200"),
        (lambda: bf.AlmostFair(1.5), "p_fair"),
        (lambda: bf.Spread(3).update([1, 1]), "too wide"),
    ],
)
def test_bad_priors_are_refused(make, message):
    with pytest.raises(bf.InputError, match=message):
        make()


def test_asymmetry_on_request():
    prior = bf.Discrete({0.3: 1, 0.5: 1}, symmetric=False)
    assert not prior.symmetric
    # After one head the mean is E[theta^2] / E[theta].
    assert prior.update([1, 0]).mean[1] == pytest.approx((0.09 + 0.25) / 0.8)


def test_a_far_lower_tail_keeps_its_digits():
    at = [0.1, 0.3, 0.5]
    expected = stats.beta.cdf(at, 50, 50)
    assert bf.Beta(50).distribution().cdf(at) == pytest.approx(expected, rel=1e-9, abs=0)
    points = bf.Discrete({0.2: 1e-20, 0.5: 1, 0.8: 1e-20}).distribution()
    assert points.cdf([0.1, 0.2]) == pytest.approx([0, 1e-20], rel=1e-9, abs=0)


def test_values_and_weights_may_come_as_two_lists():
    by_atom = bf.Discrete({0.4: 1, 0.5: 2, 0.6: 1})
    assert bf.Discrete([0.4, 0.5, 0.6], [1, 2, 1]) == by_atom
    assert bf.Discrete(np.array([0.4, 0.5, 0.6]), weights=np.array([1, 2, 1])) == by_atom
    assert bf.Mixture([bf.Fair(), bf.Beta(50)], [0.9, 0.1]) == 0.9 * bf.Fair() + 0.1 * bf.Beta(50)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: bf.Discrete([0.4, 0.6], [1]), "1 weight for 2 atoms"),
        (lambda: bf.Discrete([0.5, 0.5], [1, 1]), "repeated"),
        (lambda: bf.Discrete({0.4: 1, 0.6: 1}, [1, 1]), "a list of atoms"),
        (lambda: bf.Mixture([bf.Fair()], 1), "a list of their weights"),
        (lambda: bf.Mixture([], []), "one weight for each prior"),
    ],
)
def test_two_lists_must_pair_off(make, cause):
    with pytest.raises(bf.InputError, match=cause):
        make()
