"""A mistaken input is a hypothesis like any other, so it is weighed as one.

A rival reading turns the stated numbers into other counts, or into a log. Its ratio is the chance
of what it makes over the chance of the counts as stated, both under the default prior. Numbers
raise a doubt in this way, and never change what an input means.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import quoted
from bayesfoa.common.option_syntax import either
from bayesfoa.games.device import Device, numbered
from bayesfoa.games.labels import is_numeral, natural_order
from bayesfoa.games.vocabulary import is_beside_a_coin_side, is_known_outcome
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.doubts.chances import log_chance_of_counts, log_chance_of_trials
from bayesfoa.tallies.inputs.totals import are_totals, has_grown, running_rows, summary_doubts

WARNS_UNDER_A_STAKE = math.log(20)
WARNS = math.log(100)
WITHHOLDS = math.log(10_000)
_ROWS_WEIGHED = 200  # the ratios multiply, so more rows would settle nothing more
FEWEST_TRIALS = 4
_NUMBERS_SHOWN = 6
_LABEL_THEM = "give each count with its label"


class Rival(NamedTuple):
    """A rival is another reading of the stated numbers, with the words for a doubt about it."""

    log_chance: float
    cause: str
    remedy: str
    withholds_from: float = WITHHOLDS
    """The rival stops a stake if its log ratio to the stated counts reaches this."""


@dataclass(frozen=True, eq=False)
class StatedCounts:
    """These are counts as the user gave them: one row, or a table whose rows are all read alike."""

    device: Device
    rows: Ints
    has_labels: bool = True
    running: Ints | None = None
    """These are the rows from the smallest up, if they could be one device's running totals."""
    log_odds_on_trials: float = 0
    """A name such as `roll` makes trials in order likelier by this much, before the numbers."""
    is_ranked: bool = False
    """This is true if the counts chose the outcomes' order, as they do in `value_counts`."""

    @classmethod
    def of_table(
        cls, device: Device, rows: Ints, *, has_labels: bool = True, may_run: bool = False
    ) -> StatedCounts:
        """Keep an evenly spaced sample of a table's rows.

        `may_run` says that the rows have no names, and so may be one device's running totals.
        """
        kept = slice(None, None, -(-len(rows) // _ROWS_WEIGHED))
        running = running_rows(rows) if may_run else None
        return cls(
            device, rows[kept].copy(), has_labels, None if running is None else running[kept]
        )

    @cached_property
    def best_rival(self) -> tuple[Rival | None, float]:
        """Return the likeliest other reading, and its log ratio to the counts as stated."""
        rivals = [rival for reading in RIVALS if (rival := reading(self))]
        if not rivals:
            return None, -math.inf
        best = max(rivals, key=lambda rival: rival.log_chance)
        return best, best.log_chance - log_chance_of_counts(self.rows, self.device)

    def doubts(self, *, is_at_stake: bool) -> list[Doubt]:
        """Return doubts about the best rival, if likely enough, and labels that may be totals."""
        by_name = summary_doubts(self.device, self.rows.sum(axis=0))
        rival, log_ratio = self.best_rival
        if rival and log_ratio >= rival.withholds_from:
            return [Doubt(rival.cause, rival.remedy, Effect.WITHHOLD), *by_name]
        if rival and log_ratio >= (WARNS_UNDER_A_STAKE if is_at_stake else WARNS):
            return [Doubt(rival.cause, rival.remedy), *by_name]
        return by_name


def _successes_with_trials(stated: StatedCounts) -> Rival | None:
    """Read two counts as successes and trials, as in `[126, 250]` or `Kopf=140,Würfe=250`."""
    device, rows = stated.device, stated.rows
    whole = int(rows.sum(axis=0).argmax())
    if len(device) != 2 or (rows[:, whole] < rows[:, 1 - whole]).any():
        return None
    label, other = device.outcomes[whole], device.outcomes[1 - whole]
    if stated.has_labels and (device.declared or is_known_outcome(label, beside=other)):
        return None
    if not stated.has_labels and whole == 0:
        return None

    made = rows.copy()
    made[:, whole] -= rows[:, 1 - whole]
    successes, trials = rows[0, 1 - whole], rows[0, whole]
    cause = (
        f"{successes:,} and {trials:,} are taken for the counts of two outcomes, but may be "
        f"{successes:,} of {quoted(other)} in {trials:,} trials."
    )
    remedy = f"If they are, give {successes:,} and {trials - successes:,}"
    if stated.has_labels:
        remedy += ", or for columns of a file, `--layout successes`. If not, give --outcomes."
    else:
        remedy += f". If not, {_LABEL_THEM}."
    is_near_certain = stated.has_labels and is_beside_a_coin_side(label, other)
    withholds_from = WARNS_UNDER_A_STAKE if is_near_certain else math.inf
    return Rival(log_chance_of_counts(made, device), cause, remedy, withholds_from)


def _total_among_them(stated: StatedCounts) -> Rival | None:
    """Read one count as the total of the others, as in `[9, 6, 10, 11, 16, 8, 60]`."""
    device, rows = stated.device, stated.rows
    totals = np.flatnonzero(are_totals(rows))
    if device.declared or len(device) < 3 or not len(totals):
        return None
    total = int(totals[-1])
    rest = np.delete(rows, total, axis=1)
    cause = (
        f"{quoted(device.outcomes[total])} is taken for an outcome, but its {rows[0, total]:,} is "
        f"the sum of the other counts, {_shown(rest[0])}, and may be their total."
    )
    remedy = "If it is, leave it out. If not, list all the outcomes with --outcomes."
    return Rival(log_chance_of_counts(rest, numbered(len(device) - 1)), cause, remedy)


def _running_totals(stated: StatedCounts) -> Rival | None:
    """Read the counts as running totals over the outcomes, as in `[9, 15, 25, 36, 52, 60]`."""
    device, rows = stated.device, stated.rows
    # Numbered outcomes are added up in their own order, however they were sorted since.
    is_numbered = all(map(is_numeral, device.outcomes))
    labels = natural_order(device.outcomes) if is_numbered else device.outcomes
    places = np.argsort([labels.index(label) for label in device.outcomes])
    made = np.empty_like(rows)
    made[:, places] = np.diff(rows[:, places], axis=1, prepend=0)
    if len(device) < 3 or (made < 0).any() or are_mostly_equal(rows):
        return None
    if not has_grown(rows[:, places[0]].sum(), rows[:, places[-1]].sum()):
        return None
    cause = (
        f"The counts {_shown(rows[0, places])} never fall, and may be running totals of "
        f"{_shown(made[0, places])}."
    )
    remedy = f"If they are, give those instead. {_if_they_are_counts(stated)}"
    return Rival(log_chance_of_counts(made, device), cause, remedy, _withholds_from(stated))


def _running_rows(stated: StatedCounts) -> Rival | None:
    """Read the rows as one device's running totals, as in `61, 39`, `118, 82` and `180, 120`."""
    if stated.running is None:
        return None
    made = np.diff(stated.running, axis=0, prepend=0)
    cause = (
        f"The rows are taken for separate devices, but their trials rise as "
        f"{_shown(stated.running.sum(axis=1))}, and they may be one device's running totals."
    )
    remedy = (
        "If they are, read them with read_tally and `--layout running-totals`. If not, give the "
        "index the devices' names."
    )
    return Rival(log_chance_of_counts(made, stated.device), cause, remedy, _withholds_from(stated))


def running_doubts(device: Device, pieces: Ints) -> list[Doubt]:
    """Weigh the same rival against the periods of a table that has a row for each outcome."""
    stated = StatedCounts.of_table(device, pieces, may_run=True)
    if stated.running is None or (rival := _running_rows(stated)) is None:
        return []
    log_ratio = rival.log_chance - log_chance_of_counts(stated.rows, device)
    cause = (
        f"The periods are added up, but their trials rise as {_shown(stated.running.sum(axis=1))}, "
        "and they may be running totals."
    )
    remedy = "If they are, give `--layout running-totals`. If not, give `--layout counts`."
    effect = Effect.WITHHOLD if log_ratio >= WITHHOLDS else Effect.WARN
    return [Doubt(cause, remedy, effect)] if log_ratio >= WARNS_UNDER_A_STAKE else []


def _trials_in_order(stated: StatedCounts) -> Rival | None:
    """Read the numbers as trials in order, as in `[3, 17, 6, 20, 2, 11, 14, 9]`."""
    device, rows = stated.device, stated.rows
    if stated.has_labels or len(device) < FEWEST_TRIALS or are_mostly_equal(rows):
        return None
    cause = (
        f"The numbers {_shown(rows[0])} are taken for the counts of {len(device):,} outcomes, but "
        f"may be {len(device):,} trials in order."
    )
    remedy = f"If they are, use {either('a file', 'Tally.from_sequence')}. If not, {_LABEL_THEM}."
    log_chance = log_chance_of_trials(rows, device if device.declared else None)
    return Rival(log_chance + stated.log_odds_on_trials, cause, remedy)


RIVALS = (
    _successes_with_trials,
    _total_among_them,
    _running_totals,
    _running_rows,
    _trials_in_order,
)


def are_mostly_equal(rows: Ints) -> bool:
    """Return whether most counts are one number above 1, as in `[100] * 36 + [160]`.

    Such counts are made up. They are too even for chance, so any other reading would beat them.
    """
    numbers, times = np.unique(rows, return_counts=True)
    return bool(2 * times.max() > rows.size and numbers[times.argmax()] > 1)


def _withholds_from(stated: StatedCounts) -> float:
    """Return the log ratio at which a rival stops a stake.

    It is infinite for two counts, and for counts by label on a declared device: those only warn.
    """
    is_vouched_for = stated.has_labels and stated.device.declared
    return math.inf if is_vouched_for or len(stated.device) == 2 else WITHHOLDS


def _if_they_are_counts(stated: StatedCounts) -> str:
    if _withholds_from(stated) == math.inf:
        return "If not, the answer stands."
    return f"If not, {_LABEL_THEM}, and declare the device with --game or --outcomes."


def _shown(numbers: Ints) -> str:
    more = ", ..." if len(numbers) > _NUMBERS_SHOWN else ""
    return ", ".join(map(str, numbers[:_NUMBERS_SHOWN])) + more
