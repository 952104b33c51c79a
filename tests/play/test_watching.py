import itertools

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf


@pytest.mark.parametrize(
    ("trials", "p_bet", "growth"),
    [(250, 0.262323526, 3.73816060e-4), (1000, 0.234709604, 6.73345136e-4)],
)
def test_reference_values(trials, p_bet, growth):
    found = bf.value_of_watching([140, 110], 1.95, trials=trials)
    assert found.exact
    assert (found.p_bet, found.growth) == pytest.approx((p_bet, growth), rel=3e-9)


def test_sampling_for_three_outcomes_against_enumeration():
    seen, p_bet, growth = np.array([6, 4, 3]), 0, 0
    for more in itertools.product(range(9), repeat=3):
        if sum(more) == 8:
            chance = stats.dirichlet_multinomial.pmf(more, seen + 20, 8)
            decision = bf.decide(seen + more, 2.7, prior="dirichlet(20)")
            p_bet, growth = p_bet + chance * decision.bet, growth + chance * decision.growth
    found = bf.value_of_watching(seen, 2.7, trials=8, prior="dirichlet(20)")
    assert not found.exact
    assert abs(found.p_bet - p_bet) < 4 * found.p_bet_error < 0.02
    assert abs(found.growth - growth) < 4 * found.growth_error
