"""Subcommands for many devices."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import bayesfoa as bf
from bayesfoa.betting.strategy import prepare
from bayesfoa.cli.groups import (
    All,
    File,
    Json,
    OnePrior,
    Reading,
    Seed,
    Staking,
    option,
    refuse_unused,
)
from bayesfoa.cli.output import protect_input, say, show_card, show_json, warn
from bayesfoa.errors import InputError
from bayesfoa.fleet import groups_of
from bayesfoa.labels import listing
from bayesfoa.pooling.pooled import decision_rows
from bayesfoa.results import strict_json
from bayesfoa.views import files
from bayesfoa.views.cards import card
from bayesfoa.views.cards.studies import FEW_DEVICES, device_decisions, screen_card

_WRITERS = {".csv": files.write_csv, ".json": files.write_json}


def screen(
    file: File,
    staking: Staking,
    reading: Reading,
    prior: OnePrior = None,
    output: Annotated[
        str | None, option("Write every row to a .csv or .json file.", "PATH")
    ] = None,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Decide for each of many devices, and rank them.

    \b
    Example:
      bayesfoa screen data/same_side_by_person.csv --odds 1.95 --output ranked.csv
    """
    if output is not None and Path(output).suffix.lower() not in _WRITERS:
        raise InputError(f"The output {output!r} must end in .csv or .json.")
    protect_input(file, output)
    ranked = bf.screen(reading.devices(file), staking.prices, prior=prior, **staking.options)
    if output is not None:
        with files.replacing(output) as stream:
            _WRITERS[Path(output).suffix.lower()](ranked, stream)
        say(f"Wrote {len(ranked):,} devices to {output}.")
    if as_json:
        files.write_json(ranked, sys.stdout)
        warn(*ranked.attrs["warnings"])
    else:
        show_card(screen_card(ranked, everything))


def pool(
    file: File,
    staking: Staking,
    reading: Reading,
    fair_share: Annotated[
        bool, option("Let some devices be exactly fair.", None, "--fair-share")
    ] = False,
    draws: Annotated[int, option("Draws in each chain.", "N")] = 1000,
    tune: Annotated[int, option("Tuning steps in each chain.", "N")] = 1000,
    chains: Annotated[int, option("How many chains.", "N")] = 4,
    seed: Seed = 0,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Learn a prior from many devices, with PyMC. Given odds, decide for each too.

    \b
    Example:
      bayesfoa pool data/same_side_by_person.csv --odds 1.95
    """
    frame, odds, options = reading.devices(file), staking.prices, staking.options
    wanted = odds is not None or "roulette" in (frame.attrs["game"] or "")
    warnings = []
    if wanted:  # check the offer before the slow part
        layout, strategy = prepare(groups_of(frame)[0].layout, odds, None, **options)
        warnings = strategy.offer.warnings(layout.sizes)
    else:
        refuse_unused(dict(options), "decisions, which need --odds")
    fit = bf.pool(frame, fair_share=fair_share, draws=draws, tune=tune, chains=chains, seed=seed)
    rows = decision_rows(fit.decisions(odds, **options)) if wanted and fit.trusted else None
    if doubtful := [row["device"] for row in rows or () if row["doubtful"] and not warnings]:
        warnings.append(f"Run decide on {listing(doubtful)} to see why they are doubtful.")
    warnings += [*fit.warnings] + ["No decisions are given."] * (wanted and not fit.trusted)
    if as_json:
        show_json(fit.to_dict() | {"decisions": strict_json(rows), "warnings": warnings})
        return
    shown = replace(card(fit, everything), warnings=warnings)
    if rows:
        decisions = device_decisions(rows if everything else rows[:FEW_DEVICES], len(rows))
        facts = [*shown.facts, ("Odds", strategy.offer.reading)]
        shown = replace(shown, tables=[*shown.tables, decisions], facts=facts)
    show_card(shown)
