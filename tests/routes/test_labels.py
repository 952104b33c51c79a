"""Totals, trials and "the rest" mean the same wherever they are written."""

import pandas as pd
import pytest

import bayesfoa as bf


@pytest.mark.parametrize(
    ("given", "options", "counts"),
    [
        ({"heads": 140, "Number of flips": 250}, {}, {"heads": 140, "tails": 110}),
        ({"n": 250, "k": 140}, {}, {"k": 140, "other": 110}),
        ({"six": 20, "rolls": 120}, {"slots": {"six": 1, "low": 5}}, {"six": 20, "low": 100}),
        ({"a": 5, "b": 7, "total": 12}, {}, {"a": 5, "b": 7}),
        ({"n": 5, "e": 6, "s": 7, "w": 8}, {}, {"n": 5, "e": 6, "s": 7, "w": 8}),
        ({"all": 9, "none": 4}, {"outcomes": ["all", "none"]}, {"all": 9, "none": 4}),
        ({"heads": 140, "n": 250}, {"outcomes": ["heads", "n"]}, {"heads": 140, "n": 250}),
    ],
)
def test_a_total_is_no_outcome_unless_it_is_declared(given, options, counts):
    assert bf.Tally(given, **options).by_label == counts
    assert bf.screen(pd.DataFrame([given] * 2), 1.01, **options)["trials"].iloc[0] == sum(
        counts.values()
    )


def test_successes_cannot_be_more_than_their_trials():
    given = {"heads": 300, "tosses": 250}
    with pytest.raises(bf.InputError, match="300 successes are more than the 250"):
        bf.decide(given, 1.95)
    assert bf.Tally(given, outcomes=list(given)).by_label == given


@pytest.mark.parametrize(
    ("given", "message", "is_withheld"),
    [
        (
            {"heads": 140, "tails": 100, "total": 250},
            "total of 250. If it is, correct the other counts, which add up to 240",
            True,
        ),
        ({"heads": 140, "n": 250, "total": 250}, "may be a total of 250", True),
        ({"up": 50, "down": 60, "gesamt": 110}, "110 is the sum of the other counts, 50, 60", True),
        ({"up": 50, "down": 60, "mean": 55}, "'mean' is taken for an outcome", False),
        ([1, 0, 1, 1, 0, 1, 1, 1] * 5, "may be 40 trials in order", True),
    ],
)
def test_counts_that_may_not_be_meant_as_they_stand(given, message, is_withheld):
    decision = bf.decide(given, 2.9 if isinstance(given, dict) else {1: 50.5})
    assert decision.tally.counts.tolist() == [
        *(given.values() if isinstance(given, dict) else given)
    ]
    assert decision.withheld == is_withheld
    assert message in decision.warnings[0]
    outcomes = list(given) if isinstance(given, dict) else len(given)
    assert len(bf.Tally(given, outcomes=outcomes).outcomes) == len(given)


@pytest.mark.parametrize(
    ("labels", "is_withheld"),
    [
        (["six", "not six"], True),
        (["6", "1 to 5"], True),
        (["5 or 6", "1-4"], True),
        (["drop", "no drop"], True),
        (["1-3", "4-6"], False),
        (["heads", "not heads"], False),
        (["1-2", "1-3"], False),
    ],
)
def test_the_rest_is_not_taken_for_one_outcome(labels, is_withheld):
    assert bf.check(dict(zip(labels, [20, 100], strict=True))).withheld == is_withheld


@pytest.mark.parametrize(
    "columns",
    [["win", "draw", "loss"], ["player", "banker", "tie"], ["day", "night"], ["yes", "no"]],
)
def test_a_frame_of_counts_keeps_columns_that_are_named_like_bookkeeping(columns):
    frame = pd.DataFrame([[300, 310, 290][: len(columns)]] * 3, columns=columns)
    assert bf.check(frame).devices["0"].tally.outcomes == tuple(columns)


@pytest.mark.parametrize("name", ["id", "coin", "session", "person"])
def test_a_column_that_numbers_the_rows_is_no_outcome(name):
    frame = pd.DataFrame({name: [101, 102], "heads": [700, 52], "tails": [300, 48]})
    assert sorted(bf.screen(frame, 1.95)["trials"]) == [100, 1000]
