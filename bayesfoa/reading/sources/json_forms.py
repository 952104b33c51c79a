"""This module lays out parsed JSON as rows, from the forms that people and pandas write."""

from itertools import zip_longest
from typing import Any

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import listing
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.options import Options
from bayesfoa.reading.sources.json_labels import (
    LabelledCells,
    NamesAndRows,
    are_row_numbers,
    of_labelled_cells,
    of_series,
)

MAX_JSON_VALUES = 10_000_000
FORMS = (
    "Give JSON as counts by outcome, a list of outcomes, a list of records or rows, or an "
    "object of columns or of devices."
)


def check_values(number: int) -> None:
    if number > MAX_JSON_VALUES:
        raise InputError(f"JSON is limited to {MAX_JSON_VALUES:,} values. Use CSV.")


def laid_out(data: Any, options: Options, notes: list[str]) -> NamesAndRows:
    """Turn parsed JSON of any supported form into column names and rows."""
    if isinstance(data, list):
        return _of_list(data)
    from_pandas = _split(data, options, notes) or _with_schema(data, options, notes)
    if from_pandas:
        return from_pandas
    nested = {key: value for key, value in data.items() if isinstance(value, dict | list)}
    if not nested:
        return of_series("", list(data), list(data.values()), options)
    others = [key for key in data if key not in nested]
    if others:
        notes.append(f"Did not use the JSON keys {listing(others)}.")
    if all(isinstance(member, list) for member in nested.values()):
        return _of_lists(nested, options, notes)
    if all(isinstance(member, dict) for member in nested.values()):
        return _of_objects(nested, options, notes)
    raise InputError(f"The JSON keys {listing(list(nested))} hold unlike things. {FORMS}")


def _of_list(items: list[Any]) -> NamesAndRows:
    """Lay out a list of records, of rows or of single trials."""
    if items and all(isinstance(item, dict) for item in items):
        return _records(items)
    return None, [item if isinstance(item, list) else (item,) for item in items]


def _of_lists(lists: dict[str, Any], options: Options, notes: list[str]) -> NamesAndRows:
    """Lay out an object of lists.

    `{"die": [...], "roll": [...]}` holds columns, and `{"rolls": [{...}]}` only wraps its list.
    """
    first, *others = lists.values()
    if not others and any(isinstance(item, dict | list) for item in first):
        return laid_out(first, options, notes)
    check_values(len(lists) * max(map(len, lists.values())))
    return list(lists), list(zip_longest(*lists.values()))


def _of_objects(objects: dict[str, Any], options: Options, notes: list[str]) -> NamesAndRows:
    """Lay out an object of objects.

    `{"red": {...}, "blue": {...}}` is a grid. A lone object is a Series, or wraps lists.
    """
    (name, first), *others = objects.items()
    if not others and not any(isinstance(item, dict) for item in first.values()):
        if any(isinstance(item, list) for item in first.values()):
            return laid_out(first, options, notes)
        return of_series(name, list(first), list(first.values()), options)
    inner, rows = _records(list(objects.values()))
    # pandas writes every cell, so members with different keys are not its columns.
    is_ragged = any(len(member) < len(inner) for member in objects.values())
    return of_labelled_cells(
        LabelledCells(list(objects), inner, rows, has_rows=is_ragged), options, notes
    )


def _records(items: list[dict[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    names = list(dict.fromkeys(key for item in items for key in item))
    check_values(len(names) * len(items))
    return names, [[item.get(name) for name in names] for item in items]


def _split(data: dict[str, Any], options: Options, notes: list[str]) -> NamesAndRows | None:
    """Lay out what pandas writes with orient="split", or return None for any other form."""
    values, index, columns = data.get("data"), data.get("index"), data.get("columns")
    if not isinstance(values, list) or not isinstance(index, list | None):
        return None
    if index is not None and len(index) != len(values):
        return None
    if data.keys() == {"name", "index", "data"} and not isinstance(data["name"], list):
        return of_series(cell_text(data["name"]), _texts(index or []), values, options)
    if not (isinstance(columns, list) and data.keys() <= {"columns", "index", "data"}):
        return None
    if not all(isinstance(row, list) and len(row) == len(columns) for row in values):
        return None
    names = _texts(columns)
    if index is None:
        return names, values
    if are_row_numbers(names) and are_row_numbers(_texts(index)) and not options.declared:
        return None, values  # a frame that was given no labels at all
    return of_labelled_cells(
        LabelledCells(_texts(index), names, values, has_rows=True), options, notes
    )


def _with_schema(data: dict[str, Any], options: Options, notes: list[str]) -> NamesAndRows | None:
    """Lay out what pandas writes with orient="table", or return None for any other form.

    In that form, an index without a name is called `index`.
    """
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
    return of_labelled_cells(LabelledCells(index, names, rows, has_rows=True), options, notes)


def _texts(labels: list[Any]) -> list[str]:
    if any(isinstance(label, dict | list) for label in labels):
        raise InputError("The JSON has several levels of labels. Save it after reset_index().")
    return list(map(cell_text, labels))
