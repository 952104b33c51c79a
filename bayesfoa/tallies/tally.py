"""A tally is the one record of a device: its counts and, as far as it is known, their history."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.formats import counted
from bayesfoa.common.frames import is_foreign
from bayesfoa.common.inputs import Columnar, Labelled, is_labelled
from bayesfoa.common.option_syntax import in_callers_syntax
from bayesfoa.common.results import Result, Row, frozen
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import Declaration, Outcomes
from bayesfoa.games.device import Device
from bayesfoa.games.labels import AnySpelling, ByLabel, find, identities, listing
from bayesfoa.games.sizes import MAX_TRIALS, Shares, Slots
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.doubts.gaps import gaps_in_sum
from bayesfoa.tallies.doubts.remedies import size_doubts
from bayesfoa.tallies.doubts.rivals import StatedCounts
from bayesfoa.tallies.history import History


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Tally(Result):
    """A tally records how often each outcome of one device came up.

    `tally[6]` looks a count up by its label, and `+` adds another tally or more counts by label.
    Declare every outcome with `game` or `outcomes`: one too few makes every wager look better than
    it is.

    Args:
        counts: A mapping or a series of counts by label, a list of counts (labelled 1, 2, ...
            unless `game` or `outcomes` names them), a list of words that are outcomes in order, a
            column of outcomes such as `df.roll`, or a frame. For a list of numbers in order, use
            `Tally.from_sequence`.
        game: The device, such as "d6", "european-roulette" or a game file's path.
        outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
        slots: How many equally likely places each outcome covers, by label or in order.
        shares: Fair probabilities with no slots behind them. Only their ratios matter.

    Attributes:
        outcomes: The labels, as text.
        counts: A read-only array with a count for each outcome.
        trials: The sum of the counts.
        slots: How many equally likely slots each outcome covers; None if not declared.
        shares: Each outcome's fair probability; None unless shares were declared.
        game: The game's name; None if none was declared.
        notes: What was found and left out in making it.

    Raises:
        InputError: If a count is not a whole number of 0 or more, a label is not a declared
            outcome, or the outcomes of the device are in doubt.

    >>> tally = Tally({"heads": 140, "tails": 110}) + {"tails": 5}
    >>> tally.trials, tally["tails"]
    (255, 115)

    See also:
        `read_tally`, to read one from a file, and `example`, for published ones.
    """

    device: Device
    counts: NDArray[np.int64]
    trials: int
    notes: tuple[str, ...]
    history: History
    """The history holds the trials' order, their dates, and the pieces they were added from."""
    unlisted: tuple[str, ...]
    """These outcomes' counts were filled in as 0, though a fair device would have shown them."""
    flaws: tuple[Doubt, ...]
    """These doubts arose in making the tally. More trials clear neither them nor `unlisted`."""
    stated: StatedCounts | None = None
    """Rival readings are weighed against these counts as they were given. A log has None."""

    def __init__(
        self,
        counts: TallyLike,
        *,
        game: GameLike | None = None,
        outcomes: Outcomes | None = None,
        slots: Slots | None = None,
        shares: Shares | None = None,
    ) -> None:
        made = _read(counts, Declaration.of(game, outcomes, slots, shares))
        vars(self).update(vars(made))

    @classmethod
    def of(
        cls,
        device: Device,
        counts: Ints,
        history: History | None = None,
        notes: Iterable[str] = (),
        unlisted: tuple[str, ...] = (),
        flaws: Iterable[Doubt] = (),
        stated: StatedCounts | None = None,
    ) -> Tally:
        """Make a tally from parts that are already checked. With no history, it is one piece."""
        tally, counts = object.__new__(cls), frozen(counts.astype(np.int64))
        vars(tally).update(
            device=device,
            counts=counts,
            trials=whole_number(int(counts.sum()), "The number of trials", 0, MAX_TRIALS),
            notes=tuple(
                dict.fromkeys((*map(in_callers_syntax, notes), *map(str, size_doubts(device))))
            ),
            history=History.of_pieces(counts[None]) if history is None else history,
            unlisted=unlisted,
            flaws=tuple(dict.fromkeys(flaws)),
            stated=stated,
        )
        return tally

    @classmethod
    def from_sequence(
        cls,
        sequence: Trials,
        *,
        game: GameLike | None = None,
        outcomes: Outcomes | None = None,
        slots: Slots | None = None,
        shares: Shares | None = None,
    ) -> Tally:
        """Count outcomes given in order, keeping the order.

        Args:
            sequence: The outcomes, oldest first, as numbers or words, or as text such as "HTTH". In
                a game of several dice, a trial may list their faces.
            game: The device, such as "d6", "european-roulette" or a game file's path.
            outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
            slots: How many equally likely places each outcome covers, by label or in order.
            shares: Fair probabilities with no slots behind them. Only their ratios matter.

        Returns:
            A `Tally` that `backtest`, a `Changing` prior and the checks on order can use.

        Raises:
            InputError: If a trial is not a declared outcome or, without a declaration, the log may
                not show every outcome.

        >>> Tally.from_sequence([3, 1, 3], game="d4").counts.tolist()
        [1, 0, 2, 0]
        """
        return _read(sequence, Declaration.of(game, outcomes, slots, shares), is_log=True)

    @property
    def outcomes(self) -> tuple[str, ...]:
        """Return the outcomes' labels, as text."""
        return self.device.outcomes

    @property
    def slots(self) -> tuple[int, ...] | None:
        """Return how many equally likely slots each outcome covers, or None if undeclared."""
        return self.device.slots

    @property
    def shares(self) -> tuple[float, ...] | None:
        """Return each outcome's fair probability, or None unless shares were declared."""
        return tuple(self.device.fair.tolist()) if self.device.shares else None

    @property
    def game(self) -> str | None:
        """Return the game's name, or None if no game was declared."""
        return self.device.game.name if self.device.game else None

    @property
    def declared(self) -> bool:
        return self.device.declared

    @property
    def order(self) -> Ints | None:
        """Return each trial's position in `outcomes`, or None unless the whole order is known."""
        return self.history.order

    @property
    def sizes(self) -> tuple[int, ...]:
        return self.device.sizes

    @property
    def by_label(self) -> dict[str, int]:
        return AnySpelling(zip(self.outcomes, self.counts.tolist(), strict=True))

    def __getitem__(self, outcome: object) -> int:
        count: int = ByLabel(self.outcomes, self.counts.tolist())[outcome]
        return count

    def __iter__(self) -> Iterator[str]:
        return iter(self.outcomes)

    def __add__(self, other: Tally | Labelled[float] | Columnar) -> Tally:
        if not (isinstance(other, Tally) or is_labelled(other) or is_foreign(other)):
            return NotImplemented
        if isinstance(other, Tally) and {*identities(self)} != {*identities(other)}:
            raise InputError(
                f"Cannot add a tally of {listing(other.outcomes)} to one of "
                f"{listing(self.outcomes)}. Declare the same outcomes for both."
            )
        return self.including(other)

    def __radd__(self, other: int | Mapping[Any, float]) -> Tally:
        if isinstance(other, Mapping):
            return empty_tally(self.device) + other + self
        return self if other == 0 else NotImplemented  # lets sum() start

    def extend(self, outcomes: Trials) -> Tally:
        """Add trials at the end, keeping the order if this tally has any.

        Args:
            outcomes: The further outcomes, oldest first.

        Returns:
            A new `Tally`. This one is unchanged.

        Raises:
            InputError: If a trial is not one of this tally's outcomes.

        >>> spins = Tally.from_sequence([17, 4], game="european-roulette").extend([0, 17])
        >>> spins[17], list(Log(spins))
        (2, ['17', '4', '0', '17'])
        """
        if isinstance(outcomes, str) and find(outcomes, self.outcomes) is not None:
            outcomes = [outcomes]  # "17" is one spin, though "HTH" is three tosses
        return self.including(_read(outcomes, self._declaration, is_log=True))

    def including(self, more: TallyLike) -> Tally:
        """Add anything that makes a tally, putting the steps in date order if both have dates."""
        later = _read(more, self._declaration)
        both = self._joined(later)
        if not later.history.starts_before_end_of(self.history) or both.history.times is None:
            return both
        history = both.history.take(both.history.times.instants.argsort(kind="stable"))
        return altered(both, history=history)

    def followed_by(self, more: TallyLike) -> Tally:
        """Add anything that makes a tally, with this tally's steps first whatever their dates."""
        return self._joined(_read(more, self._declaration))

    def _joined(self, later: Tally) -> Tally:
        """Add a tally that has this tally's outcomes. Every addition comes through here."""
        device, counts = _device_of_sum(self.device, later.device), self.counts + later.counts
        unlisted = gaps_in_sum(device, self.unlisted, later.unlisted)
        # Counts with a gap are only part of a record, so they are not a run of consecutive trials.
        history = None if self.unlisted or later.unlisted else self.history.then(later.history)
        stated = restated(self.stated or later.stated, device, counts)
        flaws = self.flaws + later.flaws
        return Tally.of(device, counts, history, self.notes, unlisted, flaws, stated)

    def during(self, steps: Ints | Bools | slice) -> Tally:
        """Return the tally of some of the steps of this tally's history."""
        history = self.history.take(steps)
        stated = restated(self.stated, self.device, history.counts)
        return altered(self, counts=history.counts, history=history, notes=(), stated=stated)

    @property
    def _declaration(self) -> Declaration:
        return Declaration(self.device.game, self.outcomes)

    def _identity(self) -> frozenset[tuple[str, int, int]]:
        return frozenset(zip(self.outcomes, self.counts.tolist(), self.sizes, strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tally) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def rows(self) -> list[Row]:
        columns = {"outcome": self.outcomes, "count": self.counts.tolist()}
        columns |= {"slots": self.slots} if self.slots else {}
        columns |= {"share": self.shares} if self.shares else {}
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def _record(self) -> Row:
        return {
            "trials": self.trials,
            "game": self.game,
            "outcomes": self.rows(),
            "notes": self.notes,
        }

    def __repr__(self) -> str:
        counts = self.by_label
        kind = "slots" if self.slots else "shares" if self.shares else None
        return f"Tally({counts}, {kind}={self.sizes})" if kind else f"Tally({counts})"


class Log(Sequence[str]):
    """A log is a sequence of outcomes' labels, as text and in order. `read_sequence` gives one.

    A slice is another `Log` of the same device, so `log[-500:]` is the latest 500 trials. Whatever
    takes a tally takes a log too.

    Args:
        tally: A tally that knows the order of its trials.

    Attributes:
        tally: The counts and the notes, with every outcome of the device, seen or not.

    Raises:
        InputError: If the tally holds counts only.

    >>> log = Log(Tally.from_sequence([3, 1, 3], game="d4"))
    >>> list(log), log[-2:].tally.counts.tolist()
    (['3', '1', '3'], [1, 0, 1, 0])

    See also:
        `backtest`, which replays one.
    """

    def __init__(self, tally: Tally) -> None:
        if tally.order is None:
            raise InputError("This tally holds counts only. Give a log of outcomes in order.")
        self.tally, self._order = tally, tally.order

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Log: ...
    def __getitem__(self, index: int | slice) -> str | Log:
        if isinstance(index, slice):
            return Log(self.tally.during(index))
        return self.tally.outcomes[int(self._order[index])]

    def __iter__(self) -> Iterator[str]:
        return map(self.tally.outcomes.__getitem__, self._order.tolist())

    def __len__(self) -> int:
        return len(self._order)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        more = ", ..." if len(self) > 10 else ""
        return f"<Log of {counted(len(self), 'trial')}: {listing(list(self[:10]), 10)}{more}>"


TallyLike: TypeAlias = (
    Tally
    | Log
    | Labelled[float]
    | Sequence[float]
    | list[str]
    | tuple[str, ...]
    | NDArray[np.generic]
    | Columnar
)
"""A tally may be given as a `Tally`, as counts by label or in a list, or as words in order."""
Trials: TypeAlias = Tally | Iterable[str | float | Iterable[int]]
"""Trials are outcomes in order. In a game of several dice, a trial may list their faces."""


def empty_tally(device: Device) -> Tally:
    return Tally.of(device, np.zeros(len(device), np.int64))


def altered(tally: Tally, **parts: Any) -> Tally:
    """Return a copy of a tally, with some of the arguments of `Tally.of` replaced."""
    names = ("device", "counts", "history", "notes", "unlisted", "flaws", "stated")
    return Tally.of(**{name: getattr(tally, name) for name in names} | parts)


def with_record(bare: Tally, record: Tally) -> Tally:
    """Give a tally of counts alone the history and flaws of a record that has the same counts."""
    # An outcome that only the record lists never comes up, so any place serves for it.
    places = np.array([find(label, bare.outcomes) or 0 for label in record.outcomes])
    history = record.history.relabelled(places, len(bare.device))
    return altered(bare, history=history, flaws=record.flaws, stated=bare.stated or record.stated)


def _read(data: Any, declaration: Declaration, *, is_log: bool = False) -> Tally:
    """Make a tally from a caller's data. `reading` builds on this module, so is loaded late."""
    from bayesfoa.reading.intake import log_from, tally_from

    return log_from(data, declaration) if is_log else tally_from(data, declaration)


def restated(stated: StatedCounts | None, device: Device, counts: Ints) -> StatedCounts | None:
    """Return new counts as `StatedCounts` like the old, or None if the old were not stated."""
    return stated and replace(stated, device=device, rows=counts[None], running=None)


def _device_of_sum(first: Device, later: Device) -> Device:
    """Return the device of a sum of two tallies of the same outcomes. Either may give its sizes."""
    if (
        first.has_sizes
        and later.has_sizes
        and (first.slots, first.shares) != (later.slots, later.shares)
    ):
        raise InputError(
            f"Cannot add tallies with different slots or shares: {quoted(first.sizes)} and "
            f"{quoted(later.sizes)}. Declare the same for both."
        )
    if first.game == later.game and (first.has_sizes or not later.has_sizes):
        return first
    return Declaration.behind(first, first.outcomes).completed(Declaration.behind(later)).device()
