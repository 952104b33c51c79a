"""This module finds the paper's central quantity: the posterior mean after each possible count."""

import numpy as np

from bayesfoa.common.errors import whole_number
from bayesfoa.games.device import numbered
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.base import PriorLike, model_of
from bayesfoa.priors.text import as_prior

MAX_TRIALS = 10**7


def posterior_means(prior: PriorLike | None, trials: int) -> Floats:
    """Find E[theta | count] for two outcomes, for each count from 0 to `trials`.

    Under any symmetric prior it is 1/2 at a tie and at least 1/2 above one, which is why the
    frequent outcome is the best call.

    Args:
        prior: A prior or its text; None for `AlmostFair()`.
        trials: The number of trials, up to ten million.

    Returns:
        An array, whose entry n is the first outcome's posterior mean after it came up n times.

    Raises:
        InputError: If the prior is a `Changing` one, is not for two outcomes, or rules a count out.

    >>> posterior_means("uniform", 3).round(6).tolist()  # (count + 1) / (trials + 2)
    [0.2, 0.4, 0.6, 0.8]

    See also:
        `plot.posterior_means`, which draws it for several priors.
    """
    counts = np.arange(whole_number(trials, "trials", 0, MAX_TRIALS) + 1)
    model = model_of(as_prior(prior), numbered(2))
    return model.means(np.column_stack([counts, counts[::-1]]))[:, 0]
