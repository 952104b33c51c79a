"""One log, in many spellings of its times, gives the same trials for any cut, or a true refusal."""

import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf
from bayesfoa.reading.counting import log_pass

CLOCKS_GO_BACK = dt.datetime(2024, 11, 3, 6)  # in UTC, for New York


def in_new_york(moment):
    """The same clock time, with the offset that it had there."""
    hours = -4 if moment + dt.timedelta(hours=4) < CLOCKS_GO_BACK else -5
    return moment.replace(tzinfo=dt.timezone(dt.timedelta(hours=hours)))


def written(form):
    return lambda moment: moment.strftime(form)


def unix(moment):
    return (moment - dt.datetime(1970, 1, 1)) // dt.timedelta(seconds=1)


CERTAIN = {
    "iso": written("%Y-%m-%d %H:%M"),
    "fractions": written("%Y-%m-%dT%H:%M:%S.000"),
    "compact": written("%Y%m%dT%H%M%S"),
    "slashes, year first": written("%Y/%m/%d %H:%M:%S"),
    "dots and spaces": lambda x: f"{x.day}. {x.month}. {x.year} {x.hour}:{x:%M}",
    "dots throughout": written("%d.%m.%Y %H.%M"),
    "month name": written("%d %B %Y, %H:%M"),
    "long": lambda x: f"{x:%A, %B} {x.day}th, {x:%Y at %I:%M} {x:%p}".replace("PM", "p.m."),
    "ctime": dt.datetime.ctime,
    "time first": written("%I:%M%p %b %d %Y"),
    "zones": lambda x: in_new_york(x).isoformat(),
    "mail": lambda x: in_new_york(x).strftime("%a, %d %b %Y %H:%M:%S %z"),
    "serial": lambda x: f"{(x - dt.datetime(1899, 12, 30)) / dt.timedelta(1):.7f}",
    "unix": lambda x: str(unix(x)),
    "unix in ms": lambda x: f"{unix(x)}000",
    "two programs": lambda x: x.strftime("%Y-%m-%d %H:%M" if x.month < 11 else "%b %d, %Y %H:%M"),
}
MAY_BE_UNCLEAR = {
    "weekday": written("%a %d/%m/%Y %H:%M"),
    "british": written("%d/%m/%Y %H:%M"),
    "american": lambda x: f"{x.month}/{x.day}/{x:%Y %I:%M:%S %p}",
    "short year": written("%m/%d/%y %H:%M"),
    "short year first": written("%y-%m-%d %H:%M"),
    "spreadsheet": written("%d-%b-%y %H:%M"),
    "no year": written("%b %d %H:%M"),
    "two programs, unclear": lambda x: x.strftime(
        "%Y-%m-%d %H:%M" if x.month < 11 else "%d/%m/%Y %H:%M"
    ),
}
SPELLINGS = CERTAIN | MAY_BE_UNCLEAR


def made_log(rng, days):
    """Evening sessions from late October 2024 on."""
    start = dt.datetime(2024, 10, 25, 11) + dt.timedelta(int(rng.integers(0, 10)))
    minutes = np.unique(1440 * rng.integers(0, days, 240) + rng.integers(0, 700, 240))
    moments = [start + dt.timedelta(minutes=int(x)) for x in minutes]
    return moments, rng.integers(1, 21, len(moments)).astype(str).tolist()


def as_file(cells, rolls, header="time"):
    frame = pd.DataFrame({header: cells, "roll": rolls})
    return io.StringIO(frame.to_csv(index=False))


def read(cells, rolls, header="time", **options):
    return list(bf.read_sequence(as_file(cells, rolls, header), game="d20", **options))


def cuts(rng, moments):
    """Options, each with a test of which moments it keeps."""
    early, late = (moments[i] for i in np.sort(rng.choice(len(moments), 2, replace=False)))
    yield {}, lambda x: True
    yield {"last": 50}, lambda x: x >= moments[-50]
    yield (
        {"since": early.date(), "until": f"{late:%d %b %Y}"},
        lambda x: early.date() <= x.date() <= late.date(),
    )
    yield {"since": early, "until": f"{late:%Y-%m-%d %I:%M %p}"}, lambda x: early <= x <= late
    yield {"until": f"{late:%B %Y}"}, lambda x: (x.year, x.month) <= (late.year, late.month)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_gives_the_same_trials_or_names_its_ambiguity(spelling, way):
    for days in (6, 30, 90):
        rng = np.random.default_rng([list(SPELLINGS).index(spelling), days])
        moments, rolls = made_log(rng, days)
        cells = list(map(SPELLINGS[spelling], moments))
        for options, is_kept in cuts(rng, moments):
            expected = [roll for roll, x in zip(rolls, moments, strict=True) if is_kept(x)]
            try:
                found = read(cells[::way], rolls[::way], **options)
            except bf.InputError as error:
                found = str(error)
            if found != expected:
                assert spelling in MAY_BE_UNCLEAR, (options, found)
                has_no_year = spelling == "no year" and options.keys() - {"last"}
                assert ("with its year" if has_no_year else "cannot be told from") in found
                assert has_no_year or days < 90, "ninety days leave nothing unclear"


def test_order_goes_by_the_instant_and_a_day_is_as_written():
    cells = ["2024-11-03 01:10-05:00", "2024-11-03 01:50-04:00", "2024-11-03 23:00-05:00"]
    assert read(cells, [2, 1, 9]) == read(cells, [2, 1, 9], until="2024-11-03") == ["1", "2", "9"]
    assert read(cells, [2, 1, 9], since="2024-11-03T06:00Z") == ["2", "9"]
    series = pd.Series([2, 1, 9], pd.to_datetime(cells, utc=True).tz_convert("America/New_York"))
    assert list(bf.Log(bf.Tally.from_sequence(series, game="d20"))) == ["1", "2", "9"]


def test_files_in_different_zones_go_by_the_instant():
    east, west = (
        bf.read_tally(as_file([cell], [roll]), game="d20")
        for cell, roll in (("2024-11-03 09:00+09:00", 1), ("2024-11-02 23:00-05:00", 2))
    )
    assert list(bf.Log(west + east)) == ["1", "2"]


ROLLS = np.random.default_rng(0).integers(1, 21, 60).astype(str).tolist()


def test_bare_numbers_in_no_order_are_dates_only_if_named():
    durations = np.random.default_rng(1).permutation(60) + 20_000
    assert read(durations, ROLLS, last=5) == ROLLS[-5:]
    assert read(durations, ROLLS, dates="time") == [ROLLS[i] for i in durations.argsort()]


def test_scattered_times_beside_a_date_are_not_taken_for_times_of_day():
    durations = [f"0:{x:02}" for x in np.random.default_rng(1).permutation(60)]
    frame = pd.DataFrame({"date": "2024-01-01", "time": durations, "roll": ROLLS})
    assert list(bf.Log(bf.read_tally(frame, game="d20"))) == ROLLS
    with pytest.raises(bf.InputError, match="may be durations"):
        bf.read_tally(frame, game="d20", last=5)
    assert list(bf.read_sequence(frame, game="d20", last=5, dates="date")) == ROLLS[-5:]


@pytest.mark.parametrize(
    ("header", "step", "is_backwards"),
    [
        ("draw_id", 1, True),
        ("gameId", 7, True),
        ("spins_left", 1, False),
        ("prize", 7, False),
    ],
)
def test_a_counter_that_falls_shows_a_backward_log(header, step, is_backwards):
    found = read(7000 - step * np.arange(60), ROLLS, header, column="roll")
    assert found == (ROLLS[::-1] if is_backwards else ROLLS)


def test_day_first_and_month_first_in_one_column_order_nothing():
    cells = ["13/01/2024", "14/01/2024", "05/02/2024", "02/14/2024", "03/01/2024"]
    tally = bf.read_tally(as_file(cells, ROLLS[:5]), game="d20")
    assert list(bf.Log(tally)) == ROLLS[:5]
    with pytest.raises(bf.InputError, match="more than one way"):
        read(cells, ROLLS[:5])


def test_a_date_on_a_row_that_is_left_out_still_stands_for_those_below():
    text = "date,die,roll\n2024-01-01,a,1\n2024-01-02,b,2\n,a,3\n,a,5"
    found = bf.read_sequence(io.StringIO(text), game="d6", where={"die": "a"}, since="2024-01-02")
    assert list(found) == ["3", "5"]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("spelling", ["american", "no year", "unix"])
def test_a_long_log_is_cut_part_by_part(spelling, way, monkeypatch):
    monkeypatch.setattr(log_pass, "_CUT_AT_ONCE", 1000)
    monkeypatch.setattr(log_pass, "MAX_ARRANGED", 3000)
    moments = [dt.datetime(2024, 10, 20) + dt.timedelta(hours=i // 3) for i in range(5000)]
    rolls = np.random.default_rng(0).integers(1, 21, 5000).astype(str).tolist()
    frame = pd.DataFrame({"time": map(SPELLINGS[spelling], moments), "roll": rolls})[::way]
    frame = frame.reset_index(drop=True)
    found = bf.read_sequence(frame, last=10)
    assert list(found) == rolls[-10:]
    assert len(found.tally.outcomes) == 20
    assert "Kept the last 10 of 5,000 trials. They run from" in " ".join(found.tally.notes)
    with pytest.raises(bf.InputError, match="Keep fewer with --last"):
        bf.read_sequence(frame)
