import math
import subprocess
import sys
from itertools import product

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


@pytest.mark.parametrize("seed", range(12))
def test_a_search_that_stops_early_still_bounds_every_solution(seed):
    rng = np.random.default_rng(seed)
    worth, weights = rng.uniform(1, 2, 14), rng.uniform(0, 3, (6, 14))
    choices = np.array(list(product([0, 1], repeat=14)))
    least = -(choices[(choices @ weights.T <= 9).all(axis=1)] @ worth).max()
    found = cheapest(-worth, weights, (0, 9), (0, 1), np.ones(14, bool), mip_rel_gap=0.5)
    assert found.bound - 1e-9 <= least <= -worth @ found.values + 1e-9


SHARING_HIGHS = """
import multiprocessing, threading, highspy, bayesfoa as bf

def stake(bankroll=500):
    shooter = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
    decision = bf.decide(shooter, game="craps", bankroll=bankroll, chip=1)
    assert decision.proved
    return decision.total_stake

def own_solver(threads=4):
    own = highspy.Highs()
    own.setOptionValue("output_flag", False)
    own.setOptionValue("threads", threads)
    x, y = own.addIntegral(0, 10), own.addIntegral(0, 10)
    own.addConstr(2 * x + 5 * y >= 7)
    own.setObjective(x + 2 * y)
    return own

OK = highspy.HighsStatus.kOk
"""


def run_beside_highs(script):
    """Run it in a new process, since HiGHS keeps its pools for the life of one."""
    command = [sys.executable, "-c", SHARING_HIGHS + script]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_forked_workers_decide_even_after_the_callers_own_use_of_highs():
    run_beside_highs("""
assert own_solver().run() == OK
for _ in ("before the parent decides", "and after"):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(stake).get(40) == stake()
""")


def test_the_callers_own_pool_is_neither_made_nor_reset():
    run_beside_highs("""
stake()
assert own_solver().run() == OK
stake()
assert own_solver(threads=2).run() != OK  # the pool of four is still there
assert own_solver().run() == OK
""")


def test_a_solve_under_way_in_another_thread_is_unharmed():
    run_beside_highs("""
own, statuses = own_solver(), []
under_way, decided = threading.Event(), threading.Event()
own.setOptionValue("presolve", "off")
own.cbMipInterrupt += lambda event: (under_way.set(), decided.wait(60))
thread = threading.Thread(target=lambda: statuses.append(own.run()), daemon=True)
thread.start()
assert under_way.wait(30)
stake()
decided.set()
thread.join(30)
assert statuses == [OK] and round(own.getObjectiveValue()) == 3
""")


def test_a_thread_that_outlives_the_main_one_can_still_decide():
    run_beside_highs("""
import os
expected = stake()
threading.excepthook = lambda failure: (print(failure, file=os.sys.stderr), os._exit(1))

def late():
    threading.main_thread().join()
    assert stake() == expected

threading.Thread(target=late).start()
""")
