"""A Series may be named for the trials that it counts, as well as for those that it lists."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

SPINS = np.random.default_rng(0).integers(0, 37, 370)
ROLLS = np.random.default_rng(0).integers(1, 21, 200)
WHEEL = {"game": "european-roulette"}


@pytest.mark.parametrize(
    ("counts", "options"),
    [
        (pd.Series(np.bincount(SPINS), name="spins"), WHEEL),
        (pd.Series(np.bincount(SPINS), name="spin"), WHEEL),
        (pd.Series(Counter(SPINS[:120].tolist()), name="spin"), WHEEL),
        (pd.Series(Counter(ROLLS.tolist()), name="roll"), {"game": "d20"}),
        (pd.DataFrame({"roll": ROLLS}).groupby(ROLLS).roll.count(), {}),
        (pd.Series([4, 3, 4, 4, 5, 4], index=range(1, 7), name="result"), {"game": "d6"}),
        (pd.Series([98, 102, 100, 95, 105, 100], name="rolls"), {}),
        (pd.Series([52, 48], name="tosses"), {}),
    ],
)
def test_counts_by_outcome_stay_counts_under_a_name_for_trials(counts, options):
    tally = bf.Tally(counts, **options)
    assert [tally[label] for label in counts.index] == counts.tolist()


@pytest.mark.parametrize("size", [5, 19, 20, 37, 38, 100])
def test_a_column_of_spins_is_a_log_of_any_length(size):
    tally = bf.Tally(pd.Series(SPINS[:size], name="spin"), **WHEEL)
    assert list(bf.Log(tally)) == SPINS[:size].astype(str).tolist()


def test_rolls_numbered_like_the_faces_are_read_as_a_log_or_doubted():
    rng = np.random.default_rng(1)
    unwarned = 0
    for _ in range(100):
        rolls = pd.Series(rng.integers(1, 21, 20), index=range(1, 21), name="roll")
        decision = bf.decide(rolls, 19, game="d20")
        is_doubted = any("trials in order" in warning for warning in decision.warnings)
        unwarned += decision.bet and decision.tally.trials > 20 and not is_doubted
    assert unwarned <= 12
