import pytest

import bayesfoa as bf
from tests.prediction.enumeration import by_enumeration


def test_reference_values():
    # 71 is the paper's Example 1. All come from summing the binomial for each number of trials
    # until the accuracy reaches the target, which at -110 is 11/21.
    cases = [(0.45, 0.53), (0.4, 0.59), (0.508, 0.505)]
    assert [bf.trials_needed(*case) for case in cases] == [71, 67, 3075]
    assert bf.trials_needed(0.45, advantage=0.06) == 71
    assert bf.trials_needed(0.53, odds="-110") == 443


def test_edges():
    # The paper's Example 1 and its mirror image. One trial gives theta^2 + (1 - theta)^2.
    assert bf.trials_needed([0.45, 0.55, 1], 0.53).tolist() == [71, 71, 1]
    assert (bf.trials_needed(0.5, 0.5), bf.trials_needed(0, 1), bf.trials_needed(0.4, 0.52)) == (
        0,
        1,
        1,
    )


def test_k_outcomes():
    device = [0.5, 0.3, 0.2]
    needed = bf.trials_needed(probabilities=device, target=0.47)
    assert by_enumeration(needed - 1, device) < 0.47 <= by_enumeration(needed, device)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"theta": 0.45, "target": 0.56}, "ceiling of 0.55"),
        ({"theta": 0.45, "target": 0.55}, "ceiling of 0.55"),
        ({"theta": 0.5, "odds": 1.95}, "ceiling of 0.5"),
        ({"probabilities": [0.5, 0.3, 0.2], "odds": 2}, "ceiling of 0.5"),
        ({"theta": 0.5 + 1e-8, "target": 0.5 + 9e-9}, "more than 1e12"),
        ({"theta": 0.45}, "exactly one goal"),
        ({"target": 0.5}, "either theta"),
    ],
)
def test_unreachable_targets_are_refused(arguments, message):
    with pytest.raises(bf.InputError, match=message):
        bf.trials_needed(**arguments)
