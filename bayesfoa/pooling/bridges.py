"""From bayesfoa's priors and posteriors to PyMC and ArviZ."""

from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.pooling.compat import from_groups, libraries
from bayesfoa.priors.base import Prior
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import as_prior
from bayesfoa.tallies.tally import TallyLike

MAX_PYMC_TRIALS = 2**31 - 1
"""PyMC casts counts to 32 bits, and larger ones wrap round to negative numbers."""


def to_arviz(posterior: Posterior, *, draws: int = 1000, chains: int = 4, seed: int = 0) -> Any:
    """Independent draws of `theta`, the outcome probabilities, as an ArviZ object."""
    if not isinstance(posterior, Posterior):
        raise InputError("to_arviz takes a Posterior: prior.update(tally), or decision.posterior.")
    shape = whole_number(chains, "chains", 1, 100), whole_number(draws, "draws", 1, 10**7), -1
    theta = posterior.sample(shape[0] * shape[1], seed=seed).reshape(shape)
    return from_groups(
        {"posterior": {"theta": theta}, "observed_data": {"counts": posterior.tally.counts}},
        coords={"outcome": list(posterior.tally.outcomes)},
        dims={"theta": ["outcome"], "counts": ["outcome"]},
    )


def to_pymc(prior: Prior | str, tally: TallyLike) -> Any:
    """The equivalent PyMC model, with `theta` over outcomes and the tally observed as `counts`.

    A mixture adds a categorical `part`. It mixes slowly when the tally is far sharper than
    the parts, so check R-hat.
    """
    if as_prior(prior).changes:
        raise InputError(
            f"{quoted(str(prior))} depends on the order of the trials, and the PyMC model observes "
            "only their counts. Use to_arviz for draws."
        )
    posterior = as_prior(prior).update(tally)
    belief, tally = posterior.belief, posterior.tally

    if tally.trials > MAX_PYMC_TRIALS:
        raise InputError(
            f"The tally has {tally.trials:,} trials, and PyMC can count only {MAX_PYMC_TRIALS:,}. "
            "Use to_arviz for draws."
        )
    pm, _ = libraries()
    from pytensor import tensor

    with pm.Model(coords={"outcome": list(tally.outcomes)}) as model:
        parts = [block.built_from(pm.Dirichlet) for block in belief.model.blocks]
        if any(part is None for part in parts):
            raise InputError(
                f"{quoted(str(prior))} has no PyMC equivalent. Use to_arviz for draws."
            )
        weights, chosen = np.exp(belief.model.log_weights[:, 0]), 0
        if len(weights) > 1:
            start = int(belief.weights.argmax())  # any other part might rule the tally out
            chosen = pm.Categorical("part", p=weights / weights.sum(), initval=start)
        every_part = tensor.concatenate([tensor.as_tensor_variable(part) for part in parts])
        theta = pm.Deterministic("theta", every_part[chosen], dims="outcome")
        pm.Multinomial("counts", n=tally.trials, p=theta, observed=tally.counts, dims="outcome")
    return model
