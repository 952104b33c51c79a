"""Plans for tables with a column per outcome, for successes with trials, and for running totals."""

from dataclasses import replace
from itertools import pairwise
from statistics import fmean, pvariance

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.device import numbered
from bayesfoa.games.labels import COIN_SIDES, is_numeral
from bayesfoa.games.vocabulary import (
    FAMILIAR_LABELS,
    LARGEST_FACE,
    VOID_MARKS,
    YES_AND_NO,
    Role,
    is_n_an_outcome,
    totals_among,
)
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.sample import Field, listed
from bayesfoa.tallies.totals import n_that_adds_up, success_and_remainder

RUNNING_TOTALS = (
    "look like running totals, which are not counts. Give `--layout running-totals` if they are, or"
)
_NOT_COUNTS = (Role.DEVICE, Role.OWNER, Role.POSITION, Role.ASIDE)
_FILLER = frozenset(["cumulative", "cumul", "cum", "running", "number", "num", "n", "of", "count"])


def named_plan(free: list[Field], options: Options) -> Plan | None:
    """A plan for columns whose names are outcomes, or successes and trials."""
    known = FAMILIAR_LABELS | options.declared
    names = _names(free)
    if len(YES_AND_NO.intersection(names)) >= 2 and is_n_an_outcome(names):
        known |= YES_AND_NO
    countable = [field for field in free if field.is_numeric or not field.cells]
    named = [f for f in countable if (key := key_of(_label(f))) in known or is_numeral(key)]
    if len(named) >= 2:
        void = VOID_MARKS | options.ignored
        columns = [f for f in countable if f in named or key_of(f.name) in void]
        plan = _with_other_numbers(columns, free, options)
        _refuse_rolls(plan, free)
        return _unless_running(plan, free)
    successes = [field for field in countable if _is_successes(field) or field in named]
    totals = totals_among([field.name for field in countable], options.declared)
    trials = [f for f in countable if f.is_named(Role.TOTAL) or f.name in totals]
    trials = [field for field in trials if field not in successes]
    if len(successes) != 1 or len(trials) != 1:
        return None
    if trials[0].is_serial and not grows_like_trials(trials[0], successes[0]):
        return None
    others = [field for field in free if field not in successes + trials]
    more_counts = _count_columns(others, options)
    if any(field.is_named(Role.OUTCOME) and not field.is_serial for field in others) or (
        more_counts and _adds_up(successes + more_counts, trials[0])
    ):
        return None
    return _unless_running(_successes(successes[0], trials[0], options), free)


def _with_other_numbers(columns: list[Field], free: list[Field], options: Options) -> Plan:
    """Another column of numbers is a total, or an outcome if the total needs it, or unclear."""
    rest = [field for field in _count_columns(free, options) if field not in columns]
    total = _total_among(rest, columns)
    extra = [field for field in rest if field is not total and field.cells]
    if total:
        return _wide(columns + extra if _adds_up(columns + extra, total) else columns, total)
    if extra and not options.declared:
        raise InputError(
            f"Column {listed(extra)} may or may not count an outcome beside {listed(columns)}. "
            "Name the columns of all outcomes with --column."
        )
    return _wide(columns, None)


def unnamed_plan(free: list[Field], options: Options) -> Plan | None:
    """A wide table whose outcomes have names of their own, as in `person,same,different`."""
    columns = [field for field in _count_columns(free, options) if field.cells and field.name]
    total = _total_among(columns, [])
    columns = [field for field in columns if field is not total]
    if len(columns) < 2 or any(map(lists_outcomes, free)):
        return None
    if not (total and _adds_up(columns, total)):
        sums = [sum(f.numbers) for f in columns if key_of(f.name) not in options.ignored] or [0]
        has_ids = any(field.is_id for field in free)
        is_large = max(max(field.numbers, default=0) for field in columns) > (
            10 if has_ids else LARGEST_FACE
        )
        is_single_row = len(columns[0].cells) == 1
        is_lopsided = max(sums) > 3 * min(sums) and not options.declaration.has_sizes
        if not (is_large or is_single_row) or is_lopsided or any(f.is_serial for f in columns):
            return None
    plan = _wide(columns, total)
    _refuse_rolls(plan, free)
    return _unless_running(plan, free)


def lists_outcomes(field: Field) -> bool:
    """Whether a column plainly gives each outcome once, so that counts stand beside it."""
    # `roll` or `number` may just as well number the rows.
    is_named = key_of(field.name) in ("face", "outcome", "pocket", "side", "digit", "result")
    is_familiar = field.keys <= FAMILIAR_LABELS and not field.names_devices
    return len(field.cells) > 1 and field.is_unique and (is_named or is_familiar)


def plan_across(free: list[Field], chosen: list[Field], options: Options) -> Plan:
    """The plan for a layout that the user stated, or for several columns named by --column."""
    layout = options.layout or "wide"
    columns = chosen or _count_columns(free, options)
    if not chosen and layout != "wide" and len(columns) < 2:
        columns = [field for field in free if field.is_numeric]
    spare = [f for f in free if f not in chosen and f.is_numeric and f.is_named(Role.TOTAL)]
    total = _total_among(columns, []) or _total_among(spare, [])
    counts = [field for field in columns if field is not total]
    if layout != "wide" and total is None and len(counts) == 2:
        for whole, part in (counts, counts[::-1]):
            is_outcome = key_of(_label(whole)) in FAMILIAR_LABELS | options.declared
            fits = grows_like_trials(whole, part) and not (
                part.name and whole.name and not whole.roles
            )
            if not is_outcome and (_is_within(part, whole) if layout == "successes" else fits):
                total, counts = whole, [part]
                break
    if layout != "wide" and total and len(counts) == 1:
        return replace(_successes(counts[0], total, options), layout=layout)
    declared = options.declaration.labels() or ()
    if layout == "wide" and options.header is False and len(counts) > 1 and not declared:
        declared = numbered(len(counts)).outcomes
    if layout != "successes" and len(counts) == len(declared) and not any(f.name for f in counts):
        return Plan(layout, counts=list(zip(declared, counts, strict=True)), total=total)
    if layout == "successes" or len(counts) < 2 or not all(field.name for field in counts):
        needs = {
            "wide": "a named column for each outcome",
            "successes": "a column of successes and one of trials, which is never the smaller",
            "running-totals": "rising columns of trials and successes, or one named per outcome",
        }
        if layout != "successes" and len(counts) > 1 and not declared:
            remedy = "Add a header, or name the outcomes in the same order with --outcomes."
        else:
            remedy = "Check the columns named." if chosen else "Name the columns with --column."
        raise InputError(
            f"`--layout {layout}` needs {needs[layout]}, but found {listed(columns) or 'none'}. "
            f"{remedy}"
        )
    if listings := [field for field in counts if lists_outcomes(field) and field.is_serial]:
        raise InputError(
            f"Column {listings[0]} lists the outcomes, and counts none. Give `--layout counts`, "
            "and to --column that column and then those to add up."
        )
    plan = replace(_wide(counts, total), layout=layout)
    return plan if options.layout else _unless_running(plan, free)


def grows_like_trials(trials: Field, successes: Field) -> bool:
    """Whether two columns could be running totals of trials and of successes among them."""
    if not _is_within(successes, trials):
        return False
    steps = zip(pairwise(trials.numbers), pairwise(successes.numbers), strict=True)
    return all(0 <= won - had <= now - before > 0 for (before, now), (had, won) in steps)


def _is_within(part: Field, whole: Field) -> bool:
    if not (part.is_numeric and whole.is_numeric) or len(part.numbers) != len(whole.numbers):
        return False
    return all(some <= every for some, every in zip(part.numbers, whole.numbers, strict=True))


def _label(field: Field) -> str:
    """The outcome that a column counts: `heads` for `n_heads`, and `3` for `face 3`."""
    words = field.name.replace("_", " ").split()
    core = [word for word in words if word.casefold() not in _FILLER | {"face", "side", "total"}]
    is_plain = len(core) == 1 and (key_of(core[0]) in FAMILIAR_LABELS or core[0].isdigit())
    return core[0] if is_plain else field.name


def _is_successes(field: Field) -> bool:
    return field.is_named(Role.SUCCESSES) and bool(field.cells)


def _count_columns(free: list[Field], options: Options) -> list[Field]:
    has_header = any(field.name for field in free)
    return [
        field
        for field in free
        if key_of(field.name) in options.declared
        or (
            field.is_numeric and not field.is_named(*_NOT_COUNTS) and bool(field.name) == has_header
        )
    ]


def _total_among(fields: list[Field], outcomes: list[Field]) -> Field | None:
    """The column that is named as a total, or the last one if it is the sum of the others."""
    named = [f for f in fields if f.is_named(Role.TOTAL) and _label(f) == f.name and f.cells]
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


def _wide(columns: list[Field], total: Field | None) -> Plan:
    sums = np.array([[sum(field.numbers) for field in columns]])
    if total is None and (name := n_that_adds_up([field.name for field in columns], sums)):
        total = next(field for field in columns if field.name == name)
        columns = [field for field in columns if field is not total]
    return Plan("wide", counts=[(_label(field), field) for field in columns], total=total)


def _successes(successes: Field, trials: Field, options: Options) -> Plan:
    label, remainder = success_and_remainder(_label(successes) or "successes", options.declaration)
    return Plan("successes", counts=[(label, successes)], total=trials, remainder=remainder)


def _unless_running(plan: Plan, free: list[Field]) -> Plan:
    columns = [field.numbers for field in plan.numeric]
    rows = list(zip(*columns, strict=False))
    rises = all(
        before != after and all(old <= new for old, new in zip(before, after, strict=True))
        for before, after in pairwise(rows)
    )
    has_ids = any(field.is_id for field in free)
    is_likely = rises and len(rows) >= 2 and sum(rows[-1]) >= 1.5 * sum(rows[0]) and not has_ids
    if is_likely or any(field.is_named(Role.RUNNING) for field in plan.numeric):
        raise InputError(
            f"The columns {listed(plan.numeric)} {RUNNING_TOTALS} `--layout {plan.layout}` if each "
            "row counts its own trials."
        )
    return plan


def _refuse_rolls(plan: Plan, free: list[Field]) -> None:
    """Columns named `red,green` or `1,2,3` may be dice, each with its rolls."""
    columns = [field for label, field in plan.counts if key_of(label) not in COIN_SIDES]
    values = [number for field in columns for number in field.numbers]
    if not values or len(columns[0].cells) < 5 or (plan.total and len(plan.total.keys) == 1):
        return
    has_faces = all(is_numeral(key_of(label)) for label, _ in plan.counts)
    if has_faces and any(field.is_named(Role.DEVICE, Role.OWNER) for field in free):
        return
    is_flat = max(values) <= 36 and all(
        pvariance(f.numbers or [0]) > 2 * fmean(values) for f in columns
    )
    if is_flat or (min(values) == 1 and max(values) <= 20):
        raise InputError(
            f"The columns {listed(columns)} may hold counts or rolls. Name one log with "
            "--column, or give `--layout wide` if they are counts."
        )
