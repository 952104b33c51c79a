"""This module makes a checked tally of the counts or trials in a list, a mapping or a Series."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.frames import (
    is_counted,
    is_default_index,
    is_pandas,
)
from bayesfoa.common.inputs import is_labelled
from bayesfoa.common.option_syntax import either
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import as_label, find, listing, natural_order
from bayesfoa.games.sizes import MAX_OUTCOMES, MAX_TRIALS, positions
from bayesfoa.games.throws import outcome_of_throw
from bayesfoa.games.vocabulary import Role, roles_of, spellings_of
from bayesfoa.reading.categories import declared_categories
from bayesfoa.tallies.doubts.gaps import gaps_among
from bayesfoa.tallies.doubts.outcome_sets import doubt_about
from bayesfoa.tallies.doubts.rivals import StatedCounts
from bayesfoa.tallies.history import History
from bayesfoa.tallies.inputs.placing import outcomes_besides, places_on, unlisted_note
from bayesfoa.tallies.inputs.totals import UNNAMED_REST, counts_less_total
from bayesfoa.tallies.tally import Tally


def tally_of_counts(data: Any, declaration: Declaration) -> Tally:
    """Make a tally of counts given by label or in a list. Outcomes left out count as 0."""
    given = _counts_by_label(data, declaration)
    counts = [whole_number(x, f"The count of {quoted(label)}", 0, MAX_TRIALS) for label, x in given]
    labels = [label for label, _ in given]
    found = counts_less_total(
        labels, np.array([counts], np.int64), declaration, lambda _: "In the tally"
    )

    device = declaration.device(found.labels, has_remainder=found.remainder == UNNAMED_REST)
    places = places_on(device, found.labels)
    on_device = np.zeros(len(device), np.int64)
    on_device[places] = found.counts[0]

    unlisted = outcomes_besides(places, device) if places else ()
    notes = found.notes + unlisted_note(unlisted)
    is_ranked = is_counted(data) and not declaration.labels() and _is_ranked(labels, counts)
    stated = StatedCounts(device, on_device[None], _has_labels(data), is_ranked=is_ranked)
    gaps = gaps_among(device, on_device, unlisted)
    return Tally.of(device, on_device, notes=notes, unlisted=gaps, stated=stated)


def _is_ranked(labels: list[str], counts: list[int]) -> bool:
    """Return whether counts that fall have put the labels in another order than their log has."""
    return counts == sorted(counts, reverse=True) and labels != natural_order(labels)


def _has_labels(data: Any) -> bool:
    """Return whether counts surely came by label. Beside `roll`, bare numbers may number rows."""
    if not is_pandas(data) or is_counted(data):
        return is_labelled(data)
    is_bare = data.index.name is None and data.index.dtype.kind in "iu"
    may_number_rows = is_bare and Role.OUTCOME in roles_of(str(data.name))
    return not (may_number_rows or is_default_index(data.index))


def _counts_by_label(data: Any, declaration: Declaration) -> list[tuple[str, Any]]:
    if is_pandas(data) and data.index.nlevels > 1:
        data = _by_sum(data, declaration)
    if is_labelled(data) and not _counts_by_position(data, declaration):
        return [(as_label(label), count) for label, count in data.items()]
    counts = values_of(data)
    labels = _labels_for_list(len(counts), declaration)
    return list(zip(labels, counts or [0] * len(labels), strict=True))


def _counts_by_position(data: Any, declaration: Declaration) -> bool:
    """Return whether pandas' default index stands in for the declared outcomes, as in a list."""
    declared = declaration.labels() or ()
    if not (is_pandas(data) and len(data) == len(declared) and is_default_index(data.index)):
        return False
    return any(find(label, declared) is None for label in data.index)


def _by_sum(counts: Any, declaration: Declaration) -> Any:
    """Add up counts by several columns into counts by sum, if the columns are a game's dice."""
    game = declaration.game
    if game is None or game.dice != counts.index.nlevels:
        raise InputError(
            f"These counts are by {listing([str(name) for name in counts.index.names])}. For a "
            "device each, pass them to screen or pool; for one device, count one column."
        )
    return counts.groupby([outcome_of_throw(throw, game) for throw in counts.index]).sum()


def _labels_for_list(size: int, declaration: Declaration) -> Sequence[str]:
    for_trials = f"For outcomes in order, use {either('a file', 'Tally.from_sequence')}."
    if size > MAX_OUTCOMES:
        raise InputError(f"Got {size:,} counts; the limit is {MAX_OUTCOMES:,}. {for_trials}")
    labels = declaration.labels() or [str(i + 1) for i in range(size)]
    if size and len(labels) != size:
        raise InputError(
            f"Got {size} counts for {len(labels)} outcomes. Give one count for each. {for_trials}"
        )
    return labels


def values_of(data: Any) -> list[Any]:
    """Return the values of a list, an array or a Series, and refuse anything else."""
    if isinstance(data, str | bytes):
        raise InputError(
            f"Got the text {quoted(data)} for a tally. Use read_tally for a file, or "
            "Tally.from_sequence for a run such as 'HTTH'."
        )
    if isinstance(data, Sequence):
        return list(data)
    if getattr(data, "ndim", None) != 1 or not hasattr(data, "tolist"):
        raise InputError(
            f"A tally takes a mapping, a list or a Series, not {type(data).__name__}. "
            "For a file, use read_tally."
        )
    return list(data.tolist())


def tally_of_trials(trials: Any, declaration: Declaration) -> Tally:
    """Make a tally of outcomes in order. Without a declaration, they must show every outcome."""
    if not isinstance(trials, Iterable) or isinstance(trials, Mapping):
        raise InputError(f"Expected outcomes in order, not {quoted(trials)}.")
    if declaration.labels() is None and (categories := declared_categories(trials)):
        declaration = replace(declaration, outcomes=categories)
    texts = [as_label(outcome_of_throw(trial, declaration.game)) for trial in trials]

    # A column is spelled as its file would be. Words that a program lists stay as they are.
    by_text = Counter(texts)
    names = spellings_of(list(by_text), spell_out=is_pandas(trials))
    seen = dict.fromkeys(natural_order(set(names)), 0)
    for name, count in zip(names, by_text.values(), strict=True):
        seen[name] += count
    if declaration.labels(list(seen)) is None and (doubt := doubt_about(seen, listed=False)):
        raise InputError(str(doubt))

    device = declaration.device(list(seen))
    places = dict(zip(by_text, positions(list(by_text), device.outcomes), strict=True))
    order = np.array([places[text] for text in texts], np.int16)
    counts = np.bincount(order, minlength=len(device))
    return Tally.of(device, counts, History.of_log(order, len(device)))
