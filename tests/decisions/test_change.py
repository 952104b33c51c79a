"""Under a prior that assumes no change: when the device changed, and stakes that went stale."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest
from scipy import special

import bayesfoa as bf

log = bf.Tally.from_sequence


def tosses(seed, *stretches):
    chances = np.concatenate([[chance] * trials for trials, chance in stretches])
    return log(np.where(np.random.default_rng(seed).random(len(chances)) < chances, "H", "T"))


@pytest.mark.parametrize(
    ("tally", "expected"),
    [  # the evidence before each trial times that after it, summed directly
        (log("HHTHT" * 200 + "HTTH" * 250), (1000, 879, 1165)),
        (log("HTTH" * 500 + "HHTHT" * 120), (1984, 1671, 2113)),
        (log("6123645" * 300 + "123456" * 250), (2096, 2042, 2158)),
        (bf.example("same_side_over_time"), (3000, 3000, 3500)),
    ],
)
def test_the_time_of_a_change(tally, expected):
    change = bf.decide(tally, 1.5).evidence.change
    assert (change.trial, change.low, change.high, change.date) == (*expected, None)


def test_a_long_log_is_searched_as_finely_as_a_short_one():
    change = bf.decide(log("HHHT" * 15_000 + "TTTH" * 10_000), 1.5).evidence.change
    assert 59_990 < change.low <= change.trial <= change.high < 60_010


def test_counts_have_no_change():
    decision = bf.decide([700, 300], 1.95)
    assert decision.evidence.change is decision.to_dict()["evidence"]["change"] is None


def test_a_bias_that_has_gone_gets_no_stake_and_each_remedy_works():
    first = datetime.date(2024, 1, 1)
    trials = bf.Log(tosses(0, (1000, 0.65), (2000, 0.5)))
    text = "date,toss\n" + "".join(
        f"{first + datetime.timedelta(i // 100)},{x}\n" for i, x in enumerate(trials)
    )
    decision = bf.decide(bf.read_tally(io.StringIO(text)), 1.95)
    change = decision.evidence.change
    assert (decision.verdict, decision.withheld, decision.total_stake) == ("no bet", True, 0)
    assert change.low <= 1000 <= change.high
    assert change.date == first + datetime.timedelta(change.trial // 100)
    since = bf.Tally.from_sequence(list(trials)[change.trial :])
    assert 0 < bf.AlmostFair().update(since).log_bayes_factor < np.log(3)
    assert f"{change.date.day} January 2024); since then it shows no clear bias" in decision.reason
    assert str(change.date) in decision.reason
    assert not bf.decide(bf.read_tally(io.StringIO(text), since=change.date), 1.95).bet
    again = bf.decide(decision.tally, 1.95, prior="changing")
    assert (again.bet, again.withheld) == (False, False)


def test_a_bias_that_has_grown_keeps_its_stake_with_a_warning():
    decision = bf.decide(tosses(0, (1000, 0.5), (1000, 0.68)), 1.95)
    assert decision.bet
    assert "since then it shows some bias" in decision.warnings[0]


def test_a_possible_change_gets_a_second_opinion():
    decision = bf.decide(log("HHTHT" * 200 + "HTTH" * 110), 1.95)
    assert decision.bet
    assert decision.evidence.change.probability < 0.95
    assert "lets the device change" in " ".join(decision.to_dict()["notes"])


def test_a_steady_biased_device_keeps_its_bet():
    decisions = [bf.decide(tosses(seed, (3000, 0.57)), 1.95) for seed in range(100)]
    assert sum(one.bet for one in decisions) >= 99


def test_no_bet_pays_nothing_for_the_check():
    decision = bf.decide(tosses(1, (3000, 0.5)), 1.9)
    assert (decision.verdict, decision.withheld, decision.warnings) == ("no bet", False, ())
    assert "if_changing" not in vars(decision.order)


def test_a_screen_judges_each_devices_order():
    coins = {"worn in": tosses(0, (1000, 0.65), (2000, 0.5)), "bent": tosses(1, (3000, 0.57))}
    rows = [f"{name},{toss}" for name, tally in coins.items() for toss in bf.Log(tally)]
    frame = bf.read_tallies(io.StringIO("\n".join(["coin,toss", *rows])))
    for devices in (coins, frame, frame.iloc[::-1]):
        ranked = bf.screen(devices, 1.95)
        assert ranked["withheld"].to_dict() == {"bent": False, "worn in": True}
        assert ranked["verdict"].tolist() == ["bet", "no bet"]
        assert "'worn in': The device very likely changed" in ranked.attrs["warnings"][0]
    changing = bf.screen(frame, 1.95, prior="changing")
    assert changing["verdict"].to_dict() == {"bent": "bet", "worn in": "no bet"}
    assert (
        changing.loc["bent", "stake"]
        == bf.decide(coins["bent"], 1.95, prior="changing").total_stake
    )


def test_a_frame_with_histories_can_still_be_saved(tmp_path):
    frame = bf.read_tallies(io.StringIO("coin,toss\n" + "a,H\nb,T\na,T\nb,H\n" * 9))
    frame.to_parquet(tmp_path / "coins.parquet")
    assert (tmp_path / "coins.parquet").stat().st_size


@pytest.mark.parametrize("prior", ["almost-fair", "changing"])
def test_the_plot_marks_the_change(prior):
    ax = bf.plot.leader(bf.decide(bf.example("same_side_over_time"), 1.95, prior=prior))
    lines = {line.get_label(): line for line in ax.lines}
    assert list(lines["likely change, 3,000"].get_xdata()) == [3000, 3000]
    if_changing = lines.get("mean if it may change", lines["posterior mean"])
    assert if_changing.get_ydata()[-1] == pytest.approx(0.5115198)


def _swapped_coin():
    chances = np.repeat([0.62, 0.5], [1500, 2500])
    return np.where(np.random.default_rng(1).random(4000) < chances, "heads", "tails")


def test_a_change_within_one_day_is_not_met_with_that_day():
    times = pd.date_range("2024-03-01", periods=4000, freq="10s")
    reason = bf.decide(bf.Tally.from_sequence(pd.Series(_swapped_coin(), times)), 1.95).reason
    assert "last=" in reason
    assert "since=" not in reason


def test_a_comparison_gives_the_default_remedy_once():
    text = " ".join(str(bf.compare_priors(_swapped_coin().tolist(), odds=1.95)).split())
    assert text.count("very likely changed") == 1
    assert 'prior="changing"' in text


def test_watching_promises_no_bet_on_a_bias_that_has_gone():
    assert bf.value_of_watching(_swapped_coin().tolist(), 1.95, trials=100).p_bet == 0


def points_of_one_change(steps):
    """The 50%, 5% and 95% points for a coin drawn from beta(1, 1) before and after.

    Every trial is as likely a place, and a change within a step is put at its end.
    """
    before = steps.cumsum(axis=0)[:-1]
    logs = special.betaln(*(before + 1).T) + special.betaln(*(steps.sum(axis=0) - before + 1).T)
    weights = np.exp(logs - logs.max()) * steps[:-1].sum(axis=1)
    places = (weights.cumsum() / weights.sum()).searchsorted([0.5, 0.05, 0.95])
    return before[places].sum(axis=1).tolist()


def test_a_long_piece_is_a_likelier_place_for_a_change_than_a_short_one():
    pieces = np.array([[2, 1], [1, 1], [2, 1], [130, 70], [1, 1], [1, 2], [2, 1], [45, 55]])
    change = bf.decide(sum(map(bf.Tally, pieces)), 1.5, prior="uniform").evidence.change
    assert [change.trial, change.low, change.high] == points_of_one_change(pieces)


def test_a_narrowed_search_agrees_with_one_of_every_trial():
    tally = tosses(0, (40_000, 0.5), (20_000, 0.55))
    change = bf.decide(tally, 1.5, prior="uniform").evidence.change
    expected = points_of_one_change(np.eye(2, dtype=int)[tally.order])
    assert [change.trial, change.low, change.high] == pytest.approx(expected, abs=2)


def test_a_change_is_dated_by_the_first_day_after_it():
    text = (
        "date,heads,tails\n2024-01-01,80,20\n2024-01-02,78,22\n2024-01-09,51,49\n2024-01-10,48,52"
    )
    change = bf.decide(bf.read_tally(io.StringIO(text)), 1.95).evidence.change
    assert (change.trial, change.date) == (200, datetime.date(2024, 1, 9))


def test_the_remedy_for_a_change_keeps_the_trials_after_it():
    decision = bf.decide(log("H" * 100 + "THHT" * 100), 1.95)
    assert "last=400" in " ".join(decision.warnings)


def test_the_chance_of_a_change_is_found_under_the_prior_in_use():
    # Each piece is of a uniform coin. A replacement falls before the second piece, or after it.
    pieces = [[60, 40], [40, 60]]
    hazards, weights = np.array([0, 1e-3, 1e-4, 1e-5]), np.array([3, 1, 1, 1]) / 6
    together, apart = special.beta(101, 101), special.beta(61, 41) ** 2
    kept = (1 - hazards) ** 100
    unchanged = weights @ (kept * (1 - hazards)) * together
    everything = weights @ (kept * together + (1 - kept) * apart)
    change = bf.decide(sum(map(bf.Tally, pieces)), 1.5, prior="uniform").evidence.change
    assert change.probability == pytest.approx(1 - unchanged / everything, rel=1e-9)
