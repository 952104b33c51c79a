from itertools import pairwise

import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.inference.replay import Replay
from tests.inference import exact
from tests.inference.exact import COIN, MIXES, Mix


def counts_before(outcomes, start):
    """The counts going into each round, (K, T, R), from those at the start, (K, R)."""
    came_up = outcomes == np.arange(len(start))[:, None, None]
    return start[:, None] + came_up.cumsum(axis=1) - came_up


@pytest.mark.parametrize("mix", MIXES.values(), ids=MIXES)
@pytest.mark.parametrize(
    ("runs", "breaks"), [(1, [0, 9]), (2, [0, 4, 5, 9]), (4, [0, 3, 5])], ids=str
)
def test_every_round_follows_bayes_rule_however_the_rounds_are_split(mix, runs, breaks):
    rng, size = np.random.default_rng(0), len(mix.device)
    outcomes = rng.integers(0, size, (breaks[-1], runs))
    before = counts_before(outcomes, rng.integers(0, 6, (size, runs)))
    replay = Replay(mix.model)
    for start, end in pairwise(breaks):
        belief = replay.through(before[:, start:end], outcomes[start:end])
        tallies = before[:, start:end].reshape(size, -1).T.tolist()
        assert belief.mean == pytest.approx(mix.means(tallies), abs=1e-12)


def test_a_part_that_is_ruled_out_on_the_way_stays_out():
    mix = Mix((1, exact.points(COIN, (1, 0))), (1, exact.dirichlet(COIN, 1, 1)))
    outcomes = np.array([[0], [1], [0], [0]])
    belief = Replay(mix.model).through(counts_before(outcomes, np.zeros((2, 1), int)), outcomes)
    # After the tail, only Laplace's rule is left.
    assert belief.mean[:, 0] == pytest.approx([3 / 4, 8 / 9, 2 / 4, 3 / 5], abs=1e-14)


def test_a_round_that_rules_out_every_part_is_an_input_error():
    replay = Replay(Mix((1, exact.points(COIN, (1, 0), (0, 1)))).model)
    outcomes = np.array([[0], [0], [1], [0]])
    with pytest.raises(bf.InputError, match=r"2\D+1"):
        _ = replay.through(counts_before(outcomes, np.zeros((2, 1), int)), outcomes).mean
