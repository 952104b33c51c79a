from fractions import Fraction

import pytest

import bayesfoa as bf


def test_the_default_prior_up_to_200_trials():
    found = bf.verify_optimality(bf.AlmostFair(), 200)
    assert (found.optimal, found.counterexample, found.exact) == (True, None, True)
    # There are k + 1 tallies of k trials, and one is level for each even k.
    assert (found.checked, found.strict) == (201 * 202 // 2, 201 * 202 // 2 - 101)
    assert found.ties == tuple((n, n) for n in range(101))


def test_the_margin_of_a_beta_is_the_lead_over_the_total():
    found = bf.verify_optimality(bf.Beta(50), 10)
    # A lead of 1 at the last odd number of trials: 1 / (50 + 50 + 9).
    assert (found.smallest_margin, sorted(found.smallest_at)) == (Fraction(1, 109), [4, 5])


def test_a_margin_far_below_rounding_error_is_decided():
    found = bf.verify_optimality(bf.Fair() + 1e-30 * bf.Beta(1), 1)
    assert found.strict == 2
    # The flat part's margin, 2/3 - 1/3, times its weight, which one trial leaves unchanged.
    assert found.smallest_margin == Fraction(1, 3) / (10**30 + 1)
    assert not bf.verify_optimality(bf.Fair() + 1e-30 * bf.Beta(2, 1), 1).optimal


def test_an_asymmetric_prior_fails():
    found = bf.verify_optimality(bf.Beta(2, 5), 10)
    assert not found.optimal
    # Before any trial the second outcome has 5 / (2 + 5), and a random call has 1/2.
    assert found.counterexample == ((0, 0), 2, Fraction(5, 7), Fraction(1, 2))


def test_a_counterexample_can_come_late():
    # The mean is 1/2, so the first calls are right; the skew shows only at level counts.
    found = bf.verify_optimality(bf.Discrete({0.25: 3, 0.875: 2}, symmetric=False), 6)
    assert found.counterexample.counts == (1, 1)


def test_the_fair_prior_ties_everywhere():
    found = bf.verify_optimality(bf.Fair(), 5)
    # Up to 5 trials there are 1 + 2 + ... + 6 = 21 tallies.
    assert (found.optimal, found.strict, len(found.ties), found.smallest_margin) == (True, 0, 21, 0)


def test_impossible_tallies_are_skipped():
    found = bf.verify_optimality(bf.Discrete({0: 1, 1: 1}), 4)
    # Of 15 tallies, only the empty one and the 2 * 4 one-sided ones can occur.
    assert (found.optimal, found.checked, found.skipped) == (True, 9, 6)


def test_k_outcomes():
    # Up to k trials of K outcomes there are C(k + K, K) tallies: C(12, 4), and then C(106, 6).
    assert bf.verify_optimality(bf.AlmostFair() + bf.Favoured(1.5), 8, outcomes=4).checked == 495
    assert not bf.verify_optimality(bf.Dirichlet(1, 1, 3), 3, outcomes=3).optimal
    with pytest.raises(bf.InputError, match=r"1,705,904,746 tallies"):
        bf.verify_optimality(bf.AlmostFair(), 100, outcomes=6)
