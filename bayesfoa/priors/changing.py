"""The prior for a device that changes, and beliefs that depend on a tally's history."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.common.progress import progress_bar
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Belief, Model
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.changes import (
    Lifetimes,
    OverStretches,
    Stretches,
    cuts_of,
    filter_for,
    stretches_along,
)
from bayesfoa.inference.replay import ROUNDS_AT_ONCE, through_changes
from bayesfoa.numerics.stable import Ints
from bayesfoa.priors.base import Atoms, Family, Prior, PriorLike, leaves_of, model_of, number_text
from bayesfoa.priors.families import AlmostFair
from bayesfoa.tallies.tally import Tally


class Effort(NamedTuple):
    """How closely to look for changes."""

    cuts: int
    """About how many to make in a long history."""
    latest: int
    """How many of a log's latest trials to follow one by one, as a backtest does."""


CLOSELY = Effort(2000, 4096)
"""Under a prior that the user asked for."""
ROUGHLY = Effort(64, 0)
"""For a check that every stake waits for."""
_USUAL_LIFETIMES = Lifetimes(np.array([0, 1e-3, 1e-4, 1e-5]), np.array([3, 1, 1, 1]) / 6)
_WORTH_A_BAR = 1000


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Changing(Prior):
    """A device that is now and then replaced by a fresh draw from `prior`.

    After each trial that happens with chance 1 / `lasts`. It needs a tally with a history: a log,
    or pieces such as a tally for each day.

    Args:
        prior: What each new device is drawn from, as a prior or its text. `AlmostFair()` by
            default.
        lasts: How many trials a device lasts on average. By default it never changes with chance
            1/2, and otherwise lasts 1,000, 10,000 or 100,000 trials; the data reweight these.

    Raises:
        InputError: If `prior` is itself a changing one, or `lasts` is under 2.

    A coin shows 60% heads for 1,000 tosses, and then 50% for 1,000 more.

    >>> import bayesfoa as bf
    >>> tosses = bf.Tally.from_sequence("HHTHT" * 200 + "HTTH" * 250)
    >>> [round(prior.update(tosses).mean["H"], 3) for prior in (bf.AlmostFair(), Changing())]
    [0.546, 0.501]

    See also:
        `Decision.evidence`, whose `change` says under any prior whether the device changed.
    """

    prior: Prior
    lasts: float | None

    def __init__(self, prior: PriorLike | None = None, *, lasts: float | None = None) -> None:
        from bayesfoa.priors.text import as_prior

        base = as_prior(prior)
        if base.changes:
            raise InputError(f"The prior {quoted(str(base))} changes already. Give it as it is.")
        object.__setattr__(self, "prior", base)
        object.__setattr__(
            self, "lasts", None if lasts is None else number(lasts, "lasts", 2, 1e15)
        )

    @property
    def symmetric(self) -> bool:
        return self.prior.symmetric

    @property
    def lifetimes(self) -> Lifetimes:
        if self.lasts is None:
            return _USUAL_LIFETIMES
        return Lifetimes(np.array([1 / self.lasts]), np.ones(1))

    def model(self, device: Device) -> Model:
        """What each new device is drawn from."""
        model = model_of(self.prior, device)
        if not model.allows_anything:
            raise InputError(
                f"The prior {quoted(str(self.prior))} rules some outcomes out, so it cannot judge "
                "every stretch of a history. Mix in one that allows them, such as fair."
            )
        return model

    def _on(self, device: Device) -> Prior:
        return Changing(self.prior._on(device), lasts=self.lasts)

    def _groups(self) -> Sequence[tuple[str, Sequence[tuple[Fraction, Family]]]]:
        return [
            (name, [(weight, _Replaceable(leaf, self)) for weight, leaf in leaves])
            for name, leaves in self.prior._groups()
        ]

    def _leaves(self) -> Sequence[tuple[Fraction, Family]]:
        return [leaf for _, leaves in self._groups() for leaf in leaves]

    def _key(self) -> Hashable:
        return ("changing", self.prior, self.lasts)

    def __str__(self) -> str:
        arguments = [] if self.prior == AlmostFair() else [str(self.prior)]
        if self.lasts is not None:
            arguments.append(f"lasts={number_text(self.lasts)}")
        return f"changing({', '.join(arguments)})" if arguments else "changing"


@dataclass(frozen=True, repr=False, eq=False)
class _Replaceable(Family):
    """One family of a changing prior, as what the present device may be."""

    family: Family
    within: Changing
    changes = True

    @property
    def symmetric(self) -> bool:
        return self.family.symmetric

    def _atoms(self) -> Atoms:
        kind, atoms = self.family._atoms()
        return (kind, self.within), atoms

    def _block(self, device: Device) -> Block:
        raise InputError(
            f"The prior {quoted(str(self.within))} depends on the order of the trials, and this "
            "question is about their counts alone. Ask it of a device that stays the same: "
            f"{quoted(str(self.within.prior))}."
        )

    def _key(self) -> Hashable:
        return (self.family, self.within)

    def __str__(self) -> str:
        return str(self.family)


def changing_parts(prior: Prior) -> list[Changing]:
    """The changing priors in a mixture, or the prior itself if it is one."""
    leaves = (leaf for _, leaf in leaves_of(prior) if isinstance(leaf, _Replaceable))
    return list(dict.fromkeys(leaf.within for leaf in leaves))


def belief_after(prior: Prior, tally: Tally, effort: Effort = CLOSELY) -> Belief:
    """Any prior's belief after a tally."""
    if not prior.changes:
        return model_of(prior, tally.device).update(tally.counts)
    if tally.history.is_one_piece:
        raise InputError(
            f"The prior {quoted(str(prior))} needs to know when the trials happened, and these "
            "are counts alone. Give a log, or a tally for each day, or use a prior that assumes "
            "no change."
        )
    prior = prior._on(tally.device)
    stretches = {part: _stretches_now(part, tally, effort) for part in changing_parts(prior)}
    return _model_on(prior, tally.device, stretches).update(tally.counts)


def _stretches_now(prior: Changing, tally: Tally, effort: Effort) -> Stretches:
    history, order = tally.history, tally.order
    latest: Ints = np.zeros(0, np.int64)
    found = filter_for(prior.model(tally.device), prior.lifetimes, history)
    if order is not None and effort.latest:
        start = max(len(history) - effort.latest, 0)
        history, latest = history.take(slice(start)), order[start:]
    # One pass can afford cuts four times as close as few replacements would need.
    cuts = cuts_of(history, max(prior.lifetimes.step // 4, 1), effort.cuts)
    blocks = range(0, len(latest), ROUNDS_AT_ONCE)
    work = len(cuts) + len(blocks)
    with progress_bar(
        "Looking for changes", work, None if work > _WORTH_A_BAR else False
    ) as advance:
        for _ in stretches_along(found, history, cuts):
            advance(1)
        for start in blocks:
            through_changes(found, latest[start : start + ROUNDS_AT_ONCE, None])
            advance(1)
    return found.stretches()


def beliefs_along(prior: Prior, tally: Tally, cuts: Ints) -> Iterator[Belief]:
    """Any prior's belief as it stood at each cut in a tally's history; the first cut is 0."""
    history, device = tally.history, tally.device
    counts = history.counts_before(cuts)
    if not prior.changes:
        yield from map(model_of(prior, device).update, counts)
        return
    prior = prior._on(device)
    parts = changing_parts(prior)
    filters = [filter_for(part.model(device), part.lifetimes, history) for part in parts]
    along = [stretches_along(found, history, cuts) for found in filters]
    for seen, *stretches in zip(counts, *along, strict=True):
        yield _model_on(prior, device, dict(zip(parts, stretches, strict=True))).update(seen)


def _model_on(prior: Prior, device: Device, stretches: dict[Changing, Stretches]) -> Model:
    def block_of(leaf: Family) -> Block:
        if isinstance(leaf, _Replaceable):
            return OverStretches(block_of(leaf.family), stretches[leaf.within])
        return model_of(leaf, device).blocks[0]

    return Model([(weight, block_of(leaf)) for weight, leaf in leaves_of(prior)], device)
