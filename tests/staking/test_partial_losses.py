"""Wagers that can lose only part of the stake."""

import pytest

import bayesfoa as bf
from tests import oracle
from tests.staking.helpers import known

HALF_BACK = {"w": {1: 2, 2: "half"}}


def test_commission_leaves_the_half_back_on_zero_alone():
    red = bf.decide({}, game="french-roulette", wagers="red", prior="fair", commission=0.05).best
    assert red.expected_value == pytest.approx((18 * 0.95 - 18 - 0.5) / 37, abs=1e-15)


def test_a_half_back_wager_under_commission_is_staked_on_its_net_win_and_whole_loss():
    # Kelly's stake for a gain b and a loss a is p / a - q / b.
    decision = known([0.4, 0.6], HALF_BACK, commission=0.2)
    assert decision.total_stake == pytest.approx(0.4 / 0.5 - 0.6 / 0.8, abs=1e-12)
    assert decision.worst_loss == pytest.approx(0.05 / 2, abs=1e-12)


def test_a_half_back_wager_is_favourable_above_one_win_in_three():
    best = bf.decide([8, 12], HALF_BACK, prior="uniform").best
    assert best.p_favourable == pytest.approx(float(oracle.beta_sf(9, 13, 1 / 3)), abs=1e-12)


def test_half_back_is_neither_a_win_nor_a_push():
    decision = known([0.4, 0.3, 0.2, 0.1], {"w": {1: 2, 2: "push", 3: "half"}})
    assert (decision.best.probability, decision.p_push["w"]) == pytest.approx((0.4, 0.3))
    assert decision.expected_value_decided["w"] == pytest.approx((0.4 - 0.2 / 2 - 0.1) / 0.7)
