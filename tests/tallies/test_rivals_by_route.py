"""The way in which counts are handed over says which rival readings they can have."""

import pandas as pd

import bayesfoa as bf

CUMULATED = dict(enumerate([9, 15, 25, 36, 52, 60], 1))
DIE = dict(enumerate([9, 6, 10, 11, 16, 8], 1))


def test_running_totals_of_numbered_faces_are_seen_in_any_order():
    decision = bf.decide({face: CUMULATED[face] for face in (3, 6, 1, 5, 2, 4)}, 5.7)
    assert decision.withheld
    assert "running totals of 9, 6, 10, 11, 16, 8." in decision.warnings[0]


def test_a_tally_among_others_keeps_its_doubt():
    ranked = bf.screen({"summed": CUMULATED, "plain": DIE}, 5.7)
    assert ranked["withheld"].to_dict() == {"summed": True, "plain": False}


def test_value_counts_of_zeros_and_ones_are_labelled_counts():
    counts = pd.Series([0] * 126 + [1] * 250).value_counts().sort_index()
    assert bf.decide(counts, 1.95).warnings == ()
    assert "in 250 trials" in bf.decide(counts.rename(None), 1.95).warnings[0]


def test_rows_that_are_numbered_as_devices_are_no_running_totals():
    frame = pd.DataFrame({"heads": [61, 118, 180, 242], "tails": [39, 82, 120, 158]})
    assert bf.screen(frame, 2)["doubtful"].all()
    assert not bf.screen(frame.rename_axis("coin"), 2)["doubtful"].any()
