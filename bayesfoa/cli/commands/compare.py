"""`bayesfoa compare`."""

from typing import Annotated

import bayesfoa as bf
from bayesfoa.cli.options import (
    All,
    Json,
    Priors,
    Source,
    Staking,
    option,
)
from bayesfoa.cli.output import show


def compare(
    staking: Staking,
    source: Source,
    priors: Priors = None,
    max_bias: Annotated[float | None, option("Add the ceiling for this bias.", "X")] = None,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """See whether the verdict depends on the prior.

    With no --prior, a panel from credulous to sceptical is used.

    \b
    Example:
      bayesfoa compare --counts 140,110 --odds 1.95 --prior uniform --prior fair
    """
    tally, odds = source.tally(), staking.prices
    show(
        bf.compare_priors(tally, priors or None, odds, max_bias=max_bias, **staking.options),
        as_json,
        everything,
    )
