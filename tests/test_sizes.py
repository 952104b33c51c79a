"""Requests that pass each limit on its own, and together would exhaust the memory."""

import pytest

import bayesfoa as bf


def test_the_tallies_one_trial_on_count_towards_a_verification():
    with pytest.raises(bf.InputError, match="500,500 tallies of 1,000 outcomes"):
        bf.verify_optimality("uniform", 1, outcomes=1000)
    assert bf.verify_optimality("uniform", 0, outcomes=1000).optimal


def test_parts_times_outcomes_are_limited():
    prior = sum(bf.Favoured(1 + i / 100) for i in range(1, 201))
    with pytest.raises(bf.InputError, match="limit of 10,000 parts"):
        bf.decide([50] * 1000, 990, prior=prior)
    assert prior.update([50] * 6).p_correct == pytest.approx(1 / 6)
