"""When two columns are successes with their trials, and when they only look so."""

import pytest

from bayesfoa.common.errors import InputError
from tests.reading.helpers import lines, read


def test_every_trial_in_a_table_may_be_a_success():
    assert read("wins,trials\n20,20\n15,15\n") == {"wins": 35, "losses": 0}


def test_heads_so_far_beside_a_toss_a_day_are_running_totals():
    rows = [f"2024-01-{toss:02},{toss},{toss // 2}" for toss in range(1, 31)]
    text = lines(["date,tosses,heads", *rows])
    with pytest.raises(InputError, match="look like running totals"):
        read(text)
    assert read(text, layout="running-totals") == {"heads": 15, "tails": 15}


def test_a_column_of_results_is_counted_and_not_the_score_beside_it():
    results = "WLL" * 15
    rows = [f"{n},{results[:n].count('W')},{result}" for n, result in enumerate(results, 1)]
    assert read(lines(["total,wins,result", *rows])) == {"W": 15, "L": 30}
