"""Chips and minimums against brute force, and the solver against cvxpy."""

import itertools

import cvxpy as cp
import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.staking import proof
from tests.marks import slow

LIMIT = {"drawdown_floor": 0.7, "drawdown_risk": 0.1}
AVERSION = np.log(0.1) / np.log(0.7)


def random_offer(rng, wagers):
    """Counts, and pay tables of which at least one has an edge under the uniform prior."""
    size = rng.integers(max(wagers, 2), 7)
    counts = rng.integers(20, 200, size)
    chances = (counts + 1) / (counts.sum() + size)
    wins = np.eye(size)[:wagers]
    if size > 2 and rng.random() < 0.6:
        rows = [row for row in itertools.product((0, 1), repeat=size) if 0 < sum(row) < size]
        wins = rng.choice(rows, wagers, replace=False).astype(float)
    margins = np.append(rng.uniform(1.02, 1.2), rng.uniform(0.9, 1.15, wagers - 1))
    returns = wins * np.maximum(margins / (wins @ chances), 1.01)[:, None]
    if (returns[0] == 0).sum() > 1 and rng.random() < 0.3:
        returns[0, returns[0].argmin()] = rng.choice([0.5, 1])
    odds = {f"w{i}": dict(enumerate(row, 1)) for i, row in enumerate(returns)}
    return counts, odds, chances, returns - 1


@pytest.mark.parametrize("seed", range(150))
def test_chips_reach_the_best_growth_within_every_limit(seed):
    rng = np.random.default_rng(seed)
    counts, odds, chances, profits = random_offer(rng, rng.integers(1, 5))
    bankroll, least, most = (
        rng.choice([12, 30, 70, 200]),
        rng.choice([1, 1, 2, 5]),
        rng.choice([6, 14]),
    )
    limit = LIMIT if seed % 3 == 0 else {}
    table = {"bankroll": bankroll, "chip": 1, "table_min": least, "table_max": most, **limit}
    decision = bf.decide(counts, odds, prior="uniform", outcomes=len(counts), **table)

    def sound(amounts):
        wealth = 1 + amounts @ profits / bankroll
        is_sound = (amounts.sum(axis=1) <= bankroll) & (wealth.min(axis=1) > 1e-9)
        wealth = wealth[is_sound]
        return wealth[wealth**-AVERSION @ chances <= 1 + 1e-12] if limit else wealth

    accepted = [0, *range(least, most + 1)]
    best = (
        np.log(sound(np.array([*itertools.product(accepted, repeat=len(odds))]))) @ chances
    ).max()
    amounts = np.array([[wager.amount for wager in decision.wagers]])
    assert set(amounts[0]) <= set(accepted)
    assert len(sound(amounts)) == 1
    assert np.log(sound(amounts))[0] @ chances >= best * (1 - 1e-4) - 1e-12
    assert decision.proved


@pytest.mark.parametrize("seed", range(40))
def test_a_minimum_without_chips_against_every_choice_of_wagers(seed):
    rng = np.random.default_rng(seed)
    counts, odds, chances, profits = random_offer(rng, 3)
    least, best = rng.choice([0.01, 0.04, 0.1]), 0
    stakes, placed = cp.Variable(3), cp.Parameter(3)
    bounds = [stakes >= least * placed, stakes <= placed, cp.sum(stakes) <= 1]
    problem = cp.Problem(cp.Maximize(chances @ cp.log(1 + profits.T @ stakes)), bounds)
    for placed.value in map(np.array, itertools.product((0, 1), repeat=3)):
        best = max(best, problem.solve(solver=cp.CLARABEL))
    decision = bf.decide(
        counts, odds, prior="uniform", outcomes=len(counts), bankroll=1, table_min=least
    )
    assert decision.growth == pytest.approx(best, rel=1e-4, abs=1e-7)
    assert all(wager.amount == 0 or wager.amount >= least for wager in decision.wagers)


@pytest.mark.parametrize("seed", range(40))
def test_continuous_stakes_against_cvxpy(seed):
    rng = np.random.default_rng(seed)
    counts, odds, chances, profits = random_offer(rng, rng.integers(2, 6))
    cap, limit = rng.choice([1, 0.02]), LIMIT if seed % 2 else {}
    stakes = cp.Variable(len(odds), nonneg=True)
    logs = cp.log(1 + profits.T @ stakes)
    bounds = [stakes <= cap, cp.sum(stakes) <= 1]
    bounds += [cp.log_sum_exp(np.log(chances) - AVERSION * logs) <= 0] * bool(limit)
    best = cp.Problem(cp.Maximize(chances @ logs), bounds).solve(solver=cp.CLARABEL)
    options = {"outcomes": len(counts), "bankroll": 1, "table_max": cap, **limit}
    assert bf.decide(counts, odds, prior="uniform", **options).growth == pytest.approx(
        best, abs=1e-7
    )


def test_amounts_are_exact_multiples_of_a_decimal_chip():
    assert bf.decide([600, 400], 1.95, bankroll=100, chip=0.1, table_max=0.3).best.amount == 0.3


def test_rounding_up_can_be_better():
    assert bf.decide([60, 40], 1.95, prior="beta(50)", bankroll=260, chip=10).best.amount == 20


@pytest.mark.parametrize("chip", [None, 5])
def test_more_wagers_never_lose_growth(chip):
    game = bf.load_game("european-roulette")
    counts = {pocket: 1130 if pocket in game.groups["red"] else 900 for pocket in game.outcomes}
    table = {"game": game, "bankroll": 1000, "table_min": 10, "chip": chip}
    colours, everything = (bf.decide(counts, wagers=x, **table) for x in ("colours", "all"))
    assert colours.best.amount == pytest.approx(75 if chip else 76.58, abs=0.005)
    assert everything.growth >= colours.growth * (1 - 1e-12)
    assert not everything.warnings


def test_a_called_wager_takes_whole_sets_of_chips():
    counts = dict.fromkeys(range(37), 900) | dict.fromkeys([0, 2, 3, 25, 26, 28, 29], 1300)
    decision = bf.decide(counts, game="european-roulette", wagers="voisins", bankroll=1000, chip=2)
    assert decision.bet
    assert decision.best.amount % 18 == 0


def test_a_kelly_fraction_is_a_limit_too():
    wolf, table = [3246, 3449, 2897, 2841, 3635, 3932], {"bankroll": 1000, "kelly_fraction": 0.5}
    ideal, fine, coarse = (bf.decide(wolf, 5.7, **table, chip=chip) for chip in (None, 0.01, 5))
    assert list(fine.stakes.values()) == pytest.approx(list(ideal.stakes.values()), abs=5e-5)
    assert 0 < coarse.total_stake <= ideal.total_stake


def test_a_search_that_stops_short_of_proof_says_so(monkeypatch):
    monkeypatch.setattr(proof, "_MOST_CELLS", 0)
    decision = bf.decide(
        [3246, 3449, 2897, 2841, 3635, 3932], {"6": 5.7, "5+6": 2.85}, bankroll=1000, chip=20
    )
    assert decision.bet
    assert not decision.to_dict()["proved"]
    assert "short of proof" in str(decision)
    assert "short of proof" in " ".join(decision.to_dict()["notes"])


@pytest.mark.parametrize(
    "limits", [LIMIT, {"bankroll": 1e9, "table_max": 1}, {"bankroll": 1e9, "table_max": 1, **LIMIT}]
)
def test_no_side_figure_stops_a_decision(limits):
    odds = {"1+2": 1.9, "2+3": 1.9, "1+4": 1.9, "3": 3.8}
    record = bf.decide([1255, 1522, 1051, 1172], odds, **limits).to_dict()
    assert record["verdict"] == "bet"
    if "table_max" in limits:  # so small a stake has no risk, so each edge gets the maximum
        assert [w["amount"] for w in record["wagers"]] == pytest.approx(
            [int(w["expected_value"] > 0) for w in record["wagers"]]
        )


@pytest.mark.parametrize("table", [{"chip": 1}, {"table_max": 8}, {"table_min": 5}, LIMIT])
@pytest.mark.parametrize("wagers", [None, slow(["5+6", "2+6", "6"])])
def test_a_backtest_stakes_as_decide_would_round_by_round(table, wagers):
    rolls = np.random.default_rng(3).choice(range(1, 7), 330, p=[0.13] * 3 + [0.16, 0.2, 0.25])
    odds = {name: 5.7 / len(name.split("+")) for name in wagers or "123456"}
    replay = bf.backtest(rolls, odds, game="d6", watch=270, bankroll=400, **table)
    assert replay.bets > 50
    for turn in range(270, 330):
        seen = bf.Tally.from_sequence(rolls[:turn], game="d6")
        decision = bf.decide(seen, odds, bankroll=replay.wealth[turn - 1], **table)
        advice = decision.strategy.advise(decision.posterior.belief)
        stakes = advice.stakes
        assert replay.total_stakes[turn] == pytest.approx(stakes.sum(), abs=1e-9)
        assert advice.growth(stakes)[0] >= 0.99 * decision.growth
