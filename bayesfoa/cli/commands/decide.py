"""This module defines `bayesfoa decide`."""

from typer import Context

import bayesfoa as bf
from bayesfoa.cli.options import All, EventText, Json, OnePrior, Report, Source, Staking, Title
from bayesfoa.cli.output import protect_input, report_on, show


def decide(
    context: Context,
    staking: Staking,
    source: Source,
    event: EventText = None,
    prior: OnePrior = None,
    report: Report = None,
    title: Title = None,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Say whether to bet, and how much.

    \b
    Examples:
      bayesfoa decide example:wolf_white_die --odds 5.7 --bankroll 1000
      bayesfoa decide --counts heads=140,tails=110 --odds -110 --prior "beta(50)"
      bayesfoa decide example:wolf_white_die --event "6: 2 in a row" --odds 30
    """
    protect_input(source.files, report)
    tally, odds = source.tally(), staking.prices
    decision = bf.decide(tally, odds, prior=prior, event=event, **staking.options)
    report_on(decision, report, title, context.obj)
    show(decision, as_json, everything)
