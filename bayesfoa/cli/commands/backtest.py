"""This module defines `bayesfoa backtest`."""

import bayesfoa as bf
from bayesfoa.cli.options import All, Files, Json, Priors, Staking, Watch
from bayesfoa.cli.output import show


def backtest(
    staking: Staking,
    files: Files,
    priors: Priors = None,
    watch: Watch = 0,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Replay a log, with each stake set from earlier rounds only.

    \b
    Example:
      echo HHTHHHTHHTHHHH | bayesfoa backtest - --odds 1.95 --prior uniform
    """
    log, odds = files.read(in_order=True), staking.prices
    show(
        bf.backtest(log, odds, prior=priors or None, watch=watch, **staking.options),
        as_json,
        everything,
    )
