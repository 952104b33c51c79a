"""This module checks whether devices are of one size, and which outcomes each one has."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError, UnclearReading, quoted
from bayesfoa.games.labels import is_numeral, listing
from bayesfoa.games.vocabulary import is_die_name
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.counting.accumulator import GroupKey
from bayesfoa.reading.counting.dependence import are_dice_of_several_sizes
from bayesfoa.reading.counting.spellings import Labelling
from bayesfoa.reading.planning.sample import Field
from bayesfoa.tallies.collection import device_name
from bayesfoa.tallies.doubts.mixing import one_or_all
from bayesfoa.tallies.doubts.outcome_sets import doubt_about
from bayesfoa.tallies.doubts.remedies import DECLARE, likeliest_game
from bayesfoa.tallies.inputs.frames import UNLIKELY_ZERO

_FALSE_ALARM = 0.01
_MOST_COMPARED = 100


def named(group: GroupKey) -> str:
    return quoted(device_name(group))


def smaller_devices(counts: Ints, present: Bools, labels: Sequence[str]) -> Bools:
    """Mark the rows that lack outcomes of the other rows by more than chance can explain."""
    smaller = np.zeros(len(counts), dtype=bool)
    used = np.asarray(present.any(axis=0))
    size = int(used.sum())
    rows = np.flatnonzero(present.sum(axis=1) < size)
    if size <= 2 or not len(rows):
        return smaller
    pooled = counts.sum(axis=0, dtype=float)[used]
    missing, trials = ~present[rows][:, used], counts[rows].sum(axis=1)
    elsewhere = np.maximum(pooled.sum() - trials, 1)

    def log_chance_of_missing(outcomes: Bools) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
        share = np.minimum(outcomes @ pooled / elsewhere, outcomes.sum(axis=1) / size)
        return np.asarray(trials * np.log1p(-share.clip(max=1 - 1e-9)))

    # Any set of that many outcomes might have been missed, unless they are the highest faces.
    log_sets = np.array([math.log(math.comb(size, k)) for k in range(size + 1)])
    chance = log_chance_of_missing(missing) + log_sets[missing.sum(axis=1)]
    faces = [label for label, is_used in zip(labels, used, strict=True) if is_used]
    if all(map(is_numeral, faces)):
        falling = np.argsort([-int(face) for face in faces])
        highest = np.zeros_like(missing)
        highest[:, falling] = np.logical_and.accumulate(missing[:, falling], axis=1)
        chance = np.minimum(chance, log_chance_of_missing(highest))
    smaller[rows] = chance < math.log(_FALSE_ALARM / len(counts))
    return smaller


def name_several_sizes(groups: Sequence[GroupKey]) -> bool:
    """Return whether the devices' names give different sizes, as d4 and d20 do."""
    names = {name.casefold() for group in groups[:10_000] for name in group}
    sizes = {name for name in names if is_die_name(name)}
    # Names such as d1, d2 and d3 number the dice, and are not their sizes.
    return len(sizes) > 1 and not sizes & {"d1", "d01", "d5", "d7"}


def merging_doubt(
    column: Field,
    groups: Sequence[GroupKey],
    counts: Ints,
    labels: list[str],
    *,
    on_purpose: bool,
    by_device: bool,
) -> Doubt | None:
    """Return any doubt about adding up over a column that may tell devices apart.

    The last part of each group is the column's value, and the parts before it name the device.
    Only a reading `by_device` can keep devices apart.
    """
    rows_by_device: dict[GroupKey, list[int]] = defaultdict(list)
    for row, group in enumerate(groups):
        rows_by_device[group[:-1]].append(row)
    remedy, advice = one_or_all(), "--where picks one."
    if by_device:
        remedy = "Pick one by that column with --where, or keep them apart with --by."
        advice = "--by keeps them apart."
    note = None
    for rows in rows_by_device.values():
        values = [groups[row][-1] for row in rows]
        present = counts[rows] > 0
        if len({value.casefold() for value in values}) < 2:
            continue
        if not column.names_devices and present.sum(axis=0).max() <= 1:
            continue  # too few rows to show that it follows from the outcome, but it may
        smaller = smaller_devices(counts[rows], present, labels) & (present.sum(axis=1) > 1)
        is_label = column.is_label
        if not (is_label or are_dice_of_several_sizes(counts[rows], labels)):
            smaller[:] = False
        if smaller.any() or name_several_sizes([(value,) for value in values]):
            cause = f"Column {column} tells apart devices of different sizes ({listing(values)})"
            return Doubt(f"{cause}, which should not be added up.", remedy)
        if column.names_devices and is_label and not on_purpose:
            return Doubt(
                f"Column {column} tells apart several devices ({listing(values)}).", remedy
            )
        # Only a name can vouch that a column does not follow from the outcome.
        if is_label or not column.is_numeric:
            cause = f"Added up over column {column} ({listing(values, 3)})."
            note = Doubt(cause, advice if is_label else "", Effect.NOTE)
    return note


def check_outcome_set(
    counts: Ints,
    present: Bools,
    outcomes: Labelling,
    unit: str,
    *,
    listed: bool,
    whose: str = "",
) -> None:
    """Refuse one device's labels if they may not be its outcomes."""
    pairs = zip(outcomes.labels, counts.tolist(), present.tolist(), strict=True)
    seen = {label: count for label, count, is_present in pairs if is_present}
    if doubt := doubt_about(seen, listed=listed):
        places = [
            f" {quoted(x)} first stands on {unit} {outcomes.lines[x]:,}." for x in doubt.outcomes
        ]
        if doubt.outcomes or whose:  # no option mends a stray label, or sizes that differ
            raise InputError(f"{whose}{doubt.cause} {doubt.remedy}{''.join(places[:3])}")
        raise UnclearReading(doubt.cause, doubt.remedy)


def own_outcome_sets(
    groups: Sequence[GroupKey],
    counts: Ints,
    present: Bools,
    outcomes: Labelling,
    unit: str,
    *,
    listed: bool,
) -> None:
    """Refuse devices of different sizes unless each shows its own whole set of outcomes."""
    # A table lists its outcomes however few the trials, so one check serves each set.
    rows = np.unique(present, axis=0, return_index=True)[1] if listed else np.arange(len(groups))
    advice = _why_sets_differ(groups, counts, outcomes.labels)
    for row in np.sort(rows).tolist():
        whose = f"{advice} For {named(groups[row])}: "
        check_outcome_set(counts[row], present[row], outcomes, unit, listed=listed, whose=whose)


def _why_sets_differ(groups: Sequence[GroupKey], counts: Ints, labels: list[str]) -> str:
    games = [
        likeliest_game({label: count for label, count in zip(labels, row, strict=True) if count})
        for row in counts[:_MOST_COMPARED].tolist()
    ]
    name, *others = {game.name if game else None for game in games}
    if others or name is None or len(counts) > _MOST_COMPARED or name_several_sizes(groups):
        return "The devices differ in size; use --where to read one."
    return f"If every device is {name}, give `--game {name}`; if not, read one with --where."


def refuse_missing_counts(
    groups: Sequence[GroupKey], counts: Ints, missing: Bools, labels: list[str]
) -> None:
    """Refuse a count that is left out, unless its row has so few trials that 0 is likely."""
    wrong = missing & (counts.sum(axis=1) > UNLIKELY_ZERO * len(labels))[:, None]
    if wrong.any():
        row, place = np.argwhere(wrong)[0].tolist()
        raise InputError(
            f"Row {named(groups[row])} has no count for {quoted(labels[place])}. Fill it in, with "
            "0 if it never came up."
        )


def refuse_padding(groups: Sequence[GroupKey], counts: Ints, labels: list[str]) -> None:
    """Refuse zeros for faces that a smaller die may lack, as its real faces would look favoured."""
    seen = counts > 0
    padded = smaller_devices(counts, seen, labels) & (seen.sum(axis=1) < seen.any(axis=0).sum() - 1)
    if padded.any():
        row = int(np.argmax(padded))
        zeros = [label for label, count in zip(labels, counts[row], strict=True) if not count]
        raise InputError(
            f"{named(groups[row])} never shows {listing(zeros)}, and may be a smaller device. If "
            f"so, leave those cells empty. If not: {DECLARE}"
        )
