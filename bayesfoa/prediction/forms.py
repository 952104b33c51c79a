"""These are the paper's forms of the accuracy function, in exact arithmetic.

They are for study and for checking. `accuracy` is the one to compute with.
"""

from fractions import Fraction
from math import comb

from bayesfoa.common.errors import number, whole_number
from bayesfoa.numerics.stable import exact

MAX_POLYNOMIAL_TRIALS = 20_000
MAX_RATIONAL_TRIALS = 2000


def _product(theta: float | Fraction) -> Fraction:
    """Return theta (1 - theta), through which alone the accuracy depends on theta."""
    checked = number(theta, "theta", 0, 1)
    value = theta if isinstance(theta, Fraction) else exact(checked)
    return value * (1 - value)


def _pairs(trials: int, most: int) -> int:
    """Return the paper's a, plus 1. Trials 2a + 1 and 2a + 2 have the same accuracy."""
    return (whole_number(trials, "trials", 0, most) + 1) // 2


def _catalan(index: int) -> int:
    return comb(2 * index, index) // (index + 1)


def accuracy_step(a: int, theta: float | Fraction) -> Fraction:
    """Find H_a, the accuracy gained by trial 2a + 1. Even-numbered trials gain nothing.

    Args:
        a: The index of the step, from 0 to 2,000.
        theta: The probability of the first of two outcomes. A float is read as a simple fraction,
            such as 1/3, or else as the decimal that it prints as.

    Returns:
        The gain, as an exact `Fraction`.

    Raises:
        InputError: If an argument is out of range.

    >>> accuracy_step(0, 0.4)  # from 0.5 to 0.4 * 0.4 + 0.6 * 0.6
    Fraction(1, 50)

    See also:
        `accuracy_by_recursion`, which adds the steps up.
    """
    a, product = whole_number(a, "a", 0, MAX_RATIONAL_TRIALS), _product(theta)
    return comb(2 * a, a) * product**a * (Fraction(1, 2) - 2 * product)


def accuracy_by_recursion(trials: int, theta: float | Fraction) -> Fraction:
    """Find the accuracy exactly, as one half plus the steps H_a so far.

    Args:
        trials: The number of trials watched, up to 2,000.
        theta: The probability of the first of two outcomes. A float is read as a simple fraction,
            such as 1/3, or else as the decimal that it prints as.

    Returns:
        The accuracy, as a `Fraction`.

    Raises:
        InputError: If an argument is out of range.

    >>> accuracy_by_recursion(3, 0.4)
    Fraction(331, 625)

    See also:
        `accuracy_step`, for one step, and `accuracy`, the form to compute with.
    """
    _product(theta)
    steps = range(_pairs(trials, MAX_RATIONAL_TRIALS))
    return sum((accuracy_step(a, theta) for a in steps), Fraction(1, 2))


def accuracy_condensed(trials: int, theta: float | Fraction) -> Fraction:
    """Find the accuracy exactly, by the paper's form in Catalan numbers.

    Args:
        trials: The number of trials watched, up to 2,000.
        theta: The probability of the first of two outcomes. A float is read as a simple fraction,
            such as 1/3, or else as the decimal that it prints as.

    Returns:
        The accuracy, as a `Fraction`.

    Raises:
        InputError: If an argument is out of range.

    >>> accuracy_condensed(1, 0.4)  # 0.4 * 0.4 + 0.6 * 0.6
    Fraction(13, 25)

    See also:
        `accuracy_by_recursion`, which gives the same, and `accuracy`, the form to compute with.
    """
    a, product = _pairs(trials, MAX_RATIONAL_TRIALS) - 1, _product(theta)
    if a < 0:
        return Fraction(1, 2)
    series = sum(_catalan(i - 1) * product**i for i in range(1, a + 1))
    return 1 - series - 2 * comb(2 * a, a) * product ** (a + 1)


def expansion_coefficients(a: int) -> list[int]:
    """Give row a of the paper's Table 1, by the formula of its appendix, misprints corrected.

    Args:
        a: The row, from 0 to 1,000. It serves for 2a + 1 and 2a + 2 trials.

    Returns:
        The a + 2 integers c_i for which the accuracy is 1 - theta minus the sum of c_i * theta**(a
            + i), with i counted from 1.

    Raises:
        InputError: If `a` is out of range.

    >>> expansion_coefficients(1)
    [3, -8, 4]

    See also:
        `accuracy_polynomial`, for the whole polynomial.
    """
    a = whole_number(a, "a", 0, MAX_RATIONAL_TRIALS // 2)
    catalan = [_catalan(j) for j in range(a + 1)]
    return [
        2 * (a + 1) * (-1) ** (i - 1) * comb(a + 1, i - 1) * catalan[a]
        + sum((-1) ** (a + i - j) * comb(j, a + i - j) * catalan[j - 1] for j in range(1, a + 1))
        - (a == 0 and i == 1)
        for i in range(1, a + 3)
    ]


def accuracy_polynomial(trials: int) -> list[int | Fraction]:
    """Give the accuracy as an exact polynomial in theta.

    Args:
        trials: The number of trials watched, up to 20,000.

    Returns:
        The coefficients, lowest power first. They are integers, but for the constant 1/2 at no
            trials.

    Raises:
        InputError: If `trials` is out of range.

    >>> accuracy_polynomial(1)  # theta**2 + (1 - theta)**2
    [1, -2, 2]
    >>> accuracy_polynomial(4)
    [1, -1, -3, 8, -4]

    See also:
        `accuracy`, the form to compute with: in floating point these large terms cancel.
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
