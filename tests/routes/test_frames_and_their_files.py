"""What is in memory must not pass for counts where its file would not."""

import io

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

TOSSES = np.random.default_rng(0).integers(0, 2, 1200)


@pytest.mark.parametrize("numbers", [np.arange(1200), np.arange(1200)[::-1]])
def test_a_numbered_log_of_ones_and_zeros_is_one_coin(numbers):
    log = pd.DataFrame({"trial": numbers, "heads": TOSSES})
    assert bf.screen(log, 1.95)["trials"].tolist() == [1200]
    assert bf.check(log).tally.trials == 1200


def test_running_totals_do_not_pass_for_a_device_a_row():
    frame = pd.DataFrame({"tosses": np.arange(1, 1201), "heads": TOSSES.cumsum()})[9::10]
    ranked = bf.screen(frame, 1.95)
    assert ranked["doubtful"].tolist() == [True] * 120
    assert "rise as 10, 20, 30" in ranked.attrs["warnings"][0]
    assert 'layout="running-totals"' in ranked.attrs["warnings"][0]
    assert len(bf.screen(frame[:3], 1.95)) == 3


def test_the_rolls_of_a_loaded_die_are_not_counts():
    rolls = np.random.default_rng(0).choice(6, 300, p=[0.13] * 5 + [0.35]) + 1
    decision = bf.decide(pd.Series(rolls, name="roll"), 5.7)
    assert decision.tally.counts.tolist() == np.bincount(rolls)[1:].tolist()
    assert (decision.bet, decision.best.wager) == (True, "6")


@pytest.mark.parametrize("counter", ["trial", "spin", "draw", "game"])
def test_a_series_of_rolls_by_number_is_a_log(counter):
    rolls = np.random.default_rng(0).integers(1, 7, 300)
    series = pd.Series(rolls, pd.RangeIndex(1, 301, name=counter), name="face")
    assert bf.decide(series, 5.7).tally.trials == 300


def test_games_played_are_a_total_beside_wins_and_losses():
    counts = {"played": 250, "wins": 120, "losses": 130}
    row = io.StringIO("played,wins,losses\n250,120,130")
    assert bf.Tally(counts).by_label == bf.read_tally(row).by_label == {"wins": 120, "losses": 130}


def test_a_plainer_word_for_the_trials_comes_first():
    row = io.StringIO("heads,tosses,rounds\n140,250,5")
    assert bf.read_tally(row).by_label == {"heads": 140, "tails": 110}


def test_screen_takes_the_tables_that_decide_takes():
    listing = pd.DataFrame({"face": range(1, 7), "count": [188, 181, 194, 186, 190, 261]})
    assert bf.screen(listing, 5.7)["trials"].tolist() == [1200]
    log = pd.DataFrame({"die": list("ab") * 300, "roll": np.repeat(np.arange(300) % 6 + 1, 2)})
    log["date"] = pd.date_range("2024-01-01", periods=600)
    by_date_and_die = log.set_index(["date", "die"])["roll"]
    assert bf.screen(by_date_and_die, 5.7)["trials"].to_dict() == {"a": 300, "b": 300}


@pytest.mark.parametrize(
    ("successes", "is_withheld"), [("heads", True), ("H", True), ("wins", False), ("won", False)]
)
def test_a_total_under_an_unknown_name_is_doubted(successes, is_withheld):
    counts = {successes: 140, "Würfe": 250}
    decision = bf.decide(counts, 1.95)
    assert (decision.bet, decision.withheld) == (not is_withheld, is_withheld)
    assert f"may be 140 of '{successes}' in 250 trials" in decision.warnings[0]
    ranked = bf.screen(pd.DataFrame([counts] * 2), 1.95)
    assert ranked["withheld"].tolist() == [is_withheld] * 2
    assert f"may be 140 of '{successes}' in 250 trials" in ranked.attrs["warnings"][0]
    declared = bf.decide(counts, 1.95, outcomes=list(counts))
    assert (declared.bet, declared.warnings) == (True, ())
    row = io.StringIO(f"{successes},Würfe\n140,250")
    assert bf.read_tally(row, layout="successes").counts.tolist() == [140, 110]


@pytest.mark.parametrize("other", ["lost", "losses", "misses", "not wins"])
def test_the_opposite_of_wins_is_no_total(other):
    decision = bf.decide({"wins": 140, other: 250}, 1.95)
    assert "in 250 trials" not in " ".join([decision.reason, *decision.warnings])


def test_a_label_in_a_log_is_no_total():
    trials = np.random.default_rng(0).permutation(["heads"] * 140 + ["crowns"] * 250)
    log = pd.DataFrame({"coin": "penny", "result": trials})
    assert bf.decide(log, 1.95).bet
    assert bf.screen(log, 1.95)["stake"].iloc[0] > 0
    assert not bf.screen(log, 1.2)["withheld"].any()


def test_a_face_in_words_leaves_a_range_for_the_rest():
    assert bf.check({"six": 20, "1-5": 100}).withheld


def test_a_last_count_that_is_the_sum_of_the_rest_is_doubted_in_a_row_too():
    counts = {"rot": 30, "blau": 25, "Summe": 55}
    for record in (counts, bf.read_tally(io.StringIO("rot,blau,Summe\n30,25,55"))):
        decision = bf.decide(record, 2.9)
        assert (decision.tally.by_label, decision.withheld) == (counts, False)
        assert "its 55 is the sum of the other counts, 30, 25," in decision.warnings[0]


def test_a_frame_with_no_header_is_read_as_its_file():
    spins = np.random.default_rng(0).integers(0, 37, 6000)
    listing = pd.DataFrame(list(enumerate(np.bincount(spins))))
    for frame in (pd.DataFrame([spins]), listing):
        assert bf.check(frame).tally.counts.tolist() == np.bincount(spins).tolist()


def test_a_column_of_runs_is_split():
    assert bf.Tally(pd.Series(["HTT" * 10, "HHHT" * 5])).by_label == {"heads": 25, "tails": 25}


@pytest.mark.parametrize("header", ["", "result\n"])
def test_early_trials_that_could_name_a_column_are_no_titles(header):
    log = header + "y\ny\nn\ny\n" * 30
    assert bf.read_tally(io.StringIO(log)).by_label == {"n": 30, "y": 90}


@pytest.mark.parametrize("way", [1, -1])
def test_a_few_numbered_trials_beside_unfamiliar_outcomes_are_no_third_outcome(way):
    same = np.array([50, 52, 47, 55, 49])
    frame = pd.DataFrame({"trial": range(1, 6), "same": same, "different": 100 - same})[::way]
    with pytest.raises(bf.InputError, match=r'layout="wide" +500 trials'):
        bf.screen(frame, 1.95)


def test_a_column_counted_by_its_own_values_is_counts_however_they_scatter():
    counts = np.random.default_rng(0).integers(1, 21, 50)
    log = pd.DataFrame({"roll": np.repeat(range(1, 51), counts)})
    assert bf.Tally(log.groupby("roll").roll.count()).counts.tolist() == counts.tolist()
