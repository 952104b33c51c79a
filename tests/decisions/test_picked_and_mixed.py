"""Trials count for one device, and a leader that was picked is not one named beforehand."""

import io

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.decisions.evidence.luck import chance_if_picked

TOPS = "top,a,b,c\noak,200,400,300\ntin,210,410,280\nclay,380,260,260"
POCKET = {"17": 44, "other": 956}


@pytest.mark.parametrize("options", [{}, {"column": ["a", "b", "c"]}])
def test_rows_that_lean_different_ways_get_no_stake(options):
    decision = bf.decide(bf.read_tally(io.StringIO(TOPS), **options), 2.9)
    assert decision.withheld
    assert "where=" in decision.reason
    assert "screen" in decision.reason
    assert bf.decide(bf.read_tally(io.StringIO(TOPS), where={"top": "oak"}), 2.9).bet


def test_rows_that_differ_but_lean_one_way_bet_with_a_warning():
    decision = bf.decide(bf.read_tally("data/trained_tossers.csv"), 1.9)
    assert decision.bet
    assert "differ by more than chance" in decision.warnings[0]


def test_rows_of_one_biased_device_are_seldom_doubted():
    rng = np.random.default_rng(0)
    totals = [sum(map(bf.Tally, rng.multinomial(300, [0.45, 0.3, 0.25], 8))) for _ in range(100)]
    decisions = [bf.decide(total, 2.9) for total in totals]
    assert all(one.bet for one in decisions)
    assert sum("added up" in " ".join(one.warnings) for one in decisions) <= 4


def test_dice_that_a_stated_column_adds_up_are_compared():
    text = "die,roll\n" + "".join(
        f"{name},{roll}\n"
        for _ in range(200)
        for name, hot in (("a", 6), ("b", 1))
        for roll in (2, 3, 4, 5, hot, hot, 6)
    )
    assert bf.decide(bf.read_tally(io.StringIO(text), column="roll", game="d6"), 5.7).withheld


def test_one_pocket_against_the_rest_is_first_asked_for_the_whole_tally():
    reason = bf.decide(POCKET, {"17": 36}).reason
    assert reason.index("whole tally") < reason.index("slots=")
    assert "shares" not in reason


def test_luck_is_given_both_ways():
    decision = bf.decide(POCKET, {"17": 36}, slots={"17": 1, "other": 36})
    hottest = np.random.default_rng(0).multinomial(1000, [1 / 37] * 37, 200_000).max(axis=1)
    assert decision.evidence.p_leader_if_picked == pytest.approx((hottest >= 44).mean(), abs=0.002)
    hot, cold = stats.binom.sf(43, 1000, 1 / 37), stats.binom.cdf(range(27), 1000, 1 / 37)
    assert decision.evidence.p_leader == pytest.approx(hot + cold[cold <= hot].max())
    assert "picked for leading" in decision.warnings[0]
    assert bf.decide([700, 300], 1.95).evidence.p_leader_if_picked is None


def test_the_best_of_many_fair_coins_is_seldom_a_plain_bet():
    heads = np.random.default_rng(0).binomial(500, 0.5, (150, 20))
    lists = [bf.screen(np.column_stack([row, 500 - row]), 1.95) for row in heads]
    plain = [((x["verdict"] == "bet") & ~x["doubtful"] & ~x["marginal"]).any() for x in lists]
    assert np.mean(plain) <= 0.08
    ranked = bf.screen([[285, 215]] + [[250, 250]] * 19, 1.95)
    assert ranked.attrs["p_best"] == pytest.approx(1 - (1 - stats.binomtest(285, 500).pvalue) ** 20)


def test_a_label_that_the_reader_made_withholds_only_at_odds_that_betray_it():
    def read(reader):
        return reader(io.StringIO("up,flicks\n600,900"), layout="successes")

    assert bf.decide(read(bf.read_tally), 1.9).best.wager == "up"
    assert bf.screen(read(bf.read_tallies), 1.9)["verdict"].tolist() == ["bet"]
    assert bf.decide(read(bf.read_tally), {"up": 5.7}).withheld


def test_a_lead_that_picking_cannot_explain_is_only_noted():
    decision = bf.decide({"17": 60, "other": 940}, {"17": 36}, slots={"17": 1, "other": 36})
    assert 37 * stats.binom.sf(59, 1000, 1 / 37) < 0.01
    assert "picked for leading" in " ".join(decision.to_dict()["notes"])
    assert "picked for leading" not in " ".join(decision.warnings)


def test_a_screen_warns_of_a_leader_that_may_have_been_picked():
    ranked = bf.screen([POCKET], {"17": 36}, slots={"17": 1, "other": 36})
    assert "picked for leading" in " ".join(ranked.attrs["warnings"])


def if_picked(hits, misses, size, rest):
    slots = {"a": size, "other": rest}
    return chance_if_picked(bf.Tally({"a": hits, "other": misses}, slots=slots))


def test_the_rest_is_never_picked_for_leading():
    slots = {"a": 10, "b": 10, "other": 1}
    assert chance_if_picked(bf.Tally({"a": 40, "b": 40, "other": 20}, slots=slots)) is None


def test_a_leader_among_very_many_has_a_try_for_each():
    expected = 1 - stats.binom.cdf(3, 5000, 1e-5) ** 100_000
    assert if_picked(4, 4996, 1, 99_999) == pytest.approx(expected, rel=1e-3)


def test_places_that_are_left_over_count_as_a_smaller_rival():
    shares = np.array([2, 2, 2, 1]) / 7
    counts = np.array([(*own, 12 - sum(own)) for own in np.ndindex(13, 13, 13) if sum(own) <= 12])
    is_hot = stats.binom.sf(counts - 1, 12, shares) <= stats.binom.sf(6, 12, shares[0])
    expected = stats.multinomial.pmf(counts[is_hot.any(axis=1)], 12, shares).sum()
    assert if_picked(7, 5, 2, 5) == pytest.approx(expected, rel=1e-9)
