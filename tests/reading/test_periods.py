"""A cut is made only where the order is known, and says what it kept."""

import io

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf
from bayesfoa.reading.counting import log_pass
from bayesfoa.reading.times import stamps

PERIODS = {
    "week": ["2023-W51", "2023-W52", "2024-W01", "2024-W02"],
    "KW": ["51/2023 KW", "52/2023 KW", "01/2024 KW", "02/2024 KW"],
    "quarter": ["Q3 23", "Q4 23", "Q1 24", "Q2 24"],
    "season": ["1998/99", "1999/00", "2000/01", "2001/02"],
    "month": ["November", "December", "January", "February"],
}


def table(name, cells, way=1):
    """The rows have 1, 2, 3, ... heads in 100 tosses."""
    heads = 1 + np.arange(len(cells))
    frame = pd.DataFrame({name: cells, "heads": heads, "tails": 100 - heads})
    return io.StringIO(frame[::way].to_csv(index=False))


def log(name, cells):
    frame = pd.DataFrame({name: cells, "result": np.resize(["H", "T", "T"], len(cells))})
    return io.StringIO(frame.to_csv(index=False))


def note_of(source, **options):
    return " ".join(bf.read_tally(source, **options).notes)


@pytest.mark.parametrize("name", PERIODS)
def test_periods_that_cannot_be_read_are_cut_only_if_they_plainly_go_forwards(name):
    cells = PERIODS[name]
    rows = np.repeat(cells, 3)
    span = f"from '{cells[2]}' to '{cells[3]}'"
    assert bf.read_tally(log(name, rows), column="result", last=6).trials == 6
    with pytest.raises(bf.InputError, match=r"--newest-first.*--no-newest-first"):
        bf.read_tally(log(name, rows[::-1]), column="result", last=6)
    assert span in note_of(log(name, rows[::-1]), column="result", last=6, newest_first=True)


def test_a_table_of_weeks_that_runs_backwards_keeps_the_latest():
    with pytest.raises(bf.InputError, match="--newest-first"):
        bf.read_tally(table("week", PERIODS["week"], -1), last=200)
    kept = bf.read_tally(table("week", PERIODS["week"], -1), last=200, newest_first=True)
    assert kept["heads"] == 3 + 4


def test_periods_in_an_unknown_order_are_counted_but_give_no_sequence():
    cells = np.repeat(PERIODS["week"][::-1], 30)
    tally = bf.read_tally(log("week", cells))
    assert tally.trials == 120
    assert "--newest-first" in bf.decide(tally, 1.95, prior="changing").reason
    with pytest.raises(bf.InputError, match="--newest-first"):
        bf.read_sequence(log("week", cells))
    assert "from '2023-W51' to '2024-W02'" in note_of(log("week", cells), newest_first=True)


def test_a_month_and_a_year_are_not_taken_for_a_day():
    months = pd.date_range("2023-01-01", periods=24, freq="MS").strftime("%b-%y").tolist()
    assert bf.read_tally(table("month", months), last=100)["heads"] == 24
    with pytest.raises(bf.InputError, match="a day, or a month and a year"):
        bf.read_tally(table("month", months[12:] + months[:12]), last=100)


def test_a_range_of_days_is_no_date():
    cells = ["Mar 15-19", "Jan 3-7", "Jul 10-14"]
    with pytest.raises(bf.InputError, match="Mar 15-19"):
        bf.read_tally(table("date", cells), last=100)
    assert bf.read_tally(table("date", cells), last=100, newest_first=False)["heads"] == 3


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("week", [51, 52, 1, 2, 3, 4]),
        ("day", ["Sat", "Sun", "Mon", "Tue", "Sat", "Sun"]),
        ("day", ["W1D6", "W1D7", "W2D1", "W2D2", "W2D3", "W2D4"]),
        ("period", ["1.5s", "0.7s", "2.1s", "1.2s", "0.9s", "1.1s"]),
        ("time", ["1m 5s", "0m 7s", "2m 1s", "1m 2s", "0m 9s", "1m 1s"]),
        ("time of day", ["9-12", "12-15", "15-18"] * 2),
        ("caller", ["June", "April", "April", "June", "April", "June"]),
        ("ref", [f"TX-2024-{n}" for n in (71950, 53866, 61521, 49108, 80001, 12345)]),
    ],
)
def test_an_ordinary_column_does_not_stop_a_cut(name, cells):
    found = bf.read_sequence(log(name, np.repeat(cells, 3)), column="result", last=3)
    assert list(found) == ["heads", "tails", "tails"]


@pytest.mark.parametrize(
    ("cells", "span"),
    [
        (["2024-03-01", "2024-03-02", "2024-03-03"], "2024-03-02 to 2024-03-03."),
        ([20028, 20029, 20030], "'20029' (read as 1954-11-01) to '20030' (read as 1954-11-02)."),
        (["0001-01-01", "1990-01-01", "1980-01-01"], "1980-01-01 to 1990-01-01."),
        (
            [f"Wed Nov 13 2024 {hour}:00:00 -0500 (EST)" for hour in (10, 11, 12)],
            "(read as 2024-11-13 12:00:00-05:00).",
        ),
    ],
)
def test_a_cut_says_what_it_kept(cells, span):
    assert span in note_of(log("date", cells), game="coin", last=2)


def test_several_files_say_what_was_kept_of_them_all(run, tmp_path):
    paths = [tmp_path / "late.csv", tmp_path / "early.csv"]
    for path, month in zip(paths, (4, 3), strict=True):
        path.write_text(log("date", [f"2024-0{month}-0{day}" for day in (1, 2, 3)]).read())
    said = " ".join(run("tally", *paths, "--last", 4).err.split())
    assert "4 of 6 trials. They run from 2024-03-03 to 2024-04-03." in said


def test_hour_24_ends_an_iso_day_and_is_refused_after_an_american_one():
    iso = ["2024-11-13T23:00", "2024-11-13T24:00", "2024-11-14T01:00"]
    assert bf.read_tally(log("time", iso), game="coin", since="2024-11-14").trials == 2
    american = ["11/12/2024, 23:00:00", "11/13/2024, 24:00:00", "11/13/2024, 01:00:00"]
    with pytest.raises(bf.InputError, match="24:00:00' in row 3"):
        bf.read_tally(log("time", american), last=2)


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
@pytest.mark.parametrize("as_text", [False, True])
def test_a_long_log_is_sorted_and_no_cell_is_parsed_twice(zone, as_text, monkeypatch):
    rng = np.random.default_rng(0)
    times = pd.date_range("2024-03-20", periods=60_000, freq="37250ms", tz=zone)
    rolls = rng.integers(1, 7, len(times))
    frame = pd.DataFrame({"time": times, "roll": rolls}).sample(frac=1, random_state=0)
    parsed, taken_apart = [], stamps._taken_apart
    monkeypatch.setattr(log_pass, "_CUT_AT_ONCE", 1000)
    monkeypatch.setattr(stamps, "_taken_apart", lambda x: parsed.extend(x) or taken_apart(x))
    source = io.StringIO(frame.to_csv(index=False)) if as_text else frame
    tally = bf.read_tally(source, last=50_000)
    assert np.array_equal(tally.order + 1, rolls[-50_000:])
    assert np.array_equal(tally.history.dates, times.tz_localize(None)[-50_000:])
    # The first rows are also looked at to find the column.
    assert len(parsed) < 15_000 + as_text * len(times)


def test_dates_order_a_log_whose_weeks_cannot_be_read():
    days = pd.date_range("2024-01-01", periods=28)
    rolls = np.random.default_rng(0).integers(1, 7, 28)
    frame = pd.DataFrame({"date": days, "week": days.strftime("%G-W%V"), "roll": rolls})
    for rows in (frame[::-1], pd.concat([frame[14:], frame[:14]])):
        found = bf.read_sequence(io.StringIO(rows.to_csv(index=False)), game="d6", last=10)
        assert list(found) == list(map(str, rolls[-10:]))


def test_the_last_trials_of_a_backward_table_are_counted_by_each_rows_own_size():
    text = "date,heads,tails\n2024-03-03,11,9\n2024-03-02,6,4\n2024-03-01,160,140\n"
    assert bf.read_tally(io.StringIO(text), last=30).by_label == {"heads": 17, "tails": 13}


def test_a_date_that_is_written_once_stands_for_thousands_of_rows_below_it():
    cells = [cell for day in (1, 2, 3) for cell in [f"2024-03-0{day}", *[""] * 59_999]]
    assert bf.read_tally(log("date", cells), since="2024-03-02").trials == 120_000


def test_declaring_the_device_later_leaves_an_unknown_order_unknown():
    tally = bf.read_tally(log("week", np.repeat(PERIODS["week"][::-1], 30)))
    declared = bf.Tally(tally, game="coin")
    assert "--newest-first" in bf.decide(declared, 1.95, prior="changing").reason
