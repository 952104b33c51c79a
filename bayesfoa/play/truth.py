"""The true devices of a simulation: one that is stated, or a prior to draw them from."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from bayesfoa.common.errors import InputError, distribution, number
from bayesfoa.common.inputs import Labelled, is_labelled
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device, numbered
from bayesfoa.games.labels import as_label, position
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.base import Prior, model_of
from bayesfoa.priors.text import as_prior

TruthLike: TypeAlias = Prior | str | float | Collection[float] | Labelled[float]
"""Theta for a coin, a probability for each outcome, or a prior to draw devices from."""


@dataclass(frozen=True)
class Truth:
    description: str
    is_fair: bool
    draw: Callable[[int, np.random.Generator], Floats]


def device_for(truth: TruthLike | None, declaration: Declaration) -> Device:
    """The device that is declared, or else that of the true probabilities, or else a coin."""
    if is_labelled(truth):
        return declaration.device([as_label(label) for label, _ in truth.items()])
    if declaration.labels() is not None:
        return declaration.device()
    for listed in (truth, declaration.sizes):
        if isinstance(listed, Collection) and not isinstance(listed, str):
            return declaration.device(numbered(len(listed)).outcomes)
    return Declaration.of("coin").device()


def truth_of(given: TruthLike, device: Device) -> Truth:
    if isinstance(given, Prior | str):
        prior = as_prior(given)
        model = model_of(prior, device)
        draw = model.update([0] * len(device)).draw
        return Truth(f"drawn from {prior}", bool(model.is_fair.all()), draw)
    listed: object = given
    if not isinstance(given, Iterable):
        theta = number(given, "The device's theta", 0, 1)
        listed = [theta, 1 - theta]
    truth = np.array(distribution(listed, "the device's probabilities"))
    if len(truth) != len(device):
        raise InputError(f"The device has {len(truth)} probabilities for {len(device)} outcomes.")
    if is_labelled(given):
        truth[[position(label, device.outcomes) for label, _ in given.items()]] = truth.copy()
    # A long list is cut to the outcomes that stray the most.
    order = np.argsort(-np.abs(truth / device.fair - 1).round(12), kind="stable")
    shown = [f"{device.outcomes[i]} {truth[i]:.6g}" for i in np.sort(order[:6])]
    is_fair = np.allclose(truth, device.fair, rtol=1e-12, atol=0)
    description = ", ".join(shown + ["..."] * (len(device) > 6))
    return Truth(description, is_fair, lambda runs, _: np.tile(truth, (runs, 1)))
