"""This module makes the cards for backtests, simulations and the value of watching."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from bayesfoa.common.formats import chance, counted, from_log, money, percent
from bayesfoa.numerics.sampling import Estimate
from bayesfoa.play.backtest import Backtest
from bayesfoa.play.simulation import LEVELS, Simulation
from bayesfoa.play.watching import Watching
from bayesfoa.views.card import Card, TextTable, card, table
from bayesfoa.views.cards.columns import columns, shortened, whole
from bayesfoa.views.cards.facts import data_line, prior_text, strategy_facts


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
        f"After {counted(watching.trials, 'more trial')}, the chance of a bet is "
        f"{chance(watching.p_bet)}",
        facts=[
            ("Expected growth", growth),
            (
                "Now",
                f"{now.verdict} after {counted(now.tally.trials, 'trial')}, growth "
                f"{percent(now.growth)}",
            ),
            ("Method", method),
            ("Prior", prior_text(now.prior)),
            *strategy_facts(now.strategy),
        ],
        warnings=watching.warnings,
    )


@card.register
def _backtest(replay: Backtest, everything: bool = False) -> Card:
    bankroll = replay.strategy.terms.bankroll
    rows = [row | {"prior": prior_text(row["prior"], 40)} for row in replay.rows()]
    for row in rows:
        log_wealth = row["log_growth"] + math.log(bankroll or 1)
        plain = bankroll and log_wealth < 25
        row["wealth"] = money(row["wealth"]) if plain else from_log(log_wealth)
    headings = dict(columns("prior")) | {
        "wealth": ("wealth", "{}".format),
        "bets": ("bets", whole),
        "log_growth": ("log growth", "{:+.4f}".format),
        "drawdown": ("drawdown", lambda fall: chance(fall) if fall else "-"),
    }
    note = "The drawdown is the worst fall from a peak."
    if not bankroll:
        note += " Wealth starts at 1."
    if everything:
        headings |= {"hit_rate": ("hit rate", percent), "predicted_hit_rate": ("expected", percent)}
        note += " Hit rates are for the best wager, in rounds with a stake."
    watched = f", the first {replay.watch:,} only watched" if replay.watch else ""
    return Card(
        f"Replay of {counted(replay.tally.trials, 'round')}{watched}",
        "Each stake was set from earlier rounds only. One replay is one sample of luck.",
        tables=[table(rows, headings, note=note)],
        facts=strategy_facts(replay.strategy),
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
    bankroll = runs.strategy.terms.bankroll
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
    spreads = [spread for spread in spreads if spread[1]]
    quantiles = TextTable(
        ["quantile", *(name for name, _, _ in spreads)],
        [True] + [False] * len(spreads),
        [
            [f"{level:.0%}", *(_estimate(row[i], write) for _, row, write in spreads)]
            for i, level in enumerate(LEVELS)
        ],
        "± is one Monte Carlo standard error.",
    )
    rows = [[name, _estimate(found, write)] for name, found, write in means if found]
    for name, row, write in spreads:
        rows.append([f"Median {name}", _estimate(row[LEVELS.index(0.5)], write)])
    estimates = TextTable(["in a run", "estimate"], [True, False], rows, quantiles.note)
    watched = f" after watching {runs.watch:,}" if runs.watch else ""
    return Card(
        f"Simulation of {counted(runs.runs, 'run')} of {counted(runs.rounds, 'round')}{watched}",
        tables=[estimates, quantiles] if everything else [estimates],
        facts=[
            ("True device", shortened(runs.device)),
            *([("Starts from", data_line(runs.tally))] if runs.tally.trials else []),
            ("Prior", prior_text(runs.strategy.prior)),
            *strategy_facts(runs.strategy),
            ("Seed", str(runs.seed)),
        ],
        warnings=runs.warnings,
    )
