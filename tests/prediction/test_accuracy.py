import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa import prediction
from tests import oracle

# The accuracy polynomials in section 6 of the paper, lowest power first.
PRINTED = {
    2: [1, -2, 2],
    4: [1, -1, -3, 8, -4],
    6: [1, -1, 0, -10, 35, -36, 12],
    8: [1, -1, 0, 0, -35, 154, -238, 160, -40],
    10: [1, -1, 0, 0, 0, -126, 672, -1380, 1395, -700, 140],
}


def by_definition(trials, theta):
    def right(n):
        return theta if 2 * n > trials else 1 - theta if 2 * n < trials else Fraction(1, 2)

    return sum(
        right(n) * math.comb(trials, n) * theta**n * (1 - theta) ** (trials - n)
        for n in range(trials + 1)
    )


@pytest.mark.parametrize("trials", [0, 1, 2, 3, 10, 71, 200])
@pytest.mark.parametrize(
    "theta", [Fraction(0), Fraction(1, 7), Fraction(9, 20), Fraction(1, 2), Fraction(1)]
)
def test_all_forms_agree_with_the_definition(trials, theta):
    expected = by_definition(trials, theta)
    assert prediction.accuracy_by_recursion(trials, theta) == expected
    assert prediction.accuracy_condensed(trials, theta) == expected
    assert sum(c * theta**i for i, c in enumerate(bf.accuracy_polynomial(trials))) == expected
    assert bf.accuracy(trials, float(theta)) == pytest.approx(float(expected), abs=1e-15)
    summed = prediction.PredictionArray.frequent_outcome().accuracy(trials, float(theta))
    assert summed == pytest.approx(float(expected), abs=1e-13)


@pytest.mark.parametrize("trials", PRINTED)
def test_the_printed_polynomials(trials):
    assert bf.accuracy_polynomial(trials) == bf.accuracy_polynomial(trials - 1) == PRINTED[trials]


def test_table_1_has_one_misprint_in_77_entries():
    lines = (Path(__file__).parent / "table_1.csv").read_text().splitlines()[1:]
    table = [[int(cell) for cell in line.split(",")] for line in lines]
    assert (sum(map(len, table)), table[5][0]) == (77, 426)
    # Exact expansion gives C(11, 5) = 462 where the paper prints 426.
    table[5][0] = 462
    for a, row in enumerate(table):
        assert prediction.expansion_coefficients(a) == row
        expanded = np.array([1, -1] + [0] * (2 * a + 1))
        expanded[a + 1 :] -= row
        assert bf.accuracy_polynomial(2 * a + 1) == expanded.tolist()


def test_reference_values():
    # The definition in exact fractions. The paper's Example 1 prints 0.5298 and 0.5302.
    assert bf.accuracy([70, 71], 0.45) == pytest.approx(
        [0.5298359383564994, 0.5301701656081411], abs=1e-15
    )
    # By mpmath: 1 - theta - (1 - 2 theta) I(theta; k/2, k/2), with I the incomplete beta function.
    assert bf.accuracy(1e12, 0.4999995) == pytest.approx(0.50000034134475, abs=1e-14)
    # By mpmath: where the shortfall's derivative in theta is zero, and its value there.
    assert prediction.worst_shortfall(10) == (
        pytest.approx(0.6177389, abs=1e-7),
        pytest.approx(0.054308893, abs=1e-9),
    )
    assert prediction.worst_shortfall(1000) == (
        pytest.approx(0.5118858, abs=1e-7),
        pytest.approx(0.005375546, abs=1e-9),
    )


@pytest.mark.parametrize("trials", [10**4, 10**7, 10**10, 10**12])
@pytest.mark.parametrize("score", [0.3, 9])
def test_the_shortfall_keeps_relative_precision(trials, score):
    theta = 0.5 + score / 2 / math.sqrt(trials)
    expected = (2 * theta - 1) * oracle.beta_sf(trials // 2, trials // 2, theta)
    assert prediction.shortfall(trials, theta) == pytest.approx(float(expected), rel=1e-10, abs=0)


def test_arguments_broadcast():
    table = bf.accuracy(np.array([[1], [3]]), [0.4, 1.0])
    # The printed polynomials for 1 and 3 trials, at 0.4 and 1.
    np.testing.assert_allclose(table, [[0.52, 1], [0.5296, 1]], atol=1e-15)


@pytest.mark.parametrize(
    "arguments",
    [
        (-1, 0.5),
        (1.5, 0.5),
        (1e13, 0.5),
        (1, 1.1),
        (1, np.nan),
        (1, "0.5"),
        ([1, 2], [0.1, 0.2, 0.3]),
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(bf.InputError, match=r"trials|theta"):
        bf.accuracy(*arguments)
