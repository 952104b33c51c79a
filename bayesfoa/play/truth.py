"""This module supplies a simulation's true devices, either as stated or drawn from a prior."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeGuard, Unpack

import numpy as np

from bayesfoa.common.errors import InputError, distribution, number, quoted
from bayesfoa.common.formats import counted
from bayesfoa.common.inputs import Distribution, Labelled, is_labelled
from bayesfoa.games.declaration import Declaration, DeviceOptions
from bayesfoa.games.device import Device, numbered
from bayesfoa.games.game import Game
from bayesfoa.games.labels import as_label, position
from bayesfoa.games.sizes import positions
from bayesfoa.games.wagers import positions_of
from bayesfoa.inference.stretches import Lifetimes
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.base import Prior, PriorLike, model_of
from bayesfoa.priors.changing import Changing
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import as_prior

TruthLike: TypeAlias = PriorLike | float | Collection[float] | Labelled[float]
"""The truth is theta for a coin, a probability for each outcome, or a prior to draw from."""


@dataclass(frozen=True)
class Truth:
    """This says how to draw a simulation's true devices and, if they change, how long they last."""

    description: str
    is_fair: bool
    draw: Callable[[int, np.random.Generator], Floats]
    lifetimes: Lifetimes | None = None


class TrueDevices:
    """This holds the device behind each of R runs, which may be replaced as the rounds go by."""

    def __init__(self, truth: Truth, runs: int, rng: np.random.Generator) -> None:
        self._draw, self._rng, self.now = truth.draw, rng, truth.draw(runs, rng)
        self._hazards = None
        if truth.lifetimes:
            self._hazards = rng.choice(truth.lifetimes.hazards, runs, p=truth.lifetimes.weights)

    def roll(self, rounds: int) -> tuple[Ints, Floats]:
        """Draw the next outcomes, (T, R), and return them with their probabilities, (T, R, K).

        The probabilities are (1, R, K) if the devices never change.
        """
        chances = self.now[None] if self._hazards is None else self._replaced(rounds, self._hazards)
        thresholds = np.cumsum(chances, axis=2).transpose(2, 0, 1)[:-1]
        return (self._rng.random((rounds, len(self.now))) >= thresholds).sum(axis=0), chances

    def _replaced(self, rounds: int, hazards: Floats) -> Floats:
        """Replace devices at random, and return the probabilities in each round, (T, R, K)."""
        runs = len(self.now)
        is_replaced = self._rng.random((rounds, runs)) < hazards
        devices = self.now
        if fresh := int(is_replaced.sum()):
            devices = np.vstack([self.now, self._draw(fresh, self._rng)])
        # Later devices have higher numbers, so a running maximum gives the one in use.
        numbers = np.zeros((rounds + 1, runs), np.int64)
        numbers[0], numbers[1:][is_replaced] = np.arange(runs), runs + np.arange(fresh)
        in_use = devices[np.maximum.accumulate(numbers, axis=0)]
        self.now = in_use[-1]
        return np.asarray(in_use[:-1])


def device_for(truth: TruthLike | None, **options: Unpack[DeviceOptions]) -> Device:
    """Return the declared device, or else that of the true probabilities, or else a coin."""
    declaration = Declaration.among(options)
    if is_labelled(truth):
        return declaration.device([as_label(label) for label, _ in truth.items()])
    if declaration.labels() is not None:
        return declaration.device()
    for listed in (truth, declaration.sizes):
        if isinstance(listed, Collection) and not isinstance(listed, str):
            return declaration.device(numbered(len(listed)).outcomes)
    return Declaration.of("coin").device()


def truth_of(given: TruthLike, device: Device) -> Truth:
    if isinstance(given, Prior | str | Distribution):
        prior = as_prior(given)
        base, lifetimes = (
            (prior.prior, prior.lifetimes) if isinstance(prior, Changing) else (prior, None)
        )
        model = model_of(base, device)
        draw = model.update([0] * len(device)).draw
        return Truth(f"drawn from {prior}", bool(model.is_fair.all()), draw, lifetimes)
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
    description = ", ".join(shown if len(shown) == len(device) else [*shown, "..."])
    return Truth(description, is_fair, lambda runs, _: np.tile(truth, (runs, 1)))


def truth_after(posterior: Posterior) -> Truth:
    """Return the truth as a tally leaves it: each device is drawn from the posterior."""
    description = f"drawn from the posterior after {counted(posterior.tally.trials, 'trial')}"
    return Truth(description, not posterior.allows_bias, posterior.belief.draw)


def is_partly_specified(probabilities: object) -> TypeGuard[Labelled[float]]:
    """Return whether only some outcomes' probabilities are given, leaving some for the others."""
    if not is_labelled(probabilities):
        return False
    pairs = list(probabilities.items())
    total = math.fsum(number(p, "Each of the device's probabilities", 0, 1) for _, p in pairs)
    return total < 1 - 1e-9


def declared_device(**options: Unpack[DeviceOptions]) -> Device:
    """Return the device whose other outcomes share what partial probabilities leave."""
    declaration = Declaration.among(options)
    if declaration.labels() is None:
        raise InputError(
            "The device's probabilities sum to less than 1. Give every outcome's, or name the "
            "other outcomes with --game or --outcomes, and they share the rest."
        )
    return declaration.device()


def spelled_out(probabilities: Labelled[float], device: Device) -> dict[str, float]:
    """Return a probability for every outcome, from probabilities for only some.

    Within a key such as `4+21`, and among the outcomes that no key names, outcomes keep their fair
    proportions.
    """
    game, found = device.game or Game("", device.outcomes), np.full(len(device), np.nan)
    for key, probability in probabilities.items():
        labels = [game.outcomes[i] for i in positions_of(key, game)]
        places = positions(labels, device.outcomes)
        if len(set(places)) < len(places) or not np.isnan(found[places]).all():
            raise InputError(f"An outcome in {quoted(key)} is given twice. Give each once.")
        found[places] = probability * device.fair[places] / device.fair[places].sum()
    if not (rest := np.isnan(found)).any():
        raise InputError(f"The device's probabilities must sum to 1, not {found.sum():.12g}.")
    found[rest] = (1 - found[~rest].sum()) * device.fair[rest] / device.fair[rest].sum()
    return dict(zip(device.outcomes, found.tolist(), strict=True))
