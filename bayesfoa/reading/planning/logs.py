"""This module plans logs, by finding which columns hold the trials."""

import math
from collections import Counter
from math import sqrt

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, Role
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.likeness import look_like_trials
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import (
    CandidateColumns,
    Plan,
    informative_columns,
    is_bookkeeping,
    lists_outcomes,
    may_be_counts,
    outcome_columns,
    unclear,
)
from bayesfoa.reading.planning.runs import are_runs, is_run
from bayesfoa.reading.planning.sample import Field, Sample, listed

_CELLS_A_ROW, _CELLS_IN_ALL = 1000, 5000  # enough to tell runs from words
_SELDOM, _MOSTLY = 0.2, 0.8
_FEWEST_COLUMNS_OF_A_STREAM = 5
_FEWEST_ROWS_OF_A_STREAM = 30


def hold_trials(columns: list[Field], options: Options) -> bool:
    """Return whether several columns hold trials, and not counts of the outcomes they name."""
    if any(key_of(field.name) in (options.declared or FAMILIAR_LABELS) for field in columns):
        return False
    if options.declared:
        allowed = options.declared | options.ignored
        return all(2 * sum(key_of(x) in allowed for x in f.cells) > len(f.cells) for f in columns)
    if all(field.is_named(Role.DEVICE, Role.OUTCOME) for field in columns):
        return True
    return look_like_trials([number for field in columns for number in field.numbers])


def beside_a_summary(columns: CandidateColumns) -> Plan | None:
    """Plan a log if the column asked for is far longer than the rest.

    That happens where a sheet has a tally of its own log beside it.
    """
    (chosen,) = columns.chosen
    longest = max((len(field.cells) for field in columns.free if field is not chosen), default=0)
    if 0 < 2 * longest < len(chosen.cells) and not chosen.is_named(Role.COUNT):
        return log_plan(columns)
    return None


def of_declared_outcomes(columns: CandidateColumns) -> Plan | None:
    """Plan a log if the chosen column holds declared outcomes, and is not part of a count table."""
    (chosen,) = columns.chosen
    holds_outcomes = not chosen.keys.isdisjoint(columns.options.declared)
    if not holds_outcomes or chosen.is_unique or chosen.is_named(Role.COUNT):
        return None
    if _lists_each_once_a_group(chosen, columns.sample):
        return None
    return log_plan(columns)


def _lists_each_once_a_group(outcomes: Field, sample: Sample) -> bool:
    """Return whether each group lists an outcome once, as in counts under `die,face,seen`."""
    labels = [field for field in sample.fields if not field.is_unique]
    places = [
        field.position for field in labels if field is outcomes or not field.is_named(Role.COUNT)
    ]
    padded = (row.cells + [""] * len(sample.fields) for row in sample.rows)
    distinct = {tuple(cells[place] for place in places) for cells in padded}
    return len(distinct) == len(sample.rows)


def refuse_shares_alone(columns: CandidateColumns) -> None:
    """Refuse a table like `roll,proportion`, whose faces in order would pass for row numbers."""
    informative = informative_columns(columns)
    if len(informative) == 1:
        _refuse_listing_with_shares(informative[0], columns.free)


def log_plan(columns: CandidateColumns) -> Plan:
    """Plan a table as a log, or refuse it if it is unclear which columns hold the trials."""
    options = columns.options
    filled = [field for field in columns.free if field.cells] or columns.free
    trials = columns.chosen or _candidates(filled, options)
    if _is_flat(columns, filled, trials):
        _refuse_named_rows(filled, options)
        cells = [cell for row in columns.sample.rows for cell in row.cells[:_CELLS_A_ROW] if cell]
        return Plan(_layout_of(cells[:_CELLS_IN_ALL], options), is_flat=True)
    if len(trials) != 1 and not columns.chosen:
        trials = [field for field in filled if not (field.is_serial or field.is_date_or_time)]
        if not (options.layout and _are_alike(trials)):
            raise unclear(filled)
    if options.layout is None:
        _refuse_listing_with_counts(trials, filled)
        _refuse_listing_with_shares(trials[0], filled)
    return Plan(_layout_of(trials[0].cells, options), trials)


def _layout_of(cells: list[str], options: Options) -> str:
    return "runs" if are_runs(cells, options) else "log"


def _is_flat(columns: CandidateColumns, filled: list[Field], candidates: list[Field]) -> bool:
    """Return whether every cell is a trial, as in lines of `3 1 4 1 5`."""
    options = columns.options
    if columns.chosen or columns.sample.has_header or options.by or options.where:
        return False
    if len(filled) == 1:
        return False
    is_stated = options.layout is not None and len(candidates) != 1
    return is_stated or _is_one_stream(columns.sample, filled)


def _refuse_named_rows(filled: list[Field], options: Options) -> None:
    """Refuse to take the names for trials, in rows such as `wizard, 14, 5, 20`."""
    names, *rest = filled
    are_words = not names.numbers and names.keys.isdisjoint(options.declared | options.ignored)
    if are_words and names.is_unique and len(names.cells) > 1 and all(x.is_numeric for x in rest):
        raise InputError(
            f"Each row opens with a name, such as {quoted(names.cells[0])}, which is no trial. To "
            f"add the rows up as one device, give `--layout log` and `--column 2-{len(filled)}`."
        )


def _refuse_listing_with_counts(trials: list[Field], filled: list[Field]) -> None:
    """Refuse to read as a log what may be outcomes with their counts, as under `face,red,blue`."""
    others = [field for field in filled if field not in trials]
    counts = [field for field in others if may_be_counts(field) and not field.is_serial]
    if counts and lists_outcomes(trials[0]):
        raise unclear(trials + counts)


def _refuse_listing_with_shares(trials: Field, filled: list[Field]) -> None:
    """Refuse a list of outcomes with shares in place of counts, as under `face,percent`."""
    asides = [field for field in filled if field.is_named(Role.ASIDE) and field.cells]
    shares = [field for field in asides if field.cells[0][0].isdigit()]
    is_listing = lists_outcomes(trials) or (trials.is_unique and any(map(_is_whole, shares)))
    if shares and is_listing:
        raise InputError(
            f"Column {listed(shares)} does not say how often each outcome came up. Add a column "
            "of counts, or give `--layout log` if each row is a trial."
        )


def _is_whole(proportions: Field) -> bool:
    """Return whether a column adds up to 1, or to 100%."""
    try:
        total = sum(float(cell.rstrip("% ").replace(",", ".")) for cell in proportions.cells)
    except ValueError:
        return False
    return any(math.isclose(total, whole, rel_tol=0.02) for whole in (1, 100))


def _candidates(fields: list[Field], options: Options) -> list[Field]:
    """Return the columns that could hold the trials, narrowed by their names and contents."""
    if len(fields) == 1:
        return fields
    named = outcome_columns(fields)
    if named:
        return _best_named(named, options)
    numbering = [field for field in fields if field.is_serial or field.is_date_or_time]
    possible = [f for f in fields if f not in numbering and not f.is_named(Role.POSITION)]
    is_bare_pair = len(fields) == 2 and not numbering and not any(field.name for field in fields)
    if is_bare_pair:
        return possible
    return _plainly_trials(possible) or _not_bookkeeping(possible)


def _best_named(named: list[Field], options: Options) -> list[Field]:
    """Prefer the columns that fit the declaration, and a wheel's pockets to its colours."""
    fitting = [field for field in named if field.keys <= options.declared | options.ignored]
    pockets = [field for field in fitting if field.is_numeric and not field.is_serial]
    return pockets or fitting or named


def _plainly_trials(possible: list[Field]) -> list[Field]:
    """Return the columns of `heads` or `HTTH`, unless one of numbers may hold the trials."""
    plain = [field for field in possible if field.keys <= FAMILIAR_LABELS or _holds_runs(field)]
    others = [field for field in possible if field not in plain]
    if any(field.is_numeric and not is_bookkeeping(field) for field in others):
        return []
    return plain


def _holds_runs(field: Field) -> bool:
    return not field.is_numeric and all(map(is_run, field.cells))


def _not_bookkeeping(possible: list[Field]) -> list[Field]:
    """Drop the columns that only label rows. If none is left, one like `die` may hold rolls."""
    found = [field for field in possible if not is_bookkeeping(field)]
    return found or [field for field in possible if field.names_devices and field.is_numeric]


def _is_one_stream(sample: Sample, fields: list[Field]) -> bool:
    """Return whether the columns come only from wrapping one log, and so hold the same things."""
    if len(sample.rows) == 1:
        return True
    if any(field.is_date_or_time for field in fields) or fields[0].is_serial:
        return False
    cells = [cell for field in fields for cell in field.cells]
    if sum(map(is_run, cells)) >= _MOSTLY * len(cells):
        return True
    keys = [key_of(cell) for cell in cells]
    share_of_numerals = sum(map(is_numeral, keys)) / len(cells)
    if _SELDOM < share_of_numerals < _MOSTLY:
        return False
    if not set(keys) <= FAMILIAR_LABELS and _may_be_a_table(sample, fields, share_of_numerals > 0):
        return False
    return _are_alike(fields)


def _may_be_a_table(sample: Sample, fields: list[Field], has_numbers: bool) -> bool:
    """Return whether this may be a table: any two columns, or a small, even grid of numbers."""
    if len(fields) == 2:
        return True
    is_small = (
        len(fields) < _FEWEST_COLUMNS_OF_A_STREAM and len(sample.rows) < _FEWEST_ROWS_OF_A_STREAM
    )
    is_even = len({len(row.cells) for row in sample.rows}) == 1
    return has_numbers and is_small and is_even


def _are_alike(fields: list[Field]) -> bool:
    pooled = Counter(key_of(cell) for field in fields for cell in field.cells)
    return bool(fields) and all(_is_drawn_from(f, pooled, pooled.total()) for f in fields[:50])


def _is_drawn_from(field: Field, pooled: Counter[str], size: int) -> bool:
    """Test leniently, by chi-squared, whether one column is a random part of all the cells."""
    own, statistic, terms = Counter(map(key_of, field.cells)), 0.0, 0
    for key, count in pooled.items():
        expected = count * len(field.cells) / size
        statistic += (own[key] - expected) ** 2 / max(expected, 1)
        terms += 1
    return statistic < terms + 8 * sqrt(2 * terms)
