"""Which way a log runs. The coin was biased and is now fair, so a wrong turn is a wrong bet."""

import io

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

TOSSES = np.where(np.random.default_rng(1).random(1200) < np.repeat([0.7, 0.48], 600), "H", "T")
LATEST_HEADS = (TOSSES[-300:] == "H").sum()
ROWS = np.arange(1200)
TIMES = pd.date_range("2024-10-20 00:10", periods=1200, freq="97min")
STOPWATCH = [f"{5 * row // 60}:{5 * row % 60:02}" for row in ROWS]


def file_of(columns, *, backwards=False):
    frame = pd.DataFrame(columns | {"result": TOSSES})
    return io.StringIO((frame[::-1] if backwards else frame).to_csv(index=False))


def latest_heads(file, **options):
    return bf.read_tally(file, last=300, **options)["heads"]


@pytest.mark.parametrize(
    "columns",
    [
        {"temperature": 25 - ROWS // 150},
        {"battery": 100 - ROWS // 20},
        {"dice": [f"{1 + row % 6}-{1 + row % 5}-{1 + row % 4}" for row in ROWS]},
        {"balls": [f"{1 + row % 9}-12-27-{30 + row % 7}" for row in ROWS]},
        {"app_version": np.repeat(["2.1.10", "1.2.11", "1.3.10"], 400)},
        {"session_total": 9000 - 5 * ROWS + 175 * (ROWS // 37)},
        {"player_id": 12 - ROWS // 100},
        {"game_clock": STOPWATCH[::-1]},
        {"bankroll": 2000 - ROWS},
        {"time": 100 * ROWS},
        {"time": STOPWATCH},
    ],
)
def test_a_forward_log_stays_as_it_is(columns):
    assert latest_heads(file_of(columns), column="result") == LATEST_HEADS


@pytest.mark.parametrize(
    "columns",
    [
        {"Time (Chicago)": TIMES},
        {"credited_at": TIMES},
        {"conversion_date": TIMES},
        {"timerolled": TIMES},
        {"elapsed": [f"{time}.5" for time in STOPWATCH]},
        {"time": 2.5 * ROWS},
        {"round_id": [f"ROUND-{row}" for row in ROWS]},
        {"cash_game_id": ROWS},
        {"betid": [10**20 + 7 * row for row in ROWS.tolist()]},
        {"Bet #": 3 * ROWS},
        {"session": ROWS // 100, "spin": ROWS % 100},
        {"date": TIMES.strftime("%Y-%m-%d %H%M")},
        {"date": TIMES.strftime("%Y-%m-%d %H")},
        {"time": 100 * ROWS},
        {"time": STOPWATCH},
    ],
)
def test_a_backward_log_is_turned_round(columns):
    assert latest_heads(file_of(columns, backwards=True)) == LATEST_HEADS


UNCLEAR = {
    "three sessions": ({"session": ROWS // 400}, True),
    "a timer": ({"t_minus": 1200 - ROWS}, False),
    "a counter in German": ({"Ziehung": ROWS}, True),
    "counters that disagree": ({"No": 1200 - ROWS, "draw_id": 5000 + ROWS}, True),
    "stamps of a camera": ({"timestamp": TIMES.strftime("%Y:%m:%d %H:%M:%S")}, True),
}


@pytest.mark.parametrize(("columns", "backwards"), UNCLEAR.values(), ids=UNCLEAR)
def test_a_cut_is_refused_until_the_user_says_which_way(columns, backwards):
    with pytest.raises(bf.InputError, match=r"--newest-first.*--no-newest-first"):
        latest_heads(file_of(columns, backwards=backwards))
    stated = latest_heads(file_of(columns, backwards=backwards), newest_first=backwards)
    assert stated == LATEST_HEADS


@pytest.mark.parametrize("prior", [None, "changing"])
def test_no_stake_rests_on_an_order_that_is_in_doubt(prior):
    def file():
        return file_of({"Ziehung": ROWS}, backwards=True)

    decision = bf.decide(bf.read_tally(file()), 1.95, prior=prior)
    assert decision.withheld
    assert "--newest-first" in decision.reason
    assert bf.screen(bf.read_tallies(file()), 1.95, prior=prior)["withheld"].all()


def test_an_order_in_doubt_is_no_matter_for_a_steady_device():
    frame = pd.DataFrame({"t_minus": 600 - ROWS[:600], "result": TOSSES[:600]})
    decision = bf.decide(frame, 1.95)
    assert decision.bet
    assert not any("newest" in warning for warning in decision.warnings)


def in_pages(size, pages):
    """The numbers of the rows, where each page is newest first and the pages are oldest first."""
    return np.arange(size * pages).reshape(pages, size)[:, ::-1].ravel()


@pytest.mark.parametrize(
    "columns",
    [
        {"draw_id": in_pages(100, 12)},
        {"draw_id": in_pages(2500, 2)},
        {"session": in_pages(400, 3) // 400, "spin": in_pages(400, 3) % 400},
    ],
)
def test_pages_that_each_run_backwards_are_not_just_turned_round(columns):
    log = pd.DataFrame(columns)
    log["result"] = np.resize(TOSSES, len(log))
    for source in (log, io.StringIO(log.to_csv(index=False))):
        with pytest.raises(bf.InputError, match="Sort the rows"):
            latest_heads(source, column="result")


@pytest.mark.parametrize(("size", "pages"), [(100, 12), (600, 2)])
def test_pages_that_were_pasted_newest_first_are_not_taken_as_they_stand(size, pages):
    rows = in_pages(size, pages)[::-1]
    log = pd.DataFrame({"draw_id": 1 + rows, "result": TOSSES[rows]})
    assert not bf.decide(log, 1.95, prior="changing").bet
    with pytest.raises(bf.InputError, match="Sort the rows"):
        latest_heads(log)
    assert latest_heads(log, newest_first=False) == (TOSSES[rows][-300:] == "H").sum()
    assert latest_heads(log.assign(date=TIMES[rows])) == LATEST_HEADS


@pytest.mark.parametrize(
    ("name", "periods"),
    [("week", ["2024-W19", "2024-W20"]), ("year", [2023, 2024]), ("m", ["October", "November"])],
)
def test_a_first_period_that_outlasts_the_sample_hides_no_backward_log(name, periods):
    log = pd.DataFrame({name: np.repeat(periods, 2400), "result": np.repeat(TOSSES, 4)})
    latest = (log["result"][-300:] == "H").sum()
    for route in (lambda frame: frame, lambda frame: io.StringIO(frame.to_csv(index=False))):
        assert latest_heads(route(log)) == latest
        assert latest_heads(route(log[::-1]), newest_first=True) == latest
        with pytest.raises(bf.InputError, match="--newest-first"):
            latest_heads(route(log[::-1]))


def test_a_counter_that_starts_again_in_the_tail_of_a_log_is_not_in_pages():
    assert latest_heads(file_of({"round": np.r_[701:1501, 1:401]})) == LATEST_HEADS


def test_dates_order_the_pages_and_a_counter_the_rows_of_each():
    rows = in_pages(600, 2)
    log = pd.DataFrame({"id": rows, "date": TIMES[rows // 600 * 100].date, "result": TOSSES[rows]})
    assert latest_heads(log) == LATEST_HEADS


def test_a_backtest_refuses_a_frame_whose_order_is_in_doubt():
    with pytest.raises(bf.InputError, match="--newest-first"):
        bf.backtest(pd.read_csv(file_of({"nonce": ROWS}, backwards=True)), 1.95)


def test_running_totals_may_run_backwards():
    so_far = pd.DataFrame({"tosses": ROWS + 1, "heads": (TOSSES == "H").cumsum()})[99::100][::-1]
    with pytest.raises(bf.InputError, match="running totals"):
        bf.read_tally(so_far)
    assert "running totals" in bf.check(so_far).warnings[0]
    assert latest_heads(so_far, layout="running-totals", newest_first=True) == LATEST_HEADS


def test_a_counter_that_falls_is_not_taken_for_devices():
    notes = bf.read_tally(file_of({"id": ROWS}, backwards=True)).notes
    assert not any("Added up" in note for note in notes)


@pytest.mark.parametrize("weeks", [2, 8])
def test_a_table_of_weeks_may_run_backwards(weeks):
    heads = 240 + 5 * np.arange(weeks)
    table = pd.DataFrame({"week": 1 + np.arange(weeks), "heads": heads, "tails": 500 - heads})
    assert bf.read_tally(table[::-1], last=500)["heads"] == heads[-1]


def test_a_few_sessions_that_grew_shorter_do_not_run_backwards():
    table = pd.DataFrame({"time": [54, 40, 31], "heads": [60, 50, 40], "tails": [40, 50, 60]})
    assert bf.read_tally(table, last=100)["heads"] == 40


def test_the_command_line_can_say_that_a_log_runs_forwards(run, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(file_of({"t_minus": 1200 - ROWS}).read())
    assert "--no-newest-first" in run("tally", path, "--last", 300).err
    done = run("tally", path, "--last", 300, "--no-newest-first", "--json")
    assert done.json["outcomes"][0]["count"] == LATEST_HEADS


def test_files_that_their_dates_cannot_order_are_said_to_be_taken_as_named(run, tmp_path):
    paths = [tmp_path / "feb.csv", tmp_path / "jan.csv"]
    for path, day in zip(paths, ["05/02/2024", "25/01/2024"], strict=True):
        path.write_text(f"date,result\n{day},H\n{day},T\n")
    assert "named from oldest to newest" in run("tally", *paths).err
