"""Every way of adding trials keeps what is known of their order."""

import io
import pickle

import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.tallies.history import History, Times

FIRST, SECOND = "HHTHT" * 4, "HTTH" * 3


def coin(tosses):
    return bf.Tally.from_sequence(tosses, game="coin")


def running_counts(tally):
    return tally.history.counts_before(np.arange(len(tally.history) + 1)).tolist()


@pytest.mark.parametrize(
    "total",
    [
        coin(FIRST) + coin(SECOND),
        coin(FIRST).extend(SECOND),
        coin(FIRST).including(list(SECOND)),
        sum([coin(FIRST), bf.Tally.from_sequence(SECOND, outcomes=["T", "H"])]),
    ],
)
def test_added_logs_keep_their_order(total):
    assert "".join(toss[0] for toss in bf.Log(total)).upper() == FIRST + SECOND


def test_added_counts_are_pieces_between_the_trials_of_logs():
    total = {"tails": 1} + coin("HT") + {"heads": 3, "tails": 4} + coin("T")
    assert total.order is None
    assert running_counts(total) == [[0, 0], [0, 1], [1, 1], [1, 2], [4, 6], [4, 7]]
    assert total == bf.Tally({"heads": 4, "tails": 7})


def test_the_rows_of_a_wide_table_are_pieces():
    days = bf.read_tally(io.StringIO("day,heads,tails\n1,52,48\n2,45,55\n3,60,40"))
    assert running_counts(days) == [[0, 0], [52, 48], [97, 103], [157, 143]]


def test_a_later_declaration_moves_the_history_with_the_counts():
    days = bf.Tally({"b": 1, "a": 2}) + {"b": 3, "a": 0}
    assert running_counts(bf.Tally(days, outcomes="a,b,c")) == [[0, 0, 0], [2, 1, 0], [2, 4, 0]]


def test_a_running_tally_holds_one_segment_however_often_it_grows():
    tosses = np.random.default_rng(0).choice(["heads", "tails"], 2000).tolist()
    tally = coin("")
    for toss in tosses:
        tally = tally.extend(toss)
        assert len(tally.history.segments) == 1
    assert bf.Log(pickle.loads(pickle.dumps(tally))) == tosses


def on_days(*days, is_log=True):
    times = Times(np.datetime64("2024-01-01") + np.array(days))
    if is_log:
        return History.of_log(np.zeros(len(days)), 2, times)
    return History.of_pieces(np.ones((len(days), 2), np.int64), times)


@pytest.mark.parametrize(("first_day", "overlaps"), [(0, True), (7, True), (8, False), (9, False)])
def test_an_overlap_goes_by_the_first_step_of_one_history_and_the_last_of_the_other(
    first_day, overlaps
):
    earlier = on_days(1, 2).then(on_days(5, 8, is_log=False))
    later = on_days(first_day, 20).then(on_days(30, 40, is_log=False))
    assert later.starts_before_end_of(earlier) == overlaps


def test_a_log_that_falls_among_the_last_pieces_is_put_in_its_place():
    def read(text, **options):
        return bf.read_tally(io.StringIO(text), game="coin", **options)

    start = read("date,toss\n2024-01-01,H\n2024-01-02,T")
    days = read("date,heads,tails\n2024-01-05,3,4\n2024-01-08,10,20", layout="wide")
    total = start.including(days).including(read("date,toss\n2024-01-06,H\n2024-01-09,T"))
    assert running_counts(total) == [[0, 0], [1, 0], [1, 1], [4, 5], [5, 5], [15, 25], [15, 26]]
