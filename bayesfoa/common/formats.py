"""These functions write numbers for use in sentences. Nothing is rounded anywhere else."""

import math
from collections.abc import Sequence
from functools import lru_cache


def percent(value: float, digits: int = 3, sign: str = "") -> str:
    """Write a percentage to a few significant digits, so that a tiny one still shows as tiny.

    One that falls short of 100% gets the digits to show it.

    >>> percent(0.1234), percent(0.99987)
    ('12.3%', '99.99%')
    """
    scaled = abs(value) * 100
    if scaled < 1e-11:
        return "0%"
    if scaled < 1e-4:
        return f"{value * 100:{sign}.1e}%"
    decimals = max(digits - 1 - math.floor(math.log10(scaled)), 0)
    while round(scaled, decimals) == 100 > scaled + 1e-11:
        decimals += 1
    return f"{value * 100:{sign},.{decimals}f}%"


def chance(value: float) -> str:
    """Write a probability as a percentage that is never rounded to 0% or 100%."""
    if value < 0.001:
        return "<0.1%"
    return ">99.9%" if value > 0.999 else f"{value:.1%}"


def how_often(value: float) -> str:
    """Write a probability as people say it: "about 1 time in 20".

    >>> [how_often(x) for x in (0.052, 0.69, 0.999, 4e-9)]
    ['about 1 time in 19', 'about 7 times in 10', 'nearly always', 'less than 1 time in a million']
    """
    if value < 1e-6:
        return "less than 1 time in a million"
    if value >= 0.95:
        return "nearly always"
    if value >= 0.36:
        return f"about {round(10 * value)} times in 10"
    return f"about 1 time in {roughly(round(1 / value))}"


def apart(first: float, second: float) -> tuple[str, str]:
    """Write two percentages with just enough digits to tell them apart."""
    digits = next((n for n in range(3, 13) if percent(first, n) != percent(second, n)), 3)
    return percent(first, digits), percent(second, digits)


def from_log(log_value: float) -> str:
    """Write the number that has this natural log, however large or small it is."""
    if math.isinf(log_value):
        return "0" if log_value < 0 else "infinite"
    if -7 < log_value < 13:
        return f"{math.exp(log_value):,.0f}" if log_value > 4.6 else f"{math.exp(log_value):.3g}"
    exponent, rest = divmod(log_value / math.log(10), 1)
    return f"{min(10**rest, 9.9):.1f}e{exponent:.0f}"


def money(amount: float) -> str:
    return f"{amount:,.2f}" if amount >= 0.01 or not amount else f"{amount:.2g}"


def counted(number: int, noun: str) -> str:
    """Write a number with its noun, as in `1 line` or `2,000 lines`."""
    return f"{number:,} {plural(noun, number)}"


def plural(noun: str, number: int) -> str:
    return noun if number == 1 else f"{noun}s"


def p_text(p: float) -> str:
    return f"p = {p:.2g}" if p > 1e-10 else "p < 1e-10"


@lru_cache(maxsize=4096)  # many devices that are checked together have the same bound
def rounded_up(bound: float) -> str:
    """Write an upper bound as a percentage to two digits, rounded up so that it still holds."""
    unit = 10 ** (math.floor(math.log10(bound)) - 1)
    return percent(math.ceil(bound / unit - 1e-9) * unit, 2)


def roughly(number: int) -> str:
    return f"{float(f'{number:.2g}'):,.0f}"


def in_words(items: Sequence[str]) -> str:
    """Join items as a sentence would, as in `a, b and c`."""
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last
