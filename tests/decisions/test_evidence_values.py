"""The values of the checks, where simulations can only bound their false alarms."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf


def decided(log):
    return bf.decide(bf.Tally.from_sequence(["heads" if x else "tails" for x in log]), 1.9)


def test_an_e_value_starts_at_one_however_many_wagers_there_are():
    assert bf.decide({}, game="craps").evidence.e_value == pytest.approx(1, abs=1e-12)


def test_the_e_value_of_a_pay_table_does_not_depend_on_its_unit():
    # The second wager is the first with half of the stake kept in the pocket.
    whole, half = (
        bf.decide([30, 10, 20], {"w": pays}).evidence.e_value
        for pays in ({1: 3, 2: 2, 3: 0}, {1: 2, 2: 1.5, 3: 0.5})
    )
    shares = 2 ** (-np.arange(1, 31) / 2)
    wealth = (1 + 2 * shares) ** 30 * (1 + shares) ** 10 * (1 - shares) ** 20
    assert [whole, half] == pytest.approx([wealth.mean()] * 2, rel=1e-10)


@pytest.mark.parametrize(("runs", "warned"), [(13, False), (12, True)])
def test_a_coins_serial_check_is_the_runs_test_and_warns_at_one_percent(runs, warned):
    # Wald and Wolfowitz's mean and variance, for 20 heads and 20 tails.
    score = (abs(runs - 21) - 0.5) / math.sqrt(20 * 19 / 39)
    heads, tails = (np.array_split([side] * 20, (runs + side) // 2) for side in (1, 0))
    turns = itertools.zip_longest(heads, tails, fillvalue=[])
    decision = decided(np.concatenate([run for turn in turns for run in turn]))
    assert decision.evidence.p_serial == pytest.approx(2 * stats.norm.sf(score), rel=1e-12)
    assert len(decision.warnings) == warned


def test_the_drift_check_pays_for_looking_at_both_halves_and_eighths():
    log = np.random.default_rng(0).random(400) < np.linspace(0.4, 0.6, 400)
    p_values = [
        stats.chi2_contingency([heads, 400 // len(heads) - heads], correction=False).pvalue
        for heads in (log.reshape(stretches, -1).sum(axis=1) for stretches in (2, 8))
    ]
    assert decided(log).evidence.p_drift == pytest.approx(2 * min(p_values), rel=1e-10)
