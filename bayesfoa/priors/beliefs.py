"""This module finds a prior's belief after a tally, using its history if the device may change."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.progress import progress_bar, wherever_watched
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Belief, Model
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.replay import ROUNDS_AT_ONCE, past_changes
from bayesfoa.inference.stretches import (
    Lifetimes,
    OverStretches,
    Stretches,
    cuts_of,
    filter_for,
    stretches_along,
)
from bayesfoa.numerics.stable import Ints
from bayesfoa.priors.base import Atoms, Family, Prior, leaves_of, model_of
from bayesfoa.tallies.tally import Tally


class ChangeSearchSettings(NamedTuple):
    """These settings say how closely to search a history for changes in the device."""

    cuts: int
    """A change is tried at about this many places in a long history."""
    latest: int
    """This many of a log's latest trials are followed one by one, as a backtest does."""


CLOSE_SEARCH = ChangeSearchSettings(2000, 4096)
"""This close search is for a changing prior that the user asked for."""
ROUGH_SEARCH = ChangeSearchSettings(64, 0)
"""This quick search is for the check for a change, which every stake must wait for."""
# Work is measured in the time that one part of a prior takes at one cut.
_CUTS_IN_A_BLOCK = 16
_PARTS_OF_OVERHEAD = 200
_WORTH_A_BAR = 600_000


class ChangingBase(Prior):
    """This is the interface of a prior under which the device is now and then replaced."""

    prior: Prior

    @property
    @abstractmethod
    def lifetimes(self) -> Lifetimes: ...

    @abstractmethod
    def model(self, device: Device) -> Model: ...


@dataclass(frozen=True, repr=False, eq=False)
class ChangingFamily(Family):
    """This wraps one family of a changing prior, as a hypothesis about the present device."""

    family: Family
    within: ChangingBase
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


def changing_parts(prior: Prior) -> list[ChangingBase]:
    """Return the changing priors in a mixture, or the prior itself if it is one."""
    leaves = (leaf for _, leaf in leaves_of(prior) if isinstance(leaf, ChangingFamily))
    return list(dict.fromkeys(leaf.within for leaf in leaves))


def belief_after(
    prior: Prior, tally: Tally, search_settings: ChangeSearchSettings = CLOSE_SEARCH
) -> Belief:
    """Return any prior's belief after a tally. A changing prior needs the tally's history."""
    if not prior.changes:
        return model_of(prior, tally.device).update(tally.counts)
    if tally.history.is_one_piece:
        raise InputError(
            f"The prior {quoted(str(prior))} needs to know when the trials happened, and these "
            "are counts alone. Give a log, or a tally for each day, or use a prior that assumes "
            "no change."
        )
    prior = prior._on(tally.device)
    stretches = {
        part: _stretches_now(part, tally, search_settings) for part in changing_parts(prior)
    }
    return _model_on(prior, tally.device, stretches).update(tally.counts)


def _stretches_now(
    prior: ChangingBase, tally: Tally, search_settings: ChangeSearchSettings
) -> Stretches:
    """Filter a tally's whole history, and return the stretches as they stand at its end."""
    history, order = tally.history, tally.order
    latest: Ints = np.zeros(0, np.int64)
    found = filter_for(prior.model(tally.device), prior.lifetimes, history)
    if order is not None and search_settings.latest:
        start = max(len(history) - search_settings.latest, 0)
        history, latest = history.take(slice(start)), order[start:]
    # One pass can afford cuts four times as close as few replacements would need.
    cuts = cuts_of(history, max(prior.lifetimes.step // 4, 1), search_settings.cuts)
    blocks = range(0, len(latest), ROUNDS_AT_ONCE)
    work = len(cuts) + _CUTS_IN_A_BLOCK * len(blocks)
    is_long = work * (len(found.model.owners) + _PARTS_OF_OVERHEAD) > _WORTH_A_BAR
    with progress_bar(
        "Looking for changes", work, wherever_watched() if is_long else False
    ) as advance:
        for _ in stretches_along(found, history, cuts):
            advance(1)
        for start in blocks:
            past_changes(found, latest[start : start + ROUNDS_AT_ONCE, None])
            advance(_CUTS_IN_A_BLOCK)
    return found.stretches()


def beliefs_along(prior: Prior, tally: Tally, cuts: Ints) -> Iterator[Belief]:
    """Yield any prior's belief as it stood at each cut in a tally's history. The first cut is 0."""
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


def _model_on(prior: Prior, device: Device, stretches: dict[ChangingBase, Stretches]) -> Model:
    def block_of(leaf: Family) -> Block:
        if isinstance(leaf, ChangingFamily):
            return OverStretches(block_of(leaf.family), stretches[leaf.within])
        return model_of(leaf, device).blocks[0]

    return Model([(weight, block_of(leaf)) for weight, leaf in leaves_of(prior)], device)
