import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import bayesfoa as bf
from tests.staking.helpers import LIMIT, known

# The exponent of Busseti, Ryu and Boyd (2016): log risk / log floor.
AVERSION = math.log(0.1) / math.log(0.7)
HOT_WHEEL = [0.04, 0.035] + [0.925 / 35] * 35


def wealth(stakes, odds, size):
    """Wealth on each outcome, for odds keyed by tuples of outcomes numbered from 1."""
    paid = [
        sum(s * d for s, (wins, d) in zip(stakes, odds.items(), strict=True) if i in wins)
        for i in range(1, size + 1)
    ]
    return 1 - sum(stakes) + np.array(paid, float)


@st.composite
def offers(draw, overlapping):
    size = draw(st.integers(3, 6) if overlapping else st.integers(2, 6))
    weights = np.array(draw(st.lists(st.integers(1, 30), min_size=size, max_size=size)))
    probabilities = weights / weights.sum()
    sets = st.frozensets(st.integers(1, size), min_size=1, max_size=size - 1 if overlapping else 1)
    wagers = [
        tuple(sorted(wins)) for wins in draw(st.lists(sets, min_size=1, max_size=6, unique=True))
    ]
    prices = [
        draw(st.floats(0.7, 1.3)) / probabilities[np.array(wins) - 1].sum() for wins in wagers
    ]
    return probabilities, {wins: max(d, 1.01) for wins, d in zip(wagers, prices, strict=True)}


@given(
    offers(overlapping=False) | offers(overlapping=True), st.sampled_from([1, 0.03]), st.booleans()
)
def test_no_feasible_stake_beats_the_one_chosen(offer, cap, limited):
    probabilities, odds = offer
    options = (LIMIT if limited else {}) | ({"bankroll": 1, "table_max": cap} if cap < 1 else {})
    decision = known(probabilities, odds, **options)
    chosen = np.array(list(decision.stakes.values()))

    def growth(stakes):
        return probabilities @ np.log(np.maximum(wealth(stakes, odds, len(probabilities)), 1e-300))

    def feasible(stakes, slack=0):
        after = wealth(stakes, odds, len(probabilities))
        if stakes.min() < 0 or stakes.max() > cap or stakes.sum() > 1:
            return False
        return not limited or probabilities @ np.maximum(after, 1e-9) ** -AVERSION <= 1 + slack

    assert feasible(chosen, slack=1e-12)
    assert decision.growth == pytest.approx(growth(chosen), abs=1e-12)
    # The problem is concave, so a better stake would show in some direction close by.
    rng = np.random.default_rng(0)
    steps = rng.normal(size=(200, len(odds))) * (rng.random((200, len(odds))) < 0.5)
    rivals = np.clip(chosen + steps * 10 ** rng.uniform(-5, -1, (200, 1)), 0, cap)
    assert all(growth(rival) <= decision.growth + 1e-10 for rival in rivals if feasible(rival))


@given(st.lists(st.tuples(st.integers(0, 1000), st.floats(1.01, 100)), min_size=2, max_size=12))
def test_stakes_never_sum_above_one(rows):
    counts, odds = zip(*rows, strict=True)
    stakes = bf.decide(
        counts, dict(enumerate(odds, 1)), prior="jeffreys", outcomes=len(counts)
    ).stakes.values()
    assert min(stakes) >= 0
    assert sum(stakes) <= 1


def test_reference_values():
    stakes = list(known(HOT_WHEEL, 36).stakes.values())
    # Kelly's closed form, p - reserve / 36, with a reserve of 0.925 / (1 - 2/36).
    assert stakes == pytest.approx([0.012794117647, 0.007794117647] + [0] * 35, abs=1e-12)
    # By mpmath: the positive root of 0.55 (1 + 0.95 x)^-AVERSION + 0.45 (1 - x)^-AVERSION = 1.
    assert known([0.55, 0.45], 1.95, **LIMIT).stakes[1] == pytest.approx(0.020522465, abs=1e-9)


def test_the_drawdown_limit_on_several_wagers_matches_another_solver():
    probabilities, odds = (
        np.array([0.22, 0.19, 0.17, 0.14, 0.14, 0.14]),
        {(i,): 5.7 for i in (1, 2, 3)},
    )
    found = optimize.minimize(
        lambda x: -1e3 * probabilities @ np.log(wealth(x, odds, 6)),
        [0.01, 0.005, 0.001],
        method="SLSQP",
        bounds=[(0, 0.2)] * 3,
        constraints={
            "type": "ineq",
            "fun": lambda x: 1e3 * (1 - probabilities @ wealth(x, odds, 6) ** -AVERSION),
        },
        tol=1e-12,
    )
    assert list(known(probabilities, odds, **LIMIT).stakes.values()) == pytest.approx(
        found.x, abs=1e-6
    )


def test_fair_odds_take_the_smallest_total_stake():
    # At fair odds, Kelly's smallest stakes are each chance less the least one.
    assert list(known([0.6, 0.4], 2).stakes.values()) == pytest.approx([0.2, 0])
    assert list(known([0.5, 0.3, 0.2], 3).stakes.values()) == pytest.approx([0.3, 0.1, 0])
    overlapping = known([0.5, 0.3, 0.2], {(1, 2): 1.5, (2, 3): 1.5, (1, 3): 1.5})
    assert overlapping.stakes["2+3"] == 0


@pytest.mark.parametrize("size", [2, 3, 6, 7, 37, 49, 1000])
def test_an_edge_of_rounding_error_is_no_bet(size):
    assert not bf.decide([11] * size, size).bet


def test_the_whole_layout_gives_the_growth_of_straight_up_wagers():
    straight = known(HOT_WHEEL, game="european-roulette")
    for options in ({}, {"min_confidence": 1e-9}):  # the closed form, then the general solver
        layout = known(HOT_WHEEL, game="european-roulette", wagers="all", **options)
        # 37 pockets, 6 even-money wagers, 3 dozens and 3 columns.
        assert len(layout.wagers) == 49
        assert layout.growth == pytest.approx(straight.growth, abs=1e-12)


def test_fractional_kelly_and_commission():
    # Kelly's stake is p - q / b, where the net win b is 1, or 0.8 after commission.
    assert known([0.6, 0.4], 2, kelly_fraction=0.25).stakes[1] == pytest.approx(0.05)
    charged = known([0.6, 0.4], 2, commission=0.2).best
    assert (charged.stake, charged.break_even_odds) == pytest.approx(
        (0.6 - 0.4 / 0.8, 1 + 0.4 / 0.6 / 0.8)
    )


@pytest.mark.parametrize(
    ("table", "amount"),
    [
        ({"chip": 25}, 75),
        ({"table_max": 40}, 40),
        ({"table_max": 40, "chip": 25}, 25),
        ({"table_min": 100}, 100),
        ({"table_min": 90, "chip": 25}, 100),
    ],
)
def test_table_limits(table, amount):
    # Kelly's amount is 76.32, and growth stays positive up to about twice that.
    assert known([0.55, 0.45], 1.95, bankroll=1000, **table).best.amount == pytest.approx(amount)


@pytest.mark.parametrize(
    ("table", "why"),
    [
        ({"table_min": 160}, "negative growth"),
        ({"table_min": 2000}, "more than the bankroll"),
        ({"table_min": 50, **LIMIT}, "drawdown limit"),
    ],
)
def test_a_minimum_that_is_too_high_means_no_bet(table, why):
    decision = known([0.55, 0.45], 1.95, bankroll=1000, **table)
    assert not decision.bet
    assert why in decision.reason


def test_raising_a_stake_to_the_minimum_is_pointed_out():
    assert (
        "smallest allowed stake raises"
        in known([0.55, 0.45], 1.95, bankroll=1000, table_min=100).warnings[-1]
    )


@pytest.mark.parametrize(
    ("counts", "odds", "options", "rival"),
    [
        # Rounding drops a hedge from a mix that sat on the drawdown limit.
        (
            [876, 1576, 536, 741, 706, 565],
            5.7,
            {"bankroll": 1000, "chip": 5, **LIMIT},
            [0, 40, 0, 0, 0, 0],
        ),
        ([72, 28], {1: 1.89, 2: 2.2}, {"bankroll": 50, "chip": 1, "table_min": 25}, [25, 0]),
        # No wager is worth the minimum alone, but five together are.
        (
            [501, 928, 954, 877, 853, 887],
            5.7,
            {"bankroll": 200, "table_min": 10},
            [0, 10, 10, 10, 10, 10],
        ),
        ([10**12, 0], 1.95, {"bankroll": 100, "chip": 1}, [99, 0]),
    ],
)
def test_rounding_does_as_well_as_a_plain_rival(counts, odds, options, rival):
    decision = bf.decide(counts, odds, prior="uniform", **options)
    stakes, prices = np.divide(rival, options["bankroll"]), [w.odds for w in decision.wagers]
    chances = (np.array(counts) + 1) / (sum(counts) + len(counts))
    assert decision.growth >= chances @ np.log(1 - stakes.sum() + stakes * prices) - 1e-12 > 0


@pytest.mark.parametrize(
    ("counts", "odds"),
    [
        ([0, 0, 100], {(1,): 3.6, (2,): 8.04, (1, 3): 1.1}),
        (
            [3933, 899608, 26762, 8250, 2590, 58857],
            {
                (1, 5): 2.72,
                (2, 3, 4, 6): 1.58,
                (2,): 29.37,
                (1, 3, 4, 5): 1.35,
                (1, 2, 3, 4, 6): 1.18,
            },
        ),
    ],
)
def test_nearly_all_in_on_overlapping_wagers_meets_kellys_conditions(counts, odds):
    decision = bf.decide(counts, odds, prior="uniform", outcomes=len(counts))
    weights = np.array(list(decision.posterior.mean.values())) / wealth(
        list(decision.stakes.values()), odds, len(counts)
    )
    # No asset, cash included, may return more than the portfolio, in expected ratio.
    assert (
        max(weights.sum(), *(d * weights[np.array(wins) - 1].sum() for wins, d in odds.items()))
        < 1 + 1e-7
    )


def test_a_chance_that_rounds_to_one_is_not_staked_in_full():
    prior = "discrete(0:1, 0.5:1, 1:1)"
    assert 0 < bf.decide([100, 0], 1.95, prior=prior).growth < math.log(1.95)
    stake = bf.decide([60, 0], 1.95, prior=prior, **LIMIT).total_stake
    # After 60 heads the fair atom has a weight of 2^-60, so tails has 2^-61.
    risk = (1 + 0.95 * stake) ** -AVERSION + 2**-61 * (1 - stake) ** -AVERSION
    assert risk == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("counts", "odds", "floor"),
    [
        ([43518, 35549, 20933], {(1, 2): 1.26, (1, 3): 1.53, (3,): 4.87}, 0.9),
        ([0, 2, 8, 0], {(4,): 952.03, (2, 3, 4): 1.21}, 0.9),
        ([3283, 3888, 2829], {(1, 3): 1.6, (2,): 2.79, (3,): 3.77}, 0.99),
    ],
)
def test_no_nearby_stake_within_a_tight_drawdown_limit_grows_faster(counts, odds, floor):
    decision = bf.decide(
        counts,
        odds,
        prior="uniform",
        outcomes=len(counts),
        drawdown_floor=floor,
        drawdown_risk=0.01,
    )
    chances, aversion = (np.array(counts) + 1) / (sum(counts) + len(counts)), math.log(0.01, floor)
    chosen = np.array(list(decision.stakes.values()))
    assert chances @ wealth(chosen, odds, len(counts)) ** -aversion <= 1 + 1e-12
    nudges = np.random.default_rng(0).normal(1, 1e-3, (500, len(chosen)))
    ratios = np.array([wealth(one, odds, len(counts)) for one in chosen * nudges if one.sum() < 1])
    safe = ratios[ratios**-aversion @ chances <= 1]
    assert (np.log(safe) @ chances).max() <= decision.growth * (1 + 1e-9)
