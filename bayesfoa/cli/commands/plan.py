"""This module defines `bayesfoa plan`."""

from typing import Annotated

import bayesfoa as bf
from bayesfoa.cli import values
from bayesfoa.cli.options import (
    Json,
    Seed,
    Source,
    Staking,
    option,
    refuse_unused,
)
from bayesfoa.cli.output import show
from bayesfoa.common.errors import InputError
from bayesfoa.common.progress import progress_bar
from bayesfoa.games.declaration import device_options
from bayesfoa.play.truth import declared_device, is_partly_specified, spelled_out
from bayesfoa.prediction import watch_plan


def plan(
    *,
    theta: Annotated[float | None, option("A coin's true probability.", "P")] = None,
    probabilities: Annotated[str | None, option("A device's, one an outcome.", "P,Q,...")] = None,
    device: Annotated[str | None, option("Or only some: 17=0.035, with --game.", "A=P")] = None,
    target: Annotated[float | None, option("The accuracy wanted, as 0.53.", "P")] = None,
    advantage: Annotated[float | None, option("The advantage wanted, as 0.06.", "X")] = None,
    trials: Annotated[int | None, option("With a tally: how many more to watch.", "N")] = None,
    staking: Staking,
    source: Source,
    prior: Annotated[
        str | None, option("A coin's prior, or a tally's (almost-fair).", "TEXT", "--prior")
    ] = None,
    draws: Annotated[int, option("Draws, where the answer is sampled.", "N")] = 20_000,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Say how long to watch, or what watching longer is worth.

    For a known device, give one goal: --target, --advantage, or --odds to break even at.
    For a coin of unknown bias, give --prior and a goal. For a tally, give --odds and --trials.

    \b
    Examples:
      bayesfoa plan --theta 0.45 --advantage 0.06
      bayesfoa plan --prior "beta(50)" --target 0.53
      bayesfoa plan --counts heads=140,tails=110 --odds 1.95 --trials 250
    """
    odds = staking.prices
    if source.given:
        known = {"theta": theta, "probabilities": probabilities, "device": device}
        refuse_unused(known | {"target": target, "advantage": advantage}, "a plan without a tally")
        tally = source.tally()
        if trials is None:
            raise InputError("Say how many more trials you might watch: --trials 250.")
        outlook = bf.value_of_watching(
            tally, odds, trials=trials, prior=prior, draws=draws, seed=seed, **staking.options
        )
        show(outlook, as_json)
        return
    known_by = [x for x in (theta, probabilities, device) if x is not None]
    if known_by and prior is not None:
        raise InputError(
            "Give either a known device or --prior, not both. A prior takes the place of --theta, "
            "or applies to a plan from a tally."
        )
    if len(known_by) != 1 and prior is None:
        raise InputError(
            "Describe the device by one of --theta, --probabilities, --device and --prior. For how "
            "many trials show whether a device is fair, use `bayesfoa check`."
        )
    given = values.numbers(device, "--device") or values.numbers(probabilities, "--probabilities")
    options = dict(source.options())
    if is_partly_specified(given):
        given = spelled_out(given, declared_device(**device_options(options)))
    if prior is not None:
        refuse_unused(options, "a tally or a known device. A plan from a prior alone is for a coin")
    unused = {"trials": trials, **staking.options, **options}
    refuse_unused(unused, "a plan from a tally")
    if not isinstance(odds, str | None):
        raise InputError("A plan without a tally takes one price for all outcomes: --odds 1.95.")
    with progress_bar("Searching", None, None):
        if prior is not None:
            found = watch_plan.plan_under_prior(prior, target, advantage, odds)
        else:
            found = watch_plan.plan(watch_plan.device_of(theta, given), target, advantage, odds)
    show(found, as_json)
