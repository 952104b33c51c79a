"""Choosing a layout from the options and the first rows, or refusing to choose."""

from collections import Counter
from math import sqrt
from statistics import fmean, pvariance

from bayesfoa.common.errors import InputError
from bayesfoa.games.labels import is_numeral
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.runs import are_runs, is_run
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.reading.planning.wide import (
    RUNNING_TOTALS,
    grows_like_trials,
    lists_outcomes,
    named_plan,
    plan_across,
    unnamed_plan,
)
from bayesfoa.reading.vocabulary import FAMILIAR_LABELS, LARGEST_FACE, Role
from bayesfoa.tallies.outcome_sets import doubt_about

_LARGEST_POCKET = 36
_NEVER_A_DIE = (Role.OWNER, Role.POSITION, Role.ASIDE, Role.COUNT)


def plan_for(sample: Sample, reserved: list[Field], options: Options) -> Plan:
    """Decide what the columns hold, apart from those `reserved` by --by and --where."""
    chosen = [sample.find(name, "column") for name in options.column]
    if len(set(chosen)) < len(chosen) or set(chosen) & set(reserved):
        raise InputError("--column names a column twice, or one of --by or --where. Drop it.")
    free = [f for f in sample.fields if f not in reserved and (f.cells or f.name)]
    if not free:
        raise InputError("--by and --where leave no column for the outcomes. Name fewer.")
    if plan := _throws(sample, free, chosen, options):
        return plan
    match options.layout:
        case "log" | "runs":
            return _log(sample, free, chosen, options)
        case "counts":
            return _stated_counts(free, chosen)
        case None if len(chosen) > 1 and lists_outcomes(chosen[0]):
            return _stated_counts(free, chosen)
        case None if len(chosen) < 2:
            return _guess(sample, free, chosen, options)
        case None if not all(field.is_numeric for field in chosen):
            raise _unclear(chosen)
        case _:
            return plan_across(free, chosen, options)


def _throws(
    sample: Sample, free: list[Field], chosen: list[Field], options: Options
) -> Plan | None:
    """In a game of N dice, N columns of faces are one throw a row."""
    game = options.declaration.game
    if game is None or game.dice == 1 or options.layout not in (None, "log"):
        return None
    faces = {str(face) for face in range(1, game.faces + 1)} | options.ignored
    dice = chosen or [
        field
        for field in free
        if field.cells and field.keys <= faces and not field.is_named(*_NEVER_A_DIE)
    ]
    if len(dice) != game.dice:
        if len(chosen) > 1 and options.layout == "log":
            raise InputError(
                f"A throw of {game.name} is {game.dice} columns of faces or one of sums, but "
                f"--column names {len(chosen)}. Name the right ones."
            )
        return None
    # Two columns may also be sums, each listed once, with their counts.
    first = dice[0]
    may_be_counts = first.is_unique and first.keys <= options.declared and not options.layout
    if may_be_counts and game.dice == 2 and not first.is_named(Role.DEVICE):
        if all(field.keys <= faces for field in dice):
            raise _unclear(dice)
        return None
    return Plan("log", dice, faces=game.faces)


def _guess(sample: Sample, free: list[Field], chosen: list[Field], options: Options) -> Plan:
    # An id column shows that rows are devices, even where --by or --where has taken it.
    ids = [f for f in sample.fields if f not in free and f.is_id and not f.is_numeric]
    longest = max((len(field.cells) for field in free if field not in chosen), default=0)
    if chosen and 0 < 2 * longest < len(chosen[0].cells) and not chosen[0].is_named(Role.COUNT):
        return _log(sample, free, chosen, options)  # the rest is a summary beside the log
    if not chosen and (plan := named_plan(free + ids, options)):
        return plan
    if plan := _named_counts(free, chosen):
        return plan
    if chosen:
        listing = [field for field in free if field not in chosen and lists_outcomes(field)]
        if len(listing) == 1 and chosen[0].is_numeric:
            return _counts(listing[0], chosen[0])
        return _log(sample, free, chosen, options)
    filled = [f for f in free if f.cells and not f.is_named(Role.ASIDE)]
    if any(field.is_named(Role.RUNNING) for field in filled) and not _outcome_columns(filled):
        raise InputError(f"The columns {listed(filled)} {RUNNING_TOTALS} --column to pick a log.")
    if len(filled) == 2 and (plan := _pair(sample, filled[0], filled[1], options)):
        return plan
    if (
        sample.has_header
        and not _outcome_columns(filled)
        and (plan := unnamed_plan(free + ids, options))
    ):
        return plan
    return _log(sample, free, chosen, options)


def _counts(label: Field, *counts: Field) -> Plan:
    return Plan("counts", [label], [("", count) for count in counts])


def _named_counts(free: list[Field], chosen: list[Field]) -> Plan | None:
    """A column named like `count`, and the outcomes beside it."""
    counts = [f for f in free if f.is_named(Role.COUNT) and (f.is_numeric or len(free) == 2)]
    counts = [f for f in counts if f in chosen] or counts
    if not counts:
        return None
    others = [f for f in free if f not in counts and f.cells and not f.is_named(Role.ASIDE)]
    if not others:
        raise InputError(
            f"Column {listed(counts)} holds counts, but no column names their outcomes. Add one, "
            "or give --layout log if each row is a trial."
        )
    labels = [f for f in chosen if f not in counts] or _outcome_columns(others, may_be_serial=True)
    labels = labels or [f for f in others if not _is_bookkeeping(f) and not f.is_moment]
    labels = [field for field in labels if field.is_unique] or labels
    if len(counts) == len(labels) == 1:
        # pandas saves its row numbers in a column with no name.
        rivals = [f for f in others if f.is_unique and not f.is_moment and f.keys != labels[0].keys]
        if not labels[0].name and labels[0].cells[0] == "0" and rivals:
            raise _unclear(free)
        is_row_number = counts[0].is_serial and not labels[0].is_unique
        return None if is_row_number else _counts(labels[0], counts[0])
    if len(labels) > 1 and all(field.is_numeric for field in labels):
        return None
    raise _unclear(free)


def _stated_counts(free: list[Field], chosen: list[Field]) -> Plan:
    pair = chosen if len(chosen) > 1 else [field for field in free if field.cells]
    if len(chosen) < 2 and (plan := _named_counts(free, chosen)):
        return plan
    if len(chosen) > 2:
        if totals := [field for field in chosen if key_of(field.name) in ("total", "tot", "sum")]:
            raise InputError(f"Column {totals[0]} would count twice. Leave it out of --column.")
        return _counts(*chosen)
    if len(pair) != 2:
        raise InputError(
            f"--layout counts needs a column of outcomes and one of counts, but found "
            f"{listed(pair)}. Name the two, in that order, with --column."
        )
    return _counts(*pair) if pair[1].is_numeric else _counts(*reversed(pair))


def _pair(sample: Sample, first: Field, second: Field, options: Options) -> Plan | None:
    """Two columns that no name explains: counts, or a numbered log, or running totals."""
    grows = grows_like_trials(first, second)
    grows = grows or (grows_like_trials(second, first) and not first.is_serial)
    if grows and len(sample.rows) >= 3 and not _outcome_columns([first, second]):
        raise InputError(
            f"The columns {listed([first, second])} {RUNNING_TOTALS} --layout counts, "
            "--layout successes or --layout log if they are not."
        )
    if first.is_numeric and (not second.is_numeric or second.is_serial > first.is_serial):
        first, second = second, first
    if not (_may_be_labels(first, options) and _may_be_counts(second)):
        return None
    if lists_outcomes(first) or (not first.is_numeric and _are_not_rolls(first, second)):
        return _counts(first, second)
    if options.declared:
        fits = [field.keys <= options.declared | options.ignored for field in (first, second)]
        if fits[0] != fits[1]:
            return _counts(first, second) if fits[0] else None
    elif min(first.numbers) <= 1 and _are_like_counts(second.numbers, len(first.cells)):
        return _counts(first, second) if len(first.cells) > 1 else None
    elif len(first.cells) > _LARGEST_POCKET + 2 and _is_whole_log(second):
        return None
    if len(sample.rows) == 1 or (sample.has_header and not first.is_serial):
        return None
    raise _unclear([first, second])


def _may_be_labels(field: Field, options: Options) -> bool:
    if field.is_moment or _is_bookkeeping(field) or not field.is_unique:
        return False
    has_runs = not field.is_numeric and any(map(is_run, field.cells))
    return not has_runs and len(field.cells) <= max(LARGEST_FACE, len(options.declared))


def _may_be_counts(field: Field) -> bool:
    # In `label,value` and `face,rolls`, the second column counts.
    is_vague = key_of(field.name) in ("value", "number") or field.is_named(Role.TOTAL)
    is_outcome = field.is_named(Role.OUTCOME) and not is_vague
    return field.is_numeric and not is_outcome and not _is_bookkeeping(field)


def _are_not_rolls(labels: Field, counts: Field) -> bool:
    """False for many names with small numbers beside them, which may be one roll each."""
    if labels.is_named(Role.OUTCOME) or len(labels.cells) < 20 or not _is_whole_log(counts):
        return True
    raise _unclear([labels, counts])


def _is_whole_log(field: Field) -> bool:
    seen = Counter(map(key_of, field.cells))
    return min(field.numbers) <= 1 and doubt_about(seen, listed=False) is None


def _are_like_counts(numbers: list[int], outcomes: int) -> bool:
    """Counts are too large to be faces, or lie closer together than rolls do."""
    low, high = min(numbers), max(numbers)
    if high > LARGEST_FACE or (high > _LARGEST_POCKET and 3 * low >= high):
        return True
    return high > outcomes and low > 1 and pvariance(numbers) <= 2 * fmean(numbers)


def _is_bookkeeping(field: Field) -> bool:
    return field.is_named(Role.DEVICE, Role.OWNER, Role.POSITION, Role.ASIDE, Role.RUNNING)


def _outcome_columns(fields: list[Field], *, may_be_serial: bool = False) -> list[Field]:
    named = [f for f in fields if f.is_named(Role.OUTCOME) and f.cells and not f.is_moment]
    return [f for f in named if may_be_serial or not f.is_serial]


def _log(sample: Sample, free: list[Field], chosen: list[Field], options: Options) -> Plan:
    filled = [field for field in free if field.cells] or free
    columns = chosen or (filled if len(filled) == 1 else _log_candidates(filled, options))
    may_be_flat = not (chosen or sample.has_header or options.by or options.where)
    if may_be_flat and len(filled) > 1:
        is_stated = options.layout is not None and len(columns) != 1
        if is_stated or _is_one_stream(sample, filled):
            cells = [cell for row in sample.rows for cell in row.cells[:1000] if cell][:5000]
            return Plan("runs" if are_runs(cells, options) else "log", is_flat=True)
    if len(columns) != 1 and not chosen:
        raise _unclear(filled)
    beside = [f for f in filled if f not in columns and _may_be_counts(f) and not f.is_serial]
    if beside and options.layout is None and lists_outcomes(columns[0]):
        raise _unclear(columns + beside)
    shares = [f for f in filled if f.is_named(Role.ASIDE) and f.cells and f.cells[0][0].isdigit()]
    if shares and options.layout is None and lists_outcomes(columns[0]):
        raise InputError(
            f"Column {listed(shares)} does not say how often each outcome came up. Add a column "
            "of counts, or give --layout log if each row is a trial."
        )
    return Plan("runs" if are_runs(columns[0].cells, options) else "log", columns)


def _log_candidates(fields: list[Field], options: Options) -> list[Field]:
    """The columns that could hold the trials, narrowed while any is left."""
    if named := _outcome_columns(fields):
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
    if plain and not any(field.is_numeric and not _is_bookkeeping(field) for field in others):
        return plain
    return [field for field in possible if not _is_bookkeeping(field)] or [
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
    return all(_is_drawn_from(field, pooled, len(cells)) for field in fields[:50])


def _is_drawn_from(field: Field, pooled: Counter[str], size: int) -> bool:
    """A lenient chi-squared test that one column is a random part of all cells."""
    own, statistic, terms = Counter(map(key_of, field.cells)), 0.0, 0
    for key, count in pooled.items():
        expected = count * len(field.cells) / size
        statistic += (own[key] - expected) ** 2 / max(expected, 1)
        terms += 1
    return statistic < terms + 8 * sqrt(2 * terms)


def _unclear(fields: list[Field]) -> InputError:
    return InputError(
        f"The columns {listed(fields)} can be read in more than one way. For a log, name its "
        "column with --column, or give --layout log if every cell is a trial. For outcomes with "
        "their counts give --layout counts (and both columns to --column, if there are more), "
        "and for a column per outcome --layout wide."
    )
