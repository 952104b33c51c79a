"""This module defines `bayesfoa simulate`."""

from typing import Annotated

import bayesfoa as bf
from bayesfoa.cli import values
from bayesfoa.cli.options import (
    All,
    Json,
    OnePrior,
    Seed,
    Source,
    Staking,
    Watch,
    option,
    refuse_unused,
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
    source: Source,
    prior: OnePrior = None,
    seed: Seed = 0,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Simulate watching and betting, on a stated device or on devices drawn from a prior.

    With a tally, it starts from today: devices are drawn from the posterior.

    \b
    Examples:
      bayesfoa simulate --device 0.55 --odds 1.95
      bayesfoa simulate --device fair --game european-roulette --runs 200
      bayesfoa simulate example:wolf_white_die --odds 5.7 --runs 200
    """
    options: Row = {**staking.options}
    if source.given:
        options["tally"] = source.tally()
    else:
        refuse_unused(source.file_options(), "a file")
        options |= source.declaration()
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
    if not source.given:  # a tally's notes were said as it was read
        say(*simulation.tally.notes)
    show(simulation, as_json, everything)
