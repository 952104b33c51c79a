"""This module defines `bayesfoa check`."""

from typing import Annotated

from typer import Context

import bayesfoa as bf
from bayesfoa.cli.options import All, Json, OnePrior, Report, Source, Title, option
from bayesfoa.cli.output import protect_input, report_on, show


def check(
    context: Context,
    source: Source,
    tolerance: Annotated[
        float, option("How far off is still fair enough, relative to a fair share.", "X")
    ] = 0.1,
    prior: OnePrior = None,
    report: Report = None,
    title: Title = None,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Say whether a device is fair. A file of several gives a row for each.

    \b
    Examples:
      bayesfoa check example:wolf_white_die
      bayesfoa check --counts heads=140,tails=110 --tolerance 20%
    """
    protect_input(source.files, report)
    found = bf.check(source.tally_or_devices(), tolerance=tolerance, prior=prior)
    report_on(found, report, title, context.obj)
    show(found, as_json, everything)
