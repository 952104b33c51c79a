"""Cards for a tally, a posterior and a decision."""

import math
from collections.abc import Sequence
from typing import cast

from bayesfoa.common.doubt import notes_of
from bayesfoa.common.formats import chance, from_log, money, percent
from bayesfoa.decisions.ceiling import Ceiling
from bayesfoa.decisions.comparison import Comparison
from bayesfoa.decisions.decision import Decision
from bayesfoa.decisions.evidence import Evidence
from bayesfoa.decisions.exchangeability import LEVEL
from bayesfoa.decisions.tipping import TippingPoint
from bayesfoa.priors.base import Prior
from bayesfoa.priors.families import AlmostFair
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.card import FEW_ROWS, Card, Table, Tone, card, more, table
from bayesfoa.views.cards.columns import columns, probability, with_intervals

WITHHELD = "NO BET: CHECK THE INPUT"
Facts = list[tuple[str, str]]


def shortened(text: str, most: int = 200) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def prior_text(prior: Prior) -> str:
    if prior == AlmostFair():
        return f"{prior} (the default: 50% exactly fair, otherwise most likely a small bias)"
    return shortened(str(prior))


def strategy_facts(strategy: Strategy) -> Facts:
    terms = strategy.terms
    rules = ["full Kelly" if terms.kelly_fraction == 1 else f"{terms.kelly_fraction:g} of Kelly"]
    for name in ("bankroll", "table_min", "table_max", "chip"):
        if amount := getattr(terms, name):
            rules.append(f"{name.replace('_', ' ')} {money(amount)}")
    if terms.min_confidence:
        rules.append(f"only where P(favourable) is at least {terms.min_confidence * 100:g}%")
    if terms.drawdown_floor and terms.drawdown_risk:
        rules.append(
            f"at most a {terms.drawdown_risk * 100:g}% chance of ever falling below "
            f"{terms.drawdown_floor * 100:g}% of the bankroll"
        )
    return [("Odds", strategy.offer.reading), ("Staking", ", ".join(rules))]


def _few(labels: Sequence[str]) -> str:
    return ", ".join(labels) if len(labels) < 7 else f"a tie among {len(labels)} outcomes"


def _size(tally: Tally) -> str:
    text = f"{tally.trials:,} trials of {len(tally.outcomes):,} outcomes"
    if tally.slots:
        text += f" that cover {', '.join(map(str, tally.slots))} slots"
    if tally.shares:
        text += f" with fair shares of {shortened(', '.join(map(probability, tally.shares)), 80)}"
    return f"{text} ({tally.game})" if tally.game else text


def _posterior_facts(posterior: Posterior) -> Facts:
    prediction = f"{_few(posterior.prediction)}, right with probability "
    prediction += probability(posterior.p_correct)
    if posterior.most_probable != posterior.prediction and not posterior.prior.symmetric:
        prediction += f"; this prior makes {_few(posterior.most_probable)} more probable"
    bias = f"Bayes factor {from_log(posterior.log_bayes_factor)} for bias over fair"
    if not posterior.allows_bias:
        bias = "none: the prior allows none"
    elif posterior.allows_fair:
        bias += f"; P(exactly fair) {chance(posterior.p_fair)}"
    facts = [("Prior", prior_text(posterior.prior)), ("Most frequent", prediction), ("Bias", bias)]
    if run := posterior.likeliest_run:
        pockets = ", ".join(run.pockets)
        facts.append(
            ("Likeliest flaw", f"{run.kind} on {pockets} (probability {chance(run.probability)})")
        )
    return facts


def _components(posterior: Posterior) -> list[Table]:
    if len(posterior.components) == 1:
        return []
    rows = [one._asdict() | {"prior": shortened(one.prior, 50)} for one in posterior.components]
    return [table(rows, columns("prior", "before", "after"))]


def _evidence_facts(evidence: Evidence) -> Facts:
    p = evidence.p_leader
    size = chance(p) if p >= 0.001 else f"{p:.1e}" if p else "under 1e-300"
    leader = f"chance {'' if evidence.p_leader_exact else 'at most '}{size} that a fair device "
    reached = "past" if evidence.log_e_value >= math.log(20) else "short of"
    facts = [
        ("Luck", leader + f"shows some outcome as hot as {evidence.leader!r}"),
        (
            "E-value",
            f"{from_log(evidence.log_e_value)} that some wager is favourable, {reached} the 20 "
            "needed at the 5% level",
        ),
    ]
    if evidence.tally.order is not None:
        checks = [
            f"too short to test for {name}"
            if p is None
            else f"{'signs' if p < LEVEL else 'no sign'} of {name} (p = {p:.2g})"
            for name, p in (("dependence", evidence.p_serial), ("drift", evidence.p_drift))
        ]
        facts.append(("Order", "; ".join(checks)))
    return facts


def _headline(decision: Decision) -> tuple[str, Tone]:
    if decision.withheld:
        return WITHHELD, "marginal"
    if not decision.bet:
        return "NO BET", "no bet"
    size = f"{percent(decision.total_stake)} of the bankroll"
    if decision.terms.bankroll:
        size = f"{money(decision.total_stake * decision.terms.bankroll)} ({size})"
    staked = sorted((one for one in decision.wagers if one.stake), key=lambda one: -one.stake)
    where = ", ".join(one.wager for one in staked) if len(staked) < 7 else f"{len(staked)} wagers"
    text = f"{size} {'on' if len(staked) == 1 else 'split over'} {where}"
    kind = "MARGINAL BET" if decision.marginal else "BET"
    if decision.warnings:
        kind += ", BUT READ THE WARNING"
    return f"{kind}: {text}", "bet" if kind == "BET" else "marginal"


def _wagers(decision: Decision, everything: bool) -> Table:
    wagers, covers, records = decision.wagers, decision.strategy.offer.covers, decision.rows()
    order = sorted(
        range(len(wagers)), key=lambda i: (not wagers[i].stake, -wagers[i].expected_value)
    )
    staked = sum(1 for one in wagers if one.stake)
    shown = order if everything or len(order) <= FEW_ROWS else order[: max(staked, 5)]
    rows = []
    for i in shown:
        low, high = decision.win_interval(i)
        count = covers[i] @ decision.tally.counts
        rows.append(records[i] | {"count": count, "low": low, "high": high})
    keys = ["wager", "count", "probability", "interval", "break_even_odds", "expected_value"]
    keys += ["p_favourable", "stake"] + ["amount"] * bool(decision.terms.bankroll and decision.bet)
    if any(decision.p_push.values()):
        keys[6:6] = ["p_push", "expected_value_decided"]
    if len({one.odds for one in wagers}) > 1:
        keys.insert(4, "odds")
    notes = ["Intervals are equal-tailed. The edge is the expected profit per unit staked."]
    notes += [f"{row['wager']} returns {row['pays']}." for row in rows if row["pays"]]
    if several := [row["wager"] for row in rows if row["odds"] is None]:
        notes.append(f"With several prices, there is no one break-even for {', '.join(several)}.")
    if hedges := [one.wager for one in wagers if one.hedge]:
        notes.append(
            f"Staked as a hedge: {', '.join(hedges)}. A hedge has no edge of its own, but adds "
            "growth by steadying the other stakes."
        )
    notes += [more(len(order) - len(shown))] * (len(shown) < len(order))
    return table(with_intervals(rows), columns(*keys), note=" ".join(notes))


def _withheld(decision: Decision, reason: str) -> Card:
    """No edge is shown, since it rests on the same misreading as the stake did."""
    facts = [("Data", _size(decision.tally)), ("Odds", decision.odds)]
    others = [warning for warning in decision.warnings if warning != reason]
    return Card(WITHHELD, reason, "marginal", facts=facts, warnings=others)


@card.register
def _decision(decision: Decision, everything: bool = False) -> Card:
    headline, tone = _headline(decision)
    if decision.withheld:
        return _withheld(decision, decision.reason)
    facts = [("Data", _size(decision.tally)), *strategy_facts(decision.strategy)]
    if decision.bet:
        doubling = from_log(math.log(math.ceil(math.log(2) / max(decision.growth, 1e-300))))
        growth = f"{percent(decision.growth)} a round in log wealth"
        growth += f", or doubling in about {doubling} rounds" * (decision.growth < 0.1)
        facts.append(("Growth", growth))
    facts += _posterior_facts(decision.posterior) + _evidence_facts(decision.evidence)
    facts.append(("Tipping point", decision.tipping_point.summary))
    tables = [
        _wagers(decision, everything),
        *(_components(decision.posterior) if everything else ()),
    ]
    return Card(
        headline, decision.reason, tone, tables, facts, decision.warnings, notes_of(decision.doubts)
    )


@card.register
def _tally(tally: Tally, everything: bool = False) -> Card:
    rows = tally.rows()
    outcomes = table(rows, columns(*rows[0]), None if everything else 40)
    return Card(_size(tally), tables=[outcomes], notes=tally.notes)


@card.register
def _posterior(posterior: Posterior, everything: bool = False) -> Card:
    rows = with_intervals(posterior.rows())
    rows.sort(key=lambda row: -row["probability"])
    headings = dict(columns("outcome", "count", "probability", "interval"))
    headings["probability"] = ("probability", probability)
    outcomes = table(
        rows, headings, None if everything else FEW_ROWS, "Intervals are equal-tailed."
    )
    return Card(
        f"Posterior after {_size(posterior.tally)}",
        tables=[outcomes, *_components(posterior)],
        facts=_posterior_facts(posterior),
        warnings=posterior.warnings,
        notes=notes_of(posterior.doubts),
    )


@card.register
def _evidence(evidence: Evidence, everything: bool = False) -> Card:
    return Card("Evidence", facts=_evidence_facts(evidence), warnings=evidence.warnings)


@card.register
def _tipping(point: TippingPoint, everything: bool = False) -> Card:
    return Card("Tipping point", point.summary)


@card.register
def _ceiling(bound: Ceiling, everything: bool = False) -> Card:
    return Card("Ceiling", bound.summary)


@card.register
def _comparison(comparison: Comparison, everything: bool = False) -> Card:
    if comparison.withheld:
        return _withheld(comparison.averaged, comparison.summary)
    rows = [
        row | {"prior": shortened(row["prior"], 32)} for row in with_intervals(comparison.rows())
    ]
    keys = ["prior", "verdict", "wager", "probability", "interval", "p_correct", "log_evidence"]
    note = "Intervals are equal-tailed. Evidence is against a fair device. Weights start equal."
    priors = table(rows, columns(*keys, "weight", "expected_value", "total_stake"), note=note)
    averaged = comparison.averaged
    facts = [("Averaged", f"{_headline(averaged)[0]}. {averaged.reason}")]
    facts += [("Ceiling", bound.summary) for bound in comparison.ceilings]
    facts += [("Data", _size(averaged.tally)), *strategy_facts(averaged.strategy)]
    headline, tone = "THE VERDICT DEPENDS ON THE PRIOR", "marginal"
    if comparison.robust:
        verdict = comparison.decisions[0].verdict
        headline, tone = f"{verdict.upper()} under every prior compared", verdict
    return Card(
        headline,
        comparison.summary,
        cast(Tone, tone),
        [priors],
        facts,
        comparison.warnings,
        notes_of(comparison.doubts),
    )
