"""This module finds the best stakes on overlapping wagers at a table, and proves them by a bound.

Growth is concave, so its tangents overstate it. The mixed-integer linear programme that uses
them bounds the true optimum, and each of its answers adds tangents that tighten the bound. The
work is counted, never timed, so the answer is the same on a busy machine.
"""

import math
from typing import Any

import numpy as np

from bayesfoa.numerics.programmes import cheapest
from bayesfoa.numerics.stable import Floats
from bayesfoa.staking.limits import Limits

PROVED = 0.01
"""Stakes are proved once nothing can beat their growth by more than this share."""
EXACT = 1e-4
"""The search goes on until the shortfall is this small, where that is quick."""
_NOTHING = 1e-5  # of the growth without chips or a minimum
_MOST_ROUNDS = 25
_FEW_NODES = 30
_MOST_WORK = 600_000  # nodes of the search tree, times wagers times outcomes
_NODES_IN_A_ROOT = 20
_MOST_CELLS = 12_000
_FINEST = 1e6  # with more chips than this in a stake, rounding costs nothing


def proved(limits: Limits, ideal: Floats, stakes: Floats) -> tuple[Floats, float]:
    """Return stakes for one bettor that are at least as good as these, and their shortfall.

    The shortfall is the share of the best growth that they may still miss.
    """
    if not limits.high.any():
        return stakes, 0
    bound = unlimited = float(limits.growth(ideal[:, None] @ limits.profits)[0, 0])

    def shortfall() -> float:
        growth = limits.values(stakes[:, None])[0, 0]
        return 0 if bound - growth <= _NOTHING * unlimited else float(1 - growth / bound)

    if limits.profits.size > _MOST_CELLS:
        return stakes, shortfall()
    programme = _Programme(limits, ideal[0], stakes[0], unlimited)
    nodes_left = _MOST_WORK // max(limits.profits.size, 200)
    for _ in range(_MOST_ROUNDS):
        if shortfall() <= EXACT or nodes_left <= 0:
            break
        # Once the stakes are proved, the last fraction of a percent gets only a brief try.
        is_proved = shortfall() <= PROVED
        nodes, gap = (_FEW_NODES, EXACT) if is_proved else (nodes_left, PROVED)
        found, ceiling, used = programme.solved(nodes, gap / 4)
        bound, nodes_left = min(bound, ceiling), nodes_left - used - _NODES_IN_A_ROOT
        if found is None:
            break
        rivals = [found] if limits.has_chips else [found, limits.polished(found[None])[0]]
        stakes = limits.better(stakes, np.array([rivals]))
        if used >= nodes:
            break
        for rival in rivals:
            programme.add_tangents(rival @ limits.profits[0])
    return stakes, shortfall()


class _Programme:
    """This is the mixed-integer linear programme whose optimum bounds the growth.

    The variables are, for each wager, its stake in steps and whether it is placed; and for each
    outcome, the gain, and by how much growth and risk there lie off their linear parts. All are
    scaled to be near 1.
    """

    def __init__(self, limits: Limits, ideal: Floats, stakes: Floats, unlimited: float) -> None:
        self.limits, self.scale = limits, unlimited
        self.profits, self.chances = limits.profits[0], limits.chances[0]
        self.wagers, self.outcomes = self.profits.shape
        self.ideal_gains = ideal @ self.profits
        self.size = float(np.abs(self.ideal_gains).max())
        self.is_whole = limits.has_chips and self.size < _FINEST * limits.unit.min()
        self.step = limits.unit[0] if self.is_whole else np.full(self.wagers, self.size)
        self.points: list[Floats] = []
        self._add_first_tangents(stakes)

    def add_tangents(self, gains: Floats) -> None:
        floor = -0.999999 * self.limits.fraction
        if self.limits.aversion:  # steeper tangents than this would only trouble the solver
            floor = max(floor, math.expm1(-12 / self.limits.aversion))
        self.points.append(np.maximum(gains, floor))

    def _add_first_tangents(self, stakes: Floats) -> None:
        chip = (self.limits.low[0, :, None] * np.abs(self.profits)).max(axis=0)
        for gains in (stakes @ self.profits, *(x * self.ideal_gains for x in (0.5, 1, 2))):
            self.add_tangents(gains)
        for shift in (-1, -0.4, -0.15, 0.15, 0.4, 1):
            self.add_tangents(self.ideal_gains + shift * chip)

    def solved(self, nodes: int, gap: float) -> tuple[Floats | None, float, int]:
        """Return the programme's best stakes, its bound on growth, and the nodes searched."""

        limits, wagers, outcomes = self.limits, self.wagers, self.outcomes
        linear = self.chances * self.size / limits.fraction / self.scale
        worth = np.concatenate(
            [np.zeros(2 * wagers), linear, -np.ones(outcomes), np.zeros(outcomes)]
        )
        least_gain = np.full(outcomes, -limits.fraction * (1 - 1e-5) / self.size)
        low = np.concatenate([np.zeros(2 * wagers), least_gain, np.zeros(2 * outcomes)])
        high = np.concatenate([self._most_steps, limits.high[0] > 0, np.full(3 * outcomes, np.inf)])
        is_whole = np.repeat([self.is_whole, True, False], [wagers, wagers, 3 * outcomes])
        matrix, lower, upper = self._constraints()
        found, least_cost, used = cheapest(
            -worth,
            matrix,
            (lower, upper),
            (low, high),
            is_whole,
            mip_max_nodes=nodes,
            mip_rel_gap=gap,
        )
        if found is None:
            return None, math.inf, used
        steps, is_placed = found[:wagers], found[wagers : 2 * wagers] > 0.5
        stakes = np.maximum((steps.round() if self.is_whole else steps) * self.step, limits.low[0])
        return limits.down(stakes * is_placed)[0], -least_cost * self.scale, used

    @property
    def _most_steps(self) -> Floats:
        """Return the largest stake to consider on each wager, in steps.

        No sound stake is far beyond the ideal's largest gain, or a few minimums.
        """
        reach = 50 * self.size + 20 * self.limits.low.max()
        return np.asarray(np.minimum(self.limits.high[0], reach) / self.step * (1 + 1e-12))

    def _constraints(self) -> tuple[Any, Floats, Floats]:
        """Return the sparse matrix of constraints, with each row's lower and upper bound."""
        from scipy import sparse

        limits, share, diagonal = self.limits, self.limits.fraction, sparse.diags_array
        each_wager, each_outcome = sparse.eye_array(self.wagers), sparse.eye_array(self.outcomes)
        gains = sparse.csr_array(self.profits.T * self.step / self.size)
        total = sparse.csr_array(self.step[None] / self.size)
        # Each entry is a row of blocks, one for each kind of variable, and its two bounds.
        rows: list[tuple[list[Any], Any, Any]] = [
            ([each_wager, diagonal(-limits.low[0] / self.step), None, None, None], -1e-9, np.inf),
            ([each_wager, diagonal(-self._most_steps), None, None, None], -np.inf, 0),
            ([gains, None, -each_outcome, None, None], 0, 0),
            ([total, None, None, None, None], 0, limits.budget[0] / self.size),
        ]
        slope: Floats
        weight, aversion = self.chances / self.scale, limits.aversion or 0
        for at in self.points:
            slope, value = 1 / share - 1 / (share + at), at / share - np.log1p(at / share)
            tangent = diagonal(-weight * slope * self.size)
            rows.append(
                ([None, None, tangent, each_outcome, None], weight * (value - slope * at), np.inf)
            )
            if aversion:
                slope = 1 - (1 + at) ** (-aversion - 1)
                value = np.expm1(-aversion * np.log1p(at)) / aversion + at
                tangent = diagonal(-weight * slope * self.size)
                rows.append(
                    (
                        [None, None, tangent, None, each_outcome],
                        weight * (value - slope * at),
                        np.inf,
                    )
                )
        ones = sparse.csr_array(np.ones((1, self.outcomes)))
        expected = sparse.csr_array(-weight[None] * self.size)
        rows.append(([None, None, expected, None, ones], -np.inf, 0 if aversion else np.inf))
        heights = [
            next(block for block in blocks if block is not None).shape[0] for blocks, _, _ in rows
        ]
        lower, upper = (
            np.concatenate(
                [
                    np.broadcast_to(row[end], height)
                    for row, height in zip(rows, heights, strict=True)
                ]
            )
            for end in (1, 2)
        )
        return sparse.block_array([blocks for blocks, _, _ in rows], format="csr"), lower, upper
