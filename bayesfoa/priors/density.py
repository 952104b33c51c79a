"""Any symmetric density can serve as a prior for two outcomes."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.games.device import Device
from bayesfoa.inference.blocks import Block
from bayesfoa.inference.quadrature import Curve
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.base import Family, number_text

_WIDEST_LOGIT = 600.0
_UNDERFLOW = -690.0
_SCAN_POINTS = 20_001


@dataclass(frozen=True, repr=False, eq=False)
class Density(Family):
    """This prior is any symmetric density of theta, the first of two equal outcomes' probability.

    Args:
        density: A continuous SciPy distribution, or a function of theta, which need not integrate
            to 1. A function has no text form that `parse_prior` can read.
        max_bias: Cuts the density off at this distance from 1/2.
        symmetrise: Whether to average the density with its mirror image.

    Raises:
        InputError: If the density is asymmetric without `symmetrise=True`, is negative or
            undefined, or cannot be integrated.

    >>> from scipy import stats
    >>> print(Density(stats.norm(0.5, 0.01), max_bias=0.02))
    density(norm(0.5, 0.01), max_bias=0.02)

    See also:
        `Beta`, which has a closed form, and `Discrete`.
    """

    density: Any
    _: KW_ONLY
    max_bias: float = 0.5
    symmetrise: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "max_bias", number(self.max_bias, "max_bias", 1e-9, 0.5))
        if not (callable(self.density) or hasattr(self.density, "logpdf")):
            raise InputError(
                "A density is a function of theta or a continuous SciPy distribution, "
                f"not {quoted(self.density)}."
            )
        if type(self.density).__name__ == "dirichlet_frozen":
            raise InputError("A density is for two outcomes. Use Dirichlet, with the same values.")
        parameters = [
            *getattr(self.density, "args", ()),
            *getattr(self.density, "kwds", {}).values(),
        ]
        if hasattr(self.density, "dist") and (arrays := list(filter(np.ndim, parameters))):
            raise InputError(
                f"The distribution has the parameter {quoted(arrays[0])}, which makes it an array "
                "of densities. Give each parameter as one number, as in norm(0.5, 0.01)."
            )
        prior = self._curve.prior
        if self.max_bias == 0.5 and prior.masses[0, 0].sum() > 1e-9:
            raise InputError(
                "The density piles up at 0 and 1 too steeply to integrate. Use Beta, or set "
                "max_bias."
            )

    def _log_at(self, theta: Floats) -> Floats:
        with np.errstate(all="ignore"):
            try:
                logs = self._evaluate(theta)
            except (ArithmeticError, TypeError, ValueError) as error:
                raise InputError(f"The density cannot be evaluated: {error}") from error
        if not (logs < np.inf).all():
            raise InputError(
                f"The density is negative, infinite or undefined at {theta[~(logs < np.inf)][0]:g}."
            )
        return logs

    def _evaluate(self, theta: Floats) -> Floats:
        if hasattr(self.density, "logpdf"):
            return np.asarray(self.density.logpdf(theta), float)
        try:
            values = np.broadcast_to(np.asarray(self.density(theta), float), theta.shape)
        except (TypeError, ValueError):  # written for one number at a time
            values = np.vectorize(self.density, otypes=[float])(theta)
        return np.asarray(np.log(values))

    def _log_density(self, z: Floats) -> Floats:
        lower = special.expit(-np.abs(z))  # floats resolve the side near 0 best
        logs = self._log_at(lower)
        if self.symmetrise:
            return np.logaddexp(logs, self._log_at(np.minimum(1 - lower, 1 - 2.0**-53)))
        return logs

    def _check_symmetry(self, theta: Floats) -> None:
        left, right = self._log_at(theta), self._log_at(1 - theta)
        top = max(left.max(), right.max())
        if top == -np.inf:
            return
        left, right = np.exp(left - top), np.exp(right - top)
        gaps = np.abs(left - right)
        if gaps.sum() > 1e-6 * (left + right).sum():
            worst = theta[gaps.argmax()]
            raise InputError(
                f"The density is not symmetric: it differs at {worst:.6g} and {1 - worst:.6g}. "
                "Centre it on 0.5, or average it with its mirror image, as in Density(it, "
                "symmetrise=True). For a prior that favours one side, use Beta(a, b)."
            )

    @cached_property
    def _curve(self) -> Curve:
        """Scan the density for its peaks, and make a `Curve` whose panels have edges at them."""
        end = min(float(special.logit(0.5 + self.max_bias)), _WIDEST_LOGIT)
        # An irrational offset keeps the scan off round numbers, where a density may jump.
        steps = (np.arange(_SCAN_POINTS) + 1 / math.e) / _SCAN_POINTS
        biases = self.max_bias * np.union1d(steps, np.geomspace(1e-9 / math.e, 1e-3 / math.e, 500))
        if not self.symmetrise:
            self._check_symmetry(0.5 - biases)
        scan = special.logit(0.5 + biases)
        logs = self._log_density(scan)
        padded = np.pad(logs, 1, constant_values=-np.inf)
        peaks = np.flatnonzero((logs > padded[:-2] + 1e-9) & (logs >= padded[2:]))
        highest = scan[peaks[np.argsort(-logs[peaks])[:100]]]
        inner = np.concatenate([highest, 4.0 ** np.arange(-4, 5), [500]])
        half = np.append(inner[inner < end], [0, end])
        floor = -np.inf if hasattr(self.density, "logpdf") else _UNDERFLOW
        return Curve(self._log_density, np.union1d(-half, half), floor)

    def _block(self, device: Device) -> Block:
        self._require(device, 2)
        return self._curve

    @cached_property
    def _scipy_text(self) -> str | None:
        family: Any = getattr(self.density, "dist", None)
        if family is None or not hasattr(self.density, "kwds"):
            return None
        from scipy import stats

        name = str(family.name)
        if type(getattr(stats, name, None)) is not type(family):
            return None
        arguments = [number_text(value) for value in self.density.args]
        arguments += [f"{key}={number_text(x)}" for key, x in sorted(self.density.kwds.items())]
        return f"{name}({', '.join(arguments)})"

    def _key(self) -> Hashable:
        return ("density", self._scipy_text or id(self.density), self.max_bias, self.symmetrise)

    def __str__(self) -> str:
        name = getattr(self.density, "__name__", type(self.density).__name__).strip("<>")
        arguments = [self._scipy_text or f"<python {name}>"]
        if self.max_bias < 0.5:
            arguments.append(f"max_bias={number_text(self.max_bias)}")
        if self.symmetrise:
            arguments.append("symmetrise=true")
        return f"density({', '.join(arguments)})"
