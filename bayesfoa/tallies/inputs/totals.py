"""A total that stands among counts is not an outcome, and is taken out here.

It checks the other counts, or says how many trials were not the one outcome that is counted. Files,
frames, mappings and `--counts` all come this way.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.labels import COIN_SIDES, canonical, listing
from bayesfoa.games.vocabulary import (
    NAMES_OF_FAILURE,
    NAMES_OF_SUCCESS,
    OPPOSITES,
    is_plainly_counted,
    is_statistic,
    totals_among,
)
from bayesfoa.numerics.stable import Bools, Ints

UNNAMED_REST = "other"
FEWEST_IN_A_TOTAL = 20
"""With fewer trials than this, a count may well equal the sum of the others by chance."""
_LEAST_GROWTH = 1.5  # running totals grow by at least this factor from the first row to the last
_FEWEST_FALLING_ROWS = 5  # fewer may be devices or days, listed from the most tried down

Place = Callable[[int], str]
"""Such a function says in words where a row of counts stands, as in "On line 3"."""


class CountsLessTotal(NamedTuple):
    """This holds the counts of N tallies once any total has been taken out, (N, K)."""

    labels: Sequence[str]
    counts: Ints
    remainder: str | None = None
    """Where successes came with their trials, this outcome was given the remaining trials."""
    notes: tuple[str, ...] = ()


def counts_less_total(
    labels: Sequence[str], counts: Ints, declaration: Declaration, place: Place
) -> CountsLessTotal:
    """Drop a total that adds up, or turn successes with their trials into two outcomes."""
    total = total_label(labels, counts, declaration)
    if total is None:
        return CountsLessTotal(labels, counts)
    return without_total(labels, counts, total, declaration, place)


def without_total(
    labels: Sequence[str], counts: Ints, total: str, declaration: Declaration, place: Place
) -> CountsLessTotal:
    """Check the counts against their total and drop it, or use it to find one count's failures."""
    outcomes = [label for label in labels if label != total]
    trials = counts[:, labels.index(total)]
    others = np.delete(counts, labels.index(total), axis=1)
    if len(outcomes) > 1:
        check_total(others, trials, quoted(total), place, "Correct it.")
        return CountsLessTotal(
            outcomes, others, notes=(f"Checked the counts against {quoted(total)}.",)
        )
    success, remainder = success_and_remainder(outcomes[0], declaration)
    note = f"Took {quoted(total)} for all the trials, and the rest of them for {quoted(remainder)}."
    both = with_failures(others[:, 0], trials, place)
    return CountsLessTotal(
        [success, remainder], both, remainder, (note, *remainder_notes(remainder, declaration))
    )


def total_label(labels: Sequence[str], counts: Ints, declaration: Declaration) -> str | None:
    """Return the label that stands for all the trials, or None if none does.

    Among three or more undeclared labels, its count must also be the sum of the others.
    """
    named = totals_among(labels, declaration.labels() or ())
    if len(labels) < 3 or declaration.labels():
        is_unmistakable = bool(declaration) or any(map(is_plainly_counted, labels))
        return named[0] if is_unmistakable and len(named) == 1 < len(labels) else None
    # Among other letters `n` may be an outcome, but not if it is the sum of many trials.
    if counts.sum(dtype=float) >= 2 * FEWEST_IN_A_TOTAL:
        named += [label for label in labels if canonical(label) == "n"]
    adding_up = are_totals(counts)
    return next((label for label in named if adding_up[labels.index(label)]), None)


def summary_doubts(device: Device, counts: Ints) -> list[Doubt]:
    """Return doubts about undeclared labels, such as `total` and `average`, taken for outcomes."""
    labels = () if device.declared else device.outcomes
    remedy = "If it is an outcome, list them all with --outcomes."
    for label in totals_among(labels):
        count = counts[labels.index(label)]
        if count == counts.max() > 0:
            cause = f"{quoted(label)} is taken for an outcome, but may be a total of {count:,}."
            mend = f"correct the other counts, which add up to {counts.sum() - count:,}"
            if len(labels) == 2:
                mend = "call the other count 'successes'"
            return [Doubt(cause, f"If it is, {mend}. {remedy}", Effect.WITHHOLD)]
    return [
        Doubt(f"{quoted(label)} is taken for an outcome.", f"If it is a summary, drop it. {remedy}")
        for label in filter(is_statistic, labels)
    ]


def are_totals(counts: Ints) -> Bools:
    """Mark the columns that are the sum of all the others in every row."""
    return np.asarray((2 * counts == counts.sum(axis=1, keepdims=True)).all(axis=0))


def running_rows(rows: Ints) -> Ints | None:
    """Return a table's rows from the smallest up if they could be running totals, or else None."""
    if len(rows) >= _FEWEST_FALLING_ROWS and rows[0].sum() > rows[-1].sum():
        rows = rows[::-1]
    may_run = len(rows) > 1 and has_grown(rows[0].sum(), rows[-1].sum())
    return rows if may_run and rise_row_by_row(rows) else None


def has_grown(first: int, last: int) -> bool:
    """Return whether counts grow as much as running totals do. Sorted counts seldom do."""
    return last >= _LEAST_GROWTH * first


def rise_row_by_row(rows: Ints) -> bool:
    """Return whether each row has more trials than the one before, and no count falls."""
    steps = np.diff(rows, axis=0)
    return bool((steps >= 0).all() and steps.any(axis=1).all())


def check_total(counts: Ints, stated: Ints, name: str, place: Place, remedy: str) -> None:
    """Refuse any row of counts that does not add up to its stated total."""
    sums = counts.sum(axis=1)
    wrong = np.flatnonzero(sums != stated)
    if len(wrong):
        row = int(wrong[0])
        raise InputError(
            f"{place(row)}, {name} says {stated[row]:,}, but the outcomes add up to "
            f"{sums[row]:,}. {remedy}"
        )


def with_failures(successes: Ints, trials: Ints, place: Place) -> Ints:
    """Return the successes and the failures side by side, (N, 2)."""
    wrong = np.flatnonzero(successes > trials)
    if len(wrong):
        row = int(wrong[0])
        raise InputError(
            f"{place(row)}, {successes[row]:,} successes are more than the {trials[row]:,} "
            f"trials. Correct them. If both are outcomes, list them with --outcomes."
        )
    return np.column_stack([successes, trials - successes])


def success_and_remainder(label: str, declaration: Declaration) -> tuple[str, str]:
    """Return the outcome that a count of successes is of, and the one that takes the rest."""
    key = _side(label)
    declared = declaration.labels()
    if not declared:
        return label, OPPOSITES.get(key, UNNAMED_REST)
    if len(declared) != 2:
        raise InputError(
            f"Successes with trials give two outcomes, but {len(declared)} are declared. "
            "Give their --shares instead, or their places, as in `--slots successes=1,failures=5`."
        )
    first, second = declared
    if key == _side(first):
        return first, second
    if key == _side(second):
        return second, first
    if key not in NAMES_OF_SUCCESS:
        raise InputError(
            f"{quoted(label)} counts none of the declared outcomes ({listing(declared)}). "
            "Rename it, or declare its name."
        )
    return (second, first) if _side(first) in NAMES_OF_FAILURE else (first, second)


def remainder_notes(remainder: str | None, declaration: Declaration) -> list[str]:
    if remainder in (None, "heads", "tails") or declaration.has_sizes:
        return []
    return [
        "The two outcomes count as equally likely by design, unless --shares or --slots is given."
    ]


def _side(label: str) -> str:
    return COIN_SIDES.get(canonical(label), canonical(label))
