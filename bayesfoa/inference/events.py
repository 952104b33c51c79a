"""A belief about a device is also one about an event, seen as a device that says yes or no.

The event's long-run chance is g(theta). It passes a level on one interval of theta, since g has
one peak, so every question about it is a question about the posterior of theta.
"""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.games.events import Event
from bayesfoa.inference.belief import Belief
from bayesfoa.inference.blocks import Marginals
from bayesfoa.inference.marginal import Marginal
from bayesfoa.inference.predictive import rule_for
from bayesfoa.numerics.stable import Floats, Ints

_QUADRATURE_ERROR = 1e-10


@lru_cache(maxsize=32)  # a decision asks many times, and a comparison for many priors
def belief_about(event: Event, belief: Belief) -> EventBelief:
    return EventBelief(event, belief.marginal([event.subject.marks]))


def marginal_of(belief: Belief, scores: Floats, event: Event | None) -> Marginal:
    """Return an expected score's distribution. With an event, `yes` and `no` have the scores."""
    about = belief_about(event, belief) if event else belief
    return about.marginal(scores[None])


class EventBelief:
    """This answers for `yes` and `no` what a `Belief` after one tally answers for outcomes."""

    def __init__(self, event: Event, theta: Marginal) -> None:
        self._event, self._theta, self._condition = event, theta, event.condition

    @cached_property
    def _powers(self) -> Floats:
        """Return the posterior means of g and of its square."""
        rule = rule_for(self._theta, self._event.trials)
        chances = self._condition.chance_if(rule.thetas)
        return np.clip([rule.weights @ chances, rule.weights @ chances**2], 0, 1)

    @cached_property
    def mean(self) -> Floats:
        """Return the chances of `yes` and `no`, (1, 2)."""
        chance, fair = self._powers[0], self._event.fair
        # Symmetry can make an event exactly as likely as on a fair device, as in a best of 7 on a
        # level tally. Quadrature error must not pose as an edge there.
        if abs(chance - fair[0]) <= _QUADRATURE_ERROR * fair.min():
            return fair[None]
        return np.array([[chance, 1 - chance]])

    def exceeds(self, scores: Floats, thresholds: Floats, rows: Ints | None = None) -> Floats:
        """Return the chance that each wager's expected score is above its threshold, (Q,)."""
        pairs = zip(scores, np.asarray(thresholds, float), strict=True)
        return np.concatenate([self.marginal([own]).exceeds(level[None]) for own, level in pairs])

    def marginal(self, scores: ArrayLike) -> Marginal:
        """Return the distribution of the long-run chance of `yes`, scored (1, 0), or of `no`."""
        is_yes = bool(np.ravel(scores)[0])
        places, masses = self._theta.atoms
        at_atoms = self._condition.chance_if(places) if len(places) else places
        values = (at_atoms if is_yes else 1 - at_atoms)[:, None]
        pieces = [(masses[:, None], Marginals(lambda: (values, 0 * values), None))]
        curve_mass = self._theta.curve_mass

        def moments() -> tuple[Floats, Floats]:
            mean, square = (self._powers - [masses @ at_atoms, masses @ at_atoms**2]) / curve_mass
            variance = max(square - mean**2, 0)
            return np.array([[mean if is_yes else 1 - mean]]), np.array([[variance]])

        def exceeds(x: Floats) -> Floats:
            above = self._curve_above(x) if is_yes else curve_mass - self._curve_above(1 - x)
            return np.asarray(np.clip(above / curve_mass, 0, 1)[None])

        if curve_mass > 1e-200:
            pieces.append((np.array([[curve_mass]]), Marginals(moments, exceeds)))
        return Marginal(pieces)

    def _curve_above(self, levels: Floats) -> Floats:
        """Return the posterior mass, apart from point masses, on which g is above each level."""
        peak = self._condition.peak
        mass = np.full(levels.shape, self._theta.curve_mass)
        if peak > 0:
            mass = self._theta.curve_above(self._crossings(levels, 0, peak))
        if peak < 1:
            mass = mass - self._theta.curve_above(self._crossings(levels, peak, 1))
        return mass

    def _crossings(self, levels: Floats, low: float, high: float) -> Floats:
        """Return where g meets each level on one side of its peak, or the peak if it never does."""
        from scipy.optimize import elementwise

        chance_if = self._condition.chance_if
        reachable = np.clip(levels, 0, chance_if(self._condition.peak))
        found = elementwise.find_root(
            lambda theta, level: chance_if(theta) - level,
            (float(low), float(high)),
            args=(reachable,),
            tolerances={"xatol": 1e-17, "xrtol": 1e-14},
        )
        return np.asarray(found.x)
