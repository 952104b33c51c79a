"""A tally in batches, and a game that becomes another.

The reference values are from a recursion over single trials and a sum over whole stretches.
"""

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf


def batches(*pairs):
    return sum(bf.Tally({"heads": heads, "tails": tails}) for heads, tails in pairs)


@pytest.mark.parametrize(
    ("tally", "prior", "mean", "log_evidence", "p_changed"),
    [
        (batches(*[(30, 20)] * 20, *[(25, 25)] * 20), "changing", 0.5005774, 10.52592, 0.99057),
        (batches((2500, 2500), (3000, 2000)), "changing", 0.5987859, 93.31954, 1),
        (batches((3000, 2000), (2500, 2500)), "changing", 0.5, 93.31954, 1),
        (batches(*[(2800, 2200)] * 2), "changing", 0.5594890, 66.82197, 0.00395),
        (batches(*[(3000, 2000)] * 4), "changing(lasts=1000)", 0.5991928, 382.81408, 0.76496),
        (bf.example("same_side_over_time"), "changing", 0.5115198, 22.51204, 0.99780),
    ],
)
def test_reference_values(tally, prior, mean, log_evidence, p_changed):
    decision = bf.decide(tally, 1.95, prior=prior)
    assert decision.posterior.mean[tally.outcomes[0]] == pytest.approx(mean, abs=1e-7)
    assert decision.posterior.log_evidence == pytest.approx(log_evidence, abs=1e-5)
    assert decision.evidence.change.probability == pytest.approx(p_changed, abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_new_edge_in_batches_gets_what_its_log_gets(seed):
    tosses = np.random.default_rng(seed).random((2, 5000)) < [[0.5], [0.6]]
    log = bf.Tally.from_sequence(np.where(tosses.ravel(), "heads", "tails"))
    pieces = batches(*[(own.sum(), (~own).sum()) for own in tosses])
    for tally in (log, pieces):
        decision = bf.decide(tally, 1.95)
        assert decision.bet
        assert "very likely changed" in decision.warnings[0]
    means = [bf.Changing().update(tally).mean["heads"] for tally in (log, pieces)]
    assert means[1] == pytest.approx(means[0], abs=0.01)


def drum():
    rng = np.random.default_rng(0)
    balls = np.concatenate([rng.integers(1, 31, 500), rng.integers(1, 13, 400)])
    return pd.DataFrame({"date": pd.date_range("2020-01-01", periods=900), "ball": balls})


@pytest.mark.parametrize("prior", ["almost-fair", "changing"])
@pytest.mark.parametrize("cut", [{}, {"last": 300}, {"last": 300, "outcomes": 30}])
def test_outcomes_that_stop_coming_up_mean_another_game(prior, cut):
    decision = bf.decide(bf.read_tally(drum(), **cut), 25, prior=prior)
    assert decision.withheld
    assert "'13', '14', '15', '16' and 14 more stopped coming up" in decision.reason


def test_the_date_and_the_smaller_device_settle_it():
    since = bf.decide(drum(), 25).reason.split('since="')[1][:10]
    decision = bf.decide(bf.read_tally(drum(), since=since, outcomes=12), 11.5)
    assert 400 <= decision.tally.trials < 410
    assert not decision.warnings


def test_a_run_that_a_loaded_coin_could_well_give_is_no_new_game():
    tosses = [*(np.random.default_rng(0).random(400) < 0.9), *[True] * 40]
    assert bf.decide(bf.Tally.from_sequence(tosses), 1.95).bet
