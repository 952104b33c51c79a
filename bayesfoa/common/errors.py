"""This module defines the error for bad input, and the checks on plain numbers that raise it."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real

from bayesfoa.common.option_syntax import in_callers_syntax

_SAY_HOW_TO_READ = (
    "Say what to count with --column and --layout, and name the device with --game or --outcomes."
)


class InputError(ValueError):
    """This `ValueError` reports bad input. Its message names the value, its place and the remedy.

    >>> import bayesfoa as bf
    >>> try:
    ...     bf.decide([140, 110], 1.95, kelly_fraction=2)
    ... except bf.InputError as error:
    ...     print(error)
    kelly_fraction must be a finite number above 0 and at most 1, not 2.
    """

    def __init__(self, message: str = "", *more: object) -> None:
        super().__init__(in_callers_syntax(message) if isinstance(message, str) else message, *more)


class UnclearReading(InputError):
    """A table's layout, column or device is unclear. The file reader adds the options that work."""

    def __init__(self, cause: str, remedy: str = _SAY_HOW_TO_READ) -> None:
        super().__init__(f"{cause} {remedy}".rstrip())
        self.cause, self.remedy = cause, remedy


def quoted(value: object, limit: int = 60) -> str:
    """Show a user's value in a message: short, and with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 1000:
        return "a number of hundreds of digits"
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= limit else text[: limit - 3] + "..."


def number(
    value: object,
    name: str,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: bool = False,
    below: bool = False,
) -> float:
    """Return a finite float from `low` to `high`; `above` and `below` exclude the ends."""
    if isinstance(value, bool) or not isinstance(value, float | int | Real | Decimal):
        raise InputError(f"{name} must be a number, not {quoted(value)}.")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    fits = (result > low if above else result >= low) and (
        result < high if below else result <= high
    )
    if fits and math.isfinite(result):
        return result
    bounds = []
    if math.isfinite(low):
        bounds.append(f"{'above' if above else 'at least'} {low:g}")
    if math.isfinite(high):
        bounds.append(f"{'below' if below else 'at most'} {high:g}")
    wanted = f"a finite number {' and '.join(bounds)}".strip()
    raise InputError(f"{name} must be {wanted}, not {quoted(value)}.")


def whole_number(value: object, name: str, low: int = 0, high: int = 10**12) -> int:
    """Return an integer from `low` to `high`; 17.0 counts as 17."""
    if type(value) is int and low <= value <= high:
        return value  # a float cannot hold every large seed
    result = number(value, name)
    if not (result.is_integer() and low <= result <= high):
        raise InputError(
            f"{name} must be a whole number from {low:,} to {high:,}, not {quoted(value)}."
        )
    return int(result)


def distribution(values: object, name: str) -> list[float]:
    """Return two or more probabilities that sum to 1."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name} must list a probability for each outcome, not {quoted(values)}.")
    listed = values.values() if isinstance(values, Mapping) else values
    numbers = [number(value, f"Each of {name}", 0, 1) for value in listed]
    total = math.fsum(numbers)
    if len(numbers) < 2 or abs(total - 1) > 1e-9:
        raise InputError(
            f"Give two or more of {name}, summing to 1; got {len(numbers)} that make {total:.12g}."
        )
    return [value / total for value in numbers]
