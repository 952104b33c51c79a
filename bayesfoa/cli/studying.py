"""Subcommands that study the method: how long to watch, and what following it does."""

from typing import Annotated

import bayesfoa as bf
from bayesfoa.cli import values
from bayesfoa.cli.groups import (
    Device,
    File,
    Json,
    OnePrior,
    Priors,
    Reading,
    Seed,
    Source,
    Staking,
    Watch,
    option,
    refuse_unused,
)
from bayesfoa.cli.output import show
from bayesfoa.errors import InputError
from bayesfoa.prediction import planning
from bayesfoa.progress import progress_bar
from bayesfoa.results import Row


def plan(
    *,
    theta: Annotated[float | None, option("A coin's true probability.", "P")] = None,
    probabilities: Annotated[str | None, option("A device's, one an outcome.", "P,Q,...")] = None,
    target: Annotated[float | None, option("The accuracy wanted, as 0.53.", "P")] = None,
    advantage: Annotated[float | None, option("The advantage wanted, as 0.06.", "X")] = None,
    trials: Annotated[int | None, option("With a tally: how many more to watch.", "N")] = None,
    staking: Staking,
    source: Source,
    prior: OnePrior = None,
    draws: Annotated[int, option("Draws, where the answer is sampled.", "N")] = 20_000,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Say how long to watch, or what watching longer is worth.

    For a known device, give one goal: --target, --advantage, or --odds to break even at.
    For a tally, give --odds and --trials.

    \b
    Examples:
      bayesfoa plan --theta 0.45 --advantage 0.06
      bayesfoa plan --counts heads=140,tails=110 --odds 1.95 --trials 250
    """
    odds = staking.prices
    if source.given:
        known = {"theta": theta, "probabilities": probabilities}
        refuse_unused(known | {"target": target, "advantage": advantage}, "a plan without a tally")
        tally = source.tally()
        if trials is None:
            raise InputError("Say how many more trials you might watch: --trials 250.")
        outlook = bf.value_of_watching(
            tally, odds, trials=trials, prior=prior, draws=draws, seed=seed, **staking.options
        )
        show(outlook, as_json)
        return
    unused = {"trials": trials, "prior": prior, **staking.options, **source.options()}
    refuse_unused(unused, "a plan from a tally")
    if isinstance(odds, dict):
        raise InputError("A plan without a tally takes one price for all outcomes: --odds 1.95.")
    device = planning.device_of(theta, values.numbers(probabilities, "--probabilities"))
    with progress_bar("Searching", None, None):
        found = planning.plan(device, target, advantage, odds)
    show(found, as_json)


def verify(
    prior: OnePrior = None,
    max_trials: Annotated[int, option("Check every tally up to this size.", "N")] = 100,
    outcomes: Annotated[str | None, option("How many outcomes, or their names.", "K")] = None,
    game: Annotated[str | None, option("A game, for its number of outcomes.", "NAME")] = None,
    as_json: Json = False,
) -> None:
    """Check in exact arithmetic that no prediction beats the frequent outcome.

    \b
    Example:
      bayesfoa verify --prior "beta(2, 5)" --max-trials 200
    """
    show(bf.verify_optimality(prior, max_trials, outcomes=outcomes, game=game), as_json)


def backtest(
    file: File,
    staking: Staking,
    reading: Reading,
    priors: Priors = None,
    watch: Watch = 0,
    as_json: Json = False,
) -> None:
    """Replay a log, with each stake set from earlier rounds only.

    \b
    Example:
      bayesfoa backtest spins.txt --game european-roulette --prior almost-fair --prior uniform
    """
    log, odds = reading.log(file), staking.prices
    show(bf.backtest(log, odds, prior=priors or None, watch=watch, **staking.options), as_json)


def simulate(
    *,
    device: Annotated[
        str | None,
        option("The truth: theta, P,Q,... or a prior to draw from; --prior if not given.", "TEXT"),
    ] = None,
    rounds: Annotated[int, option("Rounds of betting in a run.", "N")] = 1000,
    runs: Annotated[int, option("How many runs.", "N")] = 1000,
    watch: Watch = 0,
    staking: Staking,
    declared: Device,
    prior: OnePrior = None,
    seed: Seed = 0,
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
    show(simulation, as_json)
