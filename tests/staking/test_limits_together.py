"""Options that each work alone, given together."""

import math

import numpy as np
import pytest

import bayesfoa as bf
from tests import oracle
from tests.staking.helpers import LIMIT, known


def amounts(decision):
    return [wager.amount for wager in decision.wagers]


@pytest.mark.parametrize("fraction", [0.25, 0.5])
def test_a_drawdown_limit_does_not_undo_a_kelly_fraction_on_an_arbitrage(fraction):
    chances, aversion = np.array([0.9, 0.1]), math.log(0.01, 0.9)

    def risk(stakes):
        return chances @ (1 - stakes.sum() + 2.1 * stakes) ** -aversion

    # Full Kelly stakes everything, in proportion to the chances. The fraction alone is too risky.
    assert risk(fraction * chances) > 1
    decision = known(chances, 2.1, kelly_fraction=fraction, drawdown_floor=0.9, drawdown_risk=0.01)
    assert decision.total_stake == pytest.approx(fraction, abs=1e-12)
    assert risk(np.array([*decision.stakes.values()])) <= 1


@pytest.mark.parametrize(("table_max", "amount"), [(150, 100), (60, 60)])
def test_the_maximum_applies_to_the_stake_after_the_kelly_fraction(table_max, amount):
    # Full Kelly is 2p - 1 of the bankroll, or 200.
    decision = known([0.6, 0.4], 2, bankroll=1000, kelly_fraction=0.5, table_max=table_max)
    assert amounts(decision) == pytest.approx([amount, 0])


def test_a_drawdown_limit_at_fair_odds_does_not_back_both_sides():
    # With an aversion of 2, 0.6 / (1 + x)^2 + 0.4 / (1 - x)^2 = 1 is x^3 - 3x + 0.4 = 0.
    root = sorted(np.roots([1, 0, -3, 0.4]))[1]
    decision = known([0.6, 0.4], 2, drawdown_floor=0.5, drawdown_risk=0.25)
    assert decision.stakes[1] == pytest.approx(root, abs=1e-9)
    assert decision.stakes[2] == 0


def test_a_broad_wager_is_staked_when_its_better_priced_parts_are_too_doubtful():
    assert oracle.beta_sf(281, 723, 1 / 3.9) < 0.97 < oracle.beta_sf(562, 442, 1 / 1.9)
    odds = {1: 3.9, 2: 3.9, (1, 2): 1.9}
    decision = bf.decide([280, 280, 220, 220], odds, prior="uniform", min_confidence=0.97)
    kelly = (562 / 1004 * 1.9 - 1) / 0.9
    assert list(decision.stakes.values()) == pytest.approx([0, 0, kelly], abs=1e-10)
    assert decision.best.wager == "1+2"  # though the parts have the larger edge


def test_min_confidence_drops_a_hedge_and_restakes_the_rest():
    # The second wager returns 0.32 * 3 < 1, but that beats the first one's reserve of 0.75.
    chances, odds = [0.5, 0.32, 0.18], {1: 3, 2: 3}
    assert list(known(chances, odds).stakes.values()) == pytest.approx([0.32, 0.14])
    assert list(known(chances, odds, min_confidence=0.5).stakes.values()) == pytest.approx(
        [0.25, 0]
    )


def test_min_confidence_is_judged_for_each_device_of_a_screen():
    assert oracle.beta_sf(7, 5, 1 / 1.95) < 0.9 < oracle.beta_sf(601, 401, 1 / 1.95)
    devices = {"thin": [6, 4], "ample": [600, 400]}
    ranked = bf.screen(devices, 1.95, prior="uniform", min_confidence=0.9)
    assert ranked["verdict"].to_dict() == {"ample": "bet", "thin": "no bet"}


def test_a_cautious_bettor_goes_past_the_fraction_for_one_minimum_stake_only():
    # Quarter Kelly is 50, and growth stays positive up to 389.
    decision = known([0.6, 0.4], 2, bankroll=1000, kelly_fraction=0.25, table_min=120)
    assert amounts(decision) == pytest.approx([120, 0])


def test_chips_do_not_round_a_cautious_total_up():
    # Half Kelly is 100, which is much nearer to three chips than to two.
    decision = known([0.6, 0.4], 2, bankroll=1000, kelly_fraction=0.5, chip=35)
    assert amounts(decision) == [70, 0]


def test_chips_do_not_round_up_past_the_drawdown_limit():
    # The limit allows 20.5, and three chips are 21.
    assert amounts(known([0.55, 0.45], 1.95, bankroll=1000, chip=7, **LIMIT)) == [14, 0]


@pytest.mark.parametrize(("table_min", "amount"), [(19, 27), (28, 36)])
def test_a_minimum_is_rounded_up_to_whole_sets_of_a_called_wagers_chips(table_min, amount):
    covered = {22, 18, 29, 7, 28, 12, 35, 3, 26, 0, 32, 15, 19, 4, 21, 2, 25}
    chances = [0.6 / 17 if pocket in covered else 0.4 / 20 for pocket in range(37)]
    # Voisins takes 9 chips. Kelly's share is near 0.24, so one set fewer would grow faster.
    table = {"bankroll": (amount - 9) / 0.27, "table_min": table_min, "chip": 1}
    decision = known(chances, game="european-roulette", wagers="voisins", **table)
    assert amounts(decision) == [amount]


@pytest.mark.parametrize(
    ("table", "amount"),
    [
        ({"table_min": 40, "table_max": 40}, 40),
        ({"table_min": 2.1, "table_max": 2.1, "chip": 0.3}, 2.1),  # 2.1 / 0.3 > 7 in floats
    ],
)
def test_a_table_may_allow_just_one_amount(table, amount):
    assert amounts(known([0.6, 0.4], 2, bankroll=1000, **table)) == pytest.approx([amount, 0])


@pytest.mark.parametrize("option", ["table_min", "table_max", "chip"])
def test_every_amount_needs_a_bankroll(option):
    with pytest.raises(bf.InputError, match="bankroll"):
        known([0.6, 0.4], 2, **{option: 5})


def test_only_a_minimum_that_raises_the_total_is_warned_of():
    def extra_warnings(chances, odds, expected, **table):
        decision = known(chances, odds, bankroll=1000, **table)
        assert amounts(decision) == pytest.approx(expected)
        return len(decision.warnings) - len(known(chances, odds).warnings)

    # Kelly's amount is 200.
    assert extra_warnings([0.6, 0.4], {1: 2}, [210], table_min=210) == 1
    assert extra_warnings([0.6, 0.4], {1: 2}, [210], chip=70) == 0
    # Half Kelly is 160 and 70, so the minimum only moves 10 from one wager to the other.
    table = {"kelly_fraction": 0.5, "table_min": 80, "chip": 10}
    assert extra_warnings([0.5, 0.32, 0.18], {1: 3, 2: 3}, [150, 80], **table) == 0


@pytest.mark.parametrize(("table_max", "expected"), [(None, [0, 0, 200]), (150, [50, 50, 150])])
def test_stakes_that_pay_alike_take_the_smallest_total_under_the_maximum(table_max, expected):
    # One unit on the last wager pays as one on each of the others. Kelly wants 200 of it.
    odds = {"a": {1: 2, "3+4": "push"}, "b": {3: 2, "1+2": "push"}, "both": {"1+3": 2}}
    decision = known([0.3, 0.2, 0.3, 0.2], odds, bankroll=1000, table_max=table_max)
    assert amounts(decision) == pytest.approx(expected, abs=1e-6)
