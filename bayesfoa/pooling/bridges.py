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
    """Hand ArviZ independent draws from a posterior. No Markov chain is run.

    Args:
        posterior: A `Posterior`, from `prior.update(tally)` or `decision.posterior`.
        draws: The draws in each chain.
        chains: How many chains to arrange them in.
        seed: The seed of the random numbers.

    Returns:
        An ArviZ object, with the outcome probabilities `theta` in its posterior group and the
            `counts` as observed data.

    Raises:
        InputError: If `posterior` is anything else, or a number is out of range.

    >>> import bayesfoa as bf
    >>> idata = to_arviz(bf.Beta(1).update([6, 4]), draws=100)
    >>> idata["posterior"]["theta"].shape  # chains, draws, outcomes
    (4, 100, 2)

    See also:
        `Posterior.sample`, for a plain array, and `to_pymc`.
    """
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
    """Build the PyMC model of a prior and a tally, to sample or to extend.

    A mixture adds a categorical `part`. It mixes slowly when the tally is far sharper than the
    parts, so check R-hat.

    Args:
        prior: A prior or its text.
        tally: A `Tally`, or counts by label or in a list.

    Returns:
        A `pymc.Model`, with the outcome probabilities `theta` and the tally observed as `counts`.

    Raises:
        InputError: If the prior has no PyMC equivalent, as a `Density` or a `Changing` one has not,
            or the tally has 2**31 trials or more.

    >>> model = to_pymc("beta(50)", {"heads": 60, "tails": 40})
    >>> model.coords["outcome"], [one.name for one in model.observed_RVs]
    (('heads', 'tails'), ['counts'])

    See also:
        `to_arviz`, for draws under any prior.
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
