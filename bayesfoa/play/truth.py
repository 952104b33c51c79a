"""The true devices of a simulation: one that is stated, or a prior to draw them from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, distribution, number
from bayesfoa.games.declaration import Slots
from bayesfoa.games.labels import position
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.base import Prior, model_of
from bayesfoa.priors.text import as_prior
from bayesfoa.tallies.tally import Tally


@dataclass(frozen=True)
class Devices:
    description: str
    is_fair: bool
    draw: Callable[[int, np.random.Generator], Floats]


def layout_for(device: Any, game: str | None, outcomes: Any, slots: Slots | None) -> Tally:
    """An empty tally of the declared outcomes, or else of the device's, or else of a coin."""
    if hasattr(device, "items"):
        labels = dict.fromkeys(dict(device.items()), 0)
        return Tally(labels, game=game, outcomes=outcomes, slots=slots)
    if game is None and outcomes is None and not hasattr(slots, "items"):
        listed = device if isinstance(device, Iterable) and not isinstance(device, str) else slots
        if listed is not None:
            return Tally([0 for _ in listed], slots=slots)
        game = "coin"
    return Tally({}, game=game, outcomes=outcomes, slots=slots)


def devices_for(device: Any, layout: Tally) -> Devices:
    size = len(layout.outcomes)
    if isinstance(device, Prior | str):
        prior = as_prior(device)
        model = model_of(prior, layout.sizes)
        return Devices(
            f"drawn from {prior}", bool(model.is_fair.all()), model.update(layout.counts).draw
        )
    if not isinstance(device, Iterable):
        theta = number(device, "The device's theta", 0, 1)
        device = [theta, 1 - theta]
    truth = np.array(distribution(device, "the device's probabilities"))
    if len(truth) != size:
        raise InputError(f"The device has {len(truth)} probabilities for {size} outcomes.")
    if hasattr(device, "items"):
        truth[[position(label, layout.outcomes) for label, _ in device.items()]] = truth.copy()
    shown = [f"{name} {p:.6g}" for name, p in zip(layout.outcomes[:6], truth, strict=False)]
    is_fair = np.allclose(truth, np.array(layout.sizes) / sum(layout.sizes), rtol=1e-12, atol=0)
    description = ", ".join(shown + ["..."] * (size > 6))
    return Devices(description, is_fair, lambda runs, _: np.tile(truth, (runs, 1)))
