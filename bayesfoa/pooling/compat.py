"""This module hides the differences between PyMC 5 with ArviZ 0.23 and PyMC 6 with ArviZ 1."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


def libraries() -> tuple[Any, Any]:
    """Import and return PyMC and ArviZ, without ArviZ 0.23's daily notice about its successor."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")
        import arviz
        import pymc
    return pymc, arviz


@contextmanager
def quietly() -> Iterator[None]:
    """Hold back the sampler's commentary; the fit reports its own diagnostics."""
    loggers = [logging.getLogger(name) for name in ("pymc", "pytensor", "arviz")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            for module in ("pymc", "pytensor", "numba", "arviz"):
                warnings.filterwarnings("ignore", module=module)
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@cache
def categorical_starting_at(start: int) -> Any:
    """Return a `pm.Categorical` whose chains start at `start`, and not at its mode.

    `initval` would do that too, but PyMC refuses to copy or transform a model that has one. So the
    start is the distribution's own support point.
    """
    pm, _ = libraries()
    from pytensor import tensor
    from pytensor.tensor.random.basic import CategoricalRV

    # PyMC looks a support point up by the class of the random variable, so each needs its own.
    class StartedRV(CategoricalRV):  # type: ignore[misc]
        pass

    class Started(pm.Categorical):  # type: ignore[misc, name-defined]
        rv_op = StartedRV()

        def support_point(rv: Any, size: Any, p: Any) -> Any:
            return tensor.as_tensor_variable(start)

    return Started


def from_groups(groups: dict[str, Any], coords: dict[str, Any], dims: dict[str, Any]) -> Any:
    """Return the groups as an InferenceData under ArviZ 0.23, or a DataTree under ArviZ 1."""
    _, az = libraries()
    if az.__version__.startswith("0."):
        return az.from_dict(**groups, coords=coords, dims=dims)
    return az.from_dict(groups, coords=coords, dims=dims)


def convergence(idata: Any, names: list[str]) -> tuple[float, float]:
    """Return the largest R-hat and the least bulk or tail effective sample size; NaN if unknown."""
    import numpy as np

    _, az = libraries()

    def values(table: Any) -> list[float]:
        # ArviZ 1 may answer with a tree that has the variables under "posterior".
        table = table["posterior"] if "posterior" in getattr(table, "children", ()) else table
        return [float(table[name]) for name in names]

    r_hat = values(az.rhat(idata, var_names=names))
    sizes = values(az.ess(idata, var_names=names, method="bulk"))
    tail = {} if az.__version__.startswith("0.") else {"prob": (0.05, 0.95)}
    sizes += values(az.ess(idata, var_names=names, method="tail", **tail))
    return float(np.max(r_hat)), float(np.min(sizes))
