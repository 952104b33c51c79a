"""Backtests use the search with no proof behind it, and tipping points only ask for a verdict."""

import itertools
import math

import mpmath as mp
import pytest

import bayesfoa as bf

CHANCES = (0.5, 0.32, 0.18)  # at odds of 3 on the first two, Kelly stakes 0.32 and 0.14


def growth(first, second):
    cash = 1 - first - second
    wealth = (cash + 3 * first, cash + 3 * second, cash)
    return sum(p * mp.log(x) for p, x in zip(CHANCES, wealth, strict=True))


def first_total(**table):
    prior = bf.Discrete({CHANCES: 1}, symmetric=False)
    replay = bf.backtest([1, 2, 3], {1: 3, 2: 3}, prior=prior, outcomes=3, bankroll=100, **table)
    return replay.total_stakes[0]


def test_raising_one_stake_to_the_minimum_moves_the_other():
    first = mp.findroot(lambda x: mp.diff(growth, (x, 0.145), (1, 0)), (0.32, 0.33))
    assert first_total(table_min=14.5) == pytest.approx(float(first) + 0.145, abs=1e-9)


def test_the_search_goes_beyond_rounding_to_the_best_chips():
    accepted = [0, *range(20, 50)]
    best = max(itertools.product(accepted, repeat=2), key=lambda x: growth(x[0] / 100, x[1] / 100))
    assert first_total(table_min=20, chip=1) == pytest.approx(sum(best) / 100)


def test_the_verdict_flips_where_the_minimum_stake_stops_growing():
    # A tenth of the bankroll at evens needs p log 1.1 + (1 - p) log 0.9 > 0.
    needed = math.log(0.9) / math.log(0.9 / 1.1)
    point = bf.tipping_point([60, 40], 2, bankroll=1000, table_min=100)
    assert (60 + point.concentration) / (100 + 2 * point.concentration) == pytest.approx(needed)


@pytest.mark.parametrize(("edge", "bet"), [(1e-14, False), (1e-11, True)])
def test_an_edge_of_rounding_error_is_no_bet_in_a_verdict_alone(edge, bet):
    point = bf.tipping_point([5, 5], {1: 2 * (1 + edge)}, prior="fair", outcomes=2)
    assert point.bet_below_p_fair == bet


@pytest.mark.parametrize(("others", "withheld"), [(1.55, False), (1.6, True)])
def test_overlapping_wagers_are_a_sure_win_only_by_what_covering_them_all_gains(others, withheld):
    # A return of 1 on each pair pays 2 whatever comes up: a gain of 8.3%, or of 10.8%.
    odds = {(1, 2): 1.8, (2, 3): others, (1, 3): others}
    decision = bf.decide([30, 30, 30], odds)
    assert (decision.withheld, decision.bet) == (withheld, not withheld)
