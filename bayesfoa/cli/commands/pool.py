"""This module defines `bayesfoa pool`."""

from dataclasses import replace
from typing import Annotated

import bayesfoa as bf
from bayesfoa.cli.options import (
    All,
    File,
    Json,
    Reading,
    Seed,
    Staking,
    option,
    refuse_unused,
)
from bayesfoa.cli.output import say, show_card, show_json
from bayesfoa.common.doubt import warnings_of
from bayesfoa.common.results import strict_json
from bayesfoa.decisions.many.doubts_by_device import DoubtsByDevice
from bayesfoa.games.labels import listing
from bayesfoa.pooling.pooled import decision_rows
from bayesfoa.staking.strategy import prepare
from bayesfoa.tallies.tally import empty_tally
from bayesfoa.views.card import FEW_DEVICES
from bayesfoa.views.cards import card
from bayesfoa.views.cards.many import device_decisions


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
      bayesfoa pool example:same_side_by_person --odds 1.95
    """
    collection, odds, options = reading.devices([file]), staking.prices, staking.options
    device = collection.groups[0].device
    wanted = odds is not None or bool(device.game and device.game.offered)
    warnings: list[str] = []
    if wanted:  # check the offer before the slow part
        _, strategy = prepare(empty_tally(device), odds, None, **options)
        if len(collection.groups) == 1:
            warnings += warnings_of(DoubtsByDevice.of_records(collection, strategy).doubts)
    else:
        refuse_unused(dict(options), "decisions, which need --odds")
    say("Compiling the model, and then sampling. The first time takes about a minute.")
    fit = bf.pool(
        collection, fair_share=fair_share, draws=draws, tune=tune, chains=chains, seed=seed
    )
    rows = decision_rows(fit.decisions(odds, **options)) if wanted and fit.trusted else None
    if doubtful := [row["device"] for row in rows or () if row["doubtful"] and not warnings]:
        warnings.append(f"Run decide on {listing(doubtful)} to see why they are doubtful.")
    warnings = list(dict.fromkeys([*warnings, *fit.warnings]))
    if wanted and not fit.trusted:
        warnings.append("No decisions are given.")
    if as_json:
        show_json(fit.to_dict() | {"decisions": strict_json(rows), "warnings": warnings})
        return
    shown = replace(card(fit, everything), warnings=warnings)
    if rows:
        first_rows = rows if everything else rows[:FEW_DEVICES]
        decisions = device_decisions(first_rows, len(rows), strategy.terms.bankroll, everything)
        facts = [*shown.facts, ("Odds", strategy.offer.reading)]
        shown = replace(
            shown, tables=[decisions, *shown.tables] if everything else [decisions], facts=facts
        )
    show_card(shown)
