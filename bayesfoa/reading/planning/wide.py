"""This module plans tables with a column per outcome, successes with trials, or running totals."""

import numpy as np

from bayesfoa.common.errors import UnclearReading
from bayesfoa.games.declaration import UNDECLARED
from bayesfoa.games.labels import COIN_SIDES, is_numeral
from bayesfoa.games.vocabulary import (
    FAMILIAR_LABELS,
    LARGEST_FACE,
    LARGEST_POCKET,
    VOID_MARKS,
    WORDS_AROUND_A_LABEL,
    YES_AND_NO,
    Role,
    is_n_an_outcome,
    totals_among,
)
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.likeness import may_be_trials
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import (
    CandidateColumns,
    Plan,
    informative_columns,
    like_running_totals,
    lists_outcomes,
    outcome_columns,
)
from bayesfoa.reading.planning.sample import Field, listed
from bayesfoa.tallies.inputs.totals import (
    rise_row_by_row,
    running_rows,
    success_and_remainder,
    total_label,
)

_NOT_COUNTS = (Role.DEVICE, Role.OWNER, Role.POSITION, Role.ASIDE)
_MOST_LOPSIDED = 3  # one outcome this much commoner than another is no flaw
_LARGEST_FACE_BESIDE_IDS = 10  # a row for each device seldom holds single rolls
_FEWEST_ROLLS = 5
_LARGEST_USUAL_FACE = 20


def under_names_of_outcomes(columns: CandidateColumns) -> Plan | None:
    """Plan columns named for known outcomes or for successes.

    Examples are `coin,heads,tails`, `die,1,2,3,4,5,6` and `successes,trials`.
    """
    free, options = _with_ids(columns), columns.options
    countable = [field for field in free if field.is_numeric or not field.cells]
    named = _named_for_outcomes(countable, free, options)
    if len(named) < 2:
        return _successes_with_trials(countable, named, free, options)
    void = VOID_MARKS | options.ignored
    counts = [field for field in countable if field in named or key_of(field.name) in void]
    plan = _with_other_numbers(counts, free, options)
    _refuse_rolls(plan, free)
    return unless_running(plan, free)


def _with_ids(columns: CandidateColumns) -> list[Field]:
    """Return the free columns, and any column of ids that --by or --where has taken.

    Such a column still shows that the rows are devices.
    """
    taken = [field for field in columns.sample.fields if field not in columns.free]
    return columns.free + [field for field in taken if field.is_id and not field.is_numeric]


def _named_for_outcomes(countable: list[Field], free: list[Field], options: Options) -> list[Field]:
    known = FAMILIAR_LABELS | options.declared
    names = _names(free)
    if len(YES_AND_NO.intersection(names)) >= 2 and is_n_an_outcome(names):
        known |= YES_AND_NO
    keys = {field: key_of(label_of(field)) for field in countable}
    return [field for field, key in keys.items() if key in known or is_numeral(key)]


def _successes_with_trials(
    countable: list[Field], named: list[Field], free: list[Field], options: Options
) -> Plan | None:
    successes = [field for field in countable if _is_successes(field) or field in named]
    totals = totals_among([field.name for field in countable], options.declared)
    trials = [field for field in countable if field.is_named(Role.TOTAL) or field.name in totals]
    trials = [field for field in trials if field not in successes]
    if is_n_an_outcome(_names(successes)):
        trials = [field for field in trials if key_of(field.name) != "n"]
    if len(successes) != 1 or len(trials) != 1:
        return None
    others = [field for field in free if field not in successes + trials]
    if _numbers_a_log(trials[0], successes[0]) or _has_a_column_of_outcomes(others):
        return None
    if _counts_the_failures_too(successes[0], trials[0], count_columns(others, options)):
        return None
    return unless_running(successes_plan(successes[0], trials[0], options), free)


def _numbers_a_log(trials: Field, successes: Field) -> bool:
    """Return whether the supposed trials only number the rows of a log, as `n` may in `n,heads`."""
    return trials.is_serial and not grows_like_trials(trials, successes)


def _has_a_column_of_outcomes(others: list[Field]) -> bool:
    """Return whether another column holds the trials, as `result` does in `total,wins,result`."""
    return any(field.is_named(Role.OUTCOME) and not field.is_serial for field in others)


def _counts_the_failures_too(successes: Field, trials: Field, more_counts: list[Field]) -> bool:
    """Return whether each outcome has a column of its own, as under `wins,losses,total`."""
    return bool(more_counts) and _adds_up([successes, *more_counts], trials)


def _with_other_numbers(columns: list[Field], free: list[Field], options: Options) -> Plan:
    """Plan a wide table, deciding what any further column of numbers is.

    It is the total, or an outcome if the total needs it. With no total and no declared outcomes,
    the table is refused as unclear.
    """
    rest = [field for field in count_columns(free, options) if field not in columns]
    total = total_among(rest, columns)
    extra = [field for field in rest if field is not total and field.cells]
    if total and _adds_up(columns + extra, total):
        return wide_plan(columns + extra, total)
    if total:
        return wide_plan(columns, total)
    if extra and not options.declared:
        raise UnclearReading(
            f"Column {listed(extra)} may or may not count an outcome beside {listed(columns)}."
        )
    return wide_plan(columns, None)


def under_other_names(columns: CandidateColumns) -> Plan | None:
    """Plan columns named for unfamiliar outcomes, as under `person,same,different`."""
    free, options = _with_ids(columns), columns.options
    has_outcomes = outcome_columns(informative_columns(columns))
    if not columns.sample.has_header or has_outcomes or any(map(lists_outcomes, free)):
        return None
    numbers = [field for field in count_columns(free, options) if field.cells and field.name]
    total = total_among(numbers, [])
    counts = [field for field in numbers if field is not total]
    if len(counts) < 2:
        return None
    is_vouched_for = total is not None and _adds_up(counts, total)
    if not (is_vouched_for or _look_like_counts(counts, free, options)):
        return None
    plan = wide_plan(counts, total)
    _refuse_rolls(plan, free)
    return unless_running(plan, free)


def _look_like_counts(counts: list[Field], free: list[Field], options: Options) -> bool:
    """Return whether columns are of like size, and too large to be faces or in a single row."""
    if any(field.is_serial for field in counts):
        return False
    sums = [sum(field.numbers) for field in counts if key_of(field.name) not in options.ignored]
    is_lopsided = max(sums, default=0) > _MOST_LOPSIDED * min(sums, default=0)
    if is_lopsided and not options.declaration.has_sizes:
        return False
    largest = max(max(field.numbers, default=0) for field in counts)
    has_ids = any(field.is_id for field in free)
    largest_face = _LARGEST_FACE_BESIDE_IDS if has_ids else LARGEST_FACE
    return largest > largest_face or len(counts[0].cells) == 1


def grows_like_trials(trials: Field, successes: Field) -> bool:
    """Return whether two columns could be running totals of trials and of their successes."""
    if not is_within(successes, trials):
        return False
    won, tried = _rows_of([successes, trials]).T
    return rise_row_by_row(np.column_stack([won, tried - won]))


def _rows_of(fields: list[Field]) -> Ints:
    rows = list(zip(*(field.numbers for field in fields), strict=False))
    return np.array(rows, np.int64).reshape(len(rows), len(fields))


def is_within(part: Field, whole: Field) -> bool:
    if not (part.is_numeric and whole.is_numeric) or len(part.numbers) != len(whole.numbers):
        return False
    return all(some <= every for some, every in zip(part.numbers, whole.numbers, strict=True))


def label_of(field: Field) -> str:
    """Return the outcome that a column counts: `heads` for `n_heads`, and `3` for `face 3`."""
    words = field.name.replace("_", " ").split()
    core = [word for word in words if word.casefold() not in WORDS_AROUND_A_LABEL]
    is_plain = len(core) == 1 and (key_of(core[0]) in FAMILIAR_LABELS or core[0].isdigit())
    return core[0] if is_plain else field.name


def _is_successes(field: Field) -> bool:
    return field.is_named(Role.SUCCESSES) and bool(field.cells)


def count_columns(free: list[Field], options: Options) -> list[Field]:
    has_header = any(field.name for field in free)

    def may_count(field: Field) -> bool:
        # Running totals of the trials do count the rows.
        is_counter = field.counts_rows and options.layout != "running-totals"
        is_counter = is_counter and not lists_outcomes(field)  # kept, to be refused later
        is_countable = field.is_numeric and not (field.is_named(*_NOT_COUNTS) or is_counter)
        return is_countable and bool(field.name) == has_header

    return [field for field in free if key_of(field.name) in options.declared or may_count(field)]


def total_among(fields: list[Field], outcomes: list[Field]) -> Field | None:
    """Find the column that is named as a total, or the last one if it sums the others."""
    totals = totals_among([field.name for field in fields])
    named = [field for field in fields if field.is_named(Role.TOTAL) or field.name in totals]
    named = [field for field in named if label_of(field) == field.name and field.cells]
    if is_n_an_outcome(_names(fields + outcomes)):
        named = [field for field in named if key_of(field.name) != "n"]
    if named:
        return named[-1]
    parts = outcomes or fields[:-1]
    if fields and len(parts) >= 2 and _adds_up(parts, fields[-1]):
        last = fields[-1]
        is_outcome = is_numeral(key_of(last.name)) or key_of(last.name) in FAMILIAR_LABELS
        return last if len(last.cells) > 1 and not is_outcome else None
    return None


def _names(fields: list[Field]) -> list[str]:
    return [key_of(field.name) for field in fields]


def _adds_up(parts: list[Field], total: Field) -> bool:
    return sum(sum(part.numbers) for part in parts) == sum(total.numbers)


def wide_plan(columns: list[Field], total: Field | None) -> Plan:
    if total is None and len(columns) > 2:
        sums = np.array([[sum(field.numbers) for field in columns]])
        name = total_label([field.name for field in columns], sums, UNDECLARED)
        total = next((field for field in columns if field.name == name), None)
        columns = [field for field in columns if field is not total]
    return Plan("wide", counts=[(label_of(field), field) for field in columns], total=total)


def successes_plan(successes: Field, trials: Field, options: Options) -> Plan:
    label, remainder = success_and_remainder(
        label_of(successes) or "successes", options.declaration
    )
    return Plan("successes", counts=[(label, successes)], total=trials, remainder=remainder)


def unless_running(plan: Plan, free: list[Field]) -> Plan:
    """Return the plan, or refuse it if its columns look like running totals."""
    has_ids = any(field.is_id for field in free)
    is_likely = running_rows(_rows_of(plan.numeric)) is not None and not has_ids
    if is_likely or any(field.is_named(Role.RUNNING) for field in plan.numeric):
        raise like_running_totals(plan.numeric)
    return plan


def _refuse_rolls(plan: Plan, free: list[Field]) -> None:
    """Refuse columns named like `red,green` or `1,2,3` if they may be dice, each with its rolls."""
    columns = [field for label, field in plan.counts if key_of(label) not in COIN_SIDES]
    values = [number for field in columns for number in field.numbers]
    if (
        not values
        or len(columns[0].cells) < _FEWEST_ROLLS
        or (plan.total and len(plan.total.keys) == 1)
    ):
        return
    has_faces = all(is_numeral(key_of(label)) for label, _ in plan.counts)
    if has_faces and any(field.is_named(Role.DEVICE, Role.OWNER) for field in free):
        return
    are_in_like_range = max(values) <= LARGEST_POCKET
    is_flat = are_in_like_range and all(may_be_trials(f.numbers) for f in columns)
    if is_flat or (min(values) == 1 and max(values) <= _LARGEST_USUAL_FACE):
        raise UnclearReading(f"The columns {listed(columns)} may hold counts or rolls.")
