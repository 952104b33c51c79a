"""Counts by outcome, and the order of the trials where it is known."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.frames import as_pandas, by_labels, is_counted, is_foreign
from bayesfoa.common.inputs import Columnar, Labelled, is_labelled
from bayesfoa.common.results import Result, Row, frozen
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import UNDECLARED, Declaration, Outcomes
from bayesfoa.games.device import Device
from bayesfoa.games.labels import ByLabel, find, identities, listing
from bayesfoa.games.sizes import Shares, Slots, positions
from bayesfoa.tallies.counted import MAX_TRIALS, Counted, from_counts, from_data, from_trials
from bayesfoa.tallies.plausibility import size_doubts


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Tally(Result):
    """How often each outcome of one device came up.

    `counts` is a mapping or a pandas Series by label, a list of counts (labelled 1, 2, ...
    unless `game` or `outcomes` names them), or a list of words that are outcomes in order.
    For numbers in order, use `Tally.from_sequence`. `game` or `outcomes` declares every
    outcome, seen or not. `slots` says how many equally likely slots each outcome covers;
    `shares` gives fair probabilities where there are no such slots.

    >>> tally = Tally({"heads": 140, "tails": 110}) + {"tails": 5}
    >>> tally.trials, tally["tails"]
    (255, 115)
    """

    device: Device
    counts: NDArray[np.int64]
    """A count for each outcome. `tally[6]` looks one up by its label."""
    trials: int
    notes: tuple[str, ...]
    """What was found and left out in making it."""
    order: NDArray[np.int16] | None
    """Each trial's position in `outcomes`, where the order is known."""
    unlisted: tuple[str, ...]
    """The declared outcomes for which no count was given, so that 0 was assumed."""

    def __init__(
        self,
        counts: TallyLike | Counted,
        *,
        game: GameLike | None = None,
        outcomes: Outcomes | None = None,
        slots: Slots | None = None,
        shares: Shares | None = None,
    ) -> None:
        if not isinstance(counts, Counted):
            counts = _counted(counts, Declaration.of(game, outcomes, slots, shares))
        device, numbers, order, notes, unlisted = counts
        trials = whole_number(int(numbers.sum()), "The number of trials", 0, MAX_TRIALS)
        object.__setattr__(self, "device", device)
        object.__setattr__(self, "counts", frozen(numbers.astype(np.int64)))
        object.__setattr__(self, "trials", trials)
        object.__setattr__(
            self, "notes", tuple(dict.fromkeys((*notes, *map(str, size_doubts(device)))))
        )
        object.__setattr__(self, "order", None if order is None else frozen(order.astype(np.int16)))
        object.__setattr__(self, "unlisted", unlisted)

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

        Without a declaration, a log that may not show every outcome is refused.

        >>> Tally.from_sequence([3, 1, 3], game="d4").counts.tolist()
        [1, 0, 2, 0]
        """
        return as_ordered_tally(sequence, Declaration.of(game, outcomes, slots, shares))

    @property
    def outcomes(self) -> tuple[str, ...]:
        """The labels, as text."""
        return self.device.outcomes

    @property
    def slots(self) -> tuple[int, ...] | None:
        """How many equally likely slots each outcome covers, if that was declared."""
        return self.device.slots

    @property
    def shares(self) -> tuple[float, ...] | None:
        """Each outcome's fair probability, if shares were declared."""
        return tuple(self.device.fair.tolist()) if self.device.shares else None

    @property
    def game(self) -> str | None:
        """The game's name, if one was declared."""
        return self.device.game.name if self.device.game else None

    @property
    def declared(self) -> bool:
        return self.device.declared

    @property
    def sizes(self) -> tuple[int, ...]:
        return self.device.sizes

    @property
    def by_label(self) -> dict[str, int]:
        return dict(zip(self.outcomes, self.counts.tolist(), strict=True))

    def __getitem__(self, outcome: object) -> int:
        count: int = ByLabel(self.outcomes, self.counts.tolist())[outcome]
        return count

    def __iter__(self) -> Iterator[str]:
        return iter(self.outcomes)

    def __add__(self, other: Tally | Labelled[float] | Columnar) -> Tally:
        if not isinstance(other, Tally):
            return (
                self.including(other) if is_labelled(other) or is_foreign(other) else NotImplemented
            )
        if sorted(identities(self.outcomes)) != sorted(identities(other.outcomes)):
            raise InputError(
                f"Cannot add a tally of {listing(other.outcomes)} to one of "
                f"{listing(self.outcomes)}. Declare the same outcomes for both."
            )
        aligned = as_tally(other, Declaration(outcomes=self.outcomes))
        sizes = {(one.slots, one.shares) for one in (self, aligned) if one.slots or one.shares}
        if len(sizes) > 1:
            raise InputError(
                f"Cannot add tallies with different slots or shares: {quoted(self.sizes)} and "
                f"{quoted(aligned.sizes)}. Declare the same for both."
            )
        known = Declaration(outcomes=self.outcomes if self.declared else None)
        device = known.over(self.device).over(aligned.device).device(self.outcomes)
        unlisted = _unlisted_in_sum(self, aligned)
        return Tally(Counted(device, self.counts + aligned.counts, unlisted=unlisted))

    def __radd__(self, other: int | Mapping[Any, float]) -> Tally:
        if isinstance(other, Mapping):
            return self + other
        return self if other == 0 else NotImplemented  # lets sum() start

    def extend(self, outcomes: Trials) -> Tally:
        """A new tally with these trials at the end. It keeps the order, if this one has any.

        >>> spins = Tally.from_sequence([17, 4], game="european-roulette").extend([0, 17])
        >>> spins[17], list(Log(spins))
        (2, ['17', '4', '0', '17'])
        """
        if isinstance(outcomes, str) and find(outcomes, self.outcomes) is not None:
            outcomes = [outcomes]  # "17" is one spin, though "HTH" is three tosses
        return self._then(as_ordered_tally(outcomes, self._declaration))

    def including(self, more: TallyLike) -> Tally:
        """The same for anything that makes a tally."""
        return self._then(as_tally(more, self._declaration))

    @property
    def _declaration(self) -> Declaration:
        return Declaration(self.device.game, self.outcomes)

    def _then(self, later: Tally) -> Tally:
        if (later.slots or later.shares) and later.sizes != self.sizes:
            raise InputError(
                f"The later trials have the sizes {quoted(later.sizes)}, but the tally has "
                f"{quoted(self.sizes)}. Declare the same for both."
            )
        orders = [one.order for one in (self, later) if one.trials]
        known = [order for order in orders if order is not None]
        order = np.concatenate(known) if known and len(known) == len(orders) else None
        unlisted = _unlisted_in_sum(self, later)
        return Tally(Counted(self.device, self.counts + later.counts, order, self.notes, unlisted))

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
    """Outcomes in order, as `read_sequence` gives them. `.tally` has the full outcome set."""

    def __init__(self, tally: Tally) -> None:
        if tally.order is None:
            raise InputError("This tally holds counts only. Give a log of outcomes in order.")
        self.tally, self._order = tally, tally.order

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Log: ...
    def __getitem__(self, index: int | slice) -> str | Log:
        whole = self.tally
        if not isinstance(index, slice):
            return whole.outcomes[int(self._order[index])]
        order = self._order[index]
        counts = np.bincount(order, minlength=len(whole.outcomes))
        return Log(Tally(Counted(whole.device, counts, order)))

    def __iter__(self) -> Iterator[str]:
        return map(self.tally.outcomes.__getitem__, self._order.tolist())

    def __len__(self) -> int:
        return len(self._order)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        more = ", ..." if len(self) > 10 else ""
        return f"<Log of {len(self):,} trials: {listing(list(self[:10]), 10)}{more}>"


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
"""A tally, counts by label or in a list, or words that are outcomes in order."""
Trials: TypeAlias = Tally | Iterable[str | float | Iterable[int]]
"""Outcomes in order. In a game of several dice, a trial may list their faces."""


def as_tally(data: TallyLike, declaration: Declaration = UNDECLARED) -> Tally:
    """Accept a tally, or anything that makes one."""
    if isinstance(data, Tally) and not declaration:
        return data
    return Tally(_counted(data, declaration))


def as_ordered_tally(sequence: Trials, declaration: Declaration) -> Tally:
    """Accept outcomes in order, numbers included."""
    if isinstance(sequence, Tally | Log):
        return as_tally(sequence, declaration)
    sequence = as_pandas(sequence)
    if getattr(sequence, "ndim", 1) == 2 and hasattr(sequence, "columns"):
        raise InputError(
            "Got a frame for outcomes in order. Give one column, or use read_sequence."
        )
    if is_counted(sequence):
        raise InputError(
            "This Series holds counts, not outcomes in order. Pass it to Tally, or add it to a "
            "tally with +."
        )
    if not isinstance(sequence, Iterable) or isinstance(sequence, Mapping):
        raise InputError(f"Expected outcomes in order, not {quoted(sequence)}.")
    return Tally(from_trials(sequence, declaration))


def empty_tally(device: Device) -> Tally:
    return Tally(Counted(device, np.zeros(len(device), np.int64)))


def _counted(data: TallyLike, declaration: Declaration) -> Counted:
    known = data.tally if isinstance(data, Log) else data
    if not isinstance(known, Tally):
        return from_data(by_labels(as_pandas(data)), declaration)
    if not declaration:
        return Counted(known.device, known.counts, known.order, known.notes, known.unlisted)
    fresh = from_counts(known.outcomes, known.counts.tolist(), declaration.over(known.device))
    moved = np.array(positions(known.outcomes, fresh.device.outcomes))
    order = None if known.order is None else moved[known.order]
    outcomes = fresh.device.outcomes
    # A log leaves out no count: what it does not show never came up.
    unlisted = fresh.unlisted if order is None else ()
    unlisted += tuple(outcomes[i] for i in positions(known.unlisted, outcomes))
    return Counted(fresh.device, fresh.counts, order, fresh.notes + known.notes, unlisted)


def _unlisted_in_sum(first: Tally, second: Tally) -> tuple[str, ...]:
    """The longer record decides: a few more trials neither complete it nor spoil it."""
    return max(first, second, key=lambda tally: tally.trials).unlisted
