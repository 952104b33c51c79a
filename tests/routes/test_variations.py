"""The same record, in forms that once slipped past a rule."""

import io

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

RNG = np.random.default_rng(1)
TOSSES = np.where(RNG.random(1200) < np.repeat([0.68, 0.46], 600), "heads", "tails")
LATEST_HEADS = (TOSSES[-500:] == "heads").sum()
TIMES = pd.date_range("2024-11-01 08:00", periods=1200, freq="97min")
RISING = np.arange(1, 1201)


def file_of(**columns):
    return io.StringIO(pd.DataFrame(columns).to_csv(index=False))


def backwards(**columns):
    return file_of(**{name: np.asarray(cells)[::-1] for name, cells in columns.items()})


@pytest.mark.parametrize(
    "columns",
    [
        {"credits": RISING[::-1]},
        {"spin": RISING, "stock": RISING[::-1]},
        {"time": TIMES.strftime("%b %d %H:%M"), "stock": RISING[::-1]},
        {"date": TIMES.strftime("%Y-%m-%d"), "stock": RISING[::-1]},
        {"date": "2024-11-01", "time_left": [f"{x // 60}:{x % 60:02}" for x in RISING[::-1]]},
        {"birth_date": RNG.permutation(TIMES.strftime("%Y-%m-%d")), "date": TIMES},
    ],
    ids=lambda columns: "+".join(columns),
)
def test_a_forward_log_is_not_turned_round(columns):
    assert bf.read_tally(file_of(**columns, result=TOSSES), last=500)["heads"] == LATEST_HEADS


@pytest.mark.parametrize(
    "columns",
    [
        {"timestamp": TIMES.strftime("%Y%m%d%H%M%S")},
        {"date": TIMES.strftime("%Y%m%d_%H%M%S")},
        {"date": TIMES.strftime("%Y-%m-%d %H.%M.%S")},
        {"date": TIMES.strftime("%Y-%m-%d %H:%M Europe/London")},
        {"date": TIMES.strftime("%d/%m")},
        {"date": TIMES.strftime("%d.%m.")},
        {"played": TIMES.strftime("%Y%m%dT%H%M%SZ")},
        {"gameDate": TIMES.strftime("%d%b%Y")},
        {"ts": 1_730_000_000 + 60 * RISING},
        {"game_id": [f"G{x:05}" for x in RISING]},
        {"game": 2 * RISING},
        {"draw_no": [f"#{x}" for x in RISING]},
        {"id": 10**17 + 4099 * RISING},
        {"export_date": ["2025-06-01"] * 1200, "timestamp": TIMES.astype(str)},
    ],
    ids=lambda columns: "+".join(columns),
)
def test_a_backward_log_is(columns):
    assert bf.read_tally(backwards(**columns, result=TOSSES), last=500)["heads"] == LATEST_HEADS


def test_a_day_and_time_without_marks_is_no_unix_time():
    log = file_of(date=TIMES.strftime("%Y%m%d%H%M"), result=TOSSES)
    assert bf.read_tally(log, since="202412010000").trials == (TIMES >= "2024-12-01").sum()


@pytest.mark.parametrize(("start", "clock"), [("09:40", "%I:%M:%S"), ("21:00", "%H:%M:%S")])
def test_a_clock_that_comes_round_does_not_sort_the_log(start, clock):
    times = pd.date_range(f"2024-11-01 {start}", periods=1200, freq="20s").strftime(clock)
    columns = {"date": "2024-11-01", "time": times, "result": TOSSES}
    assert bf.decide(bf.read_tally(file_of(**columns)), 1.95).withheld
    with pytest.raises(bf.InputError, match="end before they start"):
        bf.read_tally(file_of(**columns), last=500)
    assert bf.read_tally(file_of(**columns), last=500, dates="date")["heads"] == LATEST_HEADS


def test_dates_that_disagree_are_not_chosen_between():
    log = file_of(opened=TIMES.strftime("%Y-%m-%d"), closed=RNG.permutation(TIMES), result=TOSSES)
    with pytest.raises(bf.InputError, match="different orders"):
        bf.read_tally(log, last=500)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(TIMES.astype(str), name="date"),
        TIMES.to_period("min"),
        pd.Index(RISING, name="draw_id"),
        TIMES,
    ],
    ids=["text", "periods", "counter", "datetimes"],
)
def test_a_series_is_read_as_its_file(index):
    series = pd.Series(TOSSES, index, name="result").iloc[::-1]
    assert bf.decide(series, 1.95).withheld
    assert bf.screen(series, 1.95)["withheld"].all()
    assert bf.backtest(series, 1.95).log_growth == bf.backtest(TOSSES, 1.95).log_growth
    rolls = pd.Series(RNG.integers(1, 7, 1200), index, name="result").iloc[::-1]
    assert bf.check(rolls).tally.trials == 1200


@pytest.mark.parametrize(
    "counts",
    [
        {"heads": 140, "totalFlips": 250},
        {"heads": 140, "total_count": 250},
        {"heads": 140, "nTosses": 250},
        {"heads": 140, "# flips": 250},
        {"wins": 140, "rounds": 250},
        {"wins": 140, "out of": 250},
        {"w": 140, "l": 110, "n": 250},
        {"yes": 140, "no": 110, "n": 250},
    ],
    ids=lambda counts: "+".join(counts),
)
def test_a_total_is_no_outcome(counts):
    wide = file_of(**{label: [count] for label, count in counts.items()})
    for tally in (bf.Tally(counts), bf.read_tally(wide)):
        assert sorted(tally.counts) == [110, 140]


@pytest.mark.parametrize(
    "counts",
    [
        {"6": 20, "total": 120},
        {"six": 20, "rolls": 120},
        {"6": 20, "other faces": 100},
        {"6": 20, "others (1-5)": 100},
        {"6": 20, "<6": 100},
        {"six": 20, "not 6": 100},
    ],
    ids=lambda counts: "+".join(counts),
)
def test_one_face_against_the_rest_is_withheld(counts):
    assert bf.decide(counts, 1.95).withheld


def test_a_history_outlasts_the_packages_own_calls():
    def read(name):
        return bf.read_tallies(file_of(coin=name, result=TOSSES))

    frame = read("b")
    assert bf.decide(bf.Tally(frame.loc["b"]), 1.95).withheld
    assert bf.decide(bf.read_tally(frame), 1.95).withheld
    assert bf.screen(bf.read_tallies(frame), 1.95)["withheld"].all()
    assert bf.tipping_point(frame.loc["b"], 1.95).p_fair is None
    other = read("a")
    pd.concat([other, frame])
    assert bf.screen(pd.concat([other, read("b")]), 1.95)["withheld"].all()


def test_counts_for_each_day_are_one_device():
    polars = pytest.importorskip("polars")
    days = list(TIMES[::100].strftime("%Y-%m-%d"))
    wide = {"date": days, "heads": [52] * 12, "tails": range(40, 52)}
    long = pd.DataFrame(wide).melt("date", var_name="side", value_name="count")
    for frame in (pd.DataFrame(wide), polars.DataFrame(wide), long):
        assert bf.check(frame).tally["heads"] == 12 * 52
        assert bf.decide(frame, 1.95).tally["heads"] == 12 * 52
