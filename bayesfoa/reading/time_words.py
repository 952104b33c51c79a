"""These functions recognise the names of columns that date the trials, or number them."""

import re

from bayesfoa.games.vocabulary import Role, roles_of, words_of

_NUMBERING = re.compile(r"id|no|nr|num|number|seq|n")
_COUNTED = re.compile(
    r"(draw|spin|game|hand|toss|flip|throw|roll|bet|round)(id)?|elapsed|stopwatch"
)
# A table gets such a column afresh when it is saved, so it says nothing of the order.
_NAMES_A_ROW = frozenset(["unnamed", "index", "row"])
_NAMES_A_STOCK = re.compile(r"\b(rank|bank|balance|chips|credit|cash|money|tokens|lives|coins)")
_NAMES_A_TIME = frozenset(
    ["date", "time", "timestamp", "datetime", "ts", "when", "created", "epoch", "unix"]
)
_OF_ANOTHER_TIME = re.compile(
    r"left\b|remain|\bto ?(go|end)\b|countdown|\bago\b|birth|\bdob\b"
    r"|\b(app)?version\b|(game|shot) clock|timer\b"
)
_CALENDAR = re.compile(
    r"(iso)?(date|day|week|wk|fortnight|month|quarter|qtr|season|semester|term|year|period)"
)


def names_a_counter(name: str) -> bool:
    """Return whether a name is for a column that numbers the trials.

    `spin`, `Round ID` and `cash_game_no` are, but `session_total` and `player_id` are not.
    """
    words = words_of(name.replace("#", " no"))
    if not words or _NAMES_A_ROW.intersection(words):
        return False
    *earlier, last = words
    if _NUMBERING.fullmatch(last):
        return not earlier or roles_of(earlier[-1]).isdisjoint([Role.DEVICE, Role.OWNER])
    if words[0] == "elapsed":  # the rest is its unit
        return True
    return all(_COUNTED.fullmatch(word) or Role.POSITION in roles_of(word) for word in words)


def names_a_stock(name: str) -> bool:
    """Return whether a name is for something that is used up, as `credits` is."""
    return bool(_NAMES_A_STOCK.search(" ".join(words_of(name)))) and not names_a_counter(name)


def names_a_time(name: str) -> bool:
    return not _NAMES_A_TIME.isdisjoint(words_of(name))


def names_another_time(name: str) -> bool:
    """Return whether a name is for a time other than the trial's: `time_left` or `birth_date`."""
    return _OF_ANOTHER_TIME.search(" ".join(words_of(name))) is not None


def names_a_period(name: str) -> bool:
    """Return whether a name, such as `week` or `Fiscal quarter`, is for a calendar period."""
    words = words_of(name)
    comes_round = "of" in words[1:-1]  # `time of day` repeats, so it is no period
    return not comes_round and any(map(_CALENDAR.fullmatch, words))
