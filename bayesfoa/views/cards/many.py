"""This module makes the cards for many devices, screened or pooled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bayesfoa.common.formats import counted, percent
from bayesfoa.common.option_syntax import either
from bayesfoa.common.results import Row
from bayesfoa.decisions.evidence.luck import luck_among
from bayesfoa.decisions.many.screened import Screening
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.tallies.collection import device_name
from bayesfoa.views.card import FEW_DEVICES, Card, TextTable, Tone, card, table
from bayesfoa.views.cards.columns import columns, probability, with_intervals
from bayesfoa.views.cards.facts import prior_text

if TYPE_CHECKING:
    import pandas as pd


def qualified_verdict(row: Row) -> str:
    if row["withheld"]:
        return "withheld"
    if row["verdict"] == "bet" and row["doubtful"]:
        return "doubtful bet"
    return "marginal bet" if row["marginal"] else str(row["verdict"])


def device_decisions(
    rows: Sequence[Row], total: int, bankroll: float | None, everything: bool
) -> TextTable:
    """Tabulate some of the ranked rows that `screen` gives, out of `total`."""
    keys = ["device", "verdict", "total_stake", "wager", "expected_value", "p_favourable"]
    notes = ["The stake is a device's total. The other columns are for its best wager."]
    if bankroll:
        rows = [row | {"amount": row["total_stake"] * bankroll} for row in rows]
        keys.insert(3, "amount")
    if everything:
        keys += ["probability", "trials"]
        if any(row["p_push"] for row in rows):
            keys += ["expected_value_decided", "p_push"]
    rows = [row | {"verdict": qualified_verdict(row)} for row in rows]
    devices_table = table(
        rows, columns(*keys), note=" ".join(notes), together=keys.index("wager") + 1
    )
    return replace(
        devices_table, hidden_rows=total - len(rows), more_at=either("--all", f".head({total})")
    )


def _tone_of(ranked: pd.DataFrame) -> Tone:
    if ranked.attrs["warnings"]:
        return "marginal"
    return "bet" if (ranked["verdict"] == "bet").any() else "no bet"


@card.register
def _screening(screening: Screening, everything: bool = False) -> Card:
    ranked, inputs = screening.ranked, screening.inputs
    shown = ranked if everything else ranked.head(FEW_DEVICES)
    rows = [
        row | {"device": device_name(name)}
        for name, row in zip(shown.index, shown.to_dict("records"), strict=True)
    ]
    headline = f"Bet on {(ranked['verdict'] == 'bet').sum():,} of {counted(len(ranked), 'device')}"
    if doubtful := ((ranked["verdict"] == "bet") & ranked["doubtful"]).sum():
        headline += f"; {doubtful:,} doubtful"
    if withheld := ranked["withheld"].sum():
        headline += f"; {withheld:,} withheld"
    how = "alone" if inputs.pooled_with is None else "under what the others show"
    lead = f"Each device is judged {how}, and the best comes first."
    if (p_best := ranked.attrs["p_best"]) is not None:
        luck = luck_among(len(ranked), p_best)
        if not any(luck in warning for warning in ranked.attrs["warnings"]):
            lead += f" {luck}"
    return Card(
        headline,
        lead,
        _tone_of(ranked),
        tables=[
            device_decisions(rows, len(ranked), inputs.strategies[0].terms.bankroll, everything)
        ],
        facts=[("Prior", prior_text(ranked.attrs["prior"])), ("Odds", ranked.attrs["odds"])],
        warnings=ranked.attrs["warnings"],
    )


@card.register
def _pooled(fit: Pooled, everything: bool = False) -> Card:
    def summary(name: str) -> str:
        found = with_intervals([fit.summary(name)])[0]
        return (
            f"{percent(found['mean'])} (sd {percent(found['sd'], 2)}, 95% equal-tailed interval "
            f"{found['interval']}, Monte Carlo error {percent(found['error'], 1)})"
        )

    rows: list[Row] = []
    for device, posterior in fit.posteriors.items():
        tally = posterior.tally
        lead = int(np.argmax([*posterior.mean.values()] / tally.device.fair))
        outcome = tally.outcomes[lead]
        rows.append(
            {"device": device, "outcome": outcome, "trials": tally.trials}
            | {"seen": tally[outcome] / tally.trials if tally.trials else None}
            | {"probability": posterior.mean[outcome]}
            | posterior.interval(outcome)._asdict()
        )
    rows = sorted(with_intervals(rows), key=lambda row: -row["probability"])
    headings = dict(columns("device", "trials", "outcome"))
    headings |= {"seen": ("seen", probability), "probability": ("shrunken", probability)}
    facts = [("Spread", summary("spread"))]
    if fit.has_fair_share:
        facts.append(("Exactly fair", summary("fair_share")))
    sampler = f"R-hat {fit.r_hat:.3f}, effective sample size {fit.ess:,.0f}, "
    sampler += f"{fit.divergences} divergences, seed {fit.seed}"
    facts += [("Sampler", sampler), ("Next prior", prior_text(fit.prior))]
    if everything:
        facts.append(("To reuse", str(fit.prior)))
    return Card(
        f"Pooled fit of {len(fit.devices):,} devices"
        + ("" if fit.trusted else ": NOT TO BE TRUSTED"),
        f"The spread is {percent(fit.spread, 2)}: the root mean square of how far biased devices "
        "stray, as a share of the fair value.",
        "plain" if fit.trusted else "marginal",
        [table(rows, {**headings, **columns("interval")}, None if everything else FEW_DEVICES)],
        facts,
        fit.warnings,
    )
