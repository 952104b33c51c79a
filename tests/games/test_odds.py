import pytest

import bayesfoa as bf
from bayesfoa.games.odds import read_odds


@pytest.mark.parametrize(
    ("written", "decimal"),
    [
        # By definition: a to b is 1 + a/b, +a is 1 + a/100, -a is 1 + 100/a, and p% is 100/p.
        *[(36, 36), ("5.7", 5.7), ("1,95", 1.95), ("35/1", 36), ("9/2", 5.5), ("35:1", 36)],
        *[("35 to 1", 36), ("36 For 1", 36), ("+150", 2.5), ("-110", 21 / 11), ("evens", 2)],
        *[("\N{MINUS SIGN}200", 1.5), ("52%", 100 / 52), (" 150 ", 150)],
    ],
)
def test_notations(written, decimal):
    assert read_odds(written).decimal == decimal


@pytest.mark.parametrize(
    "written",
    [
        1,
        0.5,
        -110,
        float("nan"),
        float("inf"),
        True,
        "",
        "1",
        "1/0",
        "0/1",
        "+50",
        "100%",
        "0%",
        "1,000",
        "two",
        "1 for 2",
        "9" * 5000,
    ],
    ids=lambda value: str(value)[:10],
)
def test_bad_odds_are_refused(written):
    with pytest.raises(bf.InputError, match="odds"):
        read_odds(written)
