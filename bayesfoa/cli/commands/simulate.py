"""This module defines `bayesfoa simulate`."""

from typing import Annotated

import bayesfoa as bf
from bayesfoa.cli import values
from bayesfoa.cli.options import (
    All,
    DeviceFlags,
    Json,
    OnePrior,
    Seed,
    Staking,
    Watch,
    option,
)
from bayesfoa.cli.output import say, show
from bayesfoa.common.results import Row


def simulate(
    *,
    device: Annotated[
        str | None,
        option("The truth: theta, P,Q,..., 17=0.035, or a prior; --prior if not given.", "TEXT"),
    ] = None,
    rounds: Annotated[int, option("Rounds of betting in a run.", "N")] = 1000,
    runs: Annotated[int, option("How many runs.", "N")] = 1000,
    watch: Watch = 0,
    staking: Staking,
    declared: DeviceFlags,
    prior: OnePrior = None,
    seed: Seed = 0,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Simulate watching and betting, on a stated device or on devices drawn from a prior.

    \b
    Examples:
      bayesfoa simulate --device 0.55 --odds 1.95
      bayesfoa simulate --device fair --game european-roulette --runs 200
    """
    options: Row = {**declared.declaration(), **staking.options}
    simulation = bf.simulate(
        staking.prices,
        device=values.device(device),
        prior=prior,
        rounds=rounds,
        runs=runs,
        watch=watch,
        seed=seed,
        **options,
    )
    say(*simulation.tally.notes)
    show(simulation, as_json, everything)
