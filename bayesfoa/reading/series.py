"""A Series of numbers may be counts by its index, or a log. Four rules say which.

1. Its names may say that it is counts, and dates in its index that it is a log.
2. Otherwise, if only one reading makes a tally, it is that one.
3. Otherwise, it is the one that is far likelier.
4. Otherwise it is what its name and index suggest, and the other reading is its rival.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError
from bayesfoa.common.frames import is_counted, is_default_index
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import find
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.games.vocabulary import MOST_POCKETS, NAMES_OF_TRIALS, Role, is_vague, roles_of
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.frame_kinds import BOOKKEEPING
from bayesfoa.reading.in_memory import tally_of_counts
from bayesfoa.reading.likeness import FEWEST_TO_TELL, LIKELY, NEARLY_CERTAIN
from bayesfoa.reading.time_words import names_a_counter
from bayesfoa.tallies.doubts.chances import USUAL_SIZES, log_chance_of_counts, log_chance_of_trials
from bayesfoa.tallies.doubts.rivals import are_mostly_equal
from bayesfoa.tallies.tally import Tally, altered

Reader = Callable[[Any, Declaration], Tally]

_MOST_ODD_FACES = 12  # a larger device is seldom of any but a usual size
_LOG_ODDS_FROM_A_NAME = math.log(1000)


def tally_of_series(series: Any, declaration: Declaration, read_log: Reader) -> Tally:
    name, index_name = cell_text(series.name), cell_text(series.index.name)
    if series.index.inferred_type in ("datetime64", "datetime", "date") and not is_counted(series):
        return read_log(series, declaration)
    is_index_of_faces = Role.OUTCOME in roles_of(index_name) and not names_a_counter(index_name)
    is_named_as_counts = is_counted(series) or Role.COUNT in roles_of(name)
    if is_named_as_counts or is_index_of_faces or (name and name == index_name):
        return tally_of_counts(series, declaration)
    if len(series) > MAX_OUTCOMES:
        return read_log(series, declaration)

    counts, log = (_tried(read, series, declaration) for read in (tally_of_counts, read_log))
    seems_a_log, is_long = _suggests_a_log(series, declaration), len(series) >= FEWEST_TO_TELL
    is_of_a_device = len(series) <= MOST_POCKETS or len(series) in USUAL_SIZES
    if isinstance(log, InputError):
        if isinstance(counts, InputError) or (seems_a_log and not is_of_a_device):
            raise counts if isinstance(counts, InputError) and not seems_a_log else log
        return _as_counts(counts, series, is_against_name=seems_a_log)
    if isinstance(counts, InputError):
        return log if seems_a_log else _said(log, Effect.NOTE)

    for_log = _log_ratio(series, counts, log)
    # A long log with just one row for each outcome is so rare that counts need less to win.
    if for_log <= -(LIKELY if is_long and counts.declared else NEARLY_CERTAIN):
        return _as_counts(counts, series, is_against_name=seems_a_log)
    if seems_a_log:
        return _said(log, Effect.WARN) if for_log <= (0 if is_long else -LIKELY) else log
    if is_long and for_log >= NEARLY_CERTAIN:
        return _said(log, Effect.NOTE)
    return _with_log_as_rival(counts, 0)


def _tried(read: Reader, series: Any, declaration: Declaration) -> Tally | InputError:
    try:
        return read(series, declaration)
    except InputError as refusal:
        return refusal


def _log_ratio(series: Any, counts: Tally, log: Tally) -> float:
    """Return the log ratio by which the values are likelier as this log than as these counts."""
    values = series.to_numpy("int64")[None]
    if len(series) >= FEWEST_TO_TELL and counts.declared and are_mostly_equal(values):
        return -math.inf
    as_counts = log_chance_of_counts(counts.counts[None], counts.device)
    return log_chance_of_trials(values, log.device) - as_counts


def _suggests_a_log(series: Any, declaration: Declaration) -> bool:
    """Return whether a Series seems a log by its name and index alone, as `df.roll` does."""
    index, name, declared = series.index, cell_text(series.name), declaration.labels()
    index_roles, is_default = roles_of(cell_text(index.name)), is_default_index(index)
    names_rows = index.dtype.kind in "iu" or not index_roles.isdisjoint(BOOKKEEPING)
    if Role.OUTCOME in index_roles or not names_rows:
        return False
    if declared and any(find(label, declared) is None for label in index):
        return True
    if Role.OUTCOME not in roles_of(name) or (is_vague(name) and not is_default):
        return False
    # Under a name such as `roll`, it is a log unless its index has the shape of the outcomes.
    size = len(index)
    if index.dtype.kind not in "iu" or not index.is_unique:
        return True
    if declared:
        return size != len(declared) if is_default else 2 * size <= len(declared)
    is_of_a_device = 2 <= size <= _MOST_ODD_FACES or size in USUAL_SIZES
    is_one_run = is_of_a_device and index.min() in (0, 1) and index.max() - index.min() == size - 1
    return not is_one_run or (is_default and not is_vague(name))


def _as_counts(counts: Tally, series: Any, *, is_against_name: bool) -> Tally:
    """Return counts, with the log as their rival if a name speaks for that."""
    name = cell_text(series.name)
    if is_against_name and Role.OUTCOME in roles_of(name):
        counts = _with_log_as_rival(counts, _LOG_ODDS_FROM_A_NAME)
    elif names_a_counter(cell_text(series.index.name)):
        counts = _with_log_as_rival(counts, 0)
    return _said(counts, Effect.NOTE) if is_against_name or name in NAMES_OF_TRIALS else counts


def _with_log_as_rival(counts: Tally, log_odds: float) -> Tally:
    stated = counts.stated and replace(counts.stated, has_labels=False, log_odds_on_trials=log_odds)
    return altered(counts, stated=stated)


def _said(tally: Tally, effect: Effect) -> Tally:
    """Say how the Series was read, and how to ask for the other reading."""
    read, other = f"{tally.trials:,} trials in order", "If it is counts, name it 'count'."
    if tally.stated:
        read, other = "counts by its index", "If it is trials, use Tally.from_sequence."
    doubt = Doubt(f"The Series was read as {read}.", other, effect)
    return altered(tally, notes=(*tally.notes, str(doubt)), flaws=(*tally.flaws, doubt))
