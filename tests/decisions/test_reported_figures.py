"""The numbers and flags beside a verdict, against closed forms."""

import math

import pytest

import bayesfoa as bf
from tests import oracle
from tests.staking.helpers import known


def test_the_break_even_price_counts_partial_losses_and_commission():
    best = known([0.4, 0.2, 0.4], {"w": {1: 2.5, 2: "half"}}, commission=0.2).best
    assert 0.4 * (best.break_even_odds - 1) * 0.8 == pytest.approx(0.2 / 2 + 0.4)


def test_the_worst_loss_allows_for_a_wager_that_wins_meanwhile():
    # On this arbitrage half Kelly stakes 0.4 and 0.1, and the smaller stake returns 0.21.
    decision = known([0.8, 0.2], 2.1, kelly_fraction=0.5)
    assert decision.worst_loss == pytest.approx(0.5 - 0.21)
    assert decision.expected_profit == pytest.approx(0.8 * 0.84 + 0.2 * 0.21 - 0.5)


@pytest.mark.parametrize(("odds", "withheld"), [(2.2, False), (2.21, True)])
def test_a_sure_win_is_withheld_just_above_a_tenth_and_then_gains_nothing(odds, withheld):
    decision = bf.decide([50, 50], odds)
    assert decision.withheld == withheld
    gain = 0 if withheld else odds / 2 - 1
    assert (decision.expected_profit, decision.growth) == pytest.approx((gain, math.log1p(gain)))


@pytest.mark.parametrize(("odds", "marginal"), [(4.2, True), (4.4, False)])
def test_a_sizeable_bet_is_marginal_if_its_edge_is_less_likely_than_not(odds, marginal):
    assert (oracle.beta_sf(2, 6, 1 / odds) < 0.5) == marginal
    decision = bf.decide([1, 5], {1: odds}, prior="uniform", outcomes=2)
    assert decision.total_stake == pytest.approx((odds / 4 - 1) / (odds - 1))
    assert decision.marginal == marginal


def test_a_ceiling_is_after_commission_and_no_less_than_fair():
    found = bf.ceiling([59, 39], 2, commission=0.25)
    assert list(found.probabilities.values()) == pytest.approx([60 / 100, 1 / 2])
    assert found.expected_value == pytest.approx(0.6 * 1.75 - 1)


def test_no_ceiling_is_claimed_for_unequal_outcomes():
    tally = bf.Tally([30, 70], slots=[1, 2])
    assert bf.compare_priors(tally, odds=1.4).ceilings == ()
    with pytest.raises(bf.InputError):
        bf.ceiling(tally)


def certain(theta):
    return bf.Discrete({theta: 1}, symmetric=False)


def test_priors_that_bet_on_different_wagers_are_not_robust():
    comparison = bf.compare_priors([5, 5], [certain(0.4), certain(0.6)], 1.9)
    assert (comparison.verdict, comparison.robust) == ("bet", False)
    assert "both priors bet, but differ on the best wager" in comparison.summary


@pytest.mark.parametrize(
    ("heads", "tails", "verdict"), [(8, 0, "bet"), (7, 0, None), (0, 4, None), (0, 5, "no bet")]
)
def test_a_comparison_has_a_verdict_only_at_95_percent_of_the_weight(heads, tails, verdict):
    odds_on_bet = 1.5**heads * 0.5**tails  # 95% is 19 to 1
    comparison = bf.compare_priors([heads, tails], [certain(0.75), "fair"], 1.9, outcomes=2)
    assert comparison.weights[0] == pytest.approx(odds_on_bet / (1 + odds_on_bet))
    assert comparison.verdict == verdict


def test_a_comparison_is_withheld_if_any_prior_would_have_staked():
    comparison = bf.compare_priors({"six": 500, "other": 2500}, ["fair", "uniform"], 1.9)
    assert [one.withheld for one in comparison.decisions] == [False, True]
    assert comparison.withheld


def test_a_screen_ranks_by_growth_and_gives_the_amount_on_the_best_wager():
    # Under the uniform prior these are chances of 0.5, 0.32 and 0.18, and of 0.6, 0.2 and 0.2.
    devices = {"hedged": [49, 31, 17], "single": [59, 19, 19]}
    ranked = bf.screen(devices, {1: 3, 2: 3}, prior="uniform", outcomes=3, bankroll=100)
    assert ranked.index.tolist() == ["single", "hedged"]
    assert ranked["total_stake"].tolist() == pytest.approx([0.4, 0.32 + 0.14])
    assert ranked["amount"].tolist() == pytest.approx([40, 32])


def test_a_screen_marks_the_devices_whose_stake_the_minimum_raised():
    # Kelly's amounts are 20 and 40.
    devices = {"raised": [59, 39], "ample": [69, 29]}
    ranked = bf.screen(devices, 2, prior="uniform", bankroll=100, table_min=25)
    assert ranked["doubtful"].to_dict() == {"ample": False, "raised": True}
    assert sum("smallest allowed stake" in one for one in ranked.attrs["warnings"]) == 1


def test_the_tipping_concentration_is_that_of_one_slot():
    # Under dirichlet(a) the first outcome has (45 + 2a) / (100 + 6a), and needs 0.4.
    point = bf.tipping_point([45, 55], {1: 2.5}, slots=[2, 4])
    assert point.concentration == pytest.approx(12.5)


def test_belief_in_a_fair_device_adds_confidence_in_generous_odds():
    # The wager is favourable for certain if the coin is fair, and has an edge either way.
    if_biased = float(oracle.beta_sf(6, 6, 1 / 2.1))
    weight = (0.9 - if_biased) / (1 - if_biased)
    bayes_factor = 2**10 / (11 * math.comb(10, 5))
    point = bf.tipping_point([5, 5], {1: 2.1}, prior="fair + uniform", min_confidence=0.9)
    assert not point.bet_below_p_fair
    assert point.log_odds_fair == pytest.approx(math.log(weight / (1 - weight) * bayes_factor))
