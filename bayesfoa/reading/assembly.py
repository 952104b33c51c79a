"""This module checks a counted table's outcomes, and turns it into one tally or a collection."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted
from bayesfoa.common.option_syntax import in_callers_syntax
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.counting.accumulator import GroupKey
from bayesfoa.reading.counting.counted_table import CountedTable
from bayesfoa.reading.counting.counting_pass import CountsByGroup, GroupedHistory
from bayesfoa.reading.counting.devices import (
    check_outcome_set,
    name_several_sizes,
    named,
    own_outcome_sets,
    refuse_missing_counts,
    refuse_padding,
    smaller_devices,
)
from bayesfoa.reading.planning.derived import derived_among
from bayesfoa.tallies.collection import Records, TallyCollection, device_name
from bayesfoa.tallies.doubts.gaps import gaps_among, have_gaps
from bayesfoa.tallies.doubts.mixing import mixing_doubts, one_or_all
from bayesfoa.tallies.doubts.outcome_sets import doubt_about
from bayesfoa.tallies.doubts.remedies import likeliest_game, size_doubts
from bayesfoa.tallies.doubts.rivals import StatedCounts, running_doubts
from bayesfoa.tallies.doubts.rules import assumes_equal_shares
from bayesfoa.tallies.doubts.stopping import another_game, stop_in
from bayesfoa.tallies.history import History
from bayesfoa.tallies.inputs.frames import frame_of
from bayesfoa.tallies.inputs.grouping import groups_of_counts
from bayesfoa.tallies.inputs.placing import outcomes_besides, unlisted_note
from bayesfoa.tallies.inputs.totals import UNNAMED_REST
from bayesfoa.tallies.tally import Tally

if TYPE_CHECKING:
    import pandas as pd

UNNAMED = "row"
"""A frame's index gets this name where the source does not name its devices."""
_FEWEST_TO_DERIVE = 4  # in fewer rows, one column often fits another by chance


def collection_of(found: CountedTable, notes: list[str]) -> TallyCollection:
    """Build a tally for each device in a counted table, with notes on how it was read."""
    import pandas as pd

    lacking = _lacking(found, notes)
    device = device_of(found)
    if lacking is not None and device.has_sizes:
        raise InputError("--slots and --shares cannot fit devices of different sizes. Use --where.")
    if lacking is None:
        lacking = _gaps(found, device)
    names = found.group_names or [UNNAMED]
    if len(names) > 1:
        index = pd.MultiIndex.from_tuples(found.groups, names=names)
    else:
        index = pd.Index([group[0] if group else "1" for group in found.groups], name=names[0])
    groups = groups_of_counts(
        device.outcomes,
        found.counts,
        lacking,
        found.options.declaration,
        has_remainder=device.has_remainder,
        records=_records(found, device),
        state=None if found.plan.is_log else StatedCounts.of_table,
    )
    summary = f"{counted(len(index), 'device')} with {_summary(found)}"
    said = (summary, *found.notes, *notes, *map(str, size_doubts(device)))
    return TallyCollection(index, groups, tuple(map(in_callers_syntax, said)))


def as_frame(found: CountedTable, collection: TallyCollection) -> pd.DataFrame:
    device = device_of(found)
    declaration = Declaration.behind(device, found.options.declaration.outcomes)
    return frame_of(collection, device.outcomes, declaration)


def _summary(found: CountedTable) -> str:
    trials = counted(int(found.counts.sum()), "trial")
    return (
        f"{trials} of {counted(len(found.outcomes.labels), 'outcome')}, {found.layout_description}."
    )


def tally_of(found: CountedTable, notes: list[str]) -> Tally:
    """Add up a counted table into one device's tally, or refuse if its rows cannot be added."""
    if len(found.groups) > 1:
        devices = listing(list(map(device_name, found.groups)), 4)
        if found.options.by:
            raise InputError(f"--by gives {len(found.groups):,} devices: {devices}. {one_or_all()}")
        if _differ_in_size(found):
            raise InputError(
                f"The rows ({devices}) are devices of different sizes, which cannot be added up. "
                f"{one_or_all()}"
            )
        notes.append(f"Added up {len(found.groups):,} tallies as if they were of one device.")
    elif found.group_names and found.plan.is_log:
        notes.append(f"The device is {named(found.groups[0])}.")
    _check_pooled(found, notes)
    device, counts = device_of(found), found.counts.sum(axis=0)
    said = (_summary(found), *found.notes, *notes)
    is_in_time = len(found.groups) == 1 or found.rows_are_times
    history = found.steps.history if found.steps and is_in_time else None
    unlisted = gaps_among(device, counts, _unlisted(found))
    merged = found.merged if found.rows_are_times else [(found.groups, found.counts), *found.merged]
    flaws = _flaws(found, device, counts, merged) + _derived_doubts(found, device)
    if history and _may_run(found):
        flaws += running_doubts(device, history.pieces)
    stated = None if found.plan.is_log else StatedCounts.of_table(device, found.counts)
    return Tally.of(device, counts, history, said, unlisted, flaws, stated)


def _unlisted(found: CountedTable) -> tuple[str, ...]:
    """Return the declared outcomes that a table of counts does not mention."""
    if found.plan.is_log or not found.options.declared:
        return ()
    return tuple(np.array(found.outcomes.labels)[~found.present.any(axis=0)].tolist())


def _gaps(found: CountedTable, device: Device) -> Bools | None:
    """Mark the unlisted counts that must not pass for zeros; return None if no device has any."""
    if found.plan.is_log or not found.options.declared:
        return None
    has_gap = have_gaps(device, found.counts, ~found.present)
    return ~found.present & has_gap[:, None] if has_gap.any() else None


def device_of(found: CountedTable) -> Device:
    has_remainder = found.remainder == UNNAMED_REST
    return found.options.declaration.device(found.outcomes.labels, has_remainder=has_remainder)


def _flaws(
    found: CountedTable, device: Device, counts: Ints, merged: list[CountsByGroup]
) -> list[Doubt]:
    """List doubts about what was skipped, added up or left unsorted, if it may bend an answer."""
    flaws = list(found.order_doubts)
    for groups, rows in merged:
        flaws += mixing_doubts(device, rows, one_or_all(), list(map(device_name, groups)))
    columns, rows = found.by_column
    flaws += mixing_doubts(device, rows, one_or_all("--column"), list(map(device_name, columns)))
    if found.plan.is_log and found.blanks:
        flaws += _blank_doubts(device, counts, found.blanks)
    if len(found.groups) == 1 and found.cut_off.any():
        flaws += _stopped_doubts(device, found.cut_off, counts)
    return flaws


def _derived_doubts(found: CountedTable, device: Device) -> list[Doubt]:
    """Doubt a column that was worked out from another, unless its name is a known outcome."""
    counted = [field for _, field in found.plan.counts if len(field.cells) >= _FEWEST_TO_DERIVE]
    is_stated = device.declared or found.options.layout
    are_vouched_for = not found.plan.labels and (is_stated or not assumes_equal_shares(device))
    remedy = "Name the columns of outcomes and counts with --column, and give `--layout counts`."
    cause = "Column {} is counted, but seems to be worked out from column {}."
    pairs = derived_among([] if are_vouched_for else counted).items()
    return [Doubt(cause.format(*pair), remedy, Effect.WITHHOLD) for pair in pairs]


def _may_run(found: CountedTable) -> bool:
    """Return whether a table's periods may be running totals. A wide one was judged as read."""
    return found.plan.layout == "counts" and found.options.layout is None


def _stopped_doubts(device: Device, cut_off: Ints, counts: Ints) -> list[Doubt]:
    """Return a doubt if some outcomes come up only in the trials outside the period asked for."""
    stop = stop_in(History.of_pieces(np.array([cut_off, counts])), device)
    remedy = "Declare the smaller device with --outcomes."
    return [another_game(stop, "in this period", remedy)] if stop else []


def _flaws_by_row(found: CountedTable, device: Device) -> dict[int, list[Doubt]]:
    """Return the doubts of each device that has any, keyed by the device's row in the counts."""
    derived = _derived_doubts(found, device)
    may_be_flawed = found.merged or found.order_doubts or (found.plan.is_log and found.blanks)
    if len(found.groups) > 1 and not (may_be_flawed or derived):
        return {}
    merged: dict[GroupKey, list[CountsByGroup]] = defaultdict(list)
    for groups, counts in found.merged:
        rows_by_device = defaultdict(list)
        for row, group in enumerate(groups):
            rows_by_device[group[:-1]].append(row)
        for name, rows in rows_by_device.items():
            merged[name].append(([groups[row] for row in rows], counts[rows]))
    flaws = (
        _flaws(found, device, counts, merged[name]) + derived
        for name, counts in zip(found.groups, found.counts, strict=True)
    )
    return {row: own for row, own in enumerate(flaws) if own}


def _blank_doubts(device: Device, counts: Ints, blanks: int) -> list[Doubt]:
    """Return a doubt if there are enough blanks to be the trials of outcomes that never came up."""
    seen = dict(zip(device.outcomes, counts.tolist(), strict=True))
    game = None if device.declared or len(device) == 2 else likeliest_game(seen)
    if game:
        device = Declaration.of(game).device()
        counts = np.array([seen.get(label, 0) for label in game.outcomes])
    unseen = gaps_among(device, counts, outcomes_besides(np.flatnonzero(counts), device))
    if not unseen or 2 * blanks < counts.sum() * device.fair[counts == 0].sum():
        return []
    cause = (
        f"Skipped {counted(blanks, 'blank')}, and {listing(unseen, 4)} never came up, so the "
        "blanks may stand for those trials."
    )
    return [
        Doubt(
            cause, "Fill them in, or delete them if they are not trials.", Effect.WITHHOLD, unseen
        )
    ]


def _differ_in_size(found: CountedTable) -> bool:
    if found.present.all() and not found.plan.is_log:
        return False
    smaller = smaller_devices(found.counts, found.present, found.outcomes.labels)
    return bool(smaller.any()) or (not found.present.all() and name_several_sizes(found.groups))


def _check_pooled(found: CountedTable, notes: list[str]) -> None:
    """Check the outcome set that all rows share. A set that the user declared is trusted."""
    if found.plan.layout == "wide" and found.plan.total is None:
        has_column = np.isin(np.arange(len(found.outcomes.labels)), found.outcomes.places)
        empty = ~found.present & has_column
        refuse_missing_counts(found.groups, found.counts, empty, found.outcomes.labels)
        if empty.any():
            notes.append(f"Took {counted(int(empty.sum()), 'empty cell')} for 0.")
    if found.options.declared:
        notes += unlisted_note(_unlisted(found))
        return
    if found.shows_every_outcome:
        return
    listed = not found.plan.is_log
    everything = np.ones(len(found.outcomes.labels), dtype=bool)
    pooled = found.counts.sum(axis=0)
    by_label = dict(zip(found.outcomes.labels, pooled.tolist(), strict=True))
    if listed and len(by_label) > 2 and doubt_about(by_label, listed=True):
        # A label that does not belong may be a total, which says more than that it is a stray.
        for doubt in StatedCounts.of_table(device_of(found), found.counts).doubts(
            is_at_stake=False
        ):
            raise InputError(str(doubt))
    if not listed and (rare := doubt_about(by_label, listed=False)) and rare.outcomes:
        _refuse_if_stopped(found, rare.outcomes)
    check_outcome_set(pooled, everything, found.outcomes, found.unit, listed=listed)
    if listed:
        refuse_padding(found.groups, found.counts, found.outcomes.labels)


def _refuse_if_stopped(found: CountedTable, rare: tuple[str, ...]) -> None:
    """Refuse a log by its true cause, if its rare outcomes are those that stopped coming up."""
    stop = found.steps and stop_in(found.steps.history, device_of(found))
    if stop and set(rare) <= set(stop.outcomes):
        remedy = f"Keep the trials since then, with `--last {found.counts.sum() - stop.step}`."
        remedy += " Declare the smaller device with --outcomes."
        raise InputError(str(another_game(stop, f"after trial {stop.step:,}", remedy)))


def _lacking(found: CountedTable, notes: list[str]) -> Bools | None:
    """Mark the outcomes that each device does not have, or return None if all share one set."""
    if not _differ_in_size(found):
        _check_pooled(found, notes)
        if not found.options.declared and (short := int((~found.present.all(axis=1)).sum())):
            notes.append(
                f"{counted(short, 'device')} did not show every outcome, as chance allows; all "
                "are taken to have the same outcomes."
            )
        return None
    if found.options.declared:
        smaller = smaller_devices(found.counts, found.present, found.outcomes.labels)
        notes.append(
            f"{named(found.groups[int(np.argmax(smaller))])} lacks outcomes that others show. It "
            "was "
            "given the declared ones, so check that it is not a smaller device."
        )
        return None
    listed = not found.plan.is_log
    own_outcome_sets(
        found.groups, found.counts, found.present, found.outcomes, found.unit, listed=listed
    )
    notes.append("The devices differ in size, and each has only the outcomes that it shows.")
    return ~found.present


def _records(found: CountedTable, device: Device) -> Records | None:
    is_each_row_a_piece = found.rows_are_times and len(found.groups) > 1
    steps = None if is_each_row_a_piece else found.steps
    flaws = _flaws_by_row(found, device)
    return _Records(device, steps, flaws, _may_run(found)) if steps or flaws else None


@dataclass(frozen=True, eq=False)
class _Records:
    """This gives a device's tally its doubts and its part of the source's history, on request."""

    device: Device
    steps: GroupedHistory | None
    flaws: dict[int, list[Doubt]]
    may_run: bool

    @cached_property
    def _steps_by_row(self) -> dict[int, Ints]:
        assert self.steps
        history, rows = self.steps
        if rows is None:
            return {0: np.arange(len(history))}
        ends = np.bincount(rows).cumsum()
        return dict(enumerate(np.split(rows.argsort(kind="stable"), ends[:-1])))

    def __call__(self, row: int, bare: Tally) -> Tally:
        flaws = self.flaws.get(row, [])
        if self.steps is None or not bare.trials:
            return Tally.of(bare.device, bare.counts, flaws=flaws)
        history = self.steps.history.take(self._steps_by_row[row])
        running = running_doubts(self.device, history.pieces) if self.may_run else []
        return Tally.of(self.device, history.counts, history, flaws=flaws + running)
