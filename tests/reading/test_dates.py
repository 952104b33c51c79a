"""A log's dates set its order, and the options that cut by time."""

import datetime
import io

import openpyxl
import pandas as pd
import polars as pl
import pytest

import bayesfoa as bf
from tests.reading.helpers import as_file, notes, read

ROLLS = [1, 2, 3, 4, 5, 6]
DAYS = [datetime.date(2024, 1, 28) + datetime.timedelta(2 * i) for i in range(6)]
DIE = {"game": "d6"}
ROLL = DIE | {"column": "roll"}


def dated(dates, rolls=ROLLS, header="date,roll"):
    return "\n".join(
        [header, *(f'"{date}",{roll}' for date, roll in zip(dates, rolls, strict=True))]
    )


def order(source, **options):
    if isinstance(source, str):  # rolls that rise one by one could as well number the rows
        source, options = (
            as_file(source),
            options | {"column": "roll" if "roll" in source else None},
        )
    return [int(roll) for roll in bf.read_sequence(source, **DIE, **options)]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%d-%b-%y",
        "%B %d, %Y",
        "%A %d %B %Y",
        "%Y%m%d",
        "%Y-%m-%dT10:00:00+02:00",
        "%d/%m/%Y 9:30 PM",
    ],
)
def test_dates_as_people_write_them_sort_a_log(form):
    shuffled = [3, 0, 1, 5, 2, 4]
    text = dated([DAYS[i].strftime(form) for i in shuffled], [ROLLS[i] for i in shuffled])
    assert order(text) == ROLLS
    assert order(text, since="2024-02-01", until=datetime.date(2024, 2, 5)) == [3, 4, 5]
    assert "in order of time" in notes(text, **ROLL)


def test_typed_dates_in_workbooks_and_frames():
    columns = {"date": DAYS[::-1], "roll": ROLLS[::-1]}
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [list(columns), *zip(*columns.values(), strict=True)]:
        book.active.append(row)
    book.save(saved)
    series = pd.Series(ROLLS[::-1], pd.to_datetime(DAYS[::-1]), name="roll")
    for source in (
        io.BytesIO(saved.getvalue()),
        pd.DataFrame(columns),
        pl.DataFrame(columns),
        series,
    ):
        assert order(source, last=2) == [5, 6]


def test_a_log_that_runs_backwards_does_so_within_each_day():
    days = [DAYS[2]] * 2 + [DAYS[1]] * 2 + [DAYS[0]] * 2
    assert order(dated(days, ROLLS[::-1])) == ROLLS
    assert order(dated(days[::-1])) == ROLLS
    assert "in order of time" not in notes(dated(days[::-1]), **ROLL)
    assert order("6\n5\n4\n3", newest_first=True, last=3) == [4, 5, 6]


def test_a_time_column_refines_the_date_and_alone_shows_only_the_direction():
    assert order("date,time,roll\n2024-01-01,10:05,2\n2024-01-01,9:55,1\n2024-01-02,8:00,3") == [
        1,
        2,
        3,
    ]
    past_midnight = ["23:57", "23:58", "23:59", "00:00", "00:01", "00:02"]
    assert order(dated(past_midnight, header="time,roll")) == ROLLS
    assert order(dated([f"10:0{i}" for i in ROLLS[::-1]], ROLLS[::-1], "time,roll")) == ROLLS


def test_a_date_stands_for_the_blanks_below_it():
    assert order(dated([DAYS[0], "", "", DAYS[1], "", ""]), since=DAYS[1]) == [4, 5, 6]


def test_day_and_month_are_refused_only_where_they_matter():
    rising = dated([f"0{day}/02/2024" for day in ROLLS])
    assert order(rising, last=2) == [5, 6]
    mixed = dated(
        ["01/02/2024", "03/01/2024", "02/03/2024", "01/01/2024", "02/02/2024", "03/03/2024"]
    )
    assert sum(read(mixed, **ROLL).values()) == 6
    for text, options in (
        (rising, {"since": "2024-02-05"}),
        (mixed, {"last": 2}),
        (rising, {"since": "03/02/2024"}),
    ):
        with pytest.raises(bf.InputError, match="day cannot be told from the month"):
            read(text, **ROLL, **options)


def test_unreadable_dates_still_give_the_counts():
    text = dated([*DAYS[:5], "last Tuesday"])
    assert "cannot be read" in notes(text, **ROLL)
    for demand in ({}, {"since": "2024-02-01"}, {"last": 2}, {"newest_first": True}):
        with pytest.raises(bf.InputError, match="'last Tuesday' in row 7 cannot be read"):
            order(text, **demand)
    with pytest.raises(bf.InputError, match="need a date"):
        order("1\n2\n3", since="2024-02-01")


def test_the_cut_comes_before_the_outcomes_are_checked():
    text = dated(DAYS, [18, "", 3, "x", 5, 6])
    assert order(text, last=3, ignore="x") == [3, 5, 6]
    assert order(text, since=DAYS[4]) == [5, 6]


def test_a_tally_for_each_day_is_cut_by_whole_days():
    wide = "date,heads,tails\n2024-01-03,70,30\n2024-01-02,50,50\n2024-01-01,40,60"
    long = "date,side,count\n" + "".join(
        f"2024-01-0{day},heads,{heads}\n2024-01-0{day},tails,{100 - heads}\n"
        for day, heads in ((1, 40), (2, 50), (3, 70))
    )
    for text in (wide, long):
        assert read(text, since="2024-01-02") == read(text, last=250) == {"heads": 120, "tails": 80}


def test_several_files_go_in_the_order_of_their_dates(run, tmp_path):
    early, late = tmp_path / "early.csv", tmp_path / "late.csv"
    early.write_text(dated(DAYS[:3], ROLLS[:3]))
    late.write_text(dated(DAYS[3:], ROLLS[3:]))

    def counts(*options):
        done = run("tally", late, early, "--game", "d6", "--column", "roll", "--json", *options)
        return [row["count"] for row in done.json["outcomes"]]

    assert counts("--last", 4) == [0, 0, 1, 1, 1, 1]
    assert counts("--since", DAYS[4]) == [0, 0, 0, 0, 1, 1]
    assert (
        "No trials are left"
        in run("tally", late, early, "--column", "roll", "--since", "2030-01-01").err
    )


def test_screen_takes_several_files_and_cuts_each_device(run, tmp_path):
    files = {
        "may": "coin,toss\n" + "a,H\nb,T\n" * 30,
        "june": "coin,toss\n" + "a,T\n" * 5,
        "penny": "HT" * 10,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    paths = [tmp_path / name for name in files]
    done = run("screen", *paths, "--game", "coin", "--odds", 1.9, "--last", 32, "--json")
    assert {row["device"]: row["trials"] for row in done.json["devices"]} == {
        "a": 32,
        "b": 30,
        "penny": 20,
    }


@pytest.mark.parametrize("slip", ["?", "2024-02-30", "Today", "1 März 2024"])
@pytest.mark.parametrize("row", [0, 3])
def test_one_bad_date_does_not_leave_a_log_running_backwards(slip, row):
    days = DAYS[::-1]
    text = dated([*days[:row], slip, *days[row + 1 :]], ROLLS[::-1])
    assert (bf.read_tally(as_file(text), **ROLL).order + 1).tolist() == ROLLS
    assert f"{slip!r} in row {row + 2} cannot be read" in notes(text, **ROLL)


def test_a_date_in_three_columns_is_refused_and_not_taken_for_its_year():
    with pytest.raises(bf.InputError, match="one column of whole dates"):
        read("y,m,d,roll\n2024,2,2,1\n2024,2,1,2", **ROLL, dates=["y", "m", "d"])


@pytest.mark.parametrize("month", ["2024-01", "January 2024"])
def test_until_a_month_means_all_of_it(month):
    assert order(dated(DAYS), until=month) == ROLLS[:2]


@pytest.mark.parametrize("form", ["%Y%m%d", "%a %d %B %Y"])
def test_dates_are_never_taken_for_devices(form):
    days = [(DAYS[0] + datetime.timedelta(i // 30)).strftime(form) for i in range(600)]
    text = dated(days, ([1, 2, 3] * 10 + ROLLS * 5) * 10)
    assert sum(read(text, **DIE).values()) == 600


def test_dated_tallies_add_up_in_the_order_of_their_dates():
    old, new = (
        bf.read_tally(as_file(dated(DAYS[part], ROLLS[part])), **ROLL)
        for part in (slice(3), slice(3, 6))
    )
    assert ((new + old).order + 1).tolist() == ROLLS


def test_a_series_is_put_in_the_order_of_its_dates():
    tally = bf.Tally.from_sequence(pd.Series(ROLLS, pd.to_datetime(DAYS))[::-1], **DIE)
    assert (tally.order + 1).tolist() == ROLLS
    assert "order of their dates" in tally.notes[0]


def test_the_last_trials_are_counted_back_from_the_end_of_the_period():
    assert order(dated(DAYS), until=DAYS[3], last=2) == [3, 4]


def test_a_bound_with_a_zone_is_an_instant():
    times = [f"2024-03-01T{hour}:00:00Z" for hour in range(10, 16)]
    assert order(dated(times), since="2024-03-01T14:00:00+02:00") == [3, 4, 5, 6]


def test_a_year_of_two_figures_turns_the_century_as_in_posix():
    assert order(dated(["Jan 31 68", "Jan 31 69", "Jan 31 00"], [1, 2, 3])) == [2, 3, 1]


def test_a_weekday_tells_the_day_from_the_month():
    # In 2024, 1 February was a Thursday and 2 January a Tuesday.
    dates = ["Thu 01/02/2024", "Fri 02/02/2024", "Sat 03/02/2024"]
    assert order(dated(dates, [1, 2, 3]), since="2024-02-01", until="2024-02-02") == [1, 2]


def test_a_row_whose_date_cannot_be_read_is_not_given_its_neighbours():
    tally = bf.read_tally(as_file(dated([*DAYS[:5], "2024-13-45"])), **ROLL)
    assert tally.trials == 6
    assert tally.history.dates is None


def test_a_cut_is_refused_unless_every_reading_of_the_dates_agrees_on_it():
    # With the day or the month first these are in 2002 to 2004, and with the year first in 2012.
    text = dated(["12-01-02", "12-01-03", "12-01-04"], [1, 2, 3])
    with pytest.raises(bf.InputError, match="cannot be told"):
        order(text, until="2010-01-01")


def test_a_long_log_that_turns_out_to_run_backwards_is_refused_once_it_has_been_cut(monkeypatch):
    monkeypatch.setattr("bayesfoa.reading.sources.data_frames._BATCH_ROWS", 1000)
    monkeypatch.setattr("bayesfoa.reading.counting.log_pass._CUT_AT_ONCE", 1)
    days = [DAYS[5]] * 5940 + [DAYS[5] - datetime.timedelta(i) for i in range(60)]
    frame = pd.DataFrame({"date": days, "roll": ROLLS * 1000})
    with pytest.raises(bf.InputError, match="runs backwards"):
        bf.read_tally(frame, **ROLL, last=5)
