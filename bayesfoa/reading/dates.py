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


def typical(texts: Sequence[str]) -> str:
    """The first text with a digit, since a column may begin with "Today"."""
    return next((text for text in texts if re.search("[0-9]", text)), texts[0])


def readings(texts: Sequence[str]) -> list[Dates]:
    """Each way of reading the texts: none, one, or two if day and month could be swapped.

    A text that cannot be read is NaT, and only the readings with the fewest of those are given.
    """
    first = typical(texts)
    if is_time_of_day(first):
        texts = [f"{_ANY_DAY} {text}" for text in texts]
    elif not has_year(first):
        texts = [f"{text} {_ANY_DAY[:4]}" for text in texts if re.search("[a-z]", text, re.I)]
    if not (written := _THREE_NUMBERS.match(first)):
        return _parsed(texts)
    # Year first, nothing is left for the parser to guess. Dots always follow the day.
    orders = [(3, 1)] if written[2] == "." else [(3, 1), (1, 3)]
    found = [one for order in orders for one in _parsed([_year_first(x, *order) for x in texts])]
    found = [dates for dates in found if _unread(dates) == min(map(_unread, found))]
    are_same = len(found) == 2 and np.array_equal(found[0], found[1], equal_nan=True)
    return found[:1] if are_same else found


def _unread(dates: Dates) -> int:
    return int(np.isnat(dates).sum())


def reading_from_the_year(texts: Sequence[str]) -> list[Dates]:
    """`24-02-01` as a date of 2024, which only the order of a log can vouch for."""
    written = _THREE_NUMBERS.match(texts[0])
    return _parsed([f"20{text}" for text in texts]) if written and len(written[4]) == 2 else []


def bound(value: object, option: str, *, is_end: bool) -> np.datetime64:
    """The moment that `since` or `until` stands for. A day or a month stands for all of it."""
    text = str(value).strip()
    found = readings([text]) if has_year(text) and not re.fullmatch("[0-9]{1,7}", text) else []
    if len(found) > 1:
        raise InputError(f"In {option} {quoted(text)}, {UNCLEAR_DAY}")
    if not found:
        raise InputError(f"Cannot read {option} {quoted(text)}. Write a date like 2024-10-22.")
    moment: np.datetime64 = found[0][0]
    if is_end and len(re.findall(r"\w+", text)) == 2:  # a month and its year
        moment = moment.astype("datetime64[M]") + np.timedelta64(1, "M") - np.timedelta64(1, "us")
    elif is_end and ":" not in text:
        moment += np.timedelta64(1, "D") - np.timedelta64(1, "us")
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
    """The one reading of texts that leave nothing to guess, or none if not one can be read."""
    import pandas as pd

    if not texts:
        return []
    first, tried = typical(texts), []
    digits = len(first.partition(".")[0]) if re.fullmatch(r"[0-9.]+", first) else 0
    # pandas would take "today" for the day on which it runs.
    texts = [text if text[:1].isdigit() or re.search("[0-9]", text) else "?" for text in texts]
    # One format for all is far quicker, and offsets that differ can only be compared in UTC.
    for form, is_utc in (("ISO8601", False), (None, False), ("mixed", False), ("mixed", True)):
        with suppress(ValueError, OverflowError, AttributeError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if digits in _EPOCHS:
                unit, origin = _EPOCHS[digits]
                numbers = pd.to_numeric(np.array(texts), errors="coerce")
                found = pd.to_datetime(numbers, unit=unit, origin=origin)
            else:
                found = pd.to_datetime(texts, format=form, utc=is_utc, errors="coerce")
            tried.append(found.tz_localize(None).to_numpy("datetime64[us]"))
            if not _unread(tried[-1]):
                break
    best = min(tried, key=_unread, default=None)
    return [] if best is None or _unread(best) == len(texts) else [best]
