import json
import pickle

import pytest

import bayesfoa as bf

COLOURS = {"red": 900, "black": 900, "green": 50}


def test_the_best_wager_need_not_be_the_most_frequent_outcome():
    decision = bf.decide(
        {"heads": 52, "tails": 48}, {"heads": 1.8, "tails": "+130"}, prior="beta(50)"
    )
    assert (decision.posterior.prediction, decision.best.wager) == (("heads",), "tails")
    assert decision.best.expected_value == pytest.approx(0.49 * 2.3 - 1)


def test_a_mapping_offers_only_the_wagers_named():
    decision = bf.decide([900, 100, 500], {2: 2.5, 3: 2.5})
    assert (list(decision.stakes), decision.bet) == (["2", "3"], False)


def test_reasons_tell_bias_from_no_bias(published):
    assert bf.decide(published("same_side_flips"), "-110").reason.startswith(
        "Biased, but not by enough"
    )
    assert bf.decide(published("kerrich_coin"), 1.95).reason.startswith("No sign of bias")
    assert "exactly fair" in bf.decide([90, 10], 1.95, prior="fair").reason
    assert "no trials yet" in bf.decide([0, 0], 1.95).reason


def test_min_confidence():
    # P(favourable) is 0.854634 here.
    assert bf.decide([60, 40], 1.95, prior="beta(50)", min_confidence=0.85).bet
    refused = bf.decide([60, 40], 1.95, prior="beta(50)", min_confidence=0.86)
    assert not refused.bet
    assert "85.5%, short of the 86.0%" in refused.reason


def test_a_hedge_is_marked(published):
    decision = bf.decide(published("wolf_white_die"), 5.7)
    assert [wager.wager for wager in decision.wagers if wager.hedge] == ["2"]
    assert "2 (hedge)" in str(decision)
    assert "small loss" not in decision._repr_html_()


def test_a_tiny_stake_does_not_read_like_a_strong_bet():
    decision = bf.decide([500010000, 499990000], 2, prior="uniform")
    assert str(decision).startswith("MARGINAL BET")
    assert ": 0.00200% of the bankroll" in str(decision)


def test_odds_that_beat_a_fair_device_are_warned_of():
    decision = bf.decide([5, 5], "150 for 1", game="coin")
    assert "even on a perfectly fair device" in decision.warnings[0]
    assert "check them" in decision.reason
    assert "missing" in bf.decide([9, 9, 9, 9, 9], 5.7, outcomes=5).warnings[0]
    assert not bf.decide([9] * 6, 6).warnings


@pytest.mark.parametrize(
    ("tally", "options", "sign"),
    [
        ({1: 5, 2: 5, 5: 6}, {}, "never came up still exists"),
        ([0] + [100] * 36, {"game": "european-roulette"}, "'0' never came up"),
        ({"five or six": 106602, "other": 209070}, {}, "slots="),
        (COLOURS | {"green": 130}, {"game": "european-roulette"}, "the device that you declared"),
    ],
)
def test_signs_of_a_wrong_outcome_set_are_warned_of(tally, options, sign):
    assert sign in bf.decide(tally, 1.1, **options).warnings[0]


def test_colours_are_never_taken_as_equal():
    for tally in (COLOURS, {"Red": 5, "Black": 4}):
        with pytest.raises(bf.InputError, match="slots="):
            bf.decide(tally, 2)
    decision = bf.decide(COLOURS, game="european-roulette", prior="uniform")
    assert [wager.odds for wager in decision.wagers] == [2, 2, 36]
    assert decision.posterior.mean["red"] == pytest.approx(918 / 1887)


@pytest.mark.parametrize(
    ("game", "pockets"), [("european-roulette", 37), ("american-roulette", 38)]
)
def test_every_roulette_wager_has_the_house_edge(game, pockets):
    wagers = bf.decide({}, game=game, wagers=["all", "1+2", (1, 2, 3, 4, 5, 6)]).wagers
    assert [w.expected_value for w in wagers] == pytest.approx([36 / pockets - 1] * (pockets + 14))


def test_roulette_groups_cover_the_right_pockets():
    decision = bf.decide(
        {19: 1},
        game="european-roulette",
        wagers="colours,parity,halves,dozens,columns",
        prior="uniform",
    )
    hit = {w.wager for w in decision.wagers if w.probability * 38 > 36 / w.odds + 0.5}
    assert hit == {"red", "odd", "high", "dozen-2", "column-1"}


def test_the_record_is_strict_json_with_the_promised_keys():
    decision = bf.decide([3, 0], 1.5, prior="discrete(0:1, 1:1)", bankroll=10)
    record = json.loads(json.dumps(decision.to_dict(), allow_nan=False))
    assert {
        "verdict",
        "reason",
        "trials",
        "prior",
        "prediction",
        "p_correct",
        "p_fair",
        "log_bayes_factor",
        "growth",
        "warnings",
    } < set(record)
    assert {"outcome", "count", "probability", "low", "high"} == set(record["outcomes"][0])
    assert list(decision.to_frame()) == list(record["wagers"][0])
    assert (record["wagers"][0]["amount"], record["wagers"][1]["break_even_odds"]) == (
        pytest.approx(10),
        None,
    )
    assert pickle.loads(pickle.dumps(decision)).to_dict() == record


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"odds": None}, "No odds"),
        ({"odds": {}}, "from 1 to"),
        ({"odds": {"edge": 2}}, "Unknown outcome.*'edge'"),
        ({"odds": {"heads": 2, "H": 3}}, "twice"),
        ({"odds": {("heads", "tails"): 2}}, "lose on others"),
        ({"bankroll": 0}, "bankroll"),
        ({"kelly_fraction": 1.5}, "kelly_fraction"),
        ({"min_confidence": 95}, "min_confidence"),
        ({"commission": 5}, "commission"),
        ({"chip": 5}, "give bankroll="),
        ({"bankroll": 9, "table_min": 5, "table_max": 4}, "above the table maximum"),
        ({"drawdown_floor": 0.7}, "needs both"),
        ({"prior": 3}, "Expected a prior"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(bf.InputError, match=message):
        bf.decide({"heads": 6, "tails": 4}, **{"odds": 1.9} | options)
