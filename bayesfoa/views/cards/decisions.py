"""Cards for a tally, a posterior and a decision."""

import math
from typing import cast

from bayesfoa.common.doubt import notes_of
from bayesfoa.common.formats import from_log, money, percent
from bayesfoa.decisions.ceiling import Ceiling
from bayesfoa.decisions.change import Change
from bayesfoa.decisions.comparison import Comparison
from bayesfoa.decisions.decision import Decision
from bayesfoa.decisions.evidence import Evidence
from bayesfoa.decisions.tipping import TippingPoint
from bayesfoa.priors.posterior import Posterior
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.card import FEW_ROWS, Card, Grid, Tone, card, more, table
from bayesfoa.views.cards.columns import columns, named, probability, shortened, with_intervals
from bayesfoa.views.cards.facts import (
    Facts,
    evidence_facts,
    posterior_facts,
    size_of,
    strategy_facts,
)

WITHHELD = "NO BET: CHECK THE INPUT"


def _components(posterior: Posterior) -> list[Grid]:
    if len(posterior.components) == 1:
        return []
    rows = [one._asdict() | {"prior": shortened(one.prior, 50)} for one in posterior.components]
    return [table(rows, columns("prior", "before", "after"))]


def _headline(decision: Decision) -> tuple[str, Tone]:
    if decision.withheld:
        return WITHHELD if decision.misread else "NO BET: THE BIAS SEEMS TO HAVE GONE", "marginal"
    if not decision.bet:
        return "NO BET", "no bet"
    size = f"{percent(decision.total_stake)} of the bankroll"
    if decision.terms.bankroll:
        size = f"{money(decision.total_stake * decision.terms.bankroll)} ({size})"
    staked = sorted((one for one in decision.wagers if one.stake), key=lambda one: -one.stake)
    where = named([one.wager for one in staked]) if len(staked) < 7 else f"{len(staked)} wagers"
    text = f"{size} {'on' if len(staked) == 1 else 'split over'} {where}"
    kind = "MARGINAL BET" if decision.marginal else "BET"
    if decision.warnings:
        kind += ", BUT READ THE WARNING"
    return f"{kind}: {text}", "bet" if kind == "BET" else "marginal"


def _wagers(decision: Decision, everything: bool) -> Grid:
    wagers, covers, records = decision.wagers, decision.strategy.offer.covers, decision.rows()
    order = sorted(
        range(len(wagers)), key=lambda i: (not wagers[i].stake, -wagers[i].expected_value)
    )
    staked = sum(1 for one in wagers if one.stake)
    shown = order if everything or len(order) <= FEW_ROWS else order[: max(staked, 5)]
    rows = []
    for i in shown:
        low, high = decision.win_interval(i)
        rows.append(
            records[i] | {"count": covers[i] @ decision.tally.counts, "low": low, "high": high}
        )
    answer = ["wager", "expected_value", "stake"] + ["amount"] * bool(
        decision.terms.bankroll and decision.bet
    )
    has_pushes = any(row["p_push"] for row in rows)
    keys = [*answer, "p_favourable", *["expected_value_decided", "p_push"] * has_pushes]
    keys += ["probability", "interval", *["odds"] * (len({one.odds for one in wagers}) > 1)]
    keys += ["break_even_odds", *["count"] * everything]
    notes = ["The edge is the expected profit per unit staked, in one round."]
    notes += ["Per decided wager, it leaves pushes out."] * has_pushes
    if hedges := [one.wager for one in wagers if one.hedge]:
        is_one = len(hedges) == 1
        notes.append(
            f"The {'stake' if is_one else 'stakes'} on {named(hedges)} "
            f"{'is a hedge' if is_one else 'are hedges'}: a small loss on average, which steadies "
            "the rest."
        )
    tabled = rows if everything else rows[: max(staked, 1)]
    notes += [f"{row['wager']!r} returns {row['pays']}." for row in tabled if row["pays"]]
    if several := [row["wager"] for row in rows if row["odds"] is None]:
        notes.append(f"With several prices, {named(several)} cannot have one break-even price.")
    notes += ["Intervals are equal-tailed."]
    notes += [more(len(order) - len(shown))] * (len(shown) < len(order))
    return table(with_intervals(rows), columns(*keys), note=" ".join(notes), together=len(answer))


def _outlook(decision: Decision) -> Facts:
    """What the stakes mean, in money if there is a bankroll."""
    funds = decision.terms.bankroll
    profit, loss = (
        money(share * funds) if funds else f"{percent(share)} of the bankroll"
        for share in (decision.expected_profit, decision.worst_loss)
    )
    risk = f"The most you can lose is {loss}." if decision.worst_loss else "No outcome loses."
    doubling = from_log(math.log(math.ceil(math.log(2) / max(decision.growth, 1e-300))))
    growth = f"{percent(decision.growth)} a round in log wealth"
    growth += f", which doubles a bankroll in about {doubling} rounds" * (decision.growth < 0.1)
    return [("This round", f"Expected profit {profit}. {risk}"), ("Growth", growth)]


def _withheld(decision: Decision, reason: str) -> Card:
    """No edge is shown, since it rests on the same misreading as the stake did."""
    facts = [("Data", size_of(decision.tally)), ("Odds", decision.odds)]
    others = [warning for warning in decision.warnings if warning != reason]
    return Card(
        _headline(decision)[0] if decision.withheld else WITHHELD,
        reason,
        "marginal",
        facts=facts,
        warnings=others,
    )


@card.register
def _decision(decision: Decision, everything: bool = False) -> Card:
    headline, tone = _headline(decision)
    if decision.withheld:
        return _withheld(decision, decision.reason)
    facts = _outlook(decision) if decision.bet else []
    facts += [("Data", size_of(decision.tally)), *strategy_facts(decision.strategy)]
    facts += posterior_facts(decision.posterior) + evidence_facts(decision.evidence)
    if decision.tipping_point:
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
    return Card(size_of(tally), tables=[outcomes], notes=tally.notes)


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
        f"Posterior after {size_of(posterior.tally)}",
        tables=[outcomes, *_components(posterior)],
        facts=posterior_facts(posterior),
        warnings=posterior.warnings,
        notes=notes_of(posterior.doubts),
    )


@card.register
def _evidence(evidence: Evidence, everything: bool = False) -> Card:
    return Card("Evidence", facts=evidence_facts(evidence), warnings=evidence.warnings)


@card.register
def _change(change: Change, everything: bool = False) -> Card:
    span = f"near trial {change.trial:,}; 90% sure between {change.low:,} and {change.high:,}"
    return Card("Change", change.summary, facts=[("If once", span)])


@card.register
def _tipping(point: TippingPoint, everything: bool = False) -> Card:
    return Card("Tipping point", point.summary)


@card.register
def _ceiling(bound: Ceiling, everything: bool = False) -> Card:
    return Card("Ceiling", bound.summary)


@card.register
def _comparison(comparison: Comparison, everything: bool = False) -> Card:
    averaged = comparison.averaged
    if comparison.misread:
        return _withheld(averaged, comparison.summary)
    rows = [
        row | {"prior": shortened(row["prior"], 60)} for row in with_intervals(comparison.rows())
    ]
    keys = ["prior", "verdict", "expected_value", "total_stake", "weight", "wager", "probability"]
    keys += ["interval", "log_evidence"] * everything
    note = "A prior's weight is how well it explains the tally, beside the others."
    note += " Intervals are equal-tailed. Evidence is against a fair device." * everything
    facts = [("Averaged", f"{_headline(averaged)[0]}. {averaged.reason}")]
    facts += [("Ceiling", bound.summary) for bound in comparison.ceilings]
    facts += [("Data", size_of(averaged.tally)), *strategy_facts(averaged.strategy)]
    headline, tone = "THE VERDICT DEPENDS ON THE PRIOR", "marginal"
    if verdict := comparison.verdict:
        is_unanimous = all(one.verdict == verdict for one in comparison.decisions)
        which = "every prior compared" if is_unanimous else "the priors that fit the tally"
        headline, tone = f"{verdict.upper()} under {which}", verdict
        if verdict == "bet" and comparison.warnings:
            headline, tone = f"{headline}, BUT READ THE WARNING", "marginal"
    priors = table(rows, columns(*keys), note=note, together=4)
    notes = notes_of(comparison.doubts)
    return Card(
        headline, comparison.summary, cast(Tone, tone), [priors], facts, comparison.warnings, notes
    )
