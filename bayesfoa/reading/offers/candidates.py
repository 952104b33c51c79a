"""This module lists sets of options that might read a table. The reader finds which ones do."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any, TypeAlias

from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import VOID_MARKS
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.counting.counted_table import CountedTable
from bayesfoa.reading.option_values import LAYOUTS
from bayesfoa.reading.planning.derived import derived_among
from bayesfoa.reading.planning.sample import Field, Sample
from bayesfoa.tallies.doubts.remedies import likeliest_game

Keywords: TypeAlias = dict[str, Any]
"""These are reading options, as a caller would pass them."""

_MOST_COLUMNS = 12  # at most this many are tried one by one
_MOST_DICE = 3
_FEWEST_DIGITS = 20
_MOST_VOID = 0.1
_WHEELS = ("european-roulette", "american-roulette")
_FACES_OF_A_DIE = {"1", "2", "3", "4", "5", "6"}


def layouts_for(sample: Sample) -> Iterator[Keywords]:
    """Yield options for each layout: first for the whole table, then for columns that suit it."""
    yield {}
    filled = [field for field in sample.fields if field.cells and not field.is_date_or_time]
    may_run = any(map(_has_long_cells, filled))
    yield from ({"layout": layout} for layout in LAYOUTS if may_run or layout != "runs")
    if not sample.has_header:  # faces in no order look like any other row of numbers
        yield {"layout": "wide", "header": True}
    for layout, fields, more in _choices_of_columns(filled, idle_columns(sample)):
        names = [_name_of(field, sample) for field in fields]
        yield {"layout": layout, "column": names, **more}


def idle_columns(sample: Sample) -> set[int]:
    """Return the positions of columns that hold no trials: derived ones, and level ones."""
    level = [x for x in sample.fields if x.is_numeric and len(x.keys) == 1 and len(x.cells) > 2]
    return {field.position for field in (*derived_among(sample.fields), *level)}


def _choices_of_columns(
    filled: list[Field], idle: set[int]
) -> Iterator[tuple[str, list[Field], Keywords]]:
    data = [field for field in filled if not field.counts_rows and field.position not in idle]
    numbers = [field for field in data if field.is_numeric]
    yield from (("log", [field], {}) for field in data[:_MOST_COLUMNS] if not field.is_unique)
    if len(numbers) > 1:
        yield from (("wide", numbers, {}), ("log", numbers, {}))

    listings = [field for field in filled if field.is_unique and field.position not in idle][:2]
    for labels in listings:
        counts = [field for field in numbers if field is not labels]
        if len(counts) > 1:
            yield "counts", [labels, *counts], {}
        yield from (("counts", [labels, one], {}) for one in counts[:_MOST_COLUMNS])

    yield from (("runs", [field], {}) for field in data[:_MOST_COLUMNS] if _has_long_cells(field))
    dice = [field for field in numbers if field.keys <= _FACES_OF_A_DIE]
    if 1 < len(dice) <= _MOST_DICE:
        yield "log", dice, {"game": f"{len(dice)}d6"}

    # Outcomes stand side by side, but their trials may stand anywhere.
    yield from (("wide", list(pair), {}) for pair in pairwise(numbers[:_MOST_COLUMNS]))
    rising = [field for field in filled if field.is_numeric]  # the trials so far may count the rows
    counted = [field for field in rising if not field.counts_rows]  # the trials may be level
    yield from (("successes", list(pair), {}) for pair in combinations(counted[:4], 2))
    yield from (("running-totals", list(pair), {}) for pair in combinations(rising[:4], 2))


def _has_long_cells(field: Field) -> bool:
    """Return whether nearly all cells could be runs. A d20's rolls are too often one digit."""
    single = sum(len(cell) == 1 for cell in field.cells[:-1])  # the last may be what was left
    are_few_numbers = field.is_numeric and sum(map(len, field.cells)) < _FEWEST_DIGITS
    return len(field.cells[0]) > 1 and 10 * single <= len(field.cells) and not are_few_numbers


def _name_of(field: Field, sample: Sample) -> str | int:
    """Return a column's name if it is unique and can be typed, and otherwise its position."""
    name = field.name
    is_plain = name.isprintable() and "," not in name and name[:1].isalpha()
    is_own = sum(key_of(other.name) == key_of(name) for other in sample.fields) == 1
    return name if is_plain and is_own else field.position + 1


def completions_for(found: CountedTable) -> Iterator[Keywords]:
    """Yield options that a layout may also need, given its labels: void marks and the game."""
    counts = dict(zip(found.outcomes.labels, found.counts.sum(axis=0).tolist(), strict=True))
    rare = [label for label, count in counts.items() if count <= _MOST_VOID * sum(counts.values())]
    void = [label for label in rare if key_of(label) in VOID_MARKS and label[:1] != "-"]
    ignore = {"ignore": void} if void else {}
    if void:
        yield ignore
    seen = {label: count for label, count in counts.items() if label not in void}
    if game := likeliest_game(seen):
        yield ignore | {"game": game.name}
    elif not any(map(is_numeral, seen)):  # a wheel's colours, or its other halves
        yield from (ignore | {"game": wheel} for wheel in _WHEELS)
