"""JSON and JSON Lines as a table."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import listing
from bayesfoa.reading.sources.decoding import Piece
from bayesfoa.reading.sources.table import Table, typed_table
from bayesfoa.reading.vocabulary import Role, roles_of

MAX_JSON_LENGTH = 100_000_000
_SPACE = re.compile(r"\s*")
_COMMENT_LINE = re.compile(r"^[ \t]*(#|//|```).*", re.MULTILINE)
_START = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*([-\d"\[\]{]|true|false|null|$))')
_FORMS = (
    "Give JSON as counts by outcome, a list of outcomes, a list of records or rows, or an "
    "object of columns or of devices."
)


def is_json(text: str) -> bool:
    """Whether text starts as JSON does, unlike a title such as `[draft] rolls`."""
    return _START.match(_COMMENT_LINE.sub("", text)) is not None


def json_table(pieces: Iterable[Piece], notes: list[str]) -> Table:
    """Parse one JSON value, or one a line, and lay it out as rows."""
    texts, length = [], 0
    for piece in pieces:
        texts.append(piece.text)
        if (length := length + len(piece.text)) > MAX_JSON_LENGTH:
            raise InputError(f"JSON is limited to {MAX_JSON_LENGTH:,} characters. Use CSV.")
    text, comments = _COMMENT_LINE.subn("", "".join(texts))
    documents = _documents(text)
    names, records = _laid_out(documents[0] if len(documents) == 1 else documents, notes)
    for number, record in enumerate(records, 1):
        if any(isinstance(value, dict | list) for value in record):
            raise InputError(f"Item {number:,}, {quoted(record)}, is nested too deeply. {_FORMS}")
    table = typed_table(records, "item")
    table.skipped["comment line"] += comments
    return replace(table, names=names, may_have_header=any(len(row) > 1 for row in records))


def _documents(text: str) -> list[Any]:
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    documents, position = [], 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            document, position = decoder.raw_decode(text, space.end())
            documents.append(document)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"This is not valid JSON ({error}). Mend it, or give --delimiter if it is plain text."
        ) from None
    return documents


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The JSON key {quoted(repeated)} is repeated. Give each key once.")
    return members


def _laid_out(data: Any, notes: list[str]) -> tuple[list[str] | None, list[Any]]:
    """Column names, if there are any, and rows."""
    if isinstance(data, list):
        if data and all(isinstance(item, dict) for item in data):
            names = list(dict.fromkeys(key for item in data for key in item))
            return names, [[item.get(name) for name in names] for item in data]
        return None, [item if isinstance(item, list) else [item] for item in data]
    nested: dict[str, Any] = {
        key: value for key, value in data.items() if isinstance(value, dict | list)
    }
    if not nested:
        if all(isinstance(value, int | float) for value in data.values()) and not any(
            Role.SUCCESSES in roles_of(key) or key == "trials" for key in data
        ):
            return ["outcome", "count"], list(data.items())
        return list(data), [list(data.values())]
    if others := [key for key in data if key not in nested]:
        notes.append(f"Did not use the JSON keys {listing(others)}.")
    members = list(nested.values())
    if all(isinstance(member, list) for member in members):
        if len(members) == 1 and any(isinstance(item, dict | list) for item in members[0]):
            return _laid_out(members[0], notes)
        return list(nested), list(zip_longest(*members))
    if not all(isinstance(member, dict) for member in members):
        raise InputError(f"The JSON keys {listing(list(nested))} hold unlike things. {_FORMS}")
    return _object_of_objects(nested, notes)


def _object_of_objects(
    data: dict[str, dict[str, Any]], notes: list[str]
) -> tuple[list[str] | None, list[Any]]:
    members = list(data.values())
    row_numbers = [str(i) for i in range(len(members[0]))]
    telling = {Role.OUTCOME, Role.SUCCESSES}
    # pandas writes a frame as columns, each keyed by row number.
    if all(list(member) == row_numbers for member in members) and any(
        roles_of(key) & telling for key in data
    ):
        return list(data), list(zip(*(member.values() for member in members), strict=True))
    if len(members) == 1 and not any(isinstance(item, dict) for item in members[0].values()):
        return _laid_out(members[0], notes)
    names = list(dict.fromkeys(key for member in members for key in member))
    return ["device", *names], [[key, *map(member.get, names)] for key, member in data.items()]
