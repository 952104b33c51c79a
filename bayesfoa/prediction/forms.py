"""The paper's forms of the accuracy function, in exact arithmetic.

They are for study and for checking. `accuracy` is the one to compute with.
"""

from fractions import Fraction
from math import comb

from bayesfoa.common.errors import number, whole_number
from bayesfoa.numerics.stable import exact

MAX_POLYNOMIAL_TRIALS = 20_000
MAX_RATIONAL_TRIALS = 2000


def _product(theta: float | Fraction) -> Fraction:
    """theta (1 - theta), through which alone the accuracy depends on theta."""
    checked = number(theta, "theta", 0, 1)
    value = theta if isinstance(theta, Fraction) else exact(checked)
    return value * (1 - value)


def _pairs(trials: int, most: int) -> int:
    """The paper's a, plus 1: trials 2a + 1 and 2a + 2 have the same accuracy."""
    return (whole_number(trials, "trials", 0, most) + 1) // 2


def _catalan(index: int) -> int:
    return comb(2 * index, index) // (index + 1)


def accuracy_step(a: int, theta: float | Fraction) -> Fraction:
    """H_a: the accuracy gained by trial 2a + 1."""
    a, product = whole_number(a, "a", 0, MAX_RATIONAL_TRIALS), _product(theta)
    return comb(2 * a, a) * product**a * (Fraction(1, 2) - 2 * product)


def accuracy_by_recursion(trials: int, theta: float | Fraction) -> Fraction:
    """One half, plus the steps H_a so far.

    >>> accuracy_by_recursion(3, 0.4)
    Fraction(331, 625)
    """
    _product(theta)
    steps = range(_pairs(trials, MAX_RATIONAL_TRIALS))
    return sum((accuracy_step(a, theta) for a in steps), Fraction(1, 2))


def accuracy_condensed(trials: int, theta: float | Fraction) -> Fraction:
    """The form in Catalan numbers."""
    a, product = _pairs(trials, MAX_RATIONAL_TRIALS) - 1, _product(theta)
    if a < 0:
        return Fraction(1, 2)
    series = sum(_catalan(i - 1) * product**i for i in range(1, a + 1))
    return 1 - series - 2 * comb(2 * a, a) * product ** (a + 1)


def expansion_coefficients(a: int) -> list[int]:
    """Row a of the paper's Table 1, by the formula of its appendix, misprints corrected."""
    a = whole_number(a, "a", 0, MAX_RATIONAL_TRIALS // 2)
    catalan = [_catalan(j) for j in range(a + 1)]
    return [
        2 * (a + 1) * (-1) ** (i - 1) * comb(a + 1, i - 1) * catalan[a]
        + sum((-1) ** (a + i - j) * comb(j, a + i - j) * catalan[j - 1] for j in range(1, a + 1))
        - (a == 0 and i == 1)
        for i in range(1, a + 3)
    ]


def accuracy_polynomial(trials: int) -> list[int | Fraction]:
    """Exact coefficients of the accuracy in theta, lowest power first.

    They are integers, but for the constant 1/2 at no trials.

    >>> accuracy_polynomial(4)
    [1, -1, -3, 8, -4]
    """
    pairs = _pairs(trials, MAX_POLYNOMIAL_TRIALS)
    if not pairs:
        return [Fraction(1, 2)]
    # Expanding 1 - theta - (1 - 2 theta) I_theta(pairs, pairs) takes one pass, not two.
    coefficients: list[int | Fraction] = [1, -1, *[0] * (2 * pairs - 1)]
    term = pairs * comb(2 * pairs - 1, pairs)
    for j in range(pairs):
        coefficients[pairs + j] -= term // (pairs + j)
        coefficients[pairs + j + 1] += 2 * term // (pairs + j)
        term = -term * (pairs - 1 - j) // (j + 1)
    return coefficients
