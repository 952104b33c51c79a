"""This module defines `bayesfoa screen`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Context

import bayesfoa as bf
from bayesfoa.cli.options import (
    All,
    Json,
    OnePrior,
    Reading,
    Report,
    Staking,
    Title,
    option,
)
from bayesfoa.cli.output import protect_input, report_on, say, show_card, warn
from bayesfoa.common.errors import InputError
from bayesfoa.decisions.many.screened import screening_of
from bayesfoa.views import files
from bayesfoa.views.cards import card

_WRITERS = {".csv": files.write_csv, ".json": files.write_json}


def screen(
    context: Context,
    paths: Annotated[
        list[str], Argument(metavar="FILE...", help="Files to read; - or example:NAME.")
    ],
    staking: Staking,
    reading: Reading,
    prior: OnePrior = None,
    output: Annotated[
        str | None, option("Write every row to a .csv or .json file.", "PATH")
    ] = None,
    report: Report = None,
    title: Title = None,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Decide for each of many devices, and rank them.

    \b
    Example:
      bayesfoa screen example:same_side_by_person --odds 1.95
    """
    if output is not None and Path(output).suffix.lower() not in _WRITERS:
        raise InputError(f"The output {output!r} must end in .csv or .json.")
    protect_input(paths, output)
    protect_input(paths, report)
    ranked = bf.screen(reading.devices(paths), staking.prices, prior=prior, **staking.options)
    if output is not None:
        with files.replacing(output) as stream:
            _WRITERS[Path(output).suffix.lower()](ranked, stream)
        say(f"Wrote {len(ranked):,} devices to {output}.")
    report_on(ranked, report, title, context.obj)
    if as_json:
        files.write_json(ranked, sys.stdout)
        warn(*ranked.attrs["warnings"])
    else:
        show_card(card(screening_of(ranked), everything))
