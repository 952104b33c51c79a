"""Tables as pandas and spreadsheets leave them."""

import numpy as np
import pandas as pd
import pytest

from bayesfoa import InputError
from tests.reading.helpers import DIE_COUNTS, DIE_ROLLS, lines, notes, read

DAYS = "Face,Mon,Tue,Total\n1,10,11,21\n2,12,13,25\n3,14,15,29\n4,16,17,33\n"
ROLLS = [3, 1, 4, 1, 2, 4, 2, 3] * 10
EVEN = dict.fromkeys("1234", 20)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (",index,count\n0,4,90\n1,1,80\n2,3,70\n3,2,60\n", {}, "more than one way"),
        (
            "when,heads,tails\nMon am,52,48\nMon pm,53,47\nMonday,105,95\nTue am,51,49\n",
            {},
            "line 4, the counts are the sum",
        ),
        ("outcome,percent\nheads,56\ntails,44\n", {}, "does not say how often"),
        (DAYS, {"layout": "wide"}, "lists the outcomes"),
        (DAYS, {"column": ["Face", "Mon", "Tue", "Total"]}, "would count twice"),
        ("number,count\n17,40\nother,960\n", {"game": "european-roulette"}, "'other'"),
    ],
)
def test_refused(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (DAYS, {"column": ["Face", "Mon"]}, {"1": 10, "2": 12, "3": 14, "4": 16}),
        (DAYS, {"column": ["Face", "Mon", "Tue"]}, {"1": 21, "2": 25, "3": 29, "4": 33}),
        (
            "coin,heads,tails\npenny,52,48\ndime,260,240\nquarter,505,495\n",
            {"where": {"coin": "dime"}},
            {"heads": 260, "tails": 240},
        ),
        (",count\n0,52\n1,48\n", {}, {"0": 52, "1": 48}),
        (pd.Series(ROLLS).to_csv(), {"game": "d4"}, EVEN),
        (
            "Roll,,Face,Count\n3,,1,20\n" + lines(f"{x},,," for x in ROLLS[1:]),
            {"column": "Roll"},
            EVEN,
        ),
    ],
    ids=["one day", "two days", "one coin", "value_counts", "series", "summary beside the log"],
)
def test_read(content, options, expected):
    assert read(content, **options) == expected


def test_pockets_are_preferred_to_colours():
    counts = read("Number,Colour\n32,red\n0,green\n32,red\n15,black\n", game="european-roulette")
    assert (len(counts), counts["32"]) == (37, 2)


def test_a_partial_table_says_what_it_lacks():
    assert "No count is given for '3', '4'" in notes("face,count\n1,5\n2,6\n", game="d4")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (str({int(face): count for face, count in DIE_COUNTS.items()}), {}),
        (f"Counter({DIE_COUNTS})", {}),
        (
            lines(["t,result", *(f'{i},"""{x}"""' for i, x in enumerate(DIE_ROLLS))]),
            {"game": "d6", "column": "result"},
        ),
        (
            lines(
                [
                    "red,white,blue,total",
                    *(f"{a},{b},{c},{a + b + c}" for a, b, c in np.reshape(DIE_ROLLS, (-1, 3))),
                ]
            ),
            {"game": "d6", "column": ["red", "white", "blue"]},
        ),
        (
            lines(
                ",".join(map(str, [i, *row]))
                for i, row in enumerate(np.reshape(DIE_ROLLS, (-1, 10)))
            ),
            {"game": "d6", "column": "2-11"},
        ),
    ],
)
def test_forms_that_read_at_once(text, options):
    assert read(text, **options) == DIE_COUNTS
