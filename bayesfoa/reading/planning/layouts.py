"""Choosing a layout from the options and the first rows, or refusing to choose."""

from collections import Counter
from statistics import fmean, pvariance

from bayesfoa.common.errors import InputError
from bayesfoa.games.vocabulary import LARGEST_FACE, REST_WORDS, Role
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.draws import refuse_draws
from bayesfoa.reading.planning.logs import hold_trials, is_stated_log, log_plan, throws_plan
from bayesfoa.reading.planning.plan import (
    Plan,
    is_bookkeeping,
    may_be_counts,
    outcome_columns,
    unclear,
)
from bayesfoa.reading.planning.runs import is_run
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.reading.planning.wide import (
    RUNNING_TOTALS,
    grows_like_trials,
    lists_outcomes,
    named_plan,
    plan_across,
    unnamed_plan,
)
from bayesfoa.reading.times.days import names_a_day
from bayesfoa.tallies.outcome_sets import doubt_about

_LARGEST_POCKET = 36


def plan_for(sample: Sample, reserved: list[Field], options: Options) -> Plan:
    """Decide what the columns hold, apart from those `reserved` by --by and --where."""
    chosen = [field for name in options.column for field in sample.find_range(name)]
    if len(set(chosen)) < len(chosen) or set(chosen) & set(reserved):
        raise InputError("--column names a column twice, or one of --by or --where. Drop it.")
    free = [f for f in sample.fields if f not in reserved and (f.cells or f.name)]
    if not free:
        raise InputError("--by and --where leave no column for the outcomes. Name fewer.")
    refuse_draws(sample, free, chosen, options)
    if plan := throws_plan(sample, free, chosen, options):
        return plan
    match options.layout:
        case "log" | "runs":
            return log_plan(sample, free, chosen, options)
        case "counts":
            return _stated_counts(free, chosen, options)
        case None if len(chosen) > 1 and lists_outcomes(chosen[0]):
            return _stated_counts(free, chosen, options)
        case None if len(chosen) < 2:
            return _guess(sample, free, chosen, options)
        case None if hold_trials(chosen, options):
            return log_plan(sample, free, chosen, options)
        case None if not all(field.is_numeric for field in chosen):
            raise unclear(chosen, options)
        case _:
            return plan_across(free, chosen, options)


def _guess(sample: Sample, free: list[Field], chosen: list[Field], options: Options) -> Plan:
    # An id column shows that rows are devices, even where --by or --where has taken it.
    ids = [f for f in sample.fields if f not in free and f.is_id and not f.is_numeric]
    longest = max((len(field.cells) for field in free if field not in chosen), default=0)
    if chosen and 0 < 2 * longest < len(chosen[0].cells) and not chosen[0].is_named(Role.COUNT):
        return log_plan(sample, free, chosen, options)  # the rest is a summary beside the log
    if chosen and is_stated_log(sample, chosen[0], options):
        return log_plan(sample, free, chosen, options)
    if not chosen and (plan := named_plan(free + ids, options)):
        return plan
    if plan := _named_counts(free, chosen, options):
        return plan
    if chosen:
        listing = [field for field in free if field not in chosen and lists_outcomes(field)]
        if len(listing) == 1 and chosen[0].is_numeric:
            return _counts(listing[0], chosen[0])
        return log_plan(sample, free, chosen, options)
    filled = [f for f in free if f.cells and not f.is_named(Role.ASIDE)]
    if any(field.is_named(Role.RUNNING) for field in filled) and not outcome_columns(filled):
        raise InputError(f"The columns {listed(filled)} {RUNNING_TOTALS} --column to pick a log.")
    if _are_counts_by_day(filled):
        return _counts(*filled)
    if len(filled) == 2 and (plan := _pair(sample, filled[0], filled[1], options)):
        return plan
    if (
        sample.has_header
        and not outcome_columns(filled)
        and (plan := unnamed_plan(free + ids, options))
    ):
        return plan
    return log_plan(sample, free, chosen, options)


def _are_counts_by_day(fields: list[Field]) -> bool:
    """As under `Face,Mon,Tue`."""
    if len(fields) < 3 or not lists_outcomes(fields[0]):
        return False
    return all(field.is_numeric and names_a_day(field.name.casefold()) for field in fields[1:])


def _counts(label: Field, *counts: Field) -> Plan:
    return Plan("counts", [label], [("", count) for count in counts])


def _named_counts(free: list[Field], chosen: list[Field], options: Options) -> Plan | None:
    """A column named like `count`, and the outcomes beside it."""
    counts = [f for f in free if f.is_named(Role.COUNT) and (f.is_numeric or len(free) == 2)]
    counts = [f for f in counts if f in chosen] or counts
    if not counts:
        return None
    others = [f for f in free if f not in counts and f.cells and not f.is_named(Role.ASIDE)]
    if not others:
        raise InputError(
            f"Column {listed(counts)} holds counts, but no column names their outcomes. Add one, "
            "or give `--layout log` if each row is a trial."
        )
    labels = [f for f in chosen if f not in counts] or outcome_columns(others, may_be_serial=True)
    labels = labels or [f for f in others if not is_bookkeeping(f) and not f.is_moment]
    labels = [field for field in labels if field.is_unique] or labels
    if len(counts) == len(labels) == 1:
        # pandas saves its row numbers in a column with no name.
        rivals = [f for f in others if f.is_unique and not f.is_moment and f.keys != labels[0].keys]
        if not labels[0].name and labels[0].cells[0] == "0" and rivals:
            raise unclear(free, options)
        is_row_number = counts[0].is_serial and not labels[0].is_unique
        return None if is_row_number else _counts(labels[0], counts[0])
    if len(labels) > 1 and all(field.is_numeric for field in labels):
        return None
    raise unclear(free, options)


def _stated_counts(free: list[Field], chosen: list[Field], options: Options) -> Plan:
    pair = chosen if len(chosen) > 1 else [field for field in free if field.cells]
    if len(chosen) < 2 and (plan := _named_counts(free, chosen, options)):
        return plan
    if len(chosen) > 2:
        if totals := [field for field in chosen if key_of(field.name) in ("total", "tot", "sum")]:
            raise InputError(f"Column {totals[0]} would count twice. Leave it out of --column.")
        return _counts(*chosen)
    if len(pair) != 2:
        raise InputError(
            f"`--layout counts` needs a column of outcomes and one of counts, but found "
            f"{listed(pair)}. Name the two, in that order, with --column."
        )
    return _counts(*pair) if pair[1].is_numeric else _counts(*reversed(pair))


def _pair(sample: Sample, first: Field, second: Field, options: Options) -> Plan | None:
    """Two columns that no name explains: counts, or a numbered log, or running totals."""
    grows = grows_like_trials(first, second)
    grows = grows or (grows_like_trials(second, first) and not first.is_serial)
    if grows and len(sample.rows) >= 3 and not outcome_columns([first, second]):
        raise InputError(
            f"The columns {listed([first, second])} {RUNNING_TOTALS} `--layout counts`, "
            "`--layout successes` or `--layout log` if they are not."
        )
    if first.is_numeric and (not second.is_numeric or second.is_serial > first.is_serial):
        first, second = second, first
    if not (_may_be_labels(first, options) and may_be_counts(second)):
        return None
    if lists_outcomes(first) or (not first.is_numeric and _are_not_rolls(first, second, options)):
        return _counts(first, second)
    if options.declared:
        fits = [
            field.keys <= options.declared | options.ignored | REST_WORDS
            for field in (first, second)
        ]
        if fits[0] != fits[1]:
            return _counts(first, second) if fits[0] else None
    elif min(first.numbers) <= 1 and _are_like_counts(second.numbers, len(first.cells)):
        return _counts(first, second) if len(first.cells) > 1 else None
    elif len(first.cells) > _LARGEST_POCKET + 2 and _is_whole_log(second):
        return None
    if len(sample.rows) == 1 or (sample.has_header and not first.is_serial):
        return None
    raise unclear([first, second], options)


def _may_be_labels(field: Field, options: Options) -> bool:
    if field.is_moment or is_bookkeeping(field) or not field.is_unique:
        return False
    has_runs = not field.is_numeric and any(map(is_run, field.cells))
    return not has_runs and len(field.cells) <= max(LARGEST_FACE, len(options.declared))


def _are_not_rolls(labels: Field, counts: Field, options: Options) -> bool:
    """False for many names with small numbers beside them, which may be one roll each."""
    if labels.is_named(Role.OUTCOME) or len(labels.cells) < 20 or not _is_whole_log(counts):
        return True
    raise unclear([labels, counts], options)


def _is_whole_log(field: Field) -> bool:
    seen = Counter(map(key_of, field.cells))
    return min(field.numbers) <= 1 and doubt_about(seen, listed=False) is None


def _are_like_counts(numbers: list[int], outcomes: int) -> bool:
    """Counts are too large to be faces, or lie closer together than rolls do."""
    low, high = min(numbers), max(numbers)
    if high > LARGEST_FACE or (high > _LARGEST_POCKET and 3 * low >= high):
        return True
    return high > outcomes and low > 1 and pvariance(numbers) <= 2 * fmean(numbers)
