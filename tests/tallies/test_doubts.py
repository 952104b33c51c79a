"""Tallies that would make a confident wrong bet if taken at face value."""

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

WHEEL = {"game": "european-roulette"}
HOT = {17: 9, 23: 8, 5: 7, 32: 7}


@pytest.mark.parametrize(
    ("tally", "odds", "options", "sign"),
    [
        (dict.fromkeys(range(37), 0) | HOT, 36, WHEEL, "and 29 more never came up"),
        ([0, 0, 0, 0, 0, 30], 5.7, {"game": "d6"}, "never came up"),
        ({"odd": 560, "even": 440}, 2, {}, "because of the zeros"),
        ({"low": 560, "high": 440, "zero": 30}, 2, {}, "because of the zeros"),
        ([3000] * 17 + [3700] + [3000] * 19, 36, {}, "numbered from 1"),
        (pd.Series([1000] * 5 + [1200]), 5.7, {}, "numbered from 0"),
    ],
)
def test_the_bet_carries_a_warning(tally, odds, options, sign):
    decision = bf.decide(tally, odds, **options)
    assert sign in " ".join(decision.warnings)
    assert "READ THE WARNING" in str(decision)


@pytest.mark.parametrize("spins", [5, 50, 150, 400])
def test_short_tallies_of_a_fair_wheel_are_not_doubted(spins):
    counts = np.random.default_rng(0).multinomial(spins, [1 / 37] * 37, 2000)
    ranked = bf.screen(pd.DataFrame(counts), **WHEEL)
    assert not ranked["doubtful"][ranked["verdict"] == "no bet"].any()
    on_stakes = ("may just be the luckiest", "luck could well", "To stake less", "The like goes")
    assert all(any(words in one for words in on_stakes) for one in ranked.attrs["warnings"])


def test_outcomes_without_a_count_are_noted():
    assert bf.Tally({"heads": 3}, game="coin").notes == (
        "No count is given for 'tails'; taken as 0.",
    )
    assert not bf.Tally({"heads": 3, "tails": 0}, game="coin").notes
    assert not bf.Tally.from_sequence("HHH", game="coin").notes


@pytest.mark.parametrize("labels", [("R", "B"), ("R", "B", "G"), ("Rouge", "Noir")])
def test_colours_under_other_names_are_not_a_coin(labels):
    with pytest.raises(bf.InputError, match="do not share a wheel equally"):
        bf.decide(dict.fromkeys(labels, 100), 2)


def test_a_wheel_takes_colours_by_their_initials():
    short = bf.decide({"R": 560, "B": 440, "G": 27}, **WHEEL)
    spelled = bf.decide({"red": 560, "black": 440, "green": 27}, **WHEEL)
    assert list(short.stakes.values()) == list(spelled.stakes.values())


def test_outcomes_may_be_labels_or_a_number_everywhere():
    assert bf.decide({1: 5, 2: 5}, 2.9, outcomes=3).tally.outcomes == ("1", "2", "3")
    assert bf.simulate(5.7, outcomes=6, rounds=2, runs=2).tally.outcomes == tuple("123456")
    assert bf.verify_optimality("uniform", 2, outcomes=["a", "b", "c"]).checked == 10
    assert bf.verify_optimality("uniform", 1, game="d6").checked == 7
    ranked = bf.screen([{"a": 0, "b": 0}], 2.9, outcomes=["a", "b", "c"])
    assert ranked["probability"].tolist() == pytest.approx([1 / 3])


@pytest.mark.parametrize("options", [{}, {"outcomes": ["0", "1", "2", "3", "4", "5"]}])
def test_a_die_may_be_numbered_from_zero_once_that_is_declared(options):
    decision = bf.decide(dict.fromkeys(range(5), 100) | {5: 200}, 5.7, **options)
    assert any("one out" in warning for warning in decision.warnings) == (not options)
