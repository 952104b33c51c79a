"""A history holds what is known of the order in which a tally's trials came.

A history is a row of steps. A step is one trial of a log, or one piece, such as a day's counts,
within which the order is unknown. Counts that came with no history are a single piece.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.results import frozen
from bayesfoa.numerics.stable import Bools, Ints

Dates = NDArray[np.datetime64]


class Times(NamedTuple):
    """This holds the times of some steps. Days go by the time as written, and order by UTC."""

    written: Dates
    zones: NDArray[np.timedelta64] | None = None
    """Each clock was this far ahead of UTC. It is None if that is not known."""

    @property
    def instants(self) -> Dates:
        return self.written if self.zones is None else self.written - self.zones

    def take(self, steps: Ints | Bools | slice) -> Times:
        return Times(self.written[steps], None if self.zones is None else self.zones[steps])

    def text(self, step: int) -> str:
        return time_text(self.written[step], None if self.zones is None else self.zones[step])

    @property
    def span(self) -> str:
        """Write a sentence that gives the times of the first step and the last."""
        return f"They run from {self.text(0)} to {self.text(-1)}."


def time_text(time: np.datetime64, zone: np.timedelta64 | None) -> str:
    """Write a time with its year first, and with no more figures than it needs."""
    if zone is None:
        return str(np.datetime_as_string(time, "auto")).replace("T", " ")
    clock = str(np.datetime_as_string(time, "us")).removesuffix(".000000").replace("T", " ")
    ahead = int(zone / np.timedelta64(1, "m"))
    hours, minutes = divmod(abs(ahead), 60)
    return f"{clock}{'-' if ahead < 0 else '+'}{hours:02}:{minutes:02}"


def _joined_times(parts: list[Times | None]) -> Times | None:
    """Join the parts' times, or return None if any has none. Zones are kept if all have them."""
    known = [times for times in parts if times]
    if not known or len(known) < len(parts):
        return None
    zones = [times.zones for times in known if times.zones is not None]
    written = np.concatenate([times.written for times in known])
    return Times(written, np.concatenate(zones) if len(zones) == len(known) else None)


def mostly_fall(dates: Dates) -> bool:
    """Return whether most of the steps between different dates go backwards."""
    return bool(2 * (dates[1:] < dates[:-1]).sum() > (dates[1:] != dates[:-1]).sum())


def oldest_first(dates: Dates, *, is_backwards: bool = False) -> Ints:
    """Return the positions that sort the steps by date, oldest first.

    The sort is stable, but a log that runs backwards is reversed within each day too.
    """
    steps = np.arange(len(dates))
    if is_backwards or mostly_fall(dates):
        steps = steps[::-1]
    return np.asarray(steps[dates[steps].argsort(kind="stable")])


class Segment(NamedTuple):
    """A segment holds consecutive steps that are all trials or all pieces, with any times."""

    steps: Ints
    """This is each trial's position among the outcomes, (T,), or each piece's counts, (P, K)."""
    times: Times | None = None

    @property
    def is_log(self) -> bool:
        return self.steps.ndim == 1

    @property
    def kind(self) -> tuple[bool, bool]:
        return self.is_log, self.times is None

    def take(self, steps: Ints | Bools | slice) -> Segment:
        return Segment(self.steps[steps], self.times and self.times.take(steps))

    def counts_before(self, cuts: Ints, width: int) -> Ints:
        """Count the first `cuts[i]` steps for each i, (len(cuts), K). The cuts must not fall."""
        if not self.is_log:
            return np.vstack([np.zeros(width, np.int64), self.steps.cumsum(axis=0)])[cuts]
        rows = np.repeat(np.arange(len(cuts)), np.diff(cuts, prepend=0))
        between = np.bincount(rows * width + self.steps[: len(rows)], minlength=len(cuts) * width)
        return between.reshape(-1, width).cumsum(axis=0)


def _joined(segments: list[Segment]) -> Segment:
    if len(segments) == 1:
        return segments[0]
    steps = frozen(np.concatenate([segment.steps for segment in segments]))
    return Segment(steps, _joined_times([segment.times for segment in segments]))


@dataclass(frozen=True, eq=False)
class History:
    """A history holds the steps of a device that has `width` outcomes, oldest first."""

    width: int
    segments: tuple[Segment, ...] = ()

    @classmethod
    def of_log(cls, order: Ints, width: int, times: Times | None = None) -> History:
        log = Segment(frozen(order.astype(np.int16)), times)
        return cls(width, (log,) if len(order) else ())

    @classmethod
    def of_pieces(cls, counts: Ints, times: Times | None = None) -> History:
        """Make a history with a piece for each row of counts that has any trials."""
        pieces = Segment(counts, times).take(np.asarray(counts.any(axis=1)))
        return cls(counts.shape[1], (pieces,) if len(pieces.steps) else ())

    def __len__(self) -> int:
        return sum(len(segment.steps) for segment in self.segments)

    def then(self, later: History) -> History:
        """Return this history followed by `later`."""
        by_kind = groupby(self.segments + later.segments, key=lambda segment: segment.kind)
        return History(self.width, tuple(_joined([*alike]) for _, alike in by_kind))

    def starts_before_end_of(self, other: History) -> bool:
        """Return whether this history starts before `other` ends, or False if times are missing."""
        if not (self.segments and other.segments):
            return False
        ends = [self.segments[0].take(slice(1)), other.segments[-1].take(slice(-1, None))]
        times = _joined_times([end.times for end in ends])
        return times is not None and bool(times.instants[0] < times.instants[1])

    @cached_property
    def order(self) -> Ints | None:
        """Return each trial's position among the outcomes, or None if any step is a piece."""
        if not all(segment.is_log for segment in self.segments):
            return None
        logs = [Segment(segment.steps) for segment in self.segments]
        return _joined(logs).steps if logs else np.zeros(0, np.int16)

    @cached_property
    def times(self) -> Times | None:
        """Return each step's time, or None unless every step has one."""
        return _joined_times([segment.times for segment in self.segments])

    @property
    def dates(self) -> Dates | None:
        """Return each step's local time as it was written, or None unless every step has one."""
        return self.times.written if self.times else None

    @cached_property
    def trials_before(self) -> Ints:
        """Return the number of trials before each step, and then the number in all."""
        sizes = [
            np.ones(len(segment.steps), np.int64) if segment.is_log else segment.steps.sum(axis=1)
            for segment in self.segments
        ]
        return np.concatenate([[0], *sizes]).cumsum()

    @property
    def is_one_piece(self) -> bool:
        """Return whether the history is a single piece, so that nothing is known of the order."""
        return len(self) == 1 and self.order is None

    @property
    def pieces(self) -> Ints:
        """Return the counts of the steps that are not single trials of a log, (P, K)."""
        pieces = [segment.steps for segment in self.segments if not segment.is_log]
        return np.concatenate(pieces) if pieces else np.zeros((0, self.width), np.int64)

    @property
    def counts(self) -> Ints:
        return np.asarray(self.counts_before(np.array([len(self)]))[0])

    def counts_before(self, cuts: Ints) -> Ints:
        """Count the first `cuts[i]` steps for each i, (len(cuts), K). The cuts must not fall."""
        counts, start = np.zeros((len(cuts), self.width), np.int64), 0
        for segment in self.segments:
            own_cuts = np.clip(cuts - start, 0, len(segment.steps))
            counts += segment.counts_before(own_cuts, self.width)
            start += len(segment.steps)
        return counts

    def take(self, steps: Ints | Bools | slice) -> History:
        """Return the history of some of the steps, in the order asked for."""
        if len(self.segments) == 1:
            taken = self.segments[0].take(steps)
            return History(self.width, (taken,) if len(taken.steps) else ())
        wanted = np.arange(len(self))[steps]
        starts = np.cumsum([0, *(len(segment.steps) for segment in self.segments)])
        owners = starts.searchsorted(wanted, side="right") - 1
        runs = np.split(np.arange(len(wanted)), np.flatnonzero(np.diff(owners)) + 1)
        parts = [(owners[run[0]], wanted[run]) for run in runs if len(run)]
        segments = [self.segments[owner].take(own - starts[owner]) for owner, own in parts]
        return History(self.width, tuple(segments))

    def relabelled(self, places: Ints, width: int) -> History:
        """Return these steps on a device of `width` outcomes, with outcome i at `places[i]`."""

        def moved(segment: Segment) -> Segment:
            if segment.is_log:
                return segment._replace(steps=frozen(places.astype(np.int16)[segment.steps]))
            counts = np.zeros((len(segment.steps), width), np.int64)
            np.add.at(counts.T, places, segment.steps.T)
            return segment._replace(steps=counts)

        return History(width, tuple(map(moved, self.segments)))


def times_of(values: Any) -> Times | None:
    """Return the times in a pandas index, or None unless it has one for every row."""
    if values.inferred_type == "date":
        return Times(np.array(values.tolist(), "datetime64[us]"))
    if not hasattr(values, "tz_localize") or values.hasnans:
        return None
    written = values.tz_localize(None).to_numpy("datetime64[us]")
    if values.tz is None:
        return Times(written)
    return Times(written, written - values.tz_convert(None).to_numpy("datetime64[us]"))
