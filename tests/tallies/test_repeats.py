"""Repeats are found at the stated rate of false alarms, however rare an outcome is."""

import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.tallies.doubts import repeats
from bayesfoa.tallies.history import History, Times


def log(trials):
    return History.of_log(np.asarray(trials, np.int64), 2)


@pytest.mark.parametrize("rate", [0.01, 0.1, 0.5])
def test_false_overlaps_keep_to_the_stated_rate(rate, monkeypatch):
    monkeypatch.setattr(repeats, "_FALSE_OVERLAP", np.log(0.05))  # high enough to be seen
    records = np.random.default_rng(0).random((1500, 800)) < rate
    alarms = sum(len(repeats.steps_once(log(trials), 400)) < 800 for trials in records)
    assert 0 < alarms <= 0.05 * len(records)


@pytest.mark.parametrize("rate", [0.01, 0.5])
def test_false_copies_keep_to_the_stated_rate(rate, monkeypatch):
    monkeypatch.setattr(repeats, "_FALSE_COPY", np.log(0.3))
    monkeypatch.setattr(repeats, "_FEWEST_COPIED", 1)
    records = np.random.default_rng(0).random((1500, 1000)) < rate
    alarms = sum(repeats.copied_steps(log(trials)).any() for trials in records)
    assert 0 < alarms <= 0.3 * len(records)


def test_a_shared_run_with_one_rare_outcome_is_no_overlap():
    first, second = np.zeros((2, 200), int)
    first[[20, 160]] = second[[30, 150]] = 1  # the last 70 of one are the first 70 of the other
    assert len(repeats.steps_once(log([*first, *second]), 200)) == 400


def test_a_true_overlap_of_rare_outcomes_counts_once():
    trials = np.random.default_rng(1).random(3000) < 0.01
    both = np.concatenate([trials[:2000], trials[1000:]])
    assert np.array_equal(both[repeats.steps_once(log(both), 2000)], trials)


@pytest.mark.parametrize("times", [1, 2])
def test_undated_pieces_that_were_pasted_twice(times):
    days = [bf.Tally({"heads": n, "tails": 100 - n}) for n in (58, 53, 61, 52, 56, 51)]
    decision = bf.decide(sum(days * times), 1.98)
    assert decision.withheld == (times == 2)
    assert decision.bet == (times == 1)


def test_pieces_that_merely_cycle_are_no_copies():
    assert bf.decide(sum([bf.Tally([30, 20])] * 20), 1.95).bet


def test_an_overlap_is_found_when_the_later_record_is_given_first():
    trials = np.random.default_rng(1).random(300) < 0.5
    both = np.concatenate([trials[100:], trials[:200]])
    assert np.array_equal(both[repeats.steps_once(log(both), 200)], trials)


def test_the_same_trials_on_other_days_are_no_overlap():
    trials = np.tile(np.random.default_rng(1).integers(0, 2, 100), 2)
    days = np.datetime64("2024-01-01") + np.r_[0:100, 0:200:2]
    assert len(repeats.steps_once(History.of_log(trials, 2, Times(days)), 100)) == 200


def test_small_counts_could_well_recur_and_large_ones_could_not():
    # A fair die gives 1 of each face with chance 0.015, and 100 of each with chance 2.5e-7.
    assert repeats.could_recur(np.full(6, 1))
    assert not repeats.could_recur(np.full(6, 100))
