"""Counts by outcome, and the order of the trials where it is known."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.results import Result, Row, frozen
from bayesfoa.games.catalogue import game_named
from bayesfoa.games.declaration import (
    Slots,
    check_distinct,
    declared_outcomes,
    positions,
    slot_sizes,
    unlisted_note,
)
from bayesfoa.games.labels import (
    ByLabel,
    as_label,
    identities,
    is_numeral,
    listing,
    natural_order,
)
from bayesfoa.tallies.outcome_sets import doubt_about

MAX_TRIALS = 10**12


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Tally(Result):
    """How often each outcome of one device came up.

    `counts` is a mapping or a pandas Series by label, a list of counts (labelled 1, 2, ...
    unless `game` or `outcomes` names them), or a list of words that are outcomes in order.
    For numbers in order, use `Tally.from_sequence`. `game` or `outcomes` declares every
    outcome, seen or not. `slots` says how many equally likely slots each outcome covers.

    >>> tally = Tally({"heads": 140, "tails": 110}) + Tally({"tails": 5, "heads": 0})
    >>> tally.trials, tally["tails"]
    (255, 115)
    """

    outcomes: tuple[str, ...]
    counts: NDArray[np.int64]
    trials: int
    slots: tuple[int, ...] | None
    game: str | None
    declared: bool
    """Whether the user stated the set of outcomes, by `game`, `outcomes` or `slots`."""
    notes: tuple[str, ...]
    """What was found and left out in making it."""
    order: NDArray[np.int16] | None
    """Each trial's position in `outcomes`, where the order is known."""

    def __init__(
        self,
        counts: Any,
        *,
        game: str | None = None,
        outcomes: Iterable[Any] | int | None = None,
        slots: Slots | None = None,
    ) -> None:
        labels, values = _split(counts)
        if isinstance(counts, Log) or _is_words(counts, values):
            logged = Tally.from_sequence(counts, game=game, outcomes=outcomes, slots=slots)
            self.__dict__.update(logged.__dict__)
            return
        declared, slots = declared_outcomes(labels or (), game, outcomes, slots)
        if labels is None:
            labels = declared or [str(i + 1) for i in range(len(values))]
            if values and len(labels) != len(values):
                raise InputError(
                    f"Got {len(values)} counts for {len(labels)} outcomes. Give one count for "
                    "each, or use Tally.from_sequence for outcomes in order."
                )
            values = values or [0] * len(labels)
        check_distinct(labels)
        numbers = [
            whole_number(value, f"The count of {quoted(label)}", 0, MAX_TRIALS)
            for label, value in zip(labels, values, strict=True)
        ]
        unlisted = []
        if declared is not None:
            given = dict(zip(positions(labels, declared), numbers, strict=True))
            unlisted = [label for i, label in enumerate(declared) if given and i not in given]
            labels, numbers = declared, [given.get(i, 0) for i in range(len(declared))]
        if len(labels) < 2:
            raise InputError(
                f"A tally needs at least two outcomes, but got {listing(labels) or 'none'}. "
                "List those that never came up with a count of 0, or name the game."
            )
        self.__dict__.update(
            outcomes=tuple(labels),
            counts=frozen(np.array(numbers, dtype=np.int64)),
            trials=whole_number(sum(numbers), "The number of trials", 0, MAX_TRIALS),
            slots=None if slots is None else slot_sizes(slots, labels),
            game=None if game is None else game_named(game).name,
            declared=declared is not None or slots is not None,
            notes=tuple(unlisted_note(unlisted)),
            order=None,
        )

    @classmethod
    def from_sequence(
        cls,
        sequence: Iterable[Any],
        *,
        game: str | None = None,
        outcomes: Iterable[Any] | int | None = None,
        slots: Slots | None = None,
    ) -> Tally:
        """Count outcomes given in order, keeping the order.

        Without a declaration, a log that may not show every outcome is refused.

        >>> Tally.from_sequence([3, 1, 3], game="d4").counts.tolist()
        [1, 0, 2, 0]
        """
        if isinstance(sequence, Log):
            return as_tally(sequence.tally, game=game, outcomes=outcomes, slots=slots)
        if not isinstance(sequence, Iterable) or isinstance(sequence, Mapping):
            raise InputError(f"Expected outcomes in order, not {quoted(sequence)}.")
        trials = [as_label(value) for value in sequence]
        spelled = Counter(trials)
        keys = dict(zip(spelled, identities(spelled), strict=True))
        names = {key: key if is_numeral(key) else text for text, key in reversed(keys.items())}
        seen = dict.fromkeys(natural_order(names.values()), 0)
        for text, count in spelled.items():
            seen[names[keys[text]]] += count
        undeclared = game is None and outcomes is None and not isinstance(slots, Mapping)
        if undeclared and (doubt := doubt_about(seen, listed=False)):
            raise InputError(doubt)
        tally = cls(seen, game=game, outcomes=outcomes, slots=slots)
        index = dict(zip(spelled, positions(list(spelled), tally.outcomes), strict=True))
        tally.__dict__["notes"] = ()  # a log cannot list what never came up
        return annotated(tally, order=np.array([index[text] for text in trials]))

    def __getitem__(self, outcome: object) -> int:
        count: int = ByLabel(self.outcomes, self.counts.tolist())[outcome]
        return count

    def __iter__(self) -> Iterator[str]:
        return iter(self.outcomes)

    def __add__(self, other: Tally) -> Tally:
        if not isinstance(other, Tally):
            return NotImplemented
        if sorted(identities(self.outcomes)) != sorted(identities(other.outcomes)):
            raise InputError(
                f"Cannot add a tally of {listing(other.outcomes)} to one of "
                f"{listing(self.outcomes)}. Declare the same outcomes for both."
            )
        other = as_tally(other, outcomes=self.outcomes)
        if self.slots and other.slots and self.slots != other.slots:
            raise InputError(f"Cannot add tallies with slots {self.slots} and {other.slots}.")
        return Tally(
            dict(zip(self.outcomes, (self.counts + other.counts).tolist(), strict=True)),
            game=self.game or other.game,
            outcomes=self.outcomes if self.declared else None,
            slots=self.slots or other.slots,
        )

    def __radd__(self, other: int) -> Tally:
        return self if other == 0 else NotImplemented  # lets sum() start

    def _identity(self) -> frozenset[tuple[str, int, int]]:
        return frozenset(zip(self.outcomes, self.counts.tolist(), self.sizes, strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tally) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    @property
    def sizes(self) -> tuple[int, ...]:
        """The slots of each outcome: 1 each unless `slots` says otherwise."""
        return self.slots or (1,) * len(self.outcomes)

    def _rows(self) -> list[Row]:
        columns = zip(self.outcomes, self.counts.tolist(), self.sizes, strict=True)
        return [
            {"outcome": outcome, "count": count} | ({"slots": size} if self.slots else {})
            for outcome, count, size in columns
        ]

    def _record(self) -> Row:
        return {"trials": self.trials, "game": self.game, "outcomes": self._rows()}

    def __repr__(self) -> str:
        counts = dict(zip(self.outcomes, self.counts.tolist(), strict=True))
        return f"Tally({counts}{f', slots={self.slots}' if self.slots else ''})"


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
        part = Tally(counts, game=whole.game, outcomes=whole.outcomes, slots=whole.slots)
        return Log(annotated(part, order=order))

    def __iter__(self) -> Iterator[str]:
        return map(self.tally.outcomes.__getitem__, self._order.tolist())

    def __len__(self) -> int:
        return len(self._order)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        more = ", ..." if len(self) > 10 else ""
        return f"<Log of {len(self):,} trials: {listing(list(self[:10]), 10)}{more}>"


def annotated(
    tally: Tally, *, order: NDArray[Any] | None = None, notes: Iterable[str] = ()
) -> Tally:
    """A copy of a tally that also knows the order of its trials, or a reader's notes."""
    copy = object.__new__(Tally)
    kept = tally.order if order is None else frozen(order.astype(np.int16))
    copy.__dict__.update(tally.__dict__, order=kept, notes=(*tally.notes, *notes))
    return copy


def as_tally(
    data: Any,
    *,
    game: str | None = None,
    outcomes: Iterable[Any] | int | None = None,
    slots: Slots | None = None,
) -> Tally:
    """Accept a tally, or anything that makes one, under an optional declaration."""
    if not isinstance(data, Tally):
        return Tally(data, game=game, outcomes=outcomes, slots=slots)
    if game is None and outcomes is None and slots is None:
        return data
    if slots is None and data.slots:
        slots = dict(zip(data.outcomes, data.slots, strict=True))
    counts = dict(zip(data.outcomes, data.counts.tolist(), strict=True))
    tally = Tally(counts, game=game or data.game, outcomes=outcomes, slots=slots)
    moved = np.array(positions(data.outcomes, tally.outcomes))
    order = None if data.order is None else moved[data.order]
    return annotated(tally, order=order, notes=data.notes)


def _split(counts: Any) -> tuple[list[str] | None, list[Any]]:
    """Labels, where the data has any, and values."""
    if isinstance(counts, Tally):
        return list(counts.outcomes), counts.counts.tolist()
    if isinstance(counts, Log):
        return None, []
    if getattr(counts, "ndim", 1) != 1 or not isinstance(counts, Sequence | Mapping):
        if not (getattr(counts, "ndim", None) == 1 and hasattr(counts, "tolist")):
            raise InputError(
                f"A tally takes a mapping, a list or a Series, not {type(counts).__name__}. "
                "For a file or a frame, use read_tally."
            )
    elif isinstance(counts, str | bytes):
        raise InputError(
            f"Got the text {quoted(counts)} for a tally. Use read_tally for a file, or "
            "Tally.from_sequence for a run such as 'HTTH'."
        )
    if isinstance(counts, Mapping):
        return [as_label(key) for key in counts], list(counts.values())
    values = list(counts) if isinstance(counts, Sequence) else counts.tolist()
    if hasattr(counts, "items") and not _is_words(counts, values):
        return [as_label(key) for key, _ in counts.items()], values
    return None, values


def _is_words(counts: Any, values: list[Any]) -> bool:
    if isinstance(counts, Mapping) or not values:
        return False
    return all(isinstance(value, str | bool) for value in values)
