"""Plans for logs: which columns hold trials, and whether they are dice to add up."""

import math
from collections import Counter
from collections.abc import Collection
from math import sqrt

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, Role
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import (
    Plan,
    is_bookkeeping,
    may_be_counts,
    outcome_columns,
    unclear,
)
from bayesfoa.reading.planning.runs import are_runs, is_run
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.reading.planning.wide import lists_outcomes
from bayesfoa.tallies.rolls import are_rolls

_NEVER_A_DIE = (Role.OWNER, Role.POSITION, Role.ASIDE, Role.COUNT)


def throws_plan(
    sample: Sample, free: list[Field], chosen: list[Field], options: Options
) -> Plan | None:
    """In a game of N dice, N columns of faces are one throw a row."""
    game = options.declaration.game
    if game is None or game.dice == 1 or options.layout not in (None, "log"):
        return None
    faces = {str(face) for face in range(1, game.faces + 1)} | options.ignored
    dice = chosen or [
        field for field in free if _mostly_among(field, faces) and not field.is_named(*_NEVER_A_DIE)
    ]
    if len(dice) > game.dice and not chosen:
        dice = [field for field in dice if field.is_named(Role.DEVICE)]
    if len(dice) != game.dice:
        if len(chosen) > 1 and options.layout == "log":
            raise InputError(
                f"A throw of {game.name} is {game.dice} columns of faces or one of sums, but "
                f"--column names {len(chosen)}. Name the right ones."
            )
        return None
    counts = [field for field in free if field.is_named(Role.COUNT) and field.is_numeric]
    rows = [tuple(cells) for cells in zip(*(field.cells for field in dice), strict=False)]
    if counts and not options.layout and len(set(rows)) == len(rows):
        raise InputError(
            f"Column {counts[0]} seems to count each pair of faces. Add the counts up by the sum "
            "thrown, and give a table of sums with their counts."
        )
    # Two columns may also be sums, each listed once, with their counts.
    first = dice[0]
    may_be_counts = first.is_unique and first.keys <= options.declared and not options.layout
    if may_be_counts and game.dice == 2 and not first.is_named(Role.DEVICE):
        if all(field.keys <= faces for field in dice):
            raise unclear(dice, options)
        return None
    return Plan("log", dice, faces=game.faces)


def _mostly_among(field: Field, keys: Collection[str]) -> bool:
    """A few strays are allowed, so that counting can refuse them at their line."""
    return sum(key_of(cell) in keys for cell in field.cells) > 0.9 * len(field.cells)


def hold_trials(columns: list[Field], options: Options) -> bool:
    """Whether several columns hold outcomes, and do not count those that they are named for."""
    if any(key_of(field.name) in (options.declared or FAMILIAR_LABELS) for field in columns):
        return False
    if options.declared:
        allowed = options.declared | options.ignored
        return all(2 * sum(key_of(x) in allowed for x in f.cells) > len(f.cells) for f in columns)
    if all(field.is_named(Role.DEVICE, Role.OUTCOME) for field in columns):
        return True
    return are_rolls([number for field in columns for number in field.numbers])


def is_stated_log(sample: Sample, column: Field, options: Options) -> bool:
    """Whether the user's column holds declared outcomes that no other column makes a table of.

    In a long table of counts, some column names a group that lists each outcome once.
    """
    if not options.declared or column.is_unique or not column.keys & options.declared:
        return False
    if column.is_named(Role.COUNT):
        return False
    labels = [
        f for f in sample.fields if not (f.is_unique or f.is_named(Role.COUNT)) and f is not column
    ]
    rows = {
        tuple(
            row.cells[f.position] if f.position < len(row.cells) else "" for f in (column, *labels)
        )
        for row in sample.rows
    }
    return len(rows) < len(sample.rows)


def log_plan(sample: Sample, free: list[Field], chosen: list[Field], options: Options) -> Plan:
    filled = [field for field in free if field.cells] or free
    columns = chosen or (filled if len(filled) == 1 else _log_candidates(filled, options))
    may_be_flat = not (chosen or sample.has_header or options.by or options.where)
    if may_be_flat and len(filled) > 1:
        is_stated = options.layout is not None and len(columns) != 1
        if is_stated or _is_one_stream(sample, filled):
            cells = [cell for row in sample.rows for cell in row.cells[:1000] if cell][:5000]
            return Plan("runs" if are_runs(cells, options) else "log", is_flat=True)
    if len(columns) != 1 and not chosen:
        columns = [f for f in filled if not (f.is_serial or f.is_moment)]
        if not (options.layout and _are_alike(columns)):
            raise unclear(filled, options)
    beside = [f for f in filled if f not in columns and may_be_counts(f) and not f.is_serial]
    if beside and options.layout is None and lists_outcomes(columns[0]):
        raise unclear(columns + beside, options)
    shares = [f for f in filled if f.is_named(Role.ASIDE) and f.cells and f.cells[0][0].isdigit()]
    is_listing = lists_outcomes(columns[0]) or (
        columns[0].is_unique and any(map(_is_whole, shares))
    )
    if shares and options.layout is None and is_listing:
        raise InputError(
            f"Column {listed(shares)} does not say how often each outcome came up. Add a column "
            "of counts, or give `--layout log` if each row is a trial."
        )
    return Plan("runs" if are_runs(columns[0].cells, options) else "log", columns)


def _is_whole(proportions: Field) -> bool:
    """Whether a column adds up to 1, or to 100%."""
    try:
        total = sum(float(cell.rstrip("% ").replace(",", ".")) for cell in proportions.cells)
    except ValueError:
        return False
    return any(math.isclose(total, whole, rel_tol=0.02) for whole in (1, 100))


def _log_candidates(fields: list[Field], options: Options) -> list[Field]:
    """The columns that could hold the trials, narrowed while any is left."""
    if named := outcome_columns(fields):
        fitting = [field for field in named if field.keys <= options.declared | options.ignored]
        # Where a wheel's log has both pockets and colours, the pockets say more.
        pockets = [field for field in fitting if field.is_numeric and not field.is_serial]
        return pockets or fitting or named
    possible = [f for f in fields if not (f.is_serial or f.is_moment or f.is_named(Role.POSITION))]
    if len(fields) == 2 and not any(f.is_moment or f.is_serial or f.name for f in fields):
        return possible
    plain = [
        field
        for field in possible
        if field.keys <= FAMILIAR_LABELS or (all(map(is_run, field.cells)) and not field.is_numeric)
    ]
    others = [field for field in possible if field not in plain]
    if plain and not any(field.is_numeric and not is_bookkeeping(field) for field in others):
        return plain
    return [field for field in possible if not is_bookkeeping(field)] or [
        field for field in possible if field.names_devices and field.is_numeric
    ]


def _is_one_stream(sample: Sample, fields: list[Field]) -> bool:
    """Whether the columns are only where lines were broken, and so all hold the same things."""
    if len(sample.rows) == 1:
        return True
    if any(field.is_moment for field in fields) or fields[0].is_serial:
        return False
    cells = [cell for field in fields for cell in field.cells]
    if sum(map(is_run, cells)) >= 0.8 * len(cells):
        return True
    pooled = Counter(map(key_of, cells))
    numerals = sum(count for key, count in pooled.items() if is_numeral(key)) / len(cells)
    if 0.2 < numerals < 0.8:
        return False
    is_ragged = len({len(row.cells) for row in sample.rows}) > 1
    is_narrow = len(fields) == 2 or (len(fields) < 5 and len(sample.rows) < 30 and not is_ragged)
    if is_narrow and not pooled.keys() <= FAMILIAR_LABELS and (numerals or len(fields) == 2):
        return False
    return _are_alike(fields)


def _are_alike(fields: list[Field]) -> bool:
    pooled = Counter(key_of(cell) for field in fields for cell in field.cells)
    return bool(fields) and all(_is_drawn_from(f, pooled, pooled.total()) for f in fields[:50])


def _is_drawn_from(field: Field, pooled: Counter[str], size: int) -> bool:
    """A lenient chi-squared test that one column is a random part of all cells."""
    own, statistic, terms = Counter(map(key_of, field.cells)), 0.0, 0
    for key, count in pooled.items():
        expected = count * len(field.cells) / size
        statistic += (own[key] - expected) ** 2 / max(expected, 1)
        terms += 1
    return statistic < terms + 8 * sqrt(2 * terms)
