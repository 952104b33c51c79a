import itertools
import math

import mpmath as mp
import numpy as np
import pytest

from bayesfoa.numerics.runs import RunChances, chance_of_run


def by_matrix_power(chance, length, trials):
    """The state is the length of the present run, and the last state keeps what reaches it."""
    with mp.workdps(60):
        step = mp.zeros(length + 1)
        for state in range(length):
            step[state, 0], step[state, state + 1] = 1 - mp.mpf(chance), mp.mpf(chance)
        step[length, length] = 1
        return float((step**trials)[0, length])


@pytest.mark.parametrize("trials", [7, 100, 250, 10**4, 10**9])
@pytest.mark.parametrize(("chance", "length"), [(0.5, 2), (1e-3, 5), (0.875, 7), (0.35, 7), (1, 3)])
def test_one_outcome_against_a_matrix_power(chance, length, trials):
    expected = by_matrix_power(chance, length, trials)
    assert chance_of_run(chance, length, trials) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("chance", [0.5, 0.98, 0.995, 0.999])
def test_long_runs_against_the_sum_of_de_moivre(chance):
    def none_ends(n):
        term = -(1 - mp.mpf(chance)) * mp.mpf(chance) ** 1000
        return mp.fsum(mp.binomial(n - 1000 * i, i) * term**i for i in range(n // 1001 + 1))

    with mp.workdps(400):
        expected = 1 - none_ends(60_000) + mp.mpf(chance) ** 1000 * none_ends(59_000)
    assert chance_of_run(chance, 1000, 60_000) == pytest.approx(float(expected), rel=1e-11, abs=0)


def test_outcomes_with_their_own_lengths_against_every_sequence():
    chances, lengths = [0.5, 0.3, 0.2], [4, 3, 2]
    expected = sum(
        math.prod(chances[outcome] for outcome in sequence)
        for sequence in itertools.product(range(3), repeat=8)
        if any(len(list(run)) >= lengths[one] for one, run in itertools.groupby(sequence))
    )
    found = RunChances(np.array(chances)[:, None], np.array(lengths)).within(8)
    assert found == pytest.approx(expected, rel=1e-12)


def test_many_devices_go_in_batches():
    chances = np.linspace(0, 1, 400)
    together = chance_of_run(chances, 500, 20_000)
    assert together[[0, 397, 399]].tolist() == [0, chance_of_run(chances[397], 500, 20_000), 1]


def test_a_median_beyond_the_recursion_has_an_even_chance_of_a_run():
    median = RunChances(np.array([[0.5]]), np.array([8])).median_trials()
    # A chain whose state is the length of the run so far.
    steps = np.eye(8, k=1) / 2
    steps[:, 0] = 0.5
    no_run = [np.linalg.matrix_power(steps, n)[0].sum() for n in (median - 1, median)]
    assert no_run[0] > 0.5 >= no_run[1]
