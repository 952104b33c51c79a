"""`bayesfoa backtest`."""

import bayesfoa as bf
from bayesfoa.cli.options import File, Json, Priors, Reading, Staking, Watch
from bayesfoa.cli.output import show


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
