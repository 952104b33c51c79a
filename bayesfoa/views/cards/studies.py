"""Cards for plans, verifications, backtests, simulations and fleets."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bayesfoa.betting.backtest import Backtest
from bayesfoa.betting.simulation import LEVELS, Simulation
from bayesfoa.betting.watching import Watching
from bayesfoa.fleet import device_name
from bayesfoa.formats import chance, from_log, money, percent
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.prediction.optimality import Verification
from bayesfoa.prediction.planning import Plan
from bayesfoa.results import Row
from bayesfoa.sampling import Estimate
from bayesfoa.views.card import Card, Table, card, more, table
from bayesfoa.views.cards.columns import columns, probability, whole, with_intervals
from bayesfoa.views.cards.decisions import prior_text, shortened, strategy_facts

if TYPE_CHECKING:
    import pandas as pd

FEW_DEVICES = 12


@card.register
def _plan(plan: Plan, everything: bool = False) -> Card:
    device = shortened(", ".join(f"{p:.10g}" for p in plan.probabilities), 80)
    return Card(
        f"Watch {plan.trials:,} trials",
        f"That is the fewest that give {plan.goal}, if the device really has these probabilities.",
        facts=[
            ("Probabilities", device),
            ("Accuracy", f"{percent(plan.accuracy, 6)}, for a target of {percent(plan.target, 6)}"),
            ("Ceiling", f"{percent(plan.ceiling, 6)}, for someone who knows the device"),
        ],
        warnings=plan.warnings,
    )


@card.register
def _watching(watching: Watching, everything: bool = False) -> Card:
    now, growth = watching.now, f"{percent(watching.growth)} a round, counting no bet as 0"
    method = "exact"
    if not watching.exact:
        method = (
            f"{watching.draws:,} draws with seed {watching.seed}; standard errors "
            f"{percent(watching.p_bet_error, 2)} and {percent(watching.growth_error, 2)}"
        )
    return Card(
        f"{watching.trials:,} more trials end in a bet with probability {chance(watching.p_bet)}",
        facts=[
            ("Expected growth", growth),
            (
                "Now",
                f"{now.verdict} after {now.tally.trials:,} trials, growth {percent(now.growth)}",
            ),
            ("Method", method),
            ("Prior", prior_text(now.prior)),
            *strategy_facts(now._strategy),
        ],
        warnings=watching.warnings,
    )


@card.register
def _verification(found: Verification, everything: bool = False) -> Card:
    totals = found._record()
    scope = (
        f"{found.checked:,} tallies of {found.outcomes} outcomes, up to {found.max_trials:,} trials"
    )
    lead = f"No prediction beats the frequent outcome in any of {scope}."
    if example := found.counterexample:
        lead = (
            f"It is beaten in {totals['beaten']:,} of {scope}. First at counts {example.counts}: "
            f"outcome {example.better} is right with probability {float(example.p_better):.6g}, "
            f"and the frequent outcome with {float(example.p_frequent):.6g}."
        )
    facts = [
        ("Prior", prior_text(found.prior)),
        ("Arithmetic", "exact rational" if found.exact else "quadrature; ties are within 1e-9"),
        ("Strictly best", f"{found.strict:,} tallies"),
        (
            "Tied",
            f"{totals['level']:,} with level leaders; {totals['flat']:,} with a rarer outcome",
        ),
        ("Skipped", f"{found.skipped:,} of probability zero"),
    ]
    if (margin := found.smallest_margin) is not None:
        size = f"{float(margin):.3g}"
        if 0 < margin < 1e-300:
            size = from_log(math.log(margin.numerator) - math.log(margin.denominator))
        facts.append(("Smallest margin", f"{size}, at counts {found.smallest_at}"))
    return Card("OPTIMAL" if found.optimal else "NOT OPTIMAL", lead, facts=facts)


@card.register
def _backtest(replay: Backtest, everything: bool = False) -> Card:
    bankroll = replay._strategy.terms.bankroll
    rows = [row | {"prior": shortened(row["prior"], 40)} for row in replay._rows()]
    for row in rows:
        log_wealth = row["log_growth"] + math.log(bankroll or 1)
        plain = bankroll and log_wealth < 25
        row["wealth"] = money(row["wealth"]) if plain else from_log(log_wealth)
    headings = dict(columns("prior")) | {
        "bets": ("bets", whole),
        "log_growth": ("log growth", "{:+.4f}".format),
        "wealth": ("final wealth", "{}".format),
        "drawdown": ("worst drawdown", lambda fall: chance(fall) if fall else "-"),
        "hit_rate": ("hit rate", percent),
        "predicted_hit_rate": ("predicted", percent),
    }
    note = "Hit rates are for the best wager, in rounds with a stake."
    note += "" if bankroll else " Wealth starts at 1."
    watched = f", the first {replay.watch:,} only watched" if replay.watch else ""
    return Card(
        f"Replay of {replay.tally.trials:,} rounds{watched}",
        "Each stake was set from earlier rounds only. One replay is one sample of luck.",
        tables=[table(rows, headings, note=note)],
        facts=strategy_facts(replay._strategy),
        warnings=replay.warnings,
    )


def _wealth(amount: float) -> str:
    return money(amount) if amount < 1e9 else f"{amount:.3g}"


def _estimate(found: Estimate, write: Callable[[float], str]) -> str:
    error = f" ± {write(found.error)}" if math.isfinite(found.error) else ""
    return write(found.value) + error


@card.register
def _simulation(runs: Simulation, everything: bool = False) -> Card:
    tenths, figures = "{:.1%}".format, "{:.3g}".format
    bankroll = runs._strategy.terms.bankroll
    start = money(bankroll) if bankroll else 1
    means: list[tuple[str, Estimate | None, Callable[[float], str]]] = [
        ("Bets at some point", runs.p_bet, tenths),
        ("The same on a fair device", runs.p_bet_if_fair, tenths),
        ("A real edge exists", runs.p_real_edge, tenths),
        ("Backs it, where it does", runs.p_find_edge, tenths),
        ("Ends with a loss", runs.p_loss, tenths),
        ("Falls below the floor", runs.p_below_floor, tenths),
        ("Frequent outcome hits", runs.hit_rate, "{:.2%}".format),
        ("Mean log growth", runs.log_growth, figures),
    ]
    spreads: list[tuple[str, Sequence[Estimate], Callable[[float], str]]] = [
        ("round of first bet", runs.first_bet, whole),
        (f"final wealth, from {start}", runs.wealth, _wealth if bankroll else figures),
        ("worst drawdown", runs.drawdown, tenths),
    ]
    quantiles = Table(
        ["quantile", *(f"{level:.0%}" for level in LEVELS)],
        [True] + [False] * len(LEVELS),
        [[name, *(_estimate(x, write) for x in row)] for name, row, write in spreads if row],
        "± is one Monte Carlo standard error.",
    )
    rows = [[name, _estimate(found, write)] for name, found, write in means if found]
    watched = f" after watching {runs.watch:,}" if runs.watch else ""
    return Card(
        f"Simulation of {runs.runs:,} runs of {runs.rounds:,} rounds{watched}",
        tables=[Table(["in a run", "estimate"], [True, False], rows), quantiles],
        facts=[
            ("True device", shortened(runs.device)),
            ("Prior", prior_text(runs._strategy.prior)),
            *strategy_facts(runs._strategy),
            ("Seed", str(runs.seed)),
        ],
        warnings=runs.warnings,
    )


def _qualified(row: Row) -> str:
    if row["verdict"] == "bet" and row["doubtful"]:
        return "doubtful bet"
    return "marginal bet" if row["marginal"] else str(row["verdict"])


def device_decisions(rows: Sequence[Row], total: int) -> Table:
    """Some of the ranked rows that `screen` gives, out of `total`."""
    keys = ["device", "verdict", "wager", "trials", "probability", "expected_value"]
    keys += ["p_favourable", "stake", "total_stake"] + ["amount"] * ("amount" in rows[0])
    rows = [row | {"verdict": _qualified(row)} for row in rows]
    return table(rows, columns(*keys), note=more(total - len(rows)) if len(rows) < total else "")


def screen_card(ranked: pd.DataFrame, everything: bool) -> Card:
    shown = ranked if everything else ranked.head(FEW_DEVICES)
    rows = [
        row | {"device": device_name(name)}
        for name, row in zip(shown.index, shown.to_dict("records"), strict=True)
    ]
    return Card(
        f"Bet on {(ranked['verdict'] == 'bet').sum():,} of {len(ranked):,} devices",
        "Each is judged alone. Among many fair devices a few will look good by luck; "
        "pool learns how sceptical to be.",
        tables=[device_decisions(rows, len(ranked))],
        facts=[("Prior", shortened(ranked.attrs["prior"])), ("Odds", ranked.attrs["odds"])],
        warnings=ranked.attrs["warnings"],
    )


@card.register
def _pooled(fit: Pooled, everything: bool = False) -> Card:
    def summary(name: str) -> str:
        found = with_intervals([fit._summary(name)])[0]
        return (
            f"{percent(found['mean'])} (sd {percent(found['sd'], 2)}, 95% equal-tailed interval "
            f"{found['interval']}, Monte Carlo error {percent(found['error'], 1)})"
        )

    rows: list[Row] = []
    for device, posterior in fit.posteriors.items():
        tally = posterior.tally
        lead = int((posterior._belief.mean[0] / tally.sizes).argmax())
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
    facts += [("Exactly fair", summary("fair_share"))] if fit._has_fair_share else []
    sampler = f"R-hat {fit.r_hat:.3f}, effective sample size {fit.ess:,.0f}, "
    sampler += f"{fit.divergences} divergences, seed {fit.seed}"
    return Card(
        f"Pooled fit of {len(fit.devices):,} devices"
        + ("" if fit.trusted else ": NOT TO BE TRUSTED"),
        f"Biased devices stray from fair by about {percent(fit.spread, 2)} of the fair value.",
        "plain" if fit.trusted else "marginal",
        [table(rows, {**headings, **columns("interval")}, None if everything else FEW_DEVICES)],
        [*facts, ("Sampler", sampler), ("Next prior", str(fit.prior))],
        fit.warnings,
    )
