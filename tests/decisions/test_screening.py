import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesfoa as bf


@pytest.mark.parametrize(
    ("size", "odds", "options"),
    [
        (2, 1.95, {}),
        (2, {"a": 1.8, "b": 2.05}, {"prior": "beta(50)", "kelly_fraction": 0.5}),
        (4, 3.9, {"min_confidence": 0.7, "commission": 0.02}),
        (4, 3.9, {"bankroll": 500, "chip": 5, "drawdown_floor": 0.5, "drawdown_risk": 0.2}),
        (4, {("a", "b"): 1.95, ("b", "c"): 1.9, "d": 3.8}, {}),
    ],
)
def test_equal_to_decide_row_by_row(size, odds, options, monkeypatch):
    monkeypatch.setattr("bayesfoa.decisions.many.screening._COULD_BE_LUCK", 100)  # tested below
    rng = np.random.default_rng(0)
    counts = rng.multinomial(rng.integers(0, 3000, 40), rng.dirichlet([60] * size, 40))
    frame = pd.DataFrame(counts, columns=list("abcd"[:size]), index=[f"d{i}" for i in range(40)])
    ranked = bf.screen(frame, odds, **options)
    assert set(ranked["verdict"]) == {"bet", "no bet"}
    assert ranked["growth"].is_monotonic_decreasing
    assert ranked.query("verdict == 'no bet'")["expected_value"].is_monotonic_decreasing
    for device, row in ranked.iterrows():
        decision = bf.decide(frame.loc[device], odds, **options)
        assert (row["verdict"], row["wager"]) == (decision.verdict, decision.best.wager)
        for key in ("odds", "probability", "expected_value", "p_favourable", "stake"):
            assert row[key] == pytest.approx(getattr(decision.best, key), abs=1e-9)
        assert (row["marginal"], row["doubtful"]) == (decision.marginal, bool(decision.warnings))
        assert row["growth"] == pytest.approx(decision.growth, abs=1e-12)


def test_devices_of_different_sizes_keep_their_own_outcomes():
    log = pd.DataFrame(
        {
            "die": ["small"] * 400 + ["large"] * 600,
            "roll": [1, 2, 3, 4] * 100 + [1, 2, 3, 4, 5, 6] * 100,
        }
    )
    ranked = bf.screen(bf.read_tallies(log, by="die"), 3.5)
    assert ranked["probability"].to_dict() == pytest.approx({"small": 1 / 4, "large": 1 / 6})


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({"a": [1, 2], "b": [3, -1]}), "'b' for device 1"),
        (pd.DataFrame({"a": [1, 2], "b": [3, np.nan]}), "is nan"),
        (pd.DataFrame({"red": [1], "black": [3]}), "slots="),
        (pd.DataFrame(), "no devices"),
        ("devices.csv", "read_tallies"),
    ],
)
def test_bad_frames_are_refused(frame, message):
    with pytest.raises(bf.InputError, match=message):
        bf.screen(frame, 1.9)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ({"both": [40, 25]}, "its 40 is the sum of the other counts, 10, 30,"),
        (
            {"all": [40, 26]},
            "total of 66. If it is, correct the other counts, which add up to 65",
        ),
    ],
)
def test_a_column_that_may_be_a_total_is_kept_and_not_staked_on(last, message):
    frame = pd.DataFrame({"a": [10, 20], "b": [30, 5]} | last)
    ranked = bf.screen(frame, dict.fromkeys(last, 3.5)).sort_index()
    assert ranked["trials"].tolist() == frame.sum(axis=1).tolist()
    assert ranked["withheld"].all()
    assert message in ranked.attrs["warnings"][0]


def test_odd_devices_are_named_and_marked():
    frame = pd.DataFrame({"heads": [500, 5100, 0], "tails": [490, 490, 40]}, index=list("abc"))
    ranked = bf.screen(frame, 1.95)
    assert ranked["doubtful"].to_dict() == {"a": False, "b": True, "c": True}
    named = [warning[:10] for warning in ranked.attrs["warnings"]]
    assert named == ["Device 'b'", "Device 'c'", "Device 'c'"]  # c is also a streak
    assert bf.screen(frame, 150)["doubtful"].all()


def test_a_stake_that_the_minimum_raises_is_doubtful():
    # Kelly's stakes are 2 * 551 / 1002 - 1 and 2 * 651 / 1002 - 1 of 100: about 10 and 30.
    ranked = bf.screen(
        {"a": [550, 450], "b": [650, 350]}, 2, prior="uniform", bankroll=100, table_min=15
    )
    assert "Device 'a': The smallest allowed stake raises" in " ".join(ranked.attrs["warnings"])


def test_a_device_that_is_withheld_gets_no_further_doubts():
    ranked = bf.screen([dict.fromkeys(range(5), 100) | {5: 200}], 150)  # also numbered from 0
    assert ranked["withheld"].all()
    assert len(ranked.attrs["warnings"]) == 1


def test_a_count_in_a_frame_must_be_whole():
    with pytest.raises(bf.InputError, match=r"is 40\.5"):
        bf.screen(pd.DataFrame({"heads": [60, 50], "tails": [40.5, 50]}), 1.95)


def test_one_very_biased_coin_does_not_clear_the_others_of_luck():
    coins = {"bent": [5800, 4200], "lucky": [540, 460]} | {n: [500, 500] for n in range(98)}
    ranked = bf.screen(coins, 1.95, prior="beta(200)").head(2)
    assert ranked["verdict"].tolist() == ["bet", "bet"]
    assert ranked["doubtful"].to_dict() == {"bent": False, "lucky": True}
    assert "luck could well explain 'lucky'" in ranked.attrs["warnings"][0]


def test_each_bet_is_judged_at_its_own_rank():
    heads = np.array([590, *range(530, 562), *[500] * 67])
    ranked = bf.screen(np.column_stack([heads, 1000 - heads]).tolist(), 1.95, prior="beta(200)")
    chances = np.minimum(2 * stats.binom.sf(heads - 1, 1000, 0.5), 1)
    could_be_luck = stats.false_discovery_control(chances) > 0.05
    bets = ranked[ranked["verdict"] == "bet"]
    assert len(bets) == 33
    assert 5 < bets["doubtful"].sum() < 28
    assert bets["doubtful"].tolist() == could_be_luck[bets.index].tolist()
