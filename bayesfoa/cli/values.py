"""This module turns the text of options into Python values."""

import re
from collections.abc import Sequence
from typing import Any

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import canonical
from bayesfoa.games.odds import OddsLike


def items(texts: Sequence[str] | None) -> list[str] | None:
    """List the values given by repeating an option, or with commas between them."""
    return [item.strip() for text in texts for item in text.split(",")] if texts else None


def pairs(entries: Sequence[str], option: str) -> dict[str, str]:
    found: dict[str, tuple[str, str]] = {}
    for entry in entries:
        name, equals, value = (part.strip() for part in entry.rpartition("="))
        if not (equals and name and value):
            raise InputError(f"In {option}, write {quoted(entry)} as name=value, like the others.")
        if canonical(name) in found:
            raise InputError(f"In {option}, {quoted(name)} is repeated. Give it once.")
        found[canonical(name)] = name, value
    return dict(found.values())


def number(text: str, option: str) -> float:
    try:
        if re.fullmatch(r"[0-9]{1,30}", text):
            return int(text)
        if text.endswith("%"):
            return float(f"{float(text[:-1]) / 100:.15g}")
        top, slash, bottom = text.partition("/")
        return float(top) / float(bottom) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(
            f"In {option}, {quoted(text)} is not a number. Write it like 1000, 0.05 or 5%."
        ) from None


def texts(text: str | None, option: str) -> dict[str, str] | list[str] | None:
    """Read `a=1,b=2` as a mapping, or `1,2` as a list."""
    if text is None:
        return None
    entries = [entry.strip() for entry in text.split(",")]
    return pairs(entries, option) if "=" in text else entries


def numbers(text: str | None, option: str) -> Any:
    found = texts(text, option)
    if isinstance(found, dict):
        return {name: number(value, option) for name, value in found.items()}
    return found and [number(entry, option) for entry in found]


def counts(text: str) -> Any:
    if grouped := re.search(r"[0-9]+(?:,0[0-9]{2}|\.000)(?![0-9])", text):
        raise InputError(f"In --counts, write {grouped[0]} without a thousands separator.")
    return numbers(text, "--counts")


def odds(texts: Sequence[str] | None) -> str | dict[str, str] | None:
    """Read one price, or prices by wager. A comma within a price is a decimal mark."""
    if not texts:
        return None
    if any("=" in text for text in texts):
        return pairs([x for text in texts for x in re.split(r",(?=[^,=]*=)", text)], "--odds")
    if len(texts) > 1:
        raise InputError(
            "Give --odds once, or name each wager: --odds heads=1.9 --odds tails=2.05."
        )
    return texts[0]


def offer(prices: Sequence[str] | None, tables: Sequence[str] | None) -> OddsLike | None:
    """Combine --odds and --pays into the `odds` argument of `decide`."""
    priced = odds(prices)
    if not tables:
        return priced
    if isinstance(priced, str):
        raise InputError(f"Beside --pays, name the wager that --odds prices: --odds NAME={priced}.")
    found: dict[str, str | dict[str, str]] = dict(priced or {})
    for text in tables:
        name, colon, entries = (part.strip() for part in text.partition(":"))
        if not (name and colon and "=" in entries) or "=" in name:
            raise InputError(
                f"In --pays, write {quoted(text)} as a name, a colon and its returns: "
                "'banker: banker=1.95; tie=push'."
            )
        if name in found:
            raise InputError(f"The wager {quoted(name)} is given twice. Give it once.")
        found[name] = pairs(re.split(r";|,(?=[^,=;]*=)", entries.rstrip("; ")), "--pays")
    return found


def device(text: str | None) -> Any:
    """Read --device as theta, a probability for each outcome, or a prior's text."""
    if text is None or re.search(r"[(*]", text) or not re.search(r"[0-9]", text):
        return text
    found = numbers(text, "--device")
    return found[0] if isinstance(found, list) and len(found) == 1 else found
