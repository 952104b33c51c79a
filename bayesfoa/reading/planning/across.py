"""This module plans counts that run across a row, where the layout or the columns are stated."""

from dataclasses import replace
from typing import NamedTuple

from bayesfoa.common.errors import InputError, UnclearReading
from bayesfoa.games.device import numbered
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, Role, is_plain_outcome
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning import wide
from bayesfoa.reading.planning.plan import CandidateColumns, Plan, lists_outcomes
from bayesfoa.reading.planning.sample import Field, listed

_NEEDS = {
    "wide": "a named column for each outcome",
    "successes": "a column of successes and one of trials, which is never the smaller",
    "running-totals": "rising columns of trials and successes, or one named per outcome",
}


class _NumberColumns(NamedTuple):
    """This holds a table's columns of numbers, and what the user said of them."""

    layout: str
    counts: list[Field]
    total: Field | None
    columns: CandidateColumns


def plan_across(columns: CandidateColumns) -> Plan:
    layout = columns.options.layout or "wide"
    numbers = _numbers(columns, layout)
    row = _with_total_apart(numbers, layout, columns)
    for rule in _RULES:
        plan = rule(row)
        if plan is not None:
            return replace(plan, layout=layout)
    raise UnclearReading(
        f"`--layout {layout}` needs {_NEEDS[layout]}, but found {listed(numbers) or 'none'}."
    )


def _numbers(columns: CandidateColumns, layout: str) -> list[Field]:
    """Return the columns that may hold counts. In running totals, even `trial` may be one."""
    if columns.chosen:
        return columns.chosen
    numbers = wide.count_columns(columns.free, columns.options)
    if layout != "wide" and len(numbers) < 2:
        return [field for field in columns.free if field.is_numeric]
    return numbers


def _with_total_apart(
    numbers: list[Field], layout: str, columns: CandidateColumns
) -> _NumberColumns:
    """Separate the total from the counts.

    A column that is named as a total checks the others, even if --column leaves it out.
    """
    spare = [field for field in columns.free if field not in columns.chosen and field.is_numeric]
    spare_totals = [field for field in spare if field.is_named(Role.TOTAL)]
    total = wide.total_among(numbers, []) or wide.total_among(spare_totals, [])
    if total is None and layout != "wide" and len(numbers) == 2:
        total = _trials_of_pair(numbers, layout, columns.options)
    return _NumberColumns(
        layout, [field for field in numbers if field is not total], total, columns
    )


def _trials_of_pair(pair: list[Field], layout: str, options: Options) -> Field | None:
    """Find the trials in a pair like `52,100`: the larger, unless it is named for an outcome."""
    for whole, part in (pair, pair[::-1]):
        if key_of(wide.label_of(whole)) in FAMILIAR_LABELS | options.declared:
            continue
        if layout == "successes" and wide.is_within(part, whole):
            return whole
        is_named_like_outcome = part.name and whole.name and not whole.roles
        if wide.grows_like_trials(whole, part) and not is_named_like_outcome:
            return whole
    return None


def _successes_with_trials(row: _NumberColumns) -> Plan | None:
    """Plan a column of successes beside one of trials, as under `hits,attempts`."""
    if row.layout == "wide" or row.total is None or len(row.counts) != 1:
        return None
    return wide.successes_plan(row.counts[0], row.total, row.columns.options)


def _in_order_of_outcomes(row: _NumberColumns) -> Plan | None:
    """Plan unnamed columns as the outcomes in order, as in `81,119` with `--game coin`."""
    outcomes = _outcomes(row)
    has_names = any(field.name for field in row.counts)
    if row.layout == "successes" or has_names or len(row.counts) != len(outcomes):
        return None
    return Plan(row.layout, counts=list(zip(outcomes, row.counts, strict=True)), total=row.total)


def _under_their_names(row: _NumberColumns) -> Plan | None:
    """Plan columns that count the outcomes they are named for, as under `rock,paper,scissors`."""
    has_names = all(field.name for field in row.counts)
    if row.layout == "successes" or len(row.counts) < 2 or not has_names:
        return None
    for field in row.counts:
        if lists_outcomes(field) and field.is_serial:
            raise UnclearReading(f"Column {field} lists the outcomes, and counts none.")
        if field.counts_rows and row.layout == "wide" and not is_plain_outcome(key_of(field.name)):
            raise InputError(f"Column {field} counts the rows. Leave it out of --column.")
    plan = wide.wide_plan(row.counts, row.total)
    if row.columns.options.layout is None:
        return wide.unless_running(plan, row.columns.free)
    return plan


_RULES = (_successes_with_trials, _in_order_of_outcomes, _under_their_names)


def _outcomes(row: _NumberColumns) -> tuple[str, ...]:
    """Return the declared outcomes or, failing those, 1, 2, ... for columns with no header."""
    options = row.columns.options
    declared = options.declaration.labels()
    if declared:
        return declared
    if row.layout == "wide" and options.header is False and len(row.counts) > 1:
        return numbered(len(row.counts)).outcomes
    return ()
