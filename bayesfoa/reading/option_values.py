"""Each function here checks one reading option's value, and names its flag in any error."""

from collections.abc import Iterable, Mapping

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.games.labels import as_label

LAYOUTS = ("counts", "wide", "successes", "log", "runs", "running-totals")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def text(value: object, flag: str) -> str:
    try:
        return value.strip() if isinstance(value, str) else as_label(value)
    except InputError:
        raise InputError(f"{flag} takes a word or a number, not {quoted(value)}.") from None


def texts(value: object, flag: str) -> list[str]:
    values = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return list(dict.fromkeys(text(item, flag) for item in values))


def texts_by_column(value: object, flag: str) -> dict[str, list[str]]:
    if not isinstance(value, Mapping):
        raise InputError(f"{flag} must map columns to values, not {quoted(value)}.")
    return {text(name, flag): texts(wanted, flag) for name, wanted in value.items()}


def sheet(value: object, flag: str) -> str:
    """Return a sheet's name without stripping it, as it may begin or end with a space."""
    return value if isinstance(value, str) else text(value, flag)


def truth(value: object, flag: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{flag} must be True, False or None, not {quoted(value)}.")
    return bool(value)


def count(value: object, flag: str) -> int:
    return whole_number(value, flag, 1)


def layout(value: object, flag: str) -> str:
    if value not in LAYOUTS:
        raise InputError(
            f"There is no layout {quoted(value)}. Give {flag} one of {', '.join(LAYOUTS)}."
        )
    return str(value)


def delimiter(value: object, flag: str) -> str:
    mark = _DELIMITER_NAMES.get(value, value) if isinstance(value, str) else ""
    if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
        raise InputError(
            f"{flag} must be one punctuation mark, 'tab' or 'space', not {quoted(value)}."
        )
    return mark


def encoding(value: object, flag: str) -> str:
    try:
        "a".encode(str(value))
    except (LookupError, ValueError):
        raise InputError(
            f"Unknown encoding {quoted(value)}. Give {flag} a name such as utf-8, utf-16 or cp1252."
        ) from None
    return str(value)
