"""Whether a frame or a Series is plain counts, or needs reading as its file would."""

from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import canonical
from bayesfoa.games.vocabulary import Role, is_plain_outcome, roles_of, totals_among, words_of
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.planning.wide import grows_like_trials
from bayesfoa.reading.times.counters import fall_among, names_a_counter
from bayesfoa.tallies.rolls import are_rolls

_BOOKKEEPING = (Role.DEVICE, Role.OWNER, Role.POSITION, Role.ASIDE, Role.RUNNING, Role.COUNT)
_NEVER_OUTCOMES = frozenset(
    ["id", "index", "unnamed: 0", "device", "person", "participant", "name"]
)
_ALWAYS_TRIALS = frozenset(["outcome", "result", "roll", "toss", "flip", "spin", "pocket", "face"])
_MOST_NAMED_OUTCOMES = 20  # among more labels than this, any word may be one
_ROWS_LOOKED_AT = 2000
_FEWEST_RUNNING_ROWS = 5  # a few devices may well be listed from the least tried to the most


def holds_counts(frame: Any, labelling: Collection[Hashable], declaration: Declaration) -> bool:
    """Whether each column, apart from those `labelling` the rows, counts an outcome or all trials.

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
    totals = totals_among(list(columns))
    if _are_running_totals(columns, totals):
        return False
    known = declared | set(totals)
    unknown = [key for key in columns if key not in known and not is_plain_outcome(key)]
    if len(unknown) >= _MOST_NAMED_OUTCOMES:
        return True
    return not any(
        _holds_trials(key, columns) or _names_rows(key, columns, unknown) for key in unknown
    )


def is_log_series(series: Any) -> bool:
    """Whether a Series is trials by date or by number, which `Tally` would misread.

    It takes words for trials too, and puts them in order if their index is of datetimes.
    """
    index, are_numbers = series.index, series.dtype.kind in "iuf"
    if index.inferred_type in ("datetime64", "datetime", "date"):
        return are_numbers
    if index.nlevels > 1:  # counts by date and outcome
        return index.nlevels == 2 and Role.POSITION in roles_of(cell_text(index.names[0]))
    column = _as_field(index)
    if column.is_moment:
        return True
    runs_backwards = bool(column.name and fall_among([column]))
    if not are_numbers:
        return runs_backwards
    if Role.COUNT in roles_of(cell_text(series.name)):
        return False
    is_named = column.is_named(Role.POSITION) or "id" in words_of(column.name)
    names_trials = is_named or names_a_counter(column.name)
    values = series.iloc[:_ROWS_LOOKED_AT].dropna().tolist()
    return names_trials and (runs_backwards or column.is_serial) and are_rolls(values)


def _are_running_totals(columns: dict[str, Any], totals: list[str]) -> bool:
    """As `tosses` and `heads` may be, in rows that have no names."""
    if len(columns) != 2 or len(totals) != 1:
        return False
    (trials,) = (columns[key] for key in totals)
    (successes,) = (column for key, column in columns.items() if key not in totals)
    if len(trials) < _FEWEST_RUNNING_ROWS or trials.index.dtype.kind not in "iuM":
        return False
    way = slice(None, None, -1 if trials.is_monotonic_decreasing else 1)
    return grows_like_trials(_as_field(trials.iloc[way]), _as_field(successes.iloc[way]))


def _as_field(values: Any) -> Field:
    """The start of a column or an index, as a file's sample would have it."""
    cells = [cell_text(value) for value in values.array[:_ROWS_LOOKED_AT].tolist()]
    return Field(0, cell_text(values.name), cells)


def _holds_trials(key: str, columns: dict[str, Any]) -> bool:
    """`roll`; `draw` beside `die` and `trial`; or either of those if it scatters as rolls do."""
    if key in _ALWAYS_TRIALS:
        return True
    if Role.OUTCOME not in roles_of(key) and Role.DEVICE not in roles_of(key):
        return False
    others = [other for other in columns if other != key]
    if all(roles_of(other).intersection(_BOOKKEEPING) for other in others):
        return True
    return are_rolls(columns[key].dropna().tolist())


def _names_rows(key: str, columns: dict[str, Any], unknown: list[str]) -> bool:
    """`id`; `day` beside `heads` and `tails`; or `trial` beside anything, if it counts rows."""
    if key in _NEVER_OUTCOMES:
        return True
    if not roles_of(key).intersection(_BOOKKEEPING):
        return False
    steps = np.diff(columns[key].to_numpy(float, na_value=np.nan))
    counts_rows = len(steps) > 1 and max(np.mean(steps == 1), np.mean(steps == -1)) > 0.8
    is_beside_plain_outcomes = len(columns) - len(unknown) > 1 and all(map(roles_of, unknown))
    return bool(counts_rows) or is_beside_plain_outcomes
