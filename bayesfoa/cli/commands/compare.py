"""This module defines `bayesfoa compare`."""

from typing import Annotated

from typer import Context

import bayesfoa as bf
from bayesfoa.cli.options import (
    All,
    EventText,
    Json,
    Priors,
    Report,
    Source,
    Staking,
    Title,
    option,
)
from bayesfoa.cli.output import protect_input, report_on, show


def compare(
    context: Context,
    staking: Staking,
    source: Source,
    event: EventText = None,
    priors: Priors = None,
    max_bias: Annotated[
        float | None, option("Add the ceiling for this bias; 1% is one percentage point.", "X")
    ] = None,
    report: Report = None,
    title: Title = None,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """See whether the verdict, or the belief, depends on the prior.

    With no --prior, a panel from credulous to sceptical is used. Without odds, it shows what
    each prior believes.

    \b
    Example:
      bayesfoa compare --counts 140,110 --odds 1.95 --prior uniform --prior fair
    """
    protect_input(source.files, report)
    tally, odds = source.tally(), staking.prices
    found = bf.compare_priors(
        tally, priors or None, odds, event=event, max_bias=max_bias, **staking.options
    )
    report_on(found, report, title, context.obj)
    show(found, as_json, everything)
