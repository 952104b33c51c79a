import numpy as np
import pytest

import bayesfoa as bf
from tests.prediction.enumeration import by_enumeration

WHEEL = [1 / 30] + [29 / 30 / 37] * 37


@pytest.mark.parametrize(
    ("trials", "probabilities"),
    [
        (0, [0.5, 0.3, 0.2]),
        (1, [0.5, 0.3, 0.2]),
        (300, [0.35, 0.33, 0.32]),
        (250, [0.5, 0.48, 0.02]),
        (21, [0.3, 0.3, 0.25, 0.15]),
        (9, [0.4, 0.3, 0.2, 0.1 - 1e-9, 1e-9]),
        (12, [0.7, 0.3, 0]),
        (7, [0.25] * 4),
    ],
)
def test_against_enumeration(trials, probabilities):
    expected = by_enumeration(trials, probabilities)
    assert bf.multinomial_accuracy(trials, probabilities) == pytest.approx(expected, abs=1e-12)


def test_reference_values():
    # The first two are by enumeration of every tally.
    assert bf.multinomial_accuracy(40, [0.5, 0.3, 0.2]) == pytest.approx(0.483409110834, abs=1e-12)
    assert bf.multinomial_accuracy(12, [0.25] + [0.15] * 5) == pytest.approx(
        0.189146864891, abs=1e-12
    )
    # By convolving independent Poisson counts, given their sum, with ties broken at random.
    assert bf.multinomial_accuracy([1000, 5000], WHEEL) == pytest.approx(
        [0.0279207068, 0.0317682604], abs=1e-10
    )


def test_38_distinct_probabilities_against_simulation():
    probabilities = np.linspace(0.9, 1.1, 38) / 38
    rng = np.random.default_rng(0)
    counts = rng.multinomial(10_000, probabilities, 40_000)
    picked = probabilities[(counts + rng.random(counts.shape)).argmax(axis=1)]
    assert (
        abs(bf.multinomial_accuracy(10_000, probabilities) - picked.mean()) < 4 * picked.std() / 200
    )


def test_refusals():
    with pytest.raises(bf.InputError, match="summing to 1"):
        bf.multinomial_accuracy(10, [0.5, 0.4])
    with pytest.raises(bf.InputError, match="limit"):
        bf.multinomial_accuracy(10**12, [0.3333334, 0.3333333, 0.3333333])
