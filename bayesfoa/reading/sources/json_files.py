"""This module reads JSON and JSON Lines as a table."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.reading.options import Options
from bayesfoa.reading.sources.decoding import text_blocks
from bayesfoa.reading.sources.json_forms import FORMS, check_values, laid_out
from bayesfoa.reading.sources.table import Table, typed_table

MAX_JSON_LENGTH = 100_000_000
_SPACE = re.compile(r"\s*")
_COMMENT_LINE = re.compile(r"^[ \t]*(#|//|```).*", re.MULTILINE)
_START = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*([-\d"\[\]{]|true|false|null|$))')
_PYTHON_START = re.compile(r"\s*(?:Counter\()?(?=\{\s*(?:-?[0-9]+|'[^']*')\s*:)")
_PYTHON_DICT = re.compile(_PYTHON_START.pattern + r"(.*\})\)?\s*", re.DOTALL)
_PYTHON_TEXT = re.compile(r"""'([^'"\\]*)'|(?<=[{,\s])(-?[0-9]+)(?=\s*:)""")


def is_json(text: str) -> bool:
    """Return whether text starts as JSON does, unlike a title such as `[draft] rolls`."""
    text = _COMMENT_LINE.sub("", text)
    return bool(_START.match(text) or _PYTHON_START.match(text))


def json_table(texts: Iterable[str], options: Options, notes: list[str]) -> Table:
    """Parse one JSON value, or one a line, and lay it out as rows."""
    text, comments = _COMMENT_LINE.subn("", _whole(texts))
    printed = _PYTHON_DICT.fullmatch(text)
    if printed:  # it differs from JSON only in its quotes
        text = _PYTHON_TEXT.sub(r'"\1\2"', printed[1])
    # A parsed value takes up to a hundred times its text, so they are counted beforehand:
    # one follows each comma and bracket, and an object costs as much again.
    check_values(text.count(",") + text.count("[") + 2 * text.count("{"))
    documents = _documents(text)
    data = documents[0] if len(documents) == 1 else documents
    names, records = laid_out(data, options, notes)
    nested = {i for record in records for i, value in enumerate(record) if _is_nested(value)}
    if nested and (names is None or len(nested) == len(names)):
        number, record = next(x for x in enumerate(records, 1) if any(map(_is_nested, x[1])))
        raise InputError(f"Item {number:,}, {quoted(record)}, is nested too deeply. {FORMS}")
    if nested:  # such a field is refused only if it is counted
        records = [[None if i in nested else x for i, x in enumerate(row)] for row in records]
    table = replace(typed_table(records, "item", has_comments=False), nested=nested)
    table.skipped["comment line"] += comments
    return replace(table, names=names, may_have_header=any(len(row) > 1 for row in records))


def _is_nested(value: object) -> bool:
    return isinstance(value, dict | list)


def _whole(texts: Iterable[str]) -> str:
    """Join all of the text, which may well be one line, up to the limit for JSON."""
    parts, length = [], 0
    for text in texts:
        parts.append(text)
        length += len(text)
        if length > MAX_JSON_LENGTH:
            raise InputError(f"JSON is limited to {MAX_JSON_LENGTH:,} characters. Use CSV.")
    return "".join(block.text for block in text_blocks(["".join(parts)], MAX_JSON_LENGTH))


def _documents(text: str) -> list[Any]:
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    documents, position = [], 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            document, position = decoder.raw_decode(text, space.end())
            documents.append(document)
            check_values(len(documents))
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
