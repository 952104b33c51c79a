"""This module chooses a layout from the options and the first rows, or refuses to choose."""

from bayesfoa.common.errors import InputError
from bayesfoa.games.vocabulary import Role
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning import listings, logs, wide
from bayesfoa.reading.planning.across import plan_across
from bayesfoa.reading.planning.draws import refuse_draws
from bayesfoa.reading.planning.plan import (
    CandidateColumns,
    Plan,
    first_plan,
    informative_columns,
    like_running_totals,
    lists_outcomes,
    outcome_columns,
    unclear,
)
from bayesfoa.reading.planning.sample import Field, Sample
from bayesfoa.reading.planning.throws import throws_plan


def plan_for(sample: Sample, reserved: list[Field], options: Options) -> Plan:
    """Decide what the columns hold, apart from those `reserved` by --by and --where."""
    columns = _columns(sample, reserved, options)
    refuse_draws(columns)
    throws = throws_plan(columns)
    if throws is not None:
        return throws
    if options.layout is not None:
        return _as_stated(columns)
    if len(columns.chosen) > 1:
        return _of_several_columns(columns)
    guesses = _GUESSES_AT_ONE_COLUMN if columns.chosen else _GUESSES
    return first_plan(guesses, columns) or logs.log_plan(columns)


def _columns(sample: Sample, reserved: list[Field], options: Options) -> CandidateColumns:
    chosen = [field for name in options.column for field in sample.find_range(name)]
    if len(set(chosen)) < len(chosen) or set(chosen) & set(reserved):
        raise InputError("--column names a column twice, or one of --by or --where. Drop it.")
    in_use = [field for field in sample.fields if field.cells or field.name]
    free = [field for field in in_use if field not in reserved]
    if not free:
        raise InputError("--by and --where leave no column for the outcomes. Name fewer.")
    return CandidateColumns(sample, free, chosen, options)


def _as_stated(columns: CandidateColumns) -> Plan:
    if columns.options.layout in ("log", "runs"):
        return logs.log_plan(columns)
    if columns.options.layout == "counts":
        return listings.stated_counts(columns)
    is_running = columns.options.layout == "running-totals"
    return (is_running and listings.running_counts(columns)) or plan_across(columns)


def _of_several_columns(columns: CandidateColumns) -> Plan:
    chosen = columns.chosen
    if lists_outcomes(chosen[0]):
        return listings.stated_counts(columns)
    if logs.hold_trials(chosen, columns.options):
        return logs.log_plan(columns)
    if not all(field.is_numeric for field in chosen):
        raise unclear(chosen)
    return plan_across(columns)


def _refuse_running_totals(columns: CandidateColumns) -> None:
    """Refuse columns that are named as running totals, as under `toss,cumulative heads`."""
    filled = informative_columns(columns)
    if any(field.is_named(Role.RUNNING) for field in filled) and not outcome_columns(filled):
        raise like_running_totals(filled)


# What none of these rules claims is a log.
_GUESSES = (
    wide.under_names_of_outcomes,
    listings.under_name_of_count,
    _refuse_running_totals,
    listings.by_day,
    listings.unnamed_pair,
    wide.under_other_names,
    logs.refuse_shares_alone,
)
_GUESSES_AT_ONE_COLUMN = (
    logs.beside_a_summary,
    logs.of_declared_outcomes,
    listings.under_name_of_count,
    listings.chosen_counts,
)
