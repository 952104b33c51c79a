"""Whole-chip stakes on wagers that exclude one another are exact; and any table is thread-safe."""

import itertools
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.staking import chips, exclusive, proof
from bayesfoa.staking.limits import Limits

AVERSION = np.log(0.1) / np.log(0.7)
WHEEL = {"game": "european-roulette"}
SPINS = np.random.default_rng(0).multinomial(20_000, np.random.default_rng(0).dirichlet([60] * 37))


@pytest.fixture(autouse=True)
def no_integer_program(monkeypatch):
    monkeypatch.setattr(proof, "proved", None)


def best_growth(chances, payouts, choices, bankroll, limited):
    """Try every row of amounts. The last chance is that of the outcome on which all lose."""
    totals = choices.sum(axis=1, keepdims=True)
    wealth = 1 + (np.pad(choices * payouts, ((0, 0), (0, 1))) - totals) / bankroll
    wealth = wealth[(totals[:, 0] <= bankroll) & (wealth.min(axis=1) > 1e-9)]
    if limited:
        wealth = wealth[wealth**-AVERSION @ chances <= 1]
    return (np.log(wealth) @ chances).max()


@pytest.mark.parametrize("seed", range(150))
def test_against_brute_force_with_no_head_start(seed, monkeypatch):
    monkeypatch.setattr(chips, "in_chips", lambda offer, terms, chances, ideal, *_: 0 * ideal)
    rng = np.random.default_rng(seed)
    counts = rng.integers(20, 200, 5)
    chances = (counts + 1) / (counts.sum() + 5)
    payouts = rng.uniform(0.9, 1.35, 4) / chances[:4]
    bankroll, least, most = (
        rng.choice([15, 40, 90, 200]),
        rng.choice([1, 2, 3, 6]),
        rng.choice([7, 15]),
    )
    limit = {"drawdown_floor": 0.7, "drawdown_risk": 0.1} if seed % 3 == 0 else {}
    table = {"bankroll": bankroll, "chip": 1, "table_min": least, "table_max": most, **limit}
    decision = bf.decide(counts, dict(enumerate(payouts, 1)), prior="uniform", outcomes=5, **table)
    choices = np.array([*itertools.product([0, *range(least, most + 1)], repeat=4)])
    assert decision.growth == pytest.approx(
        best_growth(chances, payouts, choices, bankroll, limit), rel=1e-10
    )
    assert decision.proved


@pytest.mark.parametrize("bankroll", [3000, 40_000, 1_000_000])
def test_a_large_bankroll_against_every_stake_near_the_ideal(bankroll):
    counts, payouts = np.array([300, 260, 90, 350]), np.array([3.9, 4.1, 10.7])
    offer = {
        "odds": dict(enumerate(payouts, 1)),
        "prior": "uniform",
        "outcomes": 4,
        "bankroll": bankroll,
    }
    ideal, decision = bf.decide(counts, **offer), bf.decide(counts, **offer, chip=1)
    near = [range(round(one.amount) - 12, round(one.amount) + 13) for one in ideal.wagers]
    best = best_growth(
        (counts + 1) / 1004, payouts, np.array([*itertools.product(*near)]), bankroll, False
    )
    assert decision.growth == pytest.approx(best, rel=1e-12)


@pytest.mark.parametrize(
    "table",
    [
        {"bankroll": 500, "chip": 1, "table_min": 2},
        {"bankroll": 1000, "chip": 0.01, "table_min": 5},
        {"bankroll": 500, "table_min": 2},
        {"bankroll": 2000, "chip": 1, "table_min": 2, "drawdown_floor": 0.7, "drawdown_risk": 0.1},
    ],
)
def test_the_pockets_of_a_biased_wheel_are_proved(table):
    decision = bf.decide(SPINS, **WHEEL, **table)
    assert decision.proved
    assert min(one.amount for one in decision.wagers if one.amount) >= table["table_min"]


def test_threads_get_the_same_stakes_and_lose_no_output():
    script = """
from concurrent.futures import ThreadPoolExecutor
import os
import bayesfoa as bf

def stakes(turn):
    shooter = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
    os.write(1, b"line\\n")
    return str(bf.decide(shooter, game="craps", bankroll=500, chip=1, table_min=5).stakes)

with ThreadPoolExecutor(4) as threads:
    print(len({*threads.map(stakes, range(16)), stakes(0)}))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "line\n" * 17 + "1\n", done.stderr


def test_a_payout_that_is_not_whole_chips_is_said_and_may_spoil_the_wager():
    shooter = [3000, 6000, 9000, 12_000, 16_200, 17_500, 15_000, 12_000, 9000, 6000, 3000]
    table = {"game": "craps", "wagers": "place-6", "bankroll": 5000}
    five = bf.decide(shooter, **table, chip=1, table_max=5)
    assert five.best.amount == 5
    assert "would win 5.83, and a house that pays whole chips gives 5" in five.warnings[0]
    assert bf.screen([five.tally], **table, chip=1, table_max=5)["doubtful"].all()
    six, seven = (bf.decide(shooter, **table, chip=1, table_max=most) for most in (6, 7))
    assert not any("would win" in str(doubt) for doubt in six.doubts)
    assert not seven.warnings
    assert "would win 8.17" in seven.to_dict()["notes"][-1]


def test_a_tipping_point_that_would_take_minutes_is_left_out():
    tables = {f"w{i}": {i: 95, i % 101 + 1: "push"} for i in range(1, 102)}
    offer = {"odds": tables, "outcomes": 101, "min_confidence": 0.6}
    assert bf.decide([100] * 101, **offer).to_dict()["tipping_point"] is None
    with pytest.raises(bf.InputError, match="limited to 100 pay tables"):
        bf.tipping_point([100] * 101, **offer)


def problem_of(chances, payouts, bankroll, least=1, fraction=1.0, aversion=None):
    """In chips of 1, with no head start. The last chance is that of the outcome where all lose."""
    size = len(payouts)
    chip = np.full((1, size), 1 / bankroll)
    profits = np.eye(size, size + 1) * np.array(payouts)[:, None] - 1
    ends = least * chip, bankroll * chip, chip, chip[:, 0], np.ones(1)
    limits = Limits(profits[None], np.array([chances]), *ends, fraction, aversion)
    return exclusive._ChipSearch(limits, np.zeros(size), np.zeros((1, size)))


@pytest.mark.parametrize(("fraction", "risk_price"), [(1, 0), (0.5, 0), (1, 0.3), (0.5, 0.3)])
def test_the_most_curvature_is_that_of_losing_every_stake(fraction, risk_price):
    problem = problem_of([0.4, 0.3, 0.3], [3, 4], 200, fraction=fraction, aversion=AVERSION)
    problem.risk_price = risk_price

    def worth(total):
        return mp.log(1 - total / 200 / fraction) - risk_price * (1 - total / 200) ** -AVERSION

    totals = [0.0, 30.0, 90.0]
    expected = [-float(mp.diff(worth, total, 2)) for total in totals]
    assert problem._most_curvature(np.array(totals)) == pytest.approx(expected, rel=1e-9)


def test_a_peak_between_the_ends_of_a_range_of_totals_is_never_passed_over(monkeypatch):
    # A bound that bends as fast as any can, and beats the best so far at one total alone.
    problem = problem_of([0.4, 0.3, 0.3], [3, 4], 1000)
    monkeypatch.setattr(problem, "_range_of_totals", lambda: (np.zeros(1), np.array([900.0])))
    monkeypatch.setattr(problem, "_prices", np.ones_like)
    for peak in range(0, 900, 7):

        def bounds(totals, _, peak=peak):
            ratio = (1000 - totals[:, 0]) / (1000 - peak)
            return 1e-8 + np.log(ratio) + 1 - ratio

        monkeypatch.setattr(problem, "_bounds", bounds)
        assert problem.promising_totals()[0].tolist() == [peak]


@pytest.mark.parametrize(
    ("percents", "payouts", "bankroll", "least"),
    [
        ([44, 19, 37], [3.1, 7.5], 200, 1),
        ([38, 28, 34], [3.5, 3.8], 500, 5),
        ([34, 30, 36], [3.5, 4.4], 200, 20),
    ],
)
def test_a_best_total_that_lies_within_a_range(percents, payouts, bankroll, least, monkeypatch):
    monkeypatch.setattr(chips, "in_chips", lambda offer, terms, chances, ideal, *_: 0 * ideal)
    counts = 10 * np.array(percents) - 1
    table = {"bankroll": bankroll, "chip": 1, "table_min": least}
    decision = bf.decide(counts, dict(enumerate(payouts, 1)), prior="uniform", outcomes=3, **table)
    choices = np.array([*itertools.product([0, *range(least, bankroll // 2)], repeat=2)])
    best = best_growth((counts + 1) / 1000, np.array(payouts), choices, bankroll, False)
    assert decision.growth == pytest.approx(best, rel=1e-10)
