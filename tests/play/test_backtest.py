import math

import numpy as np
import pytest

import bayesfoa as bf
from tests import oracle

ROLLS = np.random.default_rng(3).choice(4, 150, p=[0.4, 0.25, 0.2, 0.15]) + 1


def test_a_coin_against_a_replay_in_mpmath():
    flips = (np.random.default_rng(0).random(120) < 0.35).astype(int)
    counts, path, calls = [0, 0], [1], []
    for flip in flips:
        chance = oracle.Posterior(oracle.almost_fair(2), counts).mean(0)
        side, chance = int(chance < 0.5), float(max(chance, 1 - chance))
        stake = max((chance * 1.95 - 1) / 0.95, 0)
        path.append(path[-1] * (1 + stake * 0.95 if flip == side else 1 - stake))
        calls += [(flip == side, chance)] * (stake > 0)
        counts[flip] += 1
    replay = bf.backtest(flips, 1.95, bankroll=100)
    np.testing.assert_allclose(replay.wealth, 100 * np.array(path[1:]), rtol=1e-11)
    assert replay.log_growth == pytest.approx(math.log(path[-1]))
    assert replay.drawdown == pytest.approx(1 - (path / np.maximum.accumulate(path)).min())
    assert replay.bets == len(calls) > 20
    assert (replay.hit_rate, replay.predicted_hit_rate) == pytest.approx(np.mean(calls, axis=0))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"chip": 2, "table_min": 6, "table_max": 50},
        {"drawdown_floor": 0.5, "drawdown_risk": 0.1, "min_confidence": 0.4},
    ],
)
def test_each_round_is_what_decide_would_say(options):
    counts, funds = [0] * 4, 1000
    for roll in ROLLS:
        decision = bf.decide(counts, 3.8, bankroll=funds, **options)
        funds *= 1 - decision.total_stake + 3.8 * decision.stakes[roll]
        counts[roll - 1] += 1
    assert funds != 1000
    assert bf.backtest(ROLLS, 3.8, bankroll=1000, **options).wealth[-1] == pytest.approx(
        funds, rel=1e-6
    )


def test_later_outcomes_leave_earlier_stakes_unchanged():
    changed = np.concatenate([ROLLS[:80], np.full(70, 4)])
    first, second = (
        bf.backtest(log, 3.8, prior="uniform").total_stakes for log in (ROLLS, changed)
    )
    assert first[:81].tolist() == second[:81].tolist()
    assert first[81:].tolist() != second[81:].tolist()


def test_priors_side_by_side_and_watching_first():
    replay = bf.backtest(ROLLS, 3.8, prior=["uniform", "fair"], watch=100)
    assert replay.to_frame()["bets"].tolist() == [50, 0]
    assert replay.to_dict()["priors"][1]["hit_rate"] is None
    assert replay.history().loc[100, ["total_stake", "wealth"]].tolist() == [0, 1]


def test_counts_cannot_be_replayed():
    with pytest.raises(bf.InputError, match="in order"):
        bf.backtest(bf.Tally([3, 4]), 2)
