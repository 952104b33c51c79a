"""A total among counts is no outcome. It checks the others, or says how many trials were not the
one outcome that is counted. Files, frames, mappings and `--counts` all settle it here.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import COIN_SIDES, canonical, listing
from bayesfoa.games.vocabulary import is_plain_outcome, is_statistic, totals_among
from bayesfoa.numerics.stable import Ints

UNNAMED_REST = "other"
FEWEST_IN_A_TOTAL = 20
"""With fewer trials, a count may well equal the sum of the others by chance."""
_OPPOSITE = {"heads": "tails", "tails": "heads", "successes": "failures", "wins": "losses"}
_ANY_SUCCESS = ("successes", "success", "wins", "hits", "k")
_ANY_FAILURE = ("other", "failures", "failure", "losses", "misses")
_IF_AN_OUTCOME = "If it is an outcome, list them all with --outcomes."

Place = Callable[[int], str]
"""Words that say where a row of counts stands, such as "On line 3"."""


class Settled(NamedTuple):
    """The counts of N tallies with no total among them, (N, K)."""

    labels: Sequence[str]
    counts: Ints
    remainder: str | None = None
    """The outcome that was given the trials which the other left."""
    notes: tuple[str, ...] = ()


def settled(labels: Sequence[str], counts: Ints, declaration: Declaration, place: Place) -> Settled:
    """Check a total and drop it, or turn successes with their trials into two outcomes."""
    declared = declaration.labels() or ()
    _refuse_statistics(labels, declared)
    totals = totals_among(labels, declared)
    if not totals and not declared and (n := n_that_adds_up(labels, counts)):
        totals = [n]
    if len(totals) > 1:
        raise InputError(f"{listing(totals)} each stand for all the trials. Give just one of them.")
    if not totals or len(labels) == 1:
        if not declaration:
            refuse_unnamed_total(labels, counts)
        return Settled(labels, counts)

    total = totals[0]
    outcomes = [label for label in labels if label != total]
    trials = counts[:, labels.index(total)]
    others = np.delete(counts, labels.index(total), axis=1)
    if len(outcomes) > 1:
        check_total(others, trials, quoted(total), place, f"Correct it. {_IF_AN_OUTCOME}")
        return Settled(outcomes, others, notes=(f"Checked the counts against {quoted(total)}.",))
    success, remainder = success_and_remainder(outcomes[0], declaration)
    note = f"Took {quoted(total)} for all the trials, and the rest of them for {quoted(remainder)}."
    both = with_failures(others[:, 0], trials, place)
    return Settled(
        [success, remainder], both, remainder, (note, *remainder_notes(remainder, declaration))
    )


def n_that_adds_up(labels: Sequence[str], counts: Ints) -> str | None:
    """Among other letters `n` may be an outcome, but not if it is their sum."""
    keys = [canonical(label) for label in labels]
    if "n" not in keys or len(keys) < 3:
        return None
    stated = counts[:, keys.index("n")]
    adds_up = stated.sum() >= FEWEST_IN_A_TOTAL and (2 * stated == counts.sum(axis=1)).all()
    return labels[keys.index("n")] if adds_up else None


def check_total(counts: Ints, stated: Ints, name: str, place: Place, remedy: str) -> None:
    """Each row of counts must add up to what is stated for it."""
    sums = counts.sum(axis=1)
    wrong = np.flatnonzero(sums != stated)
    if len(wrong):
        row = int(wrong[0])
        raise InputError(
            f"{place(row)}, {name} says {stated[row]:,}, but the outcomes add up to "
            f"{sums[row]:,}. {remedy}"
        )


def with_failures(successes: Ints, trials: Ints, place: Place) -> Ints:
    """The successes and the failures, (N, 2)."""
    wrong = np.flatnonzero(successes > trials)
    if len(wrong):
        row = int(wrong[0])
        raise InputError(
            f"{place(row)}, {successes[row]:,} successes are more than the {trials[row]:,} "
            f"trials. Correct them. If both are outcomes, list them with --outcomes."
        )
    return np.column_stack([successes, trials - successes])


def success_and_remainder(label: str, declaration: Declaration) -> tuple[str, str]:
    """The outcome that a count of successes is of, and the one that takes the other trials."""
    key = _side(label)
    declared = declaration.labels()
    if not declared:
        return label, _OPPOSITE.get(key, UNNAMED_REST)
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
    if key not in _ANY_SUCCESS:
        raise InputError(
            f"{quoted(label)} counts none of the declared outcomes ({listing(declared)}). "
            "Rename it, or declare its name."
        )
    return (second, first) if _side(first) in _ANY_FAILURE else (first, second)


def remainder_notes(remainder: str | None, declaration: Declaration) -> list[str]:
    if remainder in (None, "heads", "tails") or declaration.has_sizes:
        return []
    return [
        "The two outcomes count as equally likely by design, unless --shares or --slots is given."
    ]


def _side(label: str) -> str:
    return COIN_SIDES.get(canonical(label), canonical(label))


def _refuse_statistics(labels: Sequence[str], declared: Sequence[str]) -> None:
    outcomes = {canonical(label) for label in declared}
    for label in labels:
        if is_statistic(label) and canonical(label) not in outcomes:
            raise InputError(
                f"{quoted(label)} is a summary, not a count. Drop it. {_IF_AN_OUTCOME}"
            )


def refuse_unnamed_total(labels: Sequence[str], counts: Ints) -> None:
    """In one tally only a last count with an odd name is suspect. In several, any column is."""
    if len(labels) < 3:
        return
    trials = counts.sum(axis=1)
    if trials.sum(dtype=float) < 2 * FEWEST_IN_A_TOTAL:
        return
    suspects = range(len(labels))
    if len(counts) == 1:
        suspects = range(0) if is_plain_outcome(canonical(labels[-1])) else suspects[-1:]
    for column in suspects:
        if (2 * counts[:, column] == trials).all():
            raise InputError(
                f"The count of {quoted(labels[column])} is the total of the others. Drop it, or "
                f"call it 'total'. {_IF_AN_OUTCOME}"
            )
