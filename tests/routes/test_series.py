"""A Series of numbers is counts or a log. Each case is made from a record with known counts."""

import itertools
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

DEVICES = {"coin": [0, 1], "d6": range(1, 7), "d12": range(1, 13), "d20": range(1, 21)}
DEVICES["european-roulette"] = range(37)
NAMES = [None, "tally", "roll", "spins", "result", "heads", "lancer"]


def as_counts(labels, trials, name):
    seen = Counter(trials)
    counts = [seen[label] for label in labels]
    yield pd.Series(counts, name=name)
    yield pd.Series(seen, name=name)
    for index_name in (None, "pocket", "id"):
        yield pd.Series(counts, pd.Index(labels, name=index_name), name=name)


def as_logs(trials, name):
    rows = np.arange(1, len(trials) + 1)
    yield pd.Series(trials, name=name)
    yield pd.Series(trials, 7 * rows, name=name)
    yield pd.Series(trials, pd.Index(rows, name="spin"), name=name)


@pytest.mark.parametrize("per_outcome", [25, 60])
@pytest.mark.parametrize("game", DEVICES)
def test_every_way_of_holding_a_record_gives_its_counts(game, per_outcome):
    labels = list(DEVICES[game])
    trials = np.random.default_rng(4).choice(labels, per_outcome * len(labels)).tolist()
    truth = sorted(Counter(trials).values())
    declarations = [{}, {"outcomes": labels} if game == "coin" else {"game": game}]
    for name, declared in itertools.product(NAMES, declarations):
        logs = as_logs(trials, name) if name != "tally" else ()
        for series in (*as_counts(labels, trials, name), *logs):
            assert sorted(bf.Tally(series, **declared).counts) == truth, (series, declared)


def test_two_counts_under_a_name_for_trials_are_read_and_said_to_be_counts():
    decision = bf.decide(pd.Series({0: 141, 1: 111}, name="result"), 1.95)
    assert decision.tally.by_label == {"0": 141, "1": 111}
    assert "read as counts" in str(decision)
    assert not decision.warnings


def test_the_counts_of_a_fair_d20_are_seldom_staked_on_as_rolls():
    rng, unwarned = np.random.default_rng(0), 0
    for counts in rng.multinomial(200, [0.05] * 20, 200):
        decision = bf.decide(pd.Series(counts), 19, game="d20")
        unwarned += decision.tally.trials == 20 and not decision.warnings
    assert unwarned <= 4
    assert bf.Tally(pd.Series([10] * 20), game="d20").trials == 200


def test_the_default_index_counts_by_position_unless_it_is_the_outcomes():
    assert bf.Tally(pd.Series([30, 20]), game="coin").by_label == {"heads": 30, "tails": 20}
    assert bf.Tally(pd.Series([30, 20]), outcomes=[1, 0]).by_label == {"1": 20, "0": 30}


def test_a_column_of_bits_is_a_log_and_an_array_of_them_is_doubted():
    bits = np.random.default_rng(0).permutation(np.arange(250) < 163).astype(int)
    decision = bf.decide(pd.Series(bits, name="heads"), 1.95)
    assert (decision.tally["1"], decision.verdict) == (163, "bet")
    assert "read as 250 trials" in str(decision)
    for doubted in (bf.decide(bits, 1.95), bf.compare_priors(bits, odds=1.95)):
        headline, reason = str(doubted).split("\n")[:2]
        assert headline == "NO BET: CHECK THE INPUT"
        assert "taken for the counts" in reason
        assert not doubted.withheld  # there was no stake to withhold


def test_a_short_log_of_bits_that_is_read_as_counts_is_doubted():
    bits = np.random.default_rng(0).permutation(np.arange(24) % 2)
    for series in as_logs(bits, "heads"):
        assert "may be 24 trials in order" in bf.check(series).warnings[0]


def test_a_short_column_of_rolls_with_no_game_gets_no_quiet_stake():
    rng = np.random.default_rng(0)
    columns = (pd.Series(rng.integers(1, 21, 15), name="roll") for _ in range(100))
    decisions = [bf.decide(rolls, 14) for rolls in columns]
    assert sum(one.bet and not one.warnings for one in decisions) <= 3


def test_an_asymmetric_prior_is_not_handed_to_whichever_outcome_leads():
    counts = pd.Series(["heads"] * 4 + ["tails"] * 6).value_counts()
    lopsided = bf.Beta(60, 40)
    assert "counts chose the order" in bf.decide(counts, 1.95, prior=lopsided).reason
    assert (
        bf.decide(counts, 1.95, prior=lopsided, outcomes=["heads", "tails"]).best.wager == "heads"
    )
    assert bf.decide(counts.sort_index(), 1.95, prior=lopsided).stakes["heads"] > 0
    assert bf.decide(counts, 1.95, prior="uniform").stakes["tails"] > 0


def test_a_series_named_for_counts_is_counts_however_like_a_log_it_looks():
    ones_and_twos = np.random.default_rng(0).integers(1, 3, 100)
    assert bf.Tally(pd.Series(ones_and_twos, name="frequency")).trials == ones_and_twos.sum()
    assert bf.Tally(pd.Series(ones_and_twos)).trials == 100
