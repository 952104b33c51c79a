"""This module decides whether JSON keys are outcomes, devices or row numbers."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import COIN_SIDES, is_numeral, listing
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.games.vocabulary import LARGEST_FACE, MOST_POCKETS, Role, is_total, roles_of
from bayesfoa.reading.cells import cell_text, count_in, is_date_or_time, key_of
from bayesfoa.reading.likeness import look_like_trials, may_be_trials
from bayesfoa.reading.options import Options

_WHEEL = [str(pocket) for pocket in range(37)]
_FACES = [
    *({str(face + 1) for face in range(size)} for size in (4, 6, 8, 10, 12, 20, 30, 100)),
    *(set(_WHEEL[:10]), set(_WHEEL[2:13]), set(_WHEEL), {*_WHEEL, "00"}),
]
_FIELDS = frozenset([Role.OUTCOME, Role.COUNT])
_LOW_FACE = 3  # a log shows one of these sooner or later
_CELLS_LOOKED_AT = 100

NamesAndRows = tuple[list[str] | None, Sequence[Sequence[Any]]]
"""This pairs the column names, if there are any, with the rows."""


class LabelledCells(NamedTuple):
    """This is a grid of cells with labels for both its rows and its columns."""

    row_labels: list[str]
    names: list[str]
    rows: Sequence[Sequence[Any]]
    has_rows: bool
    """This is true if the JSON's form tells rows from columns. Clear labels can overrule it."""


class _ColumnEvidence(IntEnum):
    """These ranks say how plainly labels name columns, weakest first."""

    ROWS = auto()
    UNKNOWN = auto()
    FAMILIAR = auto()
    """The labels are faces or colours. But dice go by colours too, and people by numbers."""
    SIDES = auto()
    SOME_DECLARED = auto()
    DECLARED = auto()
    NAMED = auto()


def of_series(name: str, keys: list[str], values: list[Any], options: Options) -> NamesAndRows:
    """Lay out one value for each key as counts by outcome, a log by row number, or one record."""
    if _is_log(name, keys, values, options):
        return [name] if name else None, [(value,) for value in values]
    if key_of(name) in COIN_SIDES and not COIN_SIDES.keys() & set(map(key_of, keys)):
        return ["device", name], list(zip(keys, values, strict=True))
    is_record = any(Role.SUCCESSES in roles_of(key) or key == "trials" for key in keys)
    if is_record or not all(isinstance(value, int | float) for value in values):
        return keys, [values]
    return ["outcome", "count"], list(zip(keys, values, strict=True))


def _is_log(name: str, keys: list[str], values: list[Any], options: Options) -> bool:
    """Return whether the values are trials, and refuse them if they could as well be counts.

    `{"0": 3, "1": 5, ...}` is how pandas writes rolls, and also counts of the faces from 0.
    """
    if not keys or not all(is_numeral(key) or is_date_or_time(key) for key in keys):
        return False
    if options.layout is not None:
        return options.layout in ("log", "runs")
    if len(keys) > MAX_OUTCOMES:
        return True
    texts = [text for text in map(cell_text, values) if text]
    numbers = [number for number in map(count_in, texts) if number is not None]
    if len(numbers) < len(texts):
        return 2 * sum(map(_is_word, values)) > len(values)
    if not numbers or Role.COUNT in roles_of(name):
        return False
    is_named = Role.OUTCOME in roles_of(name)  # such as `roll`
    if options.declared:
        hold_outcomes = _are_declared(texts, options)
        if not _are_declared(keys, options):
            return _may_number_rows(keys) and (is_named or hold_outcomes)
        if not hold_outcomes or (_are_whole_counts(keys, numbers, options) and not is_named):
            return False
    if not (_are_like_faces(numbers, len(keys)) and _may_number_rows(keys)):
        return False
    if is_named:
        return True
    if not (options.declared or look_like_trials(numbers)):
        return False
    raise InputError(
        f"The JSON keys {listing(keys, 4)} may be outcomes with their counts, or the row numbers "
        "of a log. Give `--layout counts` if the values are counts, or `--layout log` if each "
        "value is one trial."
    )


def _are_whole_counts(keys: list[str], numbers: list[int], options: Options) -> bool:
    """Return whether there is a number for each outcome, and no reason to suspect trials."""
    is_whole = len(keys) == len(options.declaration.labels() or ())
    return is_whole and not may_be_trials(numbers)


def _are_like_faces(numbers: list[int], size: int) -> bool:
    """Return whether numbers could be faces in a log.

    A log shows a low face, or else is too long to be a list of a wheel's pockets.
    """
    return max(numbers) <= LARGEST_FACE and (min(numbers) <= _LOW_FACE or size > MOST_POCKETS)


def _is_word(value: object) -> bool:
    if isinstance(value, str):
        return any(map(str.isalpha, value)) and count_in(value.strip()) is None
    return isinstance(value, bool)


def _may_number_rows(keys: list[str]) -> bool:
    """Return whether keys may be row numbers.

    Rows count from 0, though filtering leaves gaps in the numbers, or a late start.
    """
    if not all(map(is_numeral, keys)):
        return True
    numbers = list(map(int, keys))
    is_run = max(numbers) - min(numbers) + 1 == len(numbers)
    return "00" not in keys and not (is_run and 0 < min(numbers) <= 3)


def are_row_numbers(keys: list[str]) -> bool:
    return all(key == str(place) for place, key in enumerate(keys))


def _are_declared(labels: list[str], options: Options) -> bool:
    known = options.declared | options.ignored
    strangers = [label for label in labels if key_of(label) not in known]
    is_any = not options.declared.isdisjoint(map(key_of, labels))
    return is_any and all(roles_of(label) or is_total(label) for label in strangers)


def _rows_are_devices(rows: Sequence[Sequence[Any]]) -> bool:
    """Return whether all rows have as many trials, or else show less bias than the columns."""
    counts = np.array([[count_in(cell_text(value)) or 0 for value in row] for row in rows], float)
    along_rows, along_columns = (
        special.rel_entr(counts, counts.mean(axis=axis, keepdims=True)).sum() for axis in (1, 0)
    )
    are_same_length = np.ptp(counts.sum(axis=1)) == 0 and along_columns > 0
    return bool(are_same_length or along_rows < along_columns)


def of_labelled_cells(cells: LabelledCells, options: Options, notes: list[str]) -> NamesAndRows:
    """Lay out a grid, transposed if need be so that fields or outcomes head the columns."""
    if _is_a_series(cells):
        return of_series(cells.names[0], cells.row_labels, [row[0] for row in cells.rows], options)
    corner = [row[:_CELLS_LOOKED_AT] for row in cells.rows[:_CELLS_LOOKED_AT]]
    has_words = any(_is_word(value) for row in corner for value in row)
    if _must_transpose(cells, has_words, options, notes):
        cells = LabelledCells(
            cells.names, cells.row_labels, list(zip(*cells.rows, strict=True)), has_rows=True
        )
        notes.append(f"Took the JSON keys {listing(cells.names, 4)} for the columns.")
    heading = _heading_of_row_labels(cells, has_words)
    if heading is None:
        return cells.names, cells.rows
    rows = [(label, *row) for label, row in zip(cells.row_labels, cells.rows, strict=True)]
    return [heading, *cells.names], rows


def _is_a_series(cells: LabelledCells) -> bool:
    if len(cells.names) != 1:
        return False
    is_a_field = not _FIELDS.isdisjoint(roles_of(cells.names[0]))
    return cells.has_rows or is_a_field or are_row_numbers(cells.row_labels)


def _must_transpose(
    cells: LabelledCells, has_words: bool, options: Options, notes: list[str]
) -> bool:
    """Return whether the grid must be transposed, and refuse it if either way could be right."""
    down = _column_evidence(cells.row_labels, has_words, options)
    across = _column_evidence(cells.names, has_words, options)
    if cells.has_rows:
        # Numbers say too little to overrule the form: they may as well number the devices.
        return down > max(across, _ColumnEvidence.FAMILIAR)
    if down != across:
        return down > across
    if not (cells.names and cells.row_labels):
        raise InputError("The objects in the JSON are all empty, so there is nothing to count.")
    if has_words or not _rows_are_devices(cells.rows):
        raise InputError(
            f"The JSON can be read in two ways: the outcomes may be {listing(cells.names, 4)} or "
            f"{listing(cells.row_labels, 4)}. Give --game, or list every outcome that the device "
            "has with --outcomes; if both sides fit, save it as CSV with a row for each device. If "
            "the values are single trials, name their column with --column."
        )
    notes.append(f"Took the JSON keys {listing(cells.names, 4)} for the outcomes.")
    return False


def _heading_of_row_labels(cells: LabelledCells, has_words: bool) -> str | None:
    """Return a name for the column of row labels, or None if they only number the rows."""
    roles = {role for name in cells.names if name.isalpha() for role in roles_of(name)}
    holds_trials = has_words or Role.OUTCOME in roles
    if Role.COUNT in roles and not holds_trials:
        # Beside a column that may hold the outcomes, leave the choice to be made as for CSV.
        is_alone = all(roles_of(name) & {Role.COUNT, Role.ASIDE} for name in cells.names)
        return "outcome" if is_alone else ""
    # pandas numbers rows from 0, and the numbers that filtering leaves say no more.
    if cells.has_rows and are_row_numbers(cells.row_labels):
        return None
    if holds_trials and all(map(is_numeral, cells.row_labels)):
        return None
    return "device"


def _column_evidence(labels: list[str], has_words: bool, options: Options) -> _ColumnEvidence:
    """Rank how plainly labels name columns (that is, fields or outcomes) and not rows."""
    keys = set(map(key_of, labels))
    words = {key for key in keys if not is_numeral(key)}
    if _name_fields(words, options):
        return _ColumnEvidence.NAMED
    if has_words and not words:
        return _ColumnEvidence.ROWS
    if _are_declared(labels, options):
        is_whole = len(keys & options.declared) >= len(options.declaration.labels() or ())
        return _ColumnEvidence.DECLARED if is_whole else _ColumnEvidence.SOME_DECLARED
    if _name_rows(labels, words, options):
        return _ColumnEvidence.ROWS
    if _are_sides(keys, words):
        return _ColumnEvidence.SIDES
    if keys - words in _FACES or keys >= {"red", "black"} or keys >= {"true", "false"}:
        return _ColumnEvidence.FAMILIAR
    return _ColumnEvidence.UNKNOWN


def _name_fields(words: set[str], options: Options) -> bool:
    """Return whether any word is a field like `roll` or `count`, or a column an option names."""
    asked = set(map(key_of, (*options.column, *options.by, *options.where)))
    are_fields = any(key.isalpha() and roles_of(key) & _FIELDS for key in words - options.declared)
    return are_fields or not words.isdisjoint(asked)


def _name_rows(labels: list[str], words: set[str], options: Options) -> bool:
    """Return whether labels include a value of --where, or count from 0 and cannot be faces."""
    picked = {key_of(value) for values in options.where.values() for value in values}
    are_no_faces = len(labels) > LARGEST_FACE or bool(options.declared)
    return not words.isdisjoint(picked) or (are_no_faces and are_row_numbers(labels))


def _are_sides(keys: set[str], words: set[str]) -> bool:
    """Return whether keys include `H` and `T` and no other letters, or a word such as `wins`."""
    sides = {COIN_SIDES[key] for key in keys & COIN_SIDES.keys()}
    is_coin = len(sides) == 2 and sum(len(key) == 1 for key in keys) <= 2
    return is_coin or any(Role.SUCCESSES in roles_of(key) for key in words if len(key) > 1)
