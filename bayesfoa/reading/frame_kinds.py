"""This module tells counts from trials in data in memory, by its type, shape and names.

Only where a name could mean either, as `draw` and `day` can, is a table's layout found from what is
in it, as a file's is.
"""

import math
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np

from bayesfoa.common.frames import categories_of, is_counted, is_default_index, is_pandas
from bayesfoa.games.chances import USUAL_SIZES
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import canonical, find
from bayesfoa.games.time_words import names_a_counter
from bayesfoa.games.vocabulary import (
    LARGEST_FACE,
    NAMES_OF_TRIALS,
    NEVER_OUTCOMES,
    Role,
    is_plain_outcome,
    is_vague,
    outcomes_together,
    roles_of,
    totals_among,
    words_of,
)
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.in_memory import values_of
from bayesfoa.reading.planning.runs import LONGER_THAN_A_LABEL, is_run
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.times.counters import falling_column_among
from bayesfoa.tallies.doubts.rivals import WITHHOLDS, look_like_trials

_BOOKKEEPING = (Role.DEVICE, Role.OWNER, Role.POSITION, Role.ASIDE, Role.RUNNING, Role.COUNT)
_MOST_NAMED_OUTCOMES = 20  # among more labels than this, any word may be one
_MOST_ODD_FACES = 12  # a larger device is seldom of any but a usual size
_FEWEST_NUMBERED_ROWS = 10
_ROWS_LOOKED_AT = 2000


def holds_counts(frame: Any, labelling: Collection[Hashable], declaration: Declaration) -> bool:
    """Return whether each column not in `labelling` counts an outcome or all the trials.

    A name alone seldom settles it: `draw` may stand beside `win`, and `day` beside `night`.
    """
    declared = {canonical(label) for label in declaration.labels() or ()}
    columns = {
        canonical(str(name)): column.iloc[:_ROWS_LOOKED_AT]
        for name, column in frame.items()
        if name not in labelling
    }
    if frame.shape[1] - len(labelling) < 2:
        return False
    if any(Role.OUTCOME in roles_of(str(name)) for name in labelling):
        return False
    if any(column.dtype.kind not in "iuf" for column in columns.values()):
        return False
    if is_default_index(frame.columns):
        return not _is_file_with_no_header(frame)
    known = declared | {*totals_among(list(columns))} | outcomes_together(columns)
    unknown = [key for key in columns if key not in known and not is_plain_outcome(key)]
    if any(_counts_many_rows(columns[key]) for key in unknown[:_MOST_NAMED_OUTCOMES]):
        return False
    if len(unknown) >= _MOST_NAMED_OUTCOMES:
        return True
    return not any(
        _is_column_of_trials(key, columns) or _names_rows(key, columns, unknown) for key in unknown
    )


def _is_file_with_no_header(frame: Any) -> bool:
    """Return whether a frame looks like a file that pandas read with `header=None`.

    Examples are the rows `1,415 / 2,398 / 3,420`, and one line of hundreds of spins.
    """
    if _counts_many_rows(frame.iloc[:, 0]):
        return True
    is_wider_than_a_device = len(frame) > 0 and frame.shape[1] > LARGEST_FACE
    return is_wider_than_a_device and look_like_trials(_start_of(frame.iloc[0]), WITHHOLDS)


def _counts_many_rows(column: Any) -> bool:
    return len(column) >= _FEWEST_NUMBERED_ROWS and _as_field(column).counts_rows


def holds_runs(series: Any) -> bool:
    """Return whether a Series starts with a run of trials that is too long to be one label."""
    first = next(iter(series), None)
    return isinstance(first, str) and len(first) >= LONGER_THAN_A_LABEL and is_run(first)


def holds_trials(data: Any, declaration: Declaration) -> bool:
    """Return whether a list, a mapping or a Series holds outcomes in order, and not counts."""
    if categories_of(data) is not None:
        return True
    if isinstance(data, Mapping) or (is_pandas(data) and data.index.nlevels > 1):
        return False
    # A missing value among words is then refused as an outcome, which names it.
    present = [value for value in values_of(data) if not _is_missing(value)]
    if present and all(isinstance(value, str | bool) for value in present):
        return True
    return is_pandas(data) and not is_counted(data) and _numbers_are_trials(data, declaration)


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _numbers_are_trials(series: Any, declaration: Declaration) -> bool:
    """Return whether a Series of numbers holds trials.

    `df.roll` does, but `df.groupby("roll").roll.count()` does not.
    """
    index, name = series.index, cell_text(series.name)
    if index.inferred_type in ("datetime64", "datetime", "date"):
        return True
    if Role.COUNT in roles_of(name) or (name and name == cell_text(index.name)):
        return False
    index_roles = roles_of(cell_text(index.name))
    names_rows = index.dtype.kind in "iu" or not index_roles.isdisjoint(_BOOKKEEPING)
    if names_rows and Role.OUTCOME not in index_roles:
        if not _may_be_outcomes(index, declaration):
            return True
        is_named_for_trials = is_default_index(index) or not is_vague(name)
        if Role.OUTCOME in roles_of(name) and is_named_for_trials:
            may_be_counts = _seems_to_list_outcomes(index, name, declaration)
            return not may_be_counts or look_like_trials(_start_of(series), WITHHOLDS)
    return _may_count_trials(index) and look_like_trials(_start_of(series), WITHHOLDS)


def _may_be_outcomes(index: Any, declaration: Declaration) -> bool:
    declared = declaration.labels()
    return not declared or all(find(label, declared) is not None for label in index)


def _seems_to_list_outcomes(index: Any, name: str, declaration: Declaration) -> bool:
    """Return whether an index has the shape of a device's outcomes, as that of a `Counter` has.

    The index that pandas supplies has it only if it fits the declared device, or the name is vague.
    """
    if index.dtype.kind not in "iu" or not index.is_unique:
        return False
    size, is_default = len(index), is_default_index(index)
    if declared := declaration.labels():
        return size == len(declared) if is_default else 2 * size > len(declared)
    is_of_a_device = 2 <= size <= _MOST_ODD_FACES or size in USUAL_SIZES
    is_one_run = is_of_a_device and index.min() in (0, 1) and index.max() - index.min() == size - 1
    return bool(is_one_run) and (is_vague(name) or not is_default)


def _may_count_trials(index: Any) -> bool:
    """Return whether an index may number the trials, as 1, 2, 3, ... named `spin` does.

    Such an index may also list the outcomes.
    """
    column = _as_field(index)
    is_named = column.is_named(Role.POSITION) or "id" in words_of(column.name)
    is_counter = is_named or names_a_counter(column.name)
    return is_counter and (column.is_serial or falling_column_among([column]) is not None)


def _start_of(numbers: Any) -> list[float]:
    return list(numbers.iloc[:_ROWS_LOOKED_AT].dropna()) if numbers.dtype.kind in "iuf" else []


def has_times_as_text(series: Any) -> bool:
    """Return whether a Series' index has dates that must be read as a file's would be."""
    index = series.index
    if index.nlevels > 1:  # counts by date and outcome
        return index.nlevels == 2 and Role.POSITION in roles_of(cell_text(index.names[0]))
    return (
        index.dtype.kind != "M"
        and index.inferred_type != "date"
        and _as_field(index).is_date_or_time
    )


def counts_down(index: Any) -> bool:
    """Return whether an index is a counter that falls, so that the rows may run backwards."""
    return (
        index.nlevels == 1
        and bool(index.name)
        and falling_column_among([_as_field(index)]) is not None
    )


def _as_field(values: Any) -> Field:
    """Convert the start of a column or an index to text, as in the sample of a file."""
    cells = [cell_text(value) for value in values.array[:_ROWS_LOOKED_AT].tolist()]
    return Field(0, cell_text(values.name), cells)


def _is_column_of_trials(key: str, columns: dict[str, Any]) -> bool:
    """Return whether a column holds trials, and not counts.

    `roll` always does. `draw` or `die` does beside nothing but columns such as `trial`, or if its
    numbers scatter as rolls do.
    """
    if key in NAMES_OF_TRIALS:
        return True
    if Role.OUTCOME not in roles_of(key) and Role.DEVICE not in roles_of(key):
        return False
    others = [other for other in columns if other != key]
    if all(roles_of(other).intersection(_BOOKKEEPING) for other in others):
        return True
    return look_like_trials(_start_of(columns[key]))


def _names_rows(key: str, columns: dict[str, Any], unknown: list[str]) -> bool:
    """Return whether a column labels the rows, and so counts no outcome.

    `id` always does, `day` does beside `heads` and `tails`, and `trial` does beside anything if it
    counts the rows.
    """
    if key in NEVER_OUTCOMES:
        return True
    if not roles_of(key).intersection(_BOOKKEEPING):
        return False
    steps = np.diff(columns[key].to_numpy(float, na_value=np.nan))
    counts_rows = len(steps) > 1 and max(np.mean(steps == 1), np.mean(steps == -1)) > 0.8
    is_beside_plain_outcomes = len(columns) - len(unknown) > 1 and all(map(roles_of, unknown))
    return bool(counts_rows) or is_beside_plain_outcomes
