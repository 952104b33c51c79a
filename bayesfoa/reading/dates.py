"""Dates and times as people write them. pandas parses; this settles which number is the day."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.tallies.history import Dates

_THREE_NUMBERS = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])")
_TIME_OF_DAY = re.compile(r"[0-9]{1,2}:[0-9:.]+ ?([ap]\.?m\.?)?", re.IGNORECASE)
_YEAR = re.compile(r"[0-9]{4}|[0-9]{1,2}\W+\w+\W+[0-9]{2}|[a-z]\W+[0-9]{1,2}\W+[0-9]{2}", re.I)
_ANY_DAY = "2000-01-01"  # of a leap year, so that 29 February is a date in it
# A bare number of so many digits is a time in this unit since then: a spreadsheet's, or Unix's.
_EPOCHS = {5: ("D", "1899-12-30"), 10: ("s", "unix"), 13: ("ms", "unix")}
UNCLEAR_DAY = (
    "the day cannot be told from the month. Write the dates with the year first, as 2024-02-01."
)


def is_time_of_day(text: str) -> bool:
    return _TIME_OF_DAY.fullmatch(text) is not None


def has_year(text: str) -> bool:
    """False for a time of day, or a day of the year, which comes round again."""
    return not is_time_of_day(text) and _YEAR.search(text) is not None


def readings(texts: Sequence[str]) -> list[Dates]:
    """Each way of reading all of the texts: none, one, or two if day and month could be swapped."""
    first = texts[0]
    if is_time_of_day(first):
        texts = [f"{_ANY_DAY} {text}" for text in texts]
    elif not has_year(first):
        texts = [f"{text} {_ANY_DAY[:4]}" for text in texts if re.search("[a-z]", text, re.I)]
    if not (written := _THREE_NUMBERS.match(first)):
        return _parsed(texts)
    # Year first, nothing is left for the parser to guess. Dots always follow the day.
    orders = [(3, 1)] if written[2] == "." else [(3, 1), (1, 3)]
    found = [one for order in orders for one in _parsed([_year_first(x, *order) for x in texts])]
    return found[:1] if len(found) == 2 and np.array_equal(found[0], found[1]) else found


def reading_from_the_year(texts: Sequence[str]) -> list[Dates]:
    """`24-02-01` as a date of 2024, which only the order of a log can vouch for."""
    written = _THREE_NUMBERS.match(texts[0])
    return _parsed([f"20{text}" for text in texts]) if written and len(written[4]) == 2 else []


def bound(value: object, option: str, *, is_end: bool) -> np.datetime64:
    """The moment that `since` or `until` stands for. A day alone stands for all of it."""
    text = str(value).strip()
    found = readings([text]) if has_year(text) and not re.fullmatch("[0-9]{1,7}", text) else []
    if len(found) > 1:
        raise InputError(f"In {option} {quoted(text)}, {UNCLEAR_DAY}")
    if not found:
        raise InputError(f"Cannot read {option} {quoted(text)}. Write a date like 2024-10-22.")
    moment: np.datetime64 = found[0][0]
    if is_end and ":" not in text:
        return moment + np.timedelta64(1, "D") - np.timedelta64(1, "us")
    return moment


def _year_first(text: str, month: int, day: int) -> str:
    written = _THREE_NUMBERS.match(text)
    if not written:
        return text
    year = written[4] if len(written[4]) == 4 else f"{19 if written[4] > '68' else 20}{written[4]}"
    if int(written[month]) > 12:  # the parser would swap the two in silence
        return "?"
    return f"{year}-{written[month]:0>2}-{written[day]:0>2}{text[written.end() :]}"


def _parsed(texts: Sequence[str]) -> list[Dates]:
    """The one reading of texts that leave nothing to guess, or none."""
    import pandas as pd

    if not texts:
        return []
    digits = len(texts[0].partition(".")[0]) if re.fullmatch(r"[0-9.]+", texts[0]) else 0
    # One format for all is far quicker, and offsets that differ can only be compared in UTC.
    for form, is_utc in (("ISO8601", False), (None, False), ("mixed", False), ("mixed", True)):
        with suppress(ValueError, OverflowError, AttributeError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if digits in _EPOCHS:
                unit, origin = _EPOCHS[digits]
                found = pd.to_datetime(np.array(texts, float), unit=unit, origin=origin)
            else:
                found = pd.to_datetime(list(texts), format=form, utc=is_utc)
            return [] if found.hasnans else [found.tz_localize(None).to_numpy("datetime64[us]")]
    return []
