"""This module tells counts from trials in data in memory, by its type, shape and names.

Only where a name could mean either, as `draw` and `day` can, is a table's layout found from what is
in it, as a file's is.
"""

import math
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np

from bayesfoa.common.frames import categories_of, is_default_index, is_pandas
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import canonical
from bayesfoa.games.vocabulary import (
    LARGEST_FACE,
    NAMES_OF_TRIALS,
    NEVER_OUTCOMES,
    Role,
    is_plain_outcome,
    outcomes_together,
    roles_of,
    totals_among,
)
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.in_memory import values_of
from bayesfoa.reading.likeness import NEARLY_CERTAIN, look_like_trials
from bayesfoa.reading.planning.runs import LONGER_THAN_A_LABEL, is_run
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.times.counters import falling_column_among

BOOKKEEPING = (Role.DEVICE, Role.OWNER, Role.POSITION, Role.ASIDE, Role.RUNNING, Role.COUNT)
_MOST_NAMED_OUTCOMES = 20  # among more labels than this, any word may be one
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
    return is_wider_than_a_device and look_like_trials(_start_of(frame.iloc[0]), NEARLY_CERTAIN)


def _counts_many_rows(column: Any) -> bool:
    return len(column) >= _FEWEST_NUMBERED_ROWS and _as_field(column).counts_rows


def holds_runs(series: Any) -> bool:
    """Return whether a Series starts with a run of trials that is too long to be one label."""
    first = next(iter(series), None)
    return isinstance(first, str) and len(first) >= LONGER_THAN_A_LABEL and is_run(first)


def holds_words(data: Any) -> bool:
    """Return whether a list or a Series holds words or categories, which are outcomes in order."""
    if categories_of(data) is not None:
        return True
    if isinstance(data, Mapping) or (is_pandas(data) and data.index.nlevels > 1):
        return False
    # A missing value among words is then refused as an outcome, which names it.
    present = [value for value in values_of(data) if not _is_missing(value)]
    return bool(present) and all(isinstance(value, str | bool) for value in present)


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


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
    if all(roles_of(other).intersection(BOOKKEEPING) for other in others):
        return True
    return look_like_trials(_start_of(columns[key]))


def _names_rows(key: str, columns: dict[str, Any], unknown: list[str]) -> bool:
    """Return whether a column labels the rows, and so counts no outcome.

    `id` always does, `day` does beside `heads` and `tails`, and `trial` does beside anything if it
    counts the rows.
    """
    if key in NEVER_OUTCOMES:
        return True
    if not roles_of(key).intersection(BOOKKEEPING):
        return False
    steps = np.diff(columns[key].to_numpy(float, na_value=np.nan))
    counts_rows = len(steps) > 1 and max(np.mean(steps == 1), np.mean(steps == -1)) > 0.8
    is_beside_plain_outcomes = len(columns) - len(unknown) > 1 and all(map(roles_of, unknown))
    return bool(counts_rows) or is_beside_plain_outcomes
