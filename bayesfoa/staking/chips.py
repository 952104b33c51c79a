"""This module searches quickly for the best stakes that a table accepts, for many bettors.

It rounds the ideal stakes in several ways, and then changes one or two stakes at a time for as
long as that helps. `proof` can confirm or improve what it finds.
"""

from dataclasses import replace

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats
from bayesfoa.staking import solver
from bayesfoa.staking.limits import Limits
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.terms import Terms

# Rounding can take a hedged mix over the drawdown limit, so smaller versions are tried too.
_SCALES = (0.9, 0.75, 0.5, 0.25)
_CLOSE_ENOUGH = 0.995  # of the ideal growth
MOST_MOVES = 60


def in_chips(
    offer: Offer,
    terms: Terms,
    probabilities: Floats,
    ideal: Floats,
    allowed: Bools,
    bankroll: Floats,
    moves: int,
) -> Floats:
    """Return stakes that keep every limit and have positive growth, or else are zero."""
    stakes = np.zeros(ideal.shape)
    promising = allowed & ((ideal > 0) | (offer.edge(probabilities) > 0))
    for rows, wagers in solver.batches(promising, 3 * probabilities.shape[1]):
        own = rows[:, None], wagers
        limits = Limits.of(
            offer, terms, wagers, probabilities[rows], promising[own], ideal[own], bankroll[rows]
        )
        found = _rounded(limits, ideal[own])
        growths = limits.growth(np.stack([found, ideal[own]], axis=1) @ limits.profits)
        short = np.flatnonzero(growths[:, 0] < _CLOSE_ENOUGH * growths[:, 1])
        if len(short):
            some = limits.take(short)
            found[short] = _improved_by_local_search(some, found[short], moves)
            if not offer.is_exclusive:  # one broad wager may do better than many narrow ones
                afresh = _improved_by_local_search(some, 0 * found[short], moves)
                found[short] = some.better(found[short], afresh[:, None])
        if not limits.has_chips:
            found = limits.better(found, limits.polished(found)[:, None])
        stakes[own] = found if terms.kelly_fraction == 1 else _or_one_minimum(limits, found)
    return stakes


def _rounded(limits: Limits, ideal: Floats) -> Floats:
    """Round the ideal stakes to ones that the table accepts, and return the best rounding.

    Each rounding tried takes all the stakes down, except the few nearest to the next stake up.
    """
    down = limits.down(ideal * (1 - 1e-8))  # a stake of nearly all must not round up to all
    up = np.where(ideal > 0, limits.up(down), 0)
    nearness = (ideal - down) / np.maximum(up - down, 1e-300) * (up > down)
    ranks = (-nearness).argsort(axis=1, kind="stable").argsort(axis=1)
    goes_up = ranks[:, None] < np.arange(ideal.shape[1] + 1)[:, None]
    choices = np.where(goes_up, up[:, None], down[:, None])
    if limits.aversion:
        smaller = np.stack([limits.down(scale * ideal) for scale in _SCALES], axis=1)
        choices = np.concatenate([choices, smaller], axis=1)
    return limits.better(0 * ideal, choices)


def _improved_by_local_search(limits: Limits, stakes: Floats, moves: int) -> Floats:
    """Change one or two stakes at a time, up to `moves` times, for as long as growth improves."""
    stakes, rows = stakes.copy(), np.arange(len(stakes))
    for _ in range(moves):
        before = stakes[rows]
        stakes[rows] = after = limits.better(before, _best_moves(limits, before))
        moved = np.flatnonzero((np.abs(after - before) > 1e-3 * limits.low).any(axis=1))
        if not len(moved):
            break
        rows, limits = rows[moved], limits.take(moved)
    return stakes


def _best_moves(limits: Limits, stakes: Floats) -> Floats:
    """Return each row's stakes after the best change of one stake, and of two, (N, 2, W)."""
    (size, width), rows = stakes.shape, np.arange(len(stakes))
    gains = stakes[:, None] @ limits.profits
    # Growth is E[log(fraction + gains)], and gains are linear in the stakes. So its slopes are
    # E[profit / (fraction + gains)], and it bends down by E[profit profit' / (fraction + gains)^2].
    weights = limits.chances[:, None] / (limits.fraction + gains)
    slopes = (limits.profits @ weights.mT)[..., 0]
    bends = (limits.profits * (weights / (limits.fraction + gains))) @ limits.profits.mT
    # Each stake may go a step down, a step up, or to the chip nearest Newton's step for it alone.
    alone_best = stakes + slopes / np.maximum(bends.diagonal(axis1=1, axis2=2), 1e-300)
    lower = limits.down(stakes - np.where(limits.unit > 0, limits.unit, stakes))
    targets = np.stack(
        [lower, limits.up(stakes), limits.down(alone_best + limits.unit / 2)], axis=1
    )
    changes = (targets - stakes[:, None]).reshape(size, -1)
    wager = np.tile(np.arange(width), 3)

    changed_gains = gains + changes[..., None] * limits.profits[:, wager]
    growth = limits.growth(changed_gains) - limits.growth(gains)
    spare = (limits.budget - stakes.sum(axis=1))[:, None]
    is_sound = changes <= spare
    # Each single change is valued exactly. To second order, changes d and e in two wagers then
    # give the sum of their growths, less the cross term d * bends * e.
    together = changes[..., None] * bends[:, wager[:, None], wager] * changes[:, None]
    pair_growth = growth[..., None] + growth[:, None] - together
    is_sound_pair = (changes[..., None] + changes[:, None] <= spare[..., None]) & (
        wager[:, None] != wager
    )
    if aversion := limits.aversion:
        # R^-a has the second derivative a (a + 1) R^-2 for R near 1, so risk has that many times
        # the cross term, once it is rescaled from the fraction's wealth to the whole bankroll.
        risk, together = limits.risk(changed_gains), together * limits.fraction**2
        pair_risk = risk[..., None] + risk[:, None] - limits.risk(gains)[..., None]
        is_sound &= risk <= 0
        is_sound_pair &= pair_risk + aversion * (aversion + 1) * together <= 0

    single = np.where(is_sound, growth, -np.inf).argmax(axis=1)
    pair = np.where(is_sound_pair, pair_growth, -np.inf).reshape(size, -1).argmax(axis=1)
    rivals, targets = np.repeat(stakes[:, None], 2, axis=1), targets.reshape(size, -1)
    for rival, move in ((0, single), (1, pair // len(wager)), (1, pair % len(wager))):
        rivals[rows, rival, wager[move]] = targets[rows, move]
    return rivals


def _or_one_minimum(limits: Limits, stakes: Floats) -> Floats:
    """Give each row that has no stake the best single minimum stake, if one pays at full Kelly.

    A cautious bettor goes past their Kelly fraction only to place that one stake.
    """
    boldly = replace(limits, fraction=1, budget=np.ones(len(stakes)))
    singles = np.eye(stakes.shape[1]) * limits.down(limits.low)[:, None]
    return np.where(stakes.any(axis=1, keepdims=True), stakes, boldly.better(0 * stakes, singles))
