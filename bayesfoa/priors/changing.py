"""The prior for a device that changes, and beliefs that depend on a tally's history."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.common.progress import progress_bar
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Belief, Model
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.changes import Lifetimes, OverStretches, Stretches, cuts_of, stretches_along
from bayesfoa.numerics.stable import Ints
from bayesfoa.priors.base import Family, Prior, leaves_of, model_of, number_text
from bayesfoa.priors.families import AlmostFair
from bayesfoa.tallies.tally import Tally

FINE_CUTS = 2000
"""About how many cuts to make in a long history, under a prior that the user asked for."""
COARSE_CUTS = 64
"""The same for a check that every stake waits for."""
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

    def __init__(self, prior: Prior | str | None = None, *, lasts: float | None = None) -> None:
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

    @property
    def favours_some(self) -> bool:
        return self.family.favours_some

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


def belief_after(prior: Prior, tally: Tally, most_cuts: int = FINE_CUTS) -> Belief:
    """Any prior's belief after a tally."""
    if not prior.changes:
        return model_of(prior, tally.device).update(tally.counts)
    cuts = _cuts(prior, tally, most_cuts)
    with progress_bar(
        "Looking for changes", len(cuts), None if len(cuts) > _WORTH_A_BAR else False
    ) as advance:
        for stretches in _stretches(prior, tally, cuts):  # noqa: B007  (only the last are needed)
            advance(1)
    return _model_on(prior, tally.device, stretches).update(tally.counts)


def beliefs_along(prior: Prior, tally: Tally, cuts: Ints) -> Iterator[Belief]:
    """Any prior's belief as it stood at each cut in a tally's history; the first cut is 0."""
    counts = tally.history.counts_before(cuts)
    if not prior.changes:
        return map(model_of(prior, tally.device).update, counts)
    models = (_model_on(prior, tally.device, found) for found in _stretches(prior, tally, cuts))
    return (model.update(seen) for model, seen in zip(models, counts, strict=True))


def _cuts(prior: Prior, tally: Tally, most: int) -> Ints:
    if tally.history.is_one_piece:
        raise InputError(
            f"The prior {quoted(str(prior))} needs to know when the trials happened, and these "
            "are counts alone. Give a log, or a tally for each day, or use a prior that assumes "
            "no change."
        )
    step = min(part.lifetimes.step for part in changing_parts(prior))
    # One pass can afford four times the cuts of a replay, which forecasts every round.
    return cuts_of(tally.history, max(step // 4, 1), most)


def _stretches(prior: Prior, tally: Tally, cuts: Ints) -> Iterator[dict[Changing, Stretches]]:
    """At each cut, the stretches of each changing part of a prior."""
    parts = changing_parts(prior)
    along = [
        stretches_along(part.model(tally.device), part.lifetimes, tally.history, cuts)
        for part in parts
    ]
    return (dict(zip(parts, found, strict=True)) for found in zip(*along, strict=True))


def _model_on(prior: Prior, device: Device, stretches: dict[Changing, Stretches]) -> Model:
    def block_of(leaf: Family) -> Block:
        if isinstance(leaf, _Replaceable):
            return OverStretches(block_of(leaf.family), stretches[leaf.within])
        return model_of(leaf, device).blocks[0]

    return Model([(weight, block_of(leaf)) for weight, leaf in leaves_of(prior)], device)
