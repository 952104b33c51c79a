"""This module makes the cards for a tally, a posterior and a decision."""

from bayesfoa.common.doubt import notes_of
from bayesfoa.common.formats import chance, money, percent
from bayesfoa.common.results import Row
from bayesfoa.decisions.evidence.change_point import VERY_LIKELY, Change
from bayesfoa.decisions.evidence.summary import Evidence
from bayesfoa.decisions.verdict.appraisal import Wager
from bayesfoa.decisions.verdict.ceiling import Ceiling
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.decisions.verdict.tipping import TippingPoint
from bayesfoa.priors.posterior import Posterior
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.card import FEW_ROWS, Card, TextTable, Tone, card, table
from bayesfoa.views.cards.columns import columns, named, probability, with_intervals
from bayesfoa.views.cards.facts import (
    Facts,
    answering,
    bias_line,
    data_line,
    event_line,
    evidence_facts,
    frequent_facts,
    on_units,
    prior_line,
    prior_text,
    size_of,
    strategy_facts,
)

MISREAD = "NO BET: CHECK THE INPUT"
_FEW_WAGERS = 3


def _components(posterior: Posterior) -> list[TextTable]:
    if len(posterior.components) == 1:
        return []
    rows = [one._asdict() | {"prior": prior_text(one.prior, 50)} for one in posterior.components]
    units = on_units(*(row["prior"] for row in rows))
    return [table(rows, columns("prior", "before", "after"), note=units)]


def headline_of(decision: Decision) -> tuple[str, Tone]:
    if decision.misread:
        return MISREAD, "marginal"
    if decision.withheld:
        return "NO BET: THE DEVICE SEEMS TO HAVE CHANGED", "marginal"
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


def _ranked(decision: Decision) -> list[int]:
    """Return the indices of the staked wagers and then of the others, each in order of edge."""
    wagers = decision.wagers
    return sorted(
        range(len(wagers)), key=lambda i: (not wagers[i].stake, -wagers[i].expected_value)
    )


def _answer_columns(decision: Decision) -> list[str]:
    if not decision.bet:
        return ["wager", "expected_value", "probability", "p_favourable"]
    return [
        "wager",
        "amount" if decision.terms.bankroll else "stake",
        "expected_value",
        "p_favourable",
    ]


def _marked(wager: Wager) -> Row:
    return wager._asdict() | {"wager": f"{wager.wager} (hedge)" if wager.hedge else wager.wager}


def _few_wagers(decision: Decision) -> TextTable:
    """Tabulate every stake, as all must be placed, filling a short table with the best wagers."""
    shown = max(sum(1 for one in decision.wagers if one.stake), _FEW_WAGERS)
    rows = [_marked(decision.wagers[i]) for i in _ranked(decision)]
    return table(rows, columns(*_answer_columns(decision)), shown, together=4)


def _every_wager(decision: Decision) -> TextTable:
    wagers, covers, records = decision.wagers, decision.strategy.offer.covers, decision.rows()
    rows = []
    for i in _ranked(decision):
        low, high = decision.win_interval(i)
        rows.append(records[i] | _marked(wagers[i]) | {"low": low, "high": high})
        if not decision.event:  # the trials so far hold no count of an event
            rows[-1]["count"] = covers[i] @ decision.tally.counts
    keys = _answer_columns(decision)
    notes = ["The edge is the expected profit per unit staked, in one round."]
    if decision.bet:
        keys += ["stake", "probability"]
    if any(row["p_push"] for row in rows):
        keys += ["expected_value_decided", "p_push"]
        notes.append("Per decided wager, it leaves pushes out.")
    keys.append("interval")
    if len({one.odds for one in wagers}) > 1:
        keys.append("odds")
    if any(one.hedge for one in wagers):
        notes.append("A hedge has no edge of its own, but pays when other stakes lose.")
    notes += [f"{x['wager']!r} returns {x['pays']}." for x in records if x["pays"]]
    if several := [one.wager for one in wagers if one.odds is None]:
        notes.append(f"With several prices, {named(several)} cannot have one break-even price.")
    notes.append("Intervals are equal-tailed.")
    headings = columns(*keys, "break_even_odds", *rows[0].keys() & {"count"})
    return table(with_intervals(rows), headings, note=" ".join(notes), together=4)


def _at_risk(decision: Decision) -> str:
    """Say what the stakes risk and expect to gain, in money if there is a bankroll."""
    funds = decision.terms.bankroll
    profit, loss = (
        money(share * funds) if funds else percent(share)
        for share in (decision.expected_profit, decision.worst_loss)
    )
    risk = f"{loss} at most" if funds else f"{loss} of the bankroll at most"
    return f"{risk if decision.worst_loss else 'Nothing'}, for an expected profit of {profit}."


def withheld_card(decision: Decision, headline: str, reason: str) -> Card:
    """Return the card of a withheld decision.

    It shows no edge, since that rests on the same trials as the stake did.
    """
    facts = [("Data", size_of(decision.tally)), ("Odds", decision.odds)]
    others = [warning for warning in decision.warnings if warning != reason]
    return Card(headline, reason, "marginal", facts=facts, warnings=others)


@card.register
def _decision(decision: Decision, everything: bool = False) -> Card:
    headline, tone = headline_of(decision)
    if decision.withheld or decision.misread:
        return withheld_card(decision, headline, decision.reason)
    facts = []
    if event := decision.event:
        line = event_line(event, decision.posterior.chance(event), decision.terms.commission)
        facts.append(("Event", line))
    if decision.bet:
        facts.append(("At risk", _at_risk(decision)))
    facts += [("Data", data_line(decision.tally)), *strategy_facts(decision.strategy)]
    facts += [("Prior", prior_line(decision.prior)), ("Evidence", bias_line(decision.posterior))]
    tables = [_few_wagers(decision)]
    if everything:
        tables = [_every_wager(decision), *_components(decision.posterior)]
        facts += _further_facts(decision)
    else:
        facts += _unmentioned_change(decision)
    notes = notes_of(decision.doubts)
    lead = answering(decision.event, decision.reason)
    return Card(headline, lead, tone, tables, facts, decision.warnings, notes)


def _unmentioned_change(decision: Decision) -> Facts:
    change = decision.evidence.change
    if not change or change.probability < VERY_LIKELY or decision.order.is_sorted:
        return []
    is_in_a_warning = any(change.summary in warning for warning in decision.warnings)
    return [] if is_in_a_warning else [("Change", change.summary)]


def _further_facts(decision: Decision) -> Facts:
    facts = frequent_facts(decision.posterior) + evidence_facts(decision.evidence)
    if decision.bet:
        facts.insert(
            0, ("Growth", f"{percent(decision.growth)} this round, in expected log wealth")
        )
    if decision.tipping_point:
        facts.append(("Tipping point", decision.tipping_point.summary))
    return facts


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
    most = None if everything else FEW_ROWS
    tables = [table(rows, headings, most, "Intervals are equal-tailed.")]
    if everything:
        tables += _components(posterior)
    facts = [("Prior", prior_line(posterior.prior)), ("Evidence", bias_line(posterior))]
    return Card(
        f"Posterior after {size_of(posterior.tally)}",
        tables=tables,
        facts=facts + frequent_facts(posterior),
        warnings=posterior.warnings,
        notes=notes_of(posterior.doubts),
    )


@card.register
def _evidence(evidence: Evidence, everything: bool = False) -> Card:
    return Card("Evidence", facts=evidence_facts(evidence), warnings=evidence.warnings)


@card.register
def _change(change: Change, everything: bool = False) -> Card:
    when = (
        f"If it changed once, that was near trial {change.trial:,}, and with chance 90% between "
        f"{change.low:,} and {change.high:,}."
    )
    facts = [("P(changed)", chance(change.probability)), ("When", when)]
    return Card("Change", change.summary, facts=facts)


@card.register
def _tipping(point: TippingPoint, everything: bool = False) -> Card:
    return Card("Tipping point", point.summary)


@card.register
def _ceiling(bound: Ceiling, everything: bool = False) -> Card:
    return Card("Ceiling", bound.summary)
