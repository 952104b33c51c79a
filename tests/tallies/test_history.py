"""Every way of adding trials keeps what is known of their order."""

import io
import pickle

import numpy as np
import pytest

import bayesfoa as bf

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
