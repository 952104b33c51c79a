"""This module hands bayesfoa's priors and posteriors to PyMC and ArviZ."""

from functools import partial
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.numerics.sampling import generator
from bayesfoa.numerics.stable import Floats
from bayesfoa.pooling.compat import categorical_starting_at, from_groups, libraries
from bayesfoa.priors.base import PriorLike
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import as_prior
from bayesfoa.tallies.tally import TallyLike, empty_tally

MAX_PYMC_TRIALS = 2**31 - 1
"""PyMC casts counts to 32 bits, and larger ones wrap round to negative numbers."""


def to_arviz(
    posterior: Posterior | Decision | Check, *, draws: int = 1000, chains: int = 4, seed: int = 0
) -> Any:
    """Hand ArviZ independent draws from a prior and its posterior. No Markov chain is run.

    Args:
        posterior: A `Posterior`, a `Decision`, or the `Check` of one device.
        draws: The draws in each chain.
        chains: How many chains to arrange them in.
        seed: The seed of the random numbers.

    Returns:
        An ArviZ object. Its prior and posterior groups have the outcome probabilities `theta`. Its
            predictive groups have the `counts` of as many trials again, on each device drawn, and
            its observed data has those of the tally.

    Raises:
        InputError: If `posterior` is anything else, or a number is out of range.

    >>> import bayesfoa as bf
    >>> idata = to_arviz(bf.Beta(1).update([6, 4]), draws=100)
    >>> idata["posterior"]["theta"].shape  # chains, draws, outcomes
    (4, 100, 2)

    See also:
        `Posterior.sample`, for a plain array, and `to_pymc`.
    """
    if isinstance(posterior, Decision | Check):
        posterior = posterior.posterior
    if not isinstance(posterior, Posterior):
        raise InputError("to_arviz takes a Posterior, a Decision, or the Check of one device.")
    shape = whole_number(chains, "chains", 1, 100), whole_number(draws, "draws", 1, 10**7), -1
    tally, size = posterior.tally, shape[0] * shape[1]
    after = posterior.sample(size, seed=seed).reshape(shape)
    rng = generator(seed).spawn(1)[0]
    before = posterior.prior.update(empty_tally(tally.device)).belief.draw(size, rng).reshape(shape)
    groups: dict[str, Any] = {"observed_data": {"counts": tally.counts}}
    for name, theta in (("prior", before), ("posterior", after)):
        groups[name] = {"theta": theta}
        counts = rng.multinomial(tally.trials, theta / theta.sum(axis=-1, keepdims=True))
        groups[f"{name}_predictive"] = {"counts": counts}
    return from_groups(
        groups,
        coords={"outcome": list(tally.outcomes)},
        dims={"theta": ["outcome"], "counts": ["outcome"]},
    )


def to_pymc(prior: PriorLike, tally: TallyLike) -> Any:
    """Build the PyMC model of a prior and a tally, to sample or to extend.

    A mixture adds a categorical `part`. While a part is not chosen, it follows its own posterior
    in place of its prior (Carlin and Chib, 1995), so that the sampler can move between the parts.
    That changes nothing about `theta`, whatever you add to the model. So build on `theta` and
    `part`, and not on the parts' own variables.

    Those posteriors know only the tally. If you add much more data to the model, the sampler may
    diverge or stay in one part. Add further counts of the same device to the tally instead.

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
        weights, chosen = np.exp(belief.model.log_weights[:, 0]), 0
        if len(weights) > 1:
            start = int(belief.weights.argmax())  # any other part might rule the tally out
            chosen = categorical_starting_at(start)("part", p=weights / weights.sum())
        parts = [
            block.built_from(partial(_dirichlets, chosen - span.start), belief.counts)
            for block, span in zip(belief.model.blocks, belief.model.spans, strict=True)
        ]
        if any(part is None for part in parts):
            raise InputError(
                f"{quoted(str(as_prior(prior)))} has no PyMC equivalent. Use to_arviz for draws."
            )
        every_part = tensor.concatenate([tensor.as_tensor_variable(part) for part in parts])
        theta = pm.Deterministic("theta", every_part[chosen], dims="outcome")
        pm.Multinomial("counts", n=tally.trials, p=theta, observed=tally.counts, dims="outcome")
    return model


def _dirichlets(chosen: Any, name: str, concentrations: Floats, counts: Floats) -> Any:
    """Return a PyMC Dirichlet with a row for each part of a mixture.

    The parts not chosen are given the counts that the chosen one observes.
    """
    pm, _ = libraries()
    is_idle = pm.math.neq(np.arange(len(concentrations)), chosen)[:, None]
    return pm.Dirichlet(name, concentrations + is_idle * counts, shape=concentrations.shape)
