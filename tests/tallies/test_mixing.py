"""Tallies that were added up are doubted at the stated level, allowing for every look."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.common.doubt import Effect
from bayesfoa.games.device import numbered
from bayesfoa.tallies.doubts.mixing import bonferroni, mixing_doubts, p_alike


def pearson(table):
    return stats.chi2_contingency(table, correction=False).pvalue


@pytest.mark.parametrize(
    ("p_values", "expected"),
    [((0.2, 0.01, 0.5), 0.03), ((0.02, None, 0.5), 0.04), ((0.6, 0.7), 1), ((None,), None)],
)
def test_the_least_p_value_pays_for_each_test_that_could_be_made(p_values, expected):
    assert bonferroni(*p_values) == pytest.approx(expected)


def test_a_check_pays_for_each_kind_of_device_that_it_compares():
    fours, sixes = [[60, 40, 50, 50], [40, 60, 50, 50]], [[50] * 6, [45, 55] * 3]
    rows = [
        (name, face, count)
        for name, counts in zip("abcd", fours + sixes, strict=True)
        for face, count in enumerate(counts, 1)
    ]
    found = bf.check(bf.read_tallies(pd.DataFrame(rows, columns=["die", "face", "count"])))
    assert found.p_alike == pytest.approx(2 * min(pearson(fours), pearson(sixes)), rel=1e-10)


@pytest.mark.parametrize(
    ("lead", "effects"),
    [(91, []), (92, [Effect.WARN]), (140, [Effect.WARN]), (141, [Effect.WITHHOLD])],
)
def test_two_coins_differ_at_one_percent_and_lean_apart_at_that_over_their_cells(lead, effects):
    # Each is lead / 50 standard deviations from fair. Pearson's statistic is twice the square of
    # that, and passes 6.635 at a lead of 91.07. The normal tail is 0.01 / 4 at a lead of 140.35.
    counts = 5000 + lead * np.array([[1, -1], [-1, 1]])
    assert [doubt.effect for doubt in mixing_doubts(numbered(2), counts, "")] == effects


def test_a_row_that_is_too_short_to_test_is_left_out():
    rows = [[900, 100], [890, 110]]
    assert p_alike(np.array([*rows, [0, 2]])) == pytest.approx(pearson(rows), rel=1e-10)


def test_pieces_may_differ_under_a_prior_that_lets_the_device_change():
    days = bf.Tally([300, 700]) + bf.Tally([700, 300])
    assert bf.decide(days, 1.95, prior="changing").bet
