"""This module plans tables in which one column lists the outcomes, with counts beside it."""

from collections import Counter
from dataclasses import replace

from bayesfoa.common.errors import InputError, UnclearReading
from bayesfoa.games.vocabulary import (
    LARGEST_FACE,
    LARGEST_POCKET,
    MOST_POCKETS,
    NAMES_OF_A_SUM,
    REST_WORDS,
    Role,
)
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.likeness import may_be_trials
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import (
    CandidateColumns,
    Plan,
    informative_columns,
    is_bookkeeping,
    like_running_totals,
    lists_outcomes,
    may_be_counts,
    outcome_columns,
    unclear,
)
from bayesfoa.reading.planning.runs import is_run
from bayesfoa.reading.planning.sample import Field, listed
from bayesfoa.reading.planning.wide import grows_like_trials
from bayesfoa.reading.times.days import names_a_day
from bayesfoa.tallies.doubts.outcome_sets import doubt_about

_FEWEST_RUNNING_ROWS = 3  # any two rows rise half of the time
_MANY_NAMES = 20  # more words than most devices have outcomes


def _counts(label: Field, *counts: Field) -> Plan:
    return Plan("counts", [label], [("", count) for count in counts])


def stated_counts(columns: CandidateColumns) -> Plan:
    """Plan a table that the user has said holds counts, or whose columns the user has named."""
    chosen = columns.chosen
    if len(chosen) > 2:
        totals = [field for field in chosen if key_of(field.name) in NAMES_OF_A_SUM]
        if totals:
            raise InputError(f"Column {totals[0]} would count twice. Leave it out of --column.")
        return _counts(*chosen)
    pair = chosen
    if len(chosen) < 2:
        named = under_name_of_count(columns)
        if named is not None:
            return named
        pair = [field for field in columns.free if field.cells]
    if len(pair) != 2:
        raise UnclearReading(
            f"`--layout counts` needs a column of outcomes and one of counts, not {listed(pair)}."
        )
    if pair[1].is_numeric:
        return _counts(pair[0], pair[1])
    return _counts(pair[1], pair[0])


def running_counts(columns: CandidateColumns) -> Plan | None:
    """Plan running totals that list the outcomes again and again, as under `day,side,count`."""
    is_listed_again = any(not field.is_unique for field in outcome_columns(columns.free))
    plan = under_name_of_count(columns) if is_listed_again and not columns.chosen else None
    return plan and replace(plan, layout="running-totals")


def chosen_counts(columns: CandidateColumns) -> Plan | None:
    """Plan one chosen column of counts, as under `face,red,blue` with `--column blue`."""
    (chosen,) = columns.chosen
    listings = [field for field in columns.free if field is not chosen and lists_outcomes(field)]
    if len(listings) == 1 and chosen.is_numeric:
        return _counts(listings[0], chosen)
    return None


def by_day(columns: CandidateColumns) -> Plan | None:
    """Plan a table with a column of counts for each day, as under `Face,Mon,Tue`."""
    fields = informative_columns(columns)
    if len(fields) < 3 or not lists_outcomes(fields[0]):
        return None
    if all(field.is_numeric and names_a_day(field.name.casefold()) for field in fields[1:]):
        return _counts(*fields)
    return None


def under_name_of_count(columns: CandidateColumns) -> Plan | None:
    """Plan a table with a column named as counts, as under `face,count` or `die,side,frequency`."""
    counts = _named_as_counts(columns)
    if not counts:
        return None
    others = [field for field in informative_columns(columns) if field not in counts]
    if not others:
        raise UnclearReading(
            f"Column {listed(counts)} holds counts, but no column names their outcomes.", "Add one."
        )
    chosen = [field for field in columns.chosen if field not in counts]
    labels = _likeliest_labels(chosen, others)
    if len(labels) > 1 and all(field.is_numeric for field in labels):
        return None  # `n,die1,die2` is a numbered log
    if len(counts) != 1 or len(labels) != 1 or _may_be_row_numbers(labels[0], others):
        raise unclear(columns.free)
    if counts[0].is_serial and not labels[0].is_unique:
        return None  # `n,roll` is a numbered log too
    return _counts(labels[0], counts[0])


def _named_as_counts(columns: CandidateColumns) -> list[Field]:
    """Return the columns that are named as counts, preferring any that --column names.

    In a table of two columns the name is enough, so that a bad count is refused at its line.
    """
    named = [field for field in columns.free if field.is_named(Role.COUNT)]
    if len(columns.free) != 2:
        named = [field for field in named if field.is_numeric]
    return [field for field in named if field in columns.chosen] or named


def _likeliest_labels(chosen: list[Field], others: list[Field]) -> list[Field]:
    labels = chosen or outcome_columns(others, may_be_serial=True)
    if not labels:
        labels = [field for field in others if not (is_bookkeeping(field) or field.is_date_or_time)]
    return [field for field in labels if field.is_unique] or labels


def _may_be_row_numbers(labels: Field, others: list[Field]) -> bool:
    """Return whether the labels may be row numbers, with the outcomes in another column.

    pandas saves row numbers in a column with no name.
    """
    if labels.name or labels.cells[0] != "0":
        return False
    rivals = [field for field in others if field.is_unique and not field.is_date_or_time]
    return any(field.keys != labels.keys for field in rivals)


def unnamed_pair(columns: CandidateColumns) -> Plan | None:
    """Plan two columns that no name explains, if they are outcomes and counts.

    `1,188` may start a table of counts, or a numbered log.
    """
    fields = informative_columns(columns)
    if len(fields) != 2:
        return None
    sample, options = columns.sample, columns.options
    if len(sample.rows) >= _FEWEST_RUNNING_ROWS:
        _refuse_if_running(*fields)
    labels, counts = _labels_first(*fields)
    if not (_may_be_labels(labels, options) and may_be_counts(counts)):
        return None
    are_counts = _are_counts(labels, counts, options)
    if are_counts is not None:
        return _counts(labels, counts) if are_counts else None
    if len(sample.rows) == 1 or (sample.has_header and not labels.is_serial):
        return None
    raise unclear([labels, counts])


def _refuse_if_running(first: Field, second: Field) -> None:
    """Refuse running totals such as `100,52 / 200,99 / 300,153`, whichever column is first."""
    has_trials_first = grows_like_trials(first, second)
    has_trials_second = grows_like_trials(second, first) and not first.is_serial
    if (has_trials_first or has_trials_second) and not outcome_columns([first, second]):
        raise like_running_totals([first, second])


def _labels_first(first: Field, second: Field) -> tuple[Field, Field]:
    """Return the labels and then the counts, which `140,heads` and `188,1` have in reverse."""
    is_only_second_serial = second.is_serial and not first.is_serial
    if first.is_numeric and (not second.is_numeric or is_only_second_serial):
        return second, first
    return first, second


def _may_be_labels(field: Field, options: Options) -> bool:
    if field.is_date_or_time or is_bookkeeping(field) or not field.is_unique:
        return False
    has_runs = not field.is_numeric and any(map(is_run, field.cells))
    return not has_runs and len(field.cells) <= max(LARGEST_FACE, len(options.declared))


def _are_counts(labels: Field, counts: Field, options: Options) -> bool | None:
    """Return True if `counts` counts the labels, False if it is a log, and None if unclear."""
    if lists_outcomes(labels):
        return True
    if not labels.is_numeric:
        _refuse_if_one_roll_each(labels, counts)
        return True
    if options.declared:
        allowed = options.declared | options.ignored | REST_WORDS
        labels_fit = labels.keys <= allowed
        counts_fit = counts.keys <= allowed
        return None if labels_fit == counts_fit else labels_fit
    if min(labels.numbers) <= 1 and _are_like_counts(counts.numbers, len(labels.cells)):
        return len(labels.cells) > 1
    if len(labels.cells) > MOST_POCKETS and _is_whole_log(counts):
        return False
    return None


def _refuse_if_one_roll_each(names: Field, numbers: Field) -> None:
    """Refuse what may be one roll for each of many people, as in `Ann,3 / Bo,6`."""
    are_many = len(names.cells) >= _MANY_NAMES
    if are_many and not names.is_named(Role.OUTCOME) and _is_whole_log(numbers):
        raise unclear([names, numbers])


def _is_whole_log(field: Field) -> bool:
    seen = Counter(map(key_of, field.cells))
    return min(field.numbers) <= 1 and doubt_about(seen, listed=False) is None


def _are_like_counts(numbers: list[int], outcomes: int) -> bool:
    """Return whether numbers are too large to be faces, or give no reason to suspect trials."""
    low, high = min(numbers), max(numbers)
    if high > LARGEST_FACE or (high > LARGEST_POCKET and 3 * low >= high):
        return True
    return high > outcomes and low > 1 and not may_be_trials(numbers)
