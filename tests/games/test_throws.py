"""In a game of several dice, a throw counts as the sum of its faces."""

from itertools import product

import pytest

import bayesfoa as bf


@pytest.mark.parametrize("mark", ["-", "+", " ", ", "])
def test_every_written_throw_of_two_dice_is_summed(mark):
    throws = [f"{one}{mark}{other}" for one, other in product(range(1, 7), repeat=2)]
    tally = bf.Tally.from_sequence(throws, game="2d6")
    assert tally.counts.tolist() == [1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1]


@pytest.mark.parametrize("throw", [(3, 4), (3, 4, 1, 1)])
def test_a_throw_with_the_wrong_number_of_dice_is_refused(throw):
    with pytest.raises(bf.InputError, match="has 3 dice"):
        bf.Tally.from_sequence([(1, 2, 3), throw], game="3d6")
