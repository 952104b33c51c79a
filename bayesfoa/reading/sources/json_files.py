"""JSON and JSON Lines as a table, in the forms that people write and in those of pandas."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest
from statistics import fmean, pvariance
from typing import Any

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import COIN_SIDES, is_numeral, listing
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.games.vocabulary import LARGEST_FACE, Role, is_total, roles_of
from bayesfoa.reading.cells import cell_text, count_in, is_moment, key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.sources.decoding import Piece
from bayesfoa.reading.sources.table import Table, typed_table
from bayesfoa.tallies.rolls import are_rolls

MAX_JSON_LENGTH = 100_000_000
_SPACE = re.compile(r"\s*")
_COMMENT_LINE = re.compile(r"^[ \t]*(#|//|```).*", re.MULTILINE)
_START = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*([-\d"\[\]{]|true|false|null|$))')
_PYTHON_DICT = re.compile(r"\s*(?:Counter\()?(\{\s*(?:-?[0-9]+|'[^']*')\s*:.*\})\)?\s*", re.DOTALL)
_PYTHON_TEXT = re.compile(r"""'([^'"\\]*)'|(?<=[{,\s])(-?[0-9]+)(?=\s*:)""")
MAX_JSON_VALUES = 10_000_000
FORMS = (
    "Give JSON as counts by outcome, a list of outcomes, a list of records or rows, or an "
    "object of columns or of devices."
)
_WHEEL = [str(pocket) for pocket in range(37)]
_FACES = [
    *({str(face + 1) for face in range(size)} for size in (4, 6, 8, 10, 12, 20, 30, 100)),
    *(set(_WHEEL[:10]), set(_WHEEL[2:13]), set(_WHEEL), {*_WHEEL, "00"}),
]
_FIELDS = frozenset([Role.OUTCOME, Role.COUNT])
# How plainly labels name columns, weakest first. Dice go by colours too, and people by numbers.
_ROWS, _UNKNOWN, _FAMILIAR, _SIDES, _SOME_DECLARED, _DECLARED, _NAMED = range(7)

Laid = tuple[list[str] | None, Sequence[Sequence[Any]]]
"""Column names, if there are any, and rows."""


def is_json(text: str) -> bool:
    """Whether text starts as JSON does, unlike a title such as `[draft] rolls`."""
    text = _COMMENT_LINE.sub("", text)
    return bool(_START.match(text) or _PYTHON_DICT.match(text))


def json_table(pieces: Iterable[Piece], options: Options, notes: list[str]) -> Table:
    """Parse one JSON value, or one a line, and lay it out as rows."""
    texts, length = [], 0
    for piece in pieces:
        texts.append(piece.text)
        if (length := length + len(piece.text)) > MAX_JSON_LENGTH:
            raise InputError(f"JSON is limited to {MAX_JSON_LENGTH:,} characters. Use CSV.")
    text, comments = _COMMENT_LINE.subn("", "".join(texts))
    if printed := _PYTHON_DICT.fullmatch(text):  # it differs from JSON only in its quotes
        text = _PYTHON_TEXT.sub(r'"\1\2"', printed[1])
    # A parsed value takes up to a hundred times its text, so they are counted beforehand:
    # one follows each comma and bracket, and an object costs as much again.
    check_values(text.count(",") + text.count("[") + 2 * text.count("{"))
    documents = _documents(text)
    names, records = laid_out(documents[0] if len(documents) == 1 else documents, options, notes)
    for number, record in enumerate(records, 1):
        if any(isinstance(value, dict | list) for value in record):
            raise InputError(f"Item {number:,}, {quoted(record)}, is nested too deeply. {FORMS}")
    table = typed_table(records, "item", has_comments=False)
    table.skipped["comment line"] += comments
    return replace(table, names=names, may_have_header=any(len(row) > 1 for row in records))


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


def check_values(number: int) -> None:
    if number > MAX_JSON_VALUES:
        raise InputError(f"JSON is limited to {MAX_JSON_VALUES:,} values. Use CSV.")


def laid_out(data: Any, options: Options, notes: list[str]) -> Laid:
    if isinstance(data, list):
        if data and all(isinstance(item, dict) for item in data):
            return _records(data)
        return None, [item if isinstance(item, list) else (item,) for item in data]
    if laid := _split(data, options, notes) or _with_schema(data, options, notes):
        return laid
    nested = {key: value for key, value in data.items() if isinstance(value, dict | list)}
    if not nested:
        return _series("", list(data), list(data.values()), options)
    if others := [key for key in data if key not in nested]:
        notes.append(f"Did not use the JSON keys {listing(others)}.")
    members: list[Any] = list(nested.values())
    if all(isinstance(member, list) for member in members):
        if len(members) == 1 and any(isinstance(item, dict | list) for item in members[0]):
            return laid_out(members[0], options, notes)
        check_values(len(members) * max(map(len, members)))
        return list(nested), list(zip_longest(*members))
    if not all(isinstance(member, dict) for member in members):
        raise InputError(f"The JSON keys {listing(list(nested))} hold unlike things. {FORMS}")
    outer = list(nested)
    if len(members) == 1 and not any(isinstance(item, dict) for item in members[0].values()):
        if any(isinstance(item, list) for item in members[0].values()):
            return laid_out(members[0], options, notes)
        return _series(outer[0], list(members[0]), list(members[0].values()), options)
    inner, rows = _records(members)
    # pandas writes every cell, so members with different keys are not its columns.
    is_ragged = any(len(member) < len(inner) for member in members)
    return _grid(outer, inner, rows, options, notes, has_rows=is_ragged)


def _records(items: list[dict[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    names = list(dict.fromkeys(key for item in items for key in item))
    check_values(len(names) * len(items))
    return names, [[item.get(name) for name in names] for item in items]


def _split(data: dict[str, Any], options: Options, notes: list[str]) -> Laid | None:
    """pandas' orient="split"."""
    values, index, columns = data.get("data"), data.get("index"), data.get("columns")
    if not isinstance(values, list) or not isinstance(index, list | None):
        return None
    if index is not None and len(index) != len(values):
        return None
    if data.keys() == {"name", "index", "data"} and not isinstance(data["name"], list):
        return _series(cell_text(data["name"]), _texts(index or []), values, options)
    if not (isinstance(columns, list) and data.keys() <= {"columns", "index", "data"}):
        return None
    if not all(isinstance(row, list) and len(row) == len(columns) for row in values):
        return None
    names = _texts(columns)
    if index is None:
        return names, values
    if _are_row_numbers(names) and _are_row_numbers(_texts(index)) and not options.declared:
        return None, values  # a frame that was given no labels at all
    return _grid(_texts(index), names, values, options, notes, has_rows=True)


def _with_schema(data: dict[str, Any], options: Options, notes: list[str]) -> Laid | None:
    """pandas' orient="table", in which an index without a name is called `index`."""
    schema, items = data.get("schema"), data.get("data")
    if not (isinstance(schema, dict) and "fields" in schema and isinstance(items, list)):
        return None
    if not all(isinstance(item, dict) for item in items):
        return None
    names, rows = _records(items)
    if schema.get("primaryKey") != ["index"] or names[:1] != ["index"]:
        return names, rows
    index = _texts([row.pop(0) for row in rows])
    names = [""] if names[1:] == ["values"] else names[1:]
    return _grid(index, names, rows, options, notes, has_rows=True)


def _texts(labels: list[Any]) -> list[str]:
    if any(isinstance(label, dict | list) for label in labels):
        raise InputError("The JSON has several levels of labels. Save it after reset_index().")
    return list(map(cell_text, labels))


def _series(name: str, keys: list[str], values: list[Any], options: Options) -> Laid:
    """One value for each key: counts by outcome, a log by row number, or a single record."""
    if _is_log(name, keys, values, options):
        return [name] if name else None, [(value,) for value in values]
    if key_of(name) in COIN_SIDES and not COIN_SIDES.keys() & set(map(key_of, keys)):
        return ["device", name], list(zip(keys, values, strict=True))
    is_record = any(Role.SUCCESSES in roles_of(key) or key == "trials" for key in keys)
    if is_record or not all(isinstance(value, int | float) for value in values):
        return keys, [values]
    return ["outcome", "count"], list(zip(keys, values, strict=True))


def _is_log(name: str, keys: list[str], values: list[Any], options: Options) -> bool:
    """`{"0": 3, "1": 5, ...}` is how pandas writes rolls, and also counts of the faces from 0."""
    if not keys or not all(is_numeral(key) or is_moment(key) for key in keys):
        return False
    if options.layout is not None:
        return options.layout in ("log", "runs")
    texts = {text for value in values if (text := cell_text(value))}
    if len(keys) > MAX_OUTCOMES or any(count_in(text) is None for text in texts):
        return len(keys) > MAX_OUTCOMES or 2 * sum(map(_is_word, values)) > len(values)
    numbers = [number for value in values if (number := count_in(cell_text(value))) is not None]
    if not numbers or Role.COUNT in roles_of(name):
        return False
    is_named = Role.OUTCOME in roles_of(name)
    if options.declared:
        if not _are_declared(keys, options):
            return _may_number_rows(keys) and (is_named or _are_declared(list(texts), options))
        # Counts lie closer together than the pockets of a wheel do.
        is_close = pvariance(numbers) <= 2 * fmean(numbers)
        is_whole = len(keys) == len(options.declaration.labels() or ())
        if not _are_declared(list(texts), options) or (is_whole and is_close and not is_named):
            return False
    # A log shows a low face sooner or later, and one longer than a wheel is no list of faces.
    is_like_faces = max(numbers) <= LARGEST_FACE and (min(numbers) <= 3 or len(keys) > 38)
    if not (is_like_faces and _may_number_rows(keys)):
        return False
    if is_named or not (options.declared or are_rolls(numbers)):
        return is_named
    raise InputError(
        f"The JSON keys {listing(keys, 4)} may be outcomes with their counts, or the row numbers "
        "of a log. Give `--layout counts` if the values are counts, or `--layout log` if each "
        "value is one trial."
    )


def _is_word(value: object) -> bool:
    if isinstance(value, str):
        return any(map(str.isalpha, value)) and count_in(value.strip()) is None
    return isinstance(value, bool)


def _may_number_rows(keys: list[str]) -> bool:
    """Rows count from 0. Filtering leaves gaps in the numbers, or a late start."""
    if not all(map(is_numeral, keys)):
        return True
    numbers = list(map(int, keys))
    is_run = max(numbers) - min(numbers) + 1 == len(numbers)
    return "00" not in keys and not (is_run and 0 < min(numbers) <= 3)


def _are_row_numbers(keys: list[str]) -> bool:
    return all(key == str(place) for place, key in enumerate(keys))


def _are_declared(labels: list[str], options: Options) -> bool:
    known = options.declared | options.ignored
    strangers = [label for label in labels if key_of(label) not in known]
    is_any = not options.declared.isdisjoint(map(key_of, labels))
    return is_any and all(roles_of(label) or is_total(label) for label in strangers)


def _rows_are_devices(rows: Sequence[Sequence[Any]]) -> bool:
    """Whether each row has as many trials, or else shows less bias than the columns would."""
    counts = np.array([[count_in(cell_text(value)) or 0 for value in row] for row in rows], float)
    along_rows, along_columns = (
        special.rel_entr(counts, counts.mean(axis=axis, keepdims=True)).sum() for axis in (1, 0)
    )
    are_same_length = np.ptp(counts.sum(axis=1)) == 0 and along_columns > 0
    return bool(are_same_length or along_rows < along_columns)


def _grid(
    index: list[str],
    names: list[str],
    rows: Sequence[Sequence[Any]],
    options: Options,
    notes: list[str],
    *,
    has_rows: bool,
) -> Laid:
    """Cells with labels on both sides, turned so that fields or outcomes head the columns.

    `has_rows` says that the form itself tells rows from columns, unless the labels object.
    """
    if len(names) == 1 and (has_rows or roles_of(names[0]) & _FIELDS or _are_row_numbers(index)):
        return _series(names[0], index, [row[0] for row in rows], options)
    has_words = any(_is_word(value) for row in rows[:100] for value in row[:100])
    down, across = (_heading_strength(side, has_words, options) for side in (index, names))
    if down == across and not has_rows and not has_words and _rows_are_devices(rows):
        notes.append(f"Took the JSON keys {listing(names, 4)} for the outcomes.")
    elif down == across and not has_rows:
        raise InputError(
            f"The JSON can be read in two ways: the outcomes may be {listing(names, 4)} or "
            f"{listing(index, 4)}. Give --game, or list every outcome that the device has with "
            "--outcomes; if both sides fit, save it as CSV with a row for each device. If the "
            "values are single trials, name their column with --column."
        )
    # Numbers say too little to overrule the form: they may as well number the devices.
    is_turned = down > across and not (has_rows and down <= _FAMILIAR)
    if is_turned:
        index, names, rows = names, index, list(zip(*rows, strict=True))
        notes.append(f"Took the JSON keys {listing(names, 4)} for the columns.")
    roles = {role for name in names if name.isalpha() for role in roles_of(name)}
    # pandas numbers rows from 0, and the numbers that filtering leaves say no more.
    is_bare = _are_row_numbers(index) and (is_turned or has_rows)
    is_bare |= all(map(is_numeral, index)) and (has_words or Role.OUTCOME in roles)
    if Role.COUNT in roles and Role.OUTCOME not in roles and not has_words:
        # Beside a column that may hold the outcomes, leave the choice to be made as for CSV.
        is_alone = all(roles_of(name) & {Role.COUNT, Role.ASIDE} for name in names)
        label = "outcome" if is_alone else ""
    elif is_bare:
        return names, rows
    else:
        label = "device"
    return [label, *names], [(key, *row) for key, row in zip(index, rows, strict=True)]


def _heading_strength(labels: list[str], has_words: bool, options: Options) -> int:
    """How plainly labels name columns, which is to say fields or outcomes, and not rows."""
    keys = set(map(key_of, labels))
    words = {key for key in keys if not is_numeral(key)}
    asked = set(map(key_of, (*options.column, *options.by, *options.where)))
    fields = {key for key in words - options.declared if key.isalpha() and roles_of(key) & _FIELDS}
    if fields or words & asked:
        return _NAMED
    if not words and has_words:
        return _ROWS
    if _are_declared(labels, options):
        is_whole = len(keys & options.declared) >= len(options.declaration.labels() or ())
        return _DECLARED if is_whole else _SOME_DECLARED
    picked = {key_of(value) for values in options.where.values() for value in values}
    is_long = len(labels) > LARGEST_FACE or bool(options.declared)
    if words & picked or (is_long and _are_row_numbers(labels)):
        return _ROWS
    sides = {COIN_SIDES[key] for key in keys & COIN_SIDES.keys()}
    is_coin = len(sides) == 2 and sum(len(key) == 1 for key in keys) <= 2
    if is_coin or any(Role.SUCCESSES in roles_of(key) for key in words if len(key) > 1):
        return _SIDES
    if keys - words in _FACES or keys >= {"red", "black"} or keys >= {"true", "false"}:
        return _FAMILIAR
    return _UNKNOWN
