import pickle

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf


@pytest.mark.parametrize(
    "data",
    [
        {"heads": 3, "tails": 1},
        {"tails": 1.0, "heads": np.int32(3)},
        pd.Series({"heads": 3, "tails": 1}),
        ["heads", "tails", "heads", "heads"],
        pd.Series(["heads", "tails", "HEADS", "h"]),
    ],
)
def test_every_source_gives_the_same_tally(data):
    tally = bf.Tally(data)
    assert (tally["heads"], tally["tails"], tally.trials) == (3, 1, 4)


def test_listed_counts_are_numbered_from_one_unless_declared():
    assert bf.Tally([5, 6, 7]).outcomes == ("1", "2", "3")
    assert bf.Tally(np.arange(37), game="european-roulette")[0] == 0
    assert bf.Tally([5, 6], outcomes=["a", "b"])["b"] == 6


def test_labels_are_found_however_they_are_spelled():
    tally = bf.Tally({"0": 1, "00": 2, 7: 3}, game="american-roulette")
    assert [tally[key] for key in (0, "00", "07", 7.0, 36)] == [1, 2, 3, 3, 0]
    with pytest.raises(bf.InputError, match="Unknown outcome 37"):
        tally[37]


def test_tallies_add_by_label():
    total = sum([bf.Tally({"a": 1, "b": 2}), bf.Tally({"b": 10, "a": 20})])
    assert total == bf.Tally({"a": 21, "b": 12})
    with pytest.raises(bf.InputError, match="same outcomes"):
        total + bf.Tally({"a": 1, "c": 2})


def test_a_tally_is_frozen_even_after_pickling():
    tally = pickle.loads(pickle.dumps(bf.Tally([1, 2])))
    with pytest.raises(ValueError, match="read-only"):
        tally.counts[0] = 5
    with pytest.raises(AttributeError):
        tally.trials = 5


def test_a_log_keeps_its_order_and_its_outcome_set_when_sliced():
    log = bf.Log(bf.Tally.from_sequence([3, 1, 3, 2], game="d4"))
    assert log == ["3", "1", "3", "2"]
    assert log[:2].tally.counts.tolist() == [1, 0, 1, 0]


def test_a_sequence_that_may_miss_outcomes_is_refused():
    with pytest.raises(bf.InputError, match="game="):
        bf.Tally.from_sequence([0, 5, 17, 36, 5])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([1, -2], {}, "count of '2'.*-2"),
        ([1, 2.5], {}, "whole number"),
        ([1, float("nan")], {}, "nan"),
        ([1, None], {}, "must be a number"),
        ({"a": True, "b": 1}, {}, "must be a number"),
        ([5], {}, "at least two outcomes"),
        ({}, {}, "at least two outcomes"),
        ({1: 2, "1": 3}, {}, "repeated"),
        (pd.Series([1, 2, 3], ["a", "b", "a"]), {}, "repeated"),
        ([10**12, 1], {}, "1,000,000,000,000"),
        ([10**400, 1], {}, "count"),
        ([0] * 1001, {}, "limit is 1,000"),
        ("tally.csv", {}, "read_tally"),
        (np.ones((2, 2)), {}, "mapping, a list or a Series"),
        ({7: 1}, {"game": "d6"}, "Unknown outcome '7'"),
        ([1, 2], {"game": "d6"}, "2 counts for 6 outcomes"),
        ([1, 2], {"game": "poker"}, "Unknown game"),
        ([1, 2], {"slots": [1]}, "slots for each"),
        ([1, 2], {"slots": [1, 0]}, "slots of '2'"),
        ({"red": 1, "black": 2}, {"game": "european-roulette"}, "leave out 0"),
        ({"red": 1, "odd": 2}, {"game": "european-roulette"}, "overlap"),
    ],
)
def test_bad_tallies_are_refused(data, options, message):
    with pytest.raises(bf.InputError, match=message):
        bf.Tally(data, **options)


def test_every_trial_may_be_a_success():
    assert bf.Tally({"heads": 9, "total": 9}) == bf.Tally({"heads": 9, "tails": 0})


def test_a_count_with_a_total_goes_to_its_own_declared_outcome():
    tally = bf.Tally({"tails": 30, "total": 100}, game="coin")
    assert (tally["heads"], tally["tails"]) == (70, 30)


def test_a_small_count_of_n_may_be_the_sum_of_the_others_by_chance():
    assert bf.Tally({"l": 9, "m": 10, "n": 19}).trials == 38
    assert bf.Tally({"l": 10, "m": 10, "n": 20}).trials == 20
