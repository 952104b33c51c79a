"""This module defines the prior for a device that changes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Model
from bayesfoa.inference.stretches import (
    Lifetimes,
)
from bayesfoa.priors.base import Family, Prior, PriorLike, model_of, number_text
from bayesfoa.priors.beliefs import ChangingBase, ChangingFamily
from bayesfoa.priors.families import AlmostFair

_USUAL_LIFETIMES = Lifetimes(np.array([0, 1e-3, 1e-4, 1e-5]), np.array([3, 1, 1, 1]) / 6)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Changing(ChangingBase):
    """Under this prior the device is now and then replaced by a fresh draw from `prior`.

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
        """Return the model from which each new device is drawn."""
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
            (name, [(weight, ChangingFamily(leaf, self)) for weight, leaf in leaves])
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
