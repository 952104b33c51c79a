import math
import subprocess
import sys

import numpy as np
import pytest

from bayesfoa.numerics.programmes import cheapest


def test_a_linear_and_an_integer_programme():
    problem = np.array([1.0, 2]), np.array([[2.0, 5]]), (7, np.inf), (0, 10)
    assert cheapest(*problem).bound == pytest.approx(2.8)
    whole = cheapest(*problem, np.ones(2, bool))
    assert (whole.values.tolist(), whole.bound) == (pytest.approx([1, 1]), pytest.approx(3))


def test_a_failure_gives_no_values_and_no_bound():
    found = cheapest(np.ones(1), np.ones((1, 1)), (5, 6), (0, 1), np.ones(1, bool))
    assert (found.values, found.bound) == (None, -math.inf)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_forked_workers_decide_even_after_the_callers_own_use_of_highs():
    script = """
import multiprocessing, highspy, bayesfoa as bf
def stake(bankroll):
    shooter = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
    decision = bf.decide(shooter, game="craps", bankroll=bankroll, chip=1)
    return decision.proved, decision.total_stake
own = highspy.Highs()
own.setOptionValue("output_flag", False)
own.setOptionValue("threads", 4)
own.addVar(0, 1)
own.run()
first = stake(500)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(first[0], pool.map_async(stake, [500, 500]).get(60) == [first] * 2)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "True True\n", done.stderr
