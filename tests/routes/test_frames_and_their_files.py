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


def test_running_totals_are_not_a_device_a_row():
    frame = pd.DataFrame({"tosses": np.arange(1, 1201), "heads": TOSSES.cumsum()})[9::10]
    with pytest.raises(bf.InputError, match="running totals"):
        bf.screen(frame, 1.95)
    assert len(bf.screen(frame[:3], 1.95)) == 3


def test_the_rolls_of_a_loaded_die_are_not_counts():
    rolls = np.random.default_rng(0).choice(6, 300, p=[0.13] * 5 + [0.35]) + 1
    with pytest.raises(bf.InputError, match="from_sequence"):
        bf.decide(pd.Series(rolls, name="roll"), 5.7)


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


@pytest.mark.parametrize("successes", ["heads", "wins", "H", "won"])
def test_a_total_under_an_unknown_name_is_not_staked_on(successes):
    counts = {successes: 140, "Würfe": 250}
    assert bf.decide(counts, 1.95).withheld
    assert bf.screen(pd.DataFrame([counts] * 2), 1.95)["withheld"].all()
    assert bf.decide(counts, 1.95, outcomes=list(counts)).bet
    row = io.StringIO(f"{successes},Würfe\n140,250")
    assert bf.read_tally(row, layout="successes").counts.tolist() == [140, 110]


@pytest.mark.parametrize("other", ["lost", "losses", "misses", "not wins"])
def test_the_opposite_of_wins_is_no_total(other):
    assert "may be the number" not in bf.decide({"wins": 140, other: 250}, 1.95).reason


def test_a_label_in_a_log_is_no_total():
    trials = np.random.default_rng(0).permutation(["heads"] * 140 + ["crowns"] * 250)
    log = pd.DataFrame({"coin": "penny", "result": trials})
    assert bf.decide(log, 1.95).bet
    assert bf.screen(log, 1.95)["stake"].iloc[0] > 0
    assert not bf.screen(log, 1.2)["withheld"].any()


def test_a_face_in_words_leaves_a_range_for_the_rest():
    assert bf.check({"six": 20, "1-5": 100}).withheld


def test_a_last_count_that_is_the_sum_of_the_rest_is_refused_in_a_row_too():
    for record in ({"rot": 30, "blau": 25, "Summe": 55}, io.StringIO("rot,blau,Summe\n30,25,55")):
        read = bf.Tally if isinstance(record, dict) else bf.read_tally
        with pytest.raises(bf.InputError, match="total of the others"):
            read(record)
