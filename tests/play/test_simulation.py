import math
import pickle

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.numerics.sampling import RunningMean


def agrees(estimate, expected):
    return abs(estimate.value - expected) < 4 * estimate.error


def test_the_hit_rate_agrees_with_the_accuracy_function():
    assert agrees(
        bf.simulate(1.9, device=0.45, rounds=200, runs=3000).hit_rate,
        bf.accuracy(np.arange(200), 0.45).mean(),
    )
    die = bf.simulate(2.5, device=[0.5, 0.3, 0.2], watch=10, rounds=1, runs=40_000)
    assert agrees(die.hit_rate, 0.435658148)


def test_one_round_against_the_binomial():
    # After 10 trials a flat prior stakes on whichever side leads, and never at 5-5.
    found = bf.simulate(
        2, device={"a": 0.6, "b": 0.4}, prior="uniform", watch=10, rounds=1, runs=30_000
    )
    counts = np.arange(11)
    chances, stakes = stats.binom.pmf(counts, 10, 0.6), (2 * counts - 10) / 12
    assert agrees(found.p_bet, 1 - chances[5])
    assert agrees(found.p_bet_if_fair, 1 - 252 / 1024)
    assert agrees(found.p_find_edge, chances[6:].sum())
    assert agrees(found.log_growth, chances @ (0.6 * np.log1p(stakes) + 0.4 * np.log1p(-stakes)))


def test_a_known_edge_gives_binomial_wealth():
    prior = bf.Discrete({0.6: 1}, symmetric=False)
    found = bf.simulate(2, device=0.6, prior=prior, rounds=101, runs=3000)
    wins = stats.binom.median(101, 0.6)
    assert found.wealth[2].value == pytest.approx(1.2**wins * 0.8 ** (101 - wins))
    assert found.first_bet[4].value == 1


@pytest.mark.parametrize(("game", "odds"), [("coin", 1.95), ("d4", 3.8)])
def test_the_drawdown_bound_holds_under_the_prior(game, odds):
    options = {
        "game": game,
        "prior": "spread(0.2)",
        "rounds": 300,
        "runs": 400,
        "drawdown_floor": 0.7,
    }
    assert bf.simulate(odds, drawdown_risk=0.1, **options).p_below_floor.value <= 0.1
    assert bf.simulate(odds, drawdown_risk=0.9, **options).p_below_floor.value > 0.3


def test_the_default_prior_rarely_bets_on_a_fair_wheel():
    options = {
        "game": "european-roulette",
        "device": "fair",
        "watch": 5000,
        "rounds": 1,
        "runs": 2000,
    }
    assert bf.simulate(**options).p_bet.value < 0.03
    assert bf.simulate(prior="uniform", **options).p_bet.value == 1


def test_runs_are_seeded():
    first, again, other = (bf.simulate(1.9, rounds=50, runs=50, seed=seed) for seed in (1, 1, 2))
    assert pickle.loads(pickle.dumps(first)).to_dict() == again.to_dict()
    assert first.hit_rate != other.hit_rate


def test_a_running_mean_equals_the_whole():
    values, running = np.random.default_rng(0).normal(5, 2, 1000), RunningMean()
    for batch in np.split(values, [1, 400, 400]):
        running.add(batch)
    assert running.estimate == pytest.approx((values.mean(), values.std(ddof=1) / math.sqrt(1000)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"device": 1.5}, "theta"),
        ({"device": 0.5, "game": "d6"}, "for 6 outcomes"),
        ({"runs": 0}, "runs"),
        ({"runs": 10**6, "rounds": 10**6}, "limit"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(bf.InputError, match=message):
        bf.simulate(2, **options)


def test_any_staked_wager_with_a_real_edge_counts_as_found():
    """Kelly stakes on a face if it returns more than the reserve, which is at most 1."""
    device = [0.19] + [0.162] * 5
    found = bf.simulate(5.7, device=device, prior="uniform", watch=300, rounds=1, runs=4000)
    staked = 0
    for counts in np.random.default_rng(1).multinomial(300, device, 4000):
        chances, reserve = (counts + 1) / 306, 1
        for size, face in enumerate(np.argsort(-chances)[:5], 1):
            if chances[face] * 5.7 <= reserve:
                break
            staked += face == 0
            reserve = (1 - np.sort(chances)[-size:].sum()) / (1 - size / 5.7)
    assert found.p_find_edge.value == pytest.approx(staked / 4000, abs=0.03)


@pytest.mark.parametrize("table", [{"table_max": 150}, {"table_min": 20}, {"chip": 25}])
def test_play_at_a_table_does_not_depend_on_the_size_of_a_chunk(table, monkeypatch):
    tosses = np.where(np.random.default_rng(0).random(150) < 0.62, "H", "T").tolist()
    options = {"odds": 2, "prior": "beta(20)", "bankroll": 500, **table}

    def growths():
        simulated = bf.simulate(device=0.62, rounds=60, runs=1, seed=3, **options)
        return bf.backtest(tosses, **options).log_growth, simulated.log_growth.value

    in_one_chunk = growths()
    assert all(in_one_chunk)
    monkeypatch.setattr("bayesfoa.play.player._ELEMENTS_AT_ONCE", 50)
    assert growths() == pytest.approx(in_one_chunk, abs=1e-9)
