"""Growth-optimal stakes where no closed form applies: overlapping wagers and table maxima."""

from typing import Any

import numpy as np

from bayesfoa.betting import kelly
from bayesfoa.betting.offer import Offer
from bayesfoa.errors import InputError
from bayesfoa.numerics import Bools, Floats, boundary

_LEAST_WEALTH = 1e-12


def solve(
    offer: Offer, probabilities: Floats, allowed: Bools, cap: float, aversion: float | None
) -> Floats:
    """Maximise growth for one device, with each stake at most `cap` and `risk` at most 0."""
    from scipy import optimize

    profits = offer.covers[allowed] * offer.payouts[allowed, None] - 1
    edges = profits @ probabilities
    # Edges can be a millionth, so the problem is put in units where everything is near 1.
    deviations = np.sqrt(profits**2 @ probabilities)
    sharpe = (edges / deviations).max() / (1 + (aversion or 0))
    units = np.minimum(sharpe / deviations, cap)
    scaled = profits * units[:, None]
    size = (edges * units).max()

    def wealth(x: Floats) -> Floats:
        return np.asarray(np.maximum(1 + x @ scaled, _LEAST_WEALTH))

    def loss(x: Floats) -> tuple[float, Floats]:
        value = kelly.growth(probabilities, np.maximum(x @ scaled, _LEAST_WEALTH - 1))
        return -float(value) / size, -scaled @ (probabilities / wealth(x)) / size

    limits: list[dict[str, Any]] = [
        {"type": "ineq", "fun": lambda x: 1 - x @ units, "jac": lambda x: -units}
    ]
    if aversion:
        limits.append(
            {
                "type": "ineq",
                "fun": lambda x: -kelly.risk(probabilities, x @ scaled, aversion) / aversion / size,
                "jac": lambda x: scaled @ (probabilities * _power(wealth(x), -aversion - 1)) / size,
            }
        )
    start = np.zeros(len(units))
    start[(edges * units).argmax()] = 0.25
    found = optimize.minimize(
        loss,
        start,
        jac=True,
        method="SLSQP",
        bounds=optimize.Bounds(0, min(cap, 1) / units),
        constraints=limits,
        options={"ftol": 1e-15, "maxiter": 1000},
    )
    if not found.fun <= loss(start)[0] and not (aversion and found.fun < 0):
        raise InputError(f"The stakes could not be solved ({found.message}). Offer fewer wagers.")
    x = np.clip(found.x, 0, cap / units)
    if not aversion:
        x = _polished(x, scaled, probabilities, units, cap)
    x = _least_total(scaled, x, units, cap)
    stakes: Floats = np.zeros(len(allowed))
    stakes[allowed] = np.where(x > 1e-6 * x.max(), np.minimum(x * units, cap), 0)
    stakes = kelly.affordable(stakes)
    if aversion:  # the optimiser may overstep the limit by a hair
        return stakes * boundary(
            lambda scale: bool(
                kelly.risk(probabilities, offer.gains(scale * stakes), aversion) <= 0
            ),
            0,
            1,
        )
    return stakes


def _polished(
    x: Floats, profits: Floats, probabilities: Floats, units: Floats, cap: float
) -> Floats:
    """One Newton step on the stakes that no limit holds; the optimiser stops near 1e-8."""
    free = (x > 1e-6 * x.max()) & (x * units < cap * (1 - 1e-9))
    if not free.any() or x @ units > 1 - 1e-9:
        return x
    roots = np.sqrt(probabilities)
    step = np.linalg.lstsq((profits[free] * roots / (1 + x @ profits)).T, roots, rcond=1e-10)[0]
    moved = x.copy()
    moved[free] += step
    feasible = moved.min() >= 0 and (moved * units).max() <= cap * (1 + 1e-12) and moved @ units < 1
    return moved if feasible and np.abs(step).max() < 1e-3 * x.max() else x


def _power(base: Floats, exponent: float) -> Floats:
    return np.asarray(np.exp(np.minimum(exponent * np.log(base), 600)))


def _least_total(profits: Floats, x: Floats, units: Floats, cap: float) -> Floats:
    """Among the stakes that pay the same on every outcome, those of smallest total."""
    from scipy import optimize

    if np.linalg.matrix_rank(profits) == len(profits):
        return x
    profits = profits / np.abs(profits).max()
    found = optimize.linprog(
        units / units.max(),
        A_eq=profits.T,
        b_eq=x @ profits,
        bounds=np.column_stack([np.zeros(len(x)), min(cap, 1) / units]),
    )
    return np.asarray(found.x) if found.success else x
