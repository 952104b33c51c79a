"""Counts or outcomes held in memory, checked and matched to a device."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bayesfoa.common.dialect import either
from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.frames import as_pandas, by_labels, is_counted, is_foreign
from bayesfoa.common.inputs import is_labelled
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.game import Game
from bayesfoa.games.labels import as_label, identities, is_numeral, listing, natural_order
from bayesfoa.games.sizes import MAX_OUTCOMES, check_distinct, positions
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.history import Times
from bayesfoa.tallies.outcome_sets import doubt_about
from bayesfoa.tallies.remedies import refuse_lump
from bayesfoa.tallies.rolls import are_rolls, are_tosses
from bayesfoa.tallies.totals import UNNAMED_REST, settled

MAX_TRIALS = 10**12


def holds_outcomes(data: object) -> bool:
    """Whether data that was given as a tally is words in order, and so not counts."""
    if categories_of(data) is not None:
        return True
    if isinstance(data, Mapping) or _has_several_levels(data):
        return False
    # A missing value among words is then refused as an outcome, which names it.
    present = [value for value in _labels_and_values(data)[1] if not _is_missing(value)]
    return bool(present) and all(isinstance(value, str | bool) for value in present)


class Listed(NamedTuple):
    """Counts that were given by label or in a list."""

    device: Device
    by_place: dict[int, int]
    notes: tuple[str, ...]


def listed_counts(data: object, declaration: Declaration) -> Listed:
    if _has_several_levels(data):
        data = _by_sum(data, declaration)
    labels, values = _labels_and_values(data)
    may_be_trials = are_rolls(values) or (are_tosses(values) and not declaration)
    if may_be_trials and _may_be_rolls(data, len(values), declaration):
        raise InputError(
            f"These {len(values):,} numbers look like outcomes in order, not like counts. Use "
            f"{either('a file', 'Tally.from_sequence')}. If they are counts, give each with its "
            "label."
        )
    if labels is None:
        labels = _labels_for_list(len(values), declaration)
        values = values or [0] * len(labels)
    counts = [
        whole_number(value, f"The count of {quoted(label)}", 0, MAX_TRIALS)
        for label, value in zip(labels, values, strict=True)
    ]
    found = settled(labels, np.array([counts], np.int64), declaration, lambda _: "In the tally")
    device = declaration.device(found.labels, has_remainder=found.remainder == UNNAMED_REST)
    by_place = dict(zip(places_on(device, found.labels), found.counts[0].tolist(), strict=True))
    return Listed(device, by_place, found.notes)


def places_on(device: Device, labels: Sequence[str]) -> list[int]:
    """Where each of a record's labels lies among a device's outcomes."""
    if tuple(labels) == device.outcomes:
        return list(range(len(device)))
    check_distinct(labels)
    refuse_lump(labels, device)
    return positions(labels, device.outcomes)


def refuse_sizes_in_order(data: object, declaration: Declaration) -> None:
    """Polars and Arrow count values in no fixed order, so a list of sizes cannot follow it."""
    sizes = declaration.sizes
    if not is_foreign(data) or sizes is None or is_labelled(sizes) or declaration.labels():
        return
    counts = by_labels(as_pandas(data))
    if is_counted(counts) and categories_of(counts.index.get_level_values(-1)) is None:
        option = "slots" if declaration.shares is None else "shares"
        raise InputError(
            f"The rows of these counts come in any order, so a list of {option} may not match "
            f"them. Give --{option} a mapping from each label to its size."
        )


def _has_several_levels(data: Any) -> bool:
    return getattr(getattr(data, "index", None), "nlevels", 1) > 1 and data.ndim == 1


def coded_trials(sequence: Iterable[object], declaration: Declaration) -> tuple[Device, Ints]:
    """The device behind outcomes in order, and each trial's position on it.

    Without a declaration, the trials must plainly show every outcome.
    """
    game = declaration.game
    if declaration.labels() is None and (categories := declared_categories(sequence)):
        declaration = replace(declaration, outcomes=categories)
    if game and game.dice > 1:
        sequence = (_sum_of(throw, game) for throw in sequence)
    trials = [as_label(value) for value in sequence]
    spelled = Counter(trials)
    keys = dict(zip(spelled, identities(spelled), strict=True))
    # An outcome goes by its first spelling, and a number by its plainest.
    names = {key: key if is_numeral(key) else text for text, key in reversed(keys.items())}
    seen = dict.fromkeys(natural_order(names.values()), 0)
    for text, count in spelled.items():
        seen[names[keys[text]]] += count
    if declaration.labels(list(seen)) is None and (doubt := doubt_about(seen, listed=False)):
        raise InputError(str(doubt))
    device = declaration.device(list(seen))
    index = dict(zip(spelled, positions(list(spelled), device.outcomes), strict=True))
    return device, np.array([index[text] for text in trials], np.int16)


def categories_of(data: Any) -> Any:
    return getattr(getattr(data, "dtype", None), "categories", None)


def declared_categories(data: Any) -> tuple[str, ...] | None:
    """A pandas categorical's categories, if they say more than its values do.

    `astype("category")` lists only what was seen, which declares nothing.
    """
    categories = categories_of(data)
    if categories is None or len(categories) == len(data.dropna().unique()):
        return None
    return tuple(map(as_label, categories))


def _may_be_rolls(data: Any, size: int, declaration: Declaration) -> bool:
    """Whether neither labels nor a declaration say that there is one number for each outcome."""
    if isinstance(data, Mapping):
        return False
    # A game is not enough: the last 37 spins of a wheel are as many as its pockets.
    if size == len(declaration.outcomes or ()) or declaration.has_sizes:
        return False
    if not is_labelled(data):
        return True
    series: Any = data
    has_labels = series.index.name is not None or is_counted(series)
    return series.index.dtype.kind in "iuM" and not has_labels


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _by_sum(counts: Any, declaration: Declaration) -> Any:
    """Counts of several columns together are one device only if the columns are its dice."""
    game = declaration.game
    if game is None or game.dice != counts.index.nlevels:
        raise InputError(
            f"These counts are by {listing([str(name) for name in counts.index.names])}. For a "
            "device each, pass them to screen or pool; for one device, count one column."
        )
    return counts.groupby([_sum_of(throw, game) for throw in counts.index]).sum().to_dict()


def _sum_of(throw: object, game: Game) -> object:
    if isinstance(throw, str) or not isinstance(throw, Iterable):
        return throw
    faces = [whole_number(face, "A die's face", 1, game.faces) for face in throw]
    if len(faces) != game.dice:
        raise InputError(f"A throw of {game.name} has {game.dice} dice, not {quoted(faces)}.")
    return sum(faces)


def unlisted_note(labels: Sequence[str]) -> tuple[str, ...]:
    """Say which declared outcomes a table of counts left out."""
    return (f"No count is given for {listing(labels, 4)}; taken as 0.",) if labels else ()


def outcomes_besides(places: Iterable[int], device: Device) -> tuple[str, ...]:
    listed = set(places)
    return tuple(label for i, label in enumerate(device.outcomes) if i not in listed)


def _labels_for_list(size: int, declaration: Declaration) -> Sequence[str]:
    labels = declaration.labels() or [str(i + 1) for i in range(size)]
    if size > MAX_OUTCOMES:
        raise InputError(
            f"Got {size:,} counts; the limit is {MAX_OUTCOMES:,} outcomes. For outcomes in order, "
            f"use {either('a file', 'Tally.from_sequence')}."
        )
    if size and len(labels) != size:
        raise InputError(
            f"Got {size} counts for {len(labels)} outcomes. Give one count for each, or use "
            f"{either('a file', 'Tally.from_sequence')} for outcomes in order."
        )
    return labels


def _labels_and_values(data: Any) -> tuple[Sequence[str] | None, list[Any]]:
    """Labels, where the data has any, and values."""
    if isinstance(data, str | bytes):
        raise InputError(
            f"Got the text {quoted(data)} for a tally. Use read_tally for a file, or "
            "Tally.from_sequence for a run such as 'HTTH'."
        )
    if isinstance(data, Sequence):
        return None, list(data)
    if isinstance(data, Mapping):
        return [as_label(key) for key in data], list(data.values())
    if getattr(data, "ndim", None) != 1 or not hasattr(data, "tolist"):
        raise InputError(
            f"A tally takes a mapping, a list or a Series, not {type(data).__name__}. "
            "For a file or a frame, use read_tally."
        )
    values = data.tolist()
    has_labels = is_labelled(data) and not any(isinstance(x, str | bool) for x in values[:1])
    return [as_label(key) for key, _ in data.items()] if has_labels else None, values


def times_of_index(data: object) -> Times | None:
    """The times of a pandas Series that has one for every row."""
    index: Any = getattr(data, "index", None)
    if getattr(index, "inferred_type", None) == "date":
        return Times(np.array(index.tolist(), "datetime64[us]"))
    if not hasattr(index, "tz_localize") or index.hasnans:
        return None
    written = index.tz_localize(None).to_numpy("datetime64[us]")
    if index.tz is None:
        return Times(written)
    return Times(written, written - index.tz_convert(None).to_numpy("datetime64[us]"))
