"""This module makes the cards for a count, and for an event, in further trials."""

from dataclasses import replace

from bayesfoa.common.doubt import misreading, notes_of
from bayesfoa.common.formats import counted
from bayesfoa.priors.predictive import EventChance, Outlook, Predictive
from bayesfoa.views.card import Card, Columns, card, table
from bayesfoa.views.cards.columns import probability, whole
from bayesfoa.views.cards.facts import data_line, event_line, prior_line


@card.register
def _predictive(found: Predictive, everything: bool = False) -> Card:
    rows = [
        {"device": name} | one.summarised()
        for name, one in (("this one", found), ("a fair one", found.if_fair))
    ]
    for row in rows:
        row["interval"] = f"{row['low']:,} to {row['high']:,}"
    headings: Columns = {
        "device": ("device", str),
        "mean": ("mean", "{:,.2f}".format),
        "std": ("std", "{:,.2f}".format),
        "median": ("median", whole),
        "interval": ("95% interval", "{}".format),
    }
    headline = f"{found.outcome!r} in the next {counted(found.trials, 'trial')}"
    lead = f"The count will be {rows[0]['interval']}, with a chance of at least 95%."
    tables = [table(rows, headings, note="Intervals are equal-tailed.")]
    return _in_context(found, Card(headline, lead, tables=tables))


@card.register
def _event_chance(found: EventChance, everything: bool = False) -> Card:
    headline = f"{found.event} has a chance of {probability(found.probability)}"
    facts = [("Event", event_line(found.event, found.probability))]
    return _in_context(found, Card(headline, found.event.question, facts=facts))


def _in_context(found: Outlook, answer: Card) -> Card:
    """Add the data, the prior and the doubts. If the input is misread, they replace the answer."""
    data = ("Data", data_line(found.tally))
    if doubt := misreading(found.doubts):
        others = [warning for warning in found.warnings if warning != str(doubt)]
        return Card("CHECK THE INPUT", str(doubt), "marginal", facts=[data], warnings=others)
    facts = [*answer.facts, data, ("Prior", prior_line(found.posterior.prior))]
    return replace(answer, facts=facts, warnings=found.warnings, notes=notes_of(found.doubts))
