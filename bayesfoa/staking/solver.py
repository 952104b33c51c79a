"""Growth-optimal stakes where no closed form applies: overlapping wagers and table maxima.

This is a primal-dual barrier method. SciPy's SLSQP steps outside the region where wealth is
positive, and near an all-in bet it then fails or stops short without saying so. Here every
step is feasible, and the barrier's weight bounds the growth left on the table.
"""

import math

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.numerics.stable import Bools, Floats, boundary, log_sum
from bayesfoa.staking import kelly
from bayesfoa.staking.offer import Offer

_GAP_WANTED = 1e-11
_GAP_ACCEPTED = 1e-6


def solve(
    offer: Offer, probabilities: Floats, allowed: Bools, cap: float, aversion: float | None
) -> Floats:
    """Maximise growth for one device, with each stake at most `cap` and `risk` at most 0."""
    possible = probabilities > 0
    profits = offer.profits[allowed][:, possible]
    found = _Problem(profits, probabilities[possible], min(cap, 2), aversion).optimum()
    found = _least_total(profits, found, cap)
    found[found < 1e-8 * found.max()] = 0
    found[found > cap * (1 - 1e-8)] = cap
    stakes: Floats = np.zeros(len(allowed))
    stakes[allowed] = kelly.affordable(found)

    def safe(scale: float) -> bool:
        return not aversion or bool(
            kelly.risk(probabilities, offer.gains(scale * stakes), aversion) <= 0
        )

    return stakes if safe(1) else stakes * boundary(safe, 0, 1)


class _Problem:
    def __init__(
        self, profits: Floats, chances: Floats, cap: float, aversion: float | None
    ) -> None:
        self.profits, self.chances, self.cap, self.aversion = profits, chances, cap, aversion

    def growth(self, stakes: Floats) -> float:
        return float(self.chances @ np.log1p(stakes @ self.profits))

    def slacks(self, stakes: Floats) -> Floats | None:
        """Room above zero, below the cap, below the bankroll and within the drawdown limit."""
        room = np.concatenate([stakes, self.cap - stakes, [1 - 1e-13 - stakes.sum(), 1]])
        if room.min() > 0 and self.aversion:
            room[-1] = self.caution(stakes @ self.profits, self.aversion)[0]
        return room if room.min() > 0 else None

    def caution(self, gains: Floats, aversion: float) -> tuple[float, Floats]:
        """The room within the drawdown limit, and each outcome's share of the risk.

        On a log scale the room keeps growing where `risk` flattens out at -1, so that a step
        can tell how far off the limit is.
        """
        logs = np.log(self.chances) - aversion * np.log1p(gains)
        total = float(log_sum(logs))
        if abs(total) < 0.5:
            total = math.log1p(kelly.risk(self.chances, gains, aversion))
        return -total / aversion, np.exp(logs - total)

    def start(self) -> Floats:
        """A small stake on the most promising wager, and far smaller ones on the rest."""
        edges, squares = self.profits @ self.chances, self.profits**2 @ self.chances
        best = (edges / np.sqrt(squares)).argmax()
        shares = edges[best] / np.maximum(np.abs(edges), edges[best]) / np.maximum(squares, 1)
        stakes: Floats = shares * 0.1 / len(edges)
        stakes[best] = 1
        stakes *= min(edges[best] / squares[best], self.cap, 1) / 2
        for _ in range(60):
            if self.slacks(stakes) is not None and self.growth(stakes) > 0:
                break
            stakes /= 2
        return stakes

    def newton(
        self, stakes: Floats, room: Floats, duals: Floats, weight: float
    ) -> tuple[Floats, Floats, float]:
        """The step in the stakes, what it does to the slacks, and the gain that it promises."""
        size, wealth = len(stakes), 1 + stakes @ self.profits
        returns = self.profits / wealth
        push, stiffness = weight / room, duals / room
        gradient = returns @ self.chances + push[:size] - push[size:-2] - push[-2]
        hessian = (returns * self.chances) @ returns.T + stiffness[-2]
        safety = np.zeros(size)
        if self.aversion:
            fear = self.caution(stakes @ self.profits, self.aversion)[1]
            safety = returns @ fear
            centred = returns - safety[:, None]
            gradient += push[-1] * safety
            hessian += duals[-1] * (self.aversion + 1) * (centred * fear) @ centred.T
            hessian += (duals[-1] + stiffness[-1]) * np.outer(safety, safety)
        hessian += np.diag(stiffness[:size] + stiffness[size:-2] + 1e-15 * hessian.diagonal())
        step = np.linalg.solve(hessian, gradient)
        return step, np.concatenate([step, -step, [-step.sum(), safety @ step]]), gradient @ step

    def optimum(self) -> Floats:
        stakes = self.start()
        room = self.slacks(stakes)
        if room is None:  # the edge is lost in rounding
            return np.zeros(len(stakes))
        # The best edge bounds the growth. A smaller first weight would crawl along the limits.
        weight, gap = (self.profits @ self.chances).max() / len(room), np.inf
        duals = weight / room
        for _ in range(500):
            step, change, promise = self.newton(stakes, room, duals, weight)
            growth = self.growth(stakes)
            # Close enough to the barrier's own optimum; stale duals would understate the promise.
            if promise < weight and (duals * room).max() < 4 * weight:
                gap = weight * len(room)
                if gap < _GAP_WANTED * growth:
                    break
                weight /= 20
                continue
            merit = growth + weight * np.log(room).sum()
            length = _reach(room, change)
            for _ in range(50):
                trial = self.slacks(stakes + length * step)
                if trial is not None and (
                    promise < 1e-9 * growth + 1e-17 * stakes.sum()  # too small to measure
                    or self.growth(stakes + length * step) + weight * np.log(trial).sum()
                    > merit + 1e-4 * length * promise
                ):
                    break
                length /= 2
            else:
                break
            dual_step = (weight - duals * change) / room - duals
            duals = duals + _reach(duals, dual_step) * dual_step
            stakes, room = stakes + length * step, trial
            duals = np.clip(duals, weight / room / 100, weight / room * 100)
        if gap > _GAP_ACCEPTED * self.growth(stakes) + 1e-15:
            raise InputError("The stakes could not be solved accurately. Offer fewer wagers.")
        return stakes


def _reach(values: Floats, change: Floats) -> float:
    """The longest step, up to 1, that leaves every value positive."""
    return float(0.995 / max((-change / values).max(), 0.995))


def _least_total(profits: Floats, stakes: Floats, cap: float) -> Floats:
    """Among the stakes that pay the same on every outcome, those of smallest total."""
    used = stakes > 1e-8 * stakes.max()
    if not used.any() or np.linalg.matrix_rank(profits[used]) == used.sum():
        return stakes
    from scipy import optimize

    scale, least = stakes.max(), np.zeros(len(stakes))
    found = optimize.linprog(
        np.ones(used.sum()),
        A_eq=profits[used].T,
        b_eq=stakes[used] @ profits[used] / scale,
        bounds=(0, min(cap, 1) / scale),
        options={"primal_feasibility_tolerance": 1e-10},
    )
    if not found.success:
        return stakes
    least[used] = found.x * scale
    return least
