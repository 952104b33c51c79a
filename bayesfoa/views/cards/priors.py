"""This module makes the cards for a prior before any data, and for several priors after it."""

import math

from bayesfoa.common.doubt import notes_of
from bayesfoa.common.formats import chance, counted, percent, roughly
from bayesfoa.common.results import Row
from bayesfoa.decisions.evidence.misfit import MISFIT_FROM
from bayesfoa.decisions.verdict.agreement import dissenting
from bayesfoa.decisions.verdict.comparison import NEGLIGIBLE_WEIGHT, Comparison
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.priors.description import Description
from bayesfoa.views.card import FEW_ROWS, Card, Columns, TextTable, Tone, card, table
from bayesfoa.views.cards.columns import columns, probability, with_intervals
from bayesfoa.views.cards.decisions import MISREAD, headline_of, withheld_card
from bayesfoa.views.cards.facts import (
    Facts,
    answering,
    device_of,
    on_units,
    prior_text,
    size_of,
    strategy_facts,
)

_WEIGHT = "A prior's weight is how well it explains the tally, beside the others."
AVERAGED = "Averaged"
READ_THE_WARNING = ", BUT READ THE WARNING"


@card.register
def _description(found: Description, everything: bool = False) -> Card:
    rows = with_intervals(found.rows())
    most = None if everything else FEW_ROWS
    is_one_range = len({(row["interval"], percent(row["fair"])) for row in rows}) == 1
    lead = "It is at least 95% sure that each outcome's probability lies in the range below."
    tables = [
        table(rows, columns("outcome", "fair", "interval"), most, "Intervals are equal-tailed.")
    ]
    if is_one_range:
        lead, tables = (
            _range(rows[0]["low"], rows[0]["high"], rows[0]["fair"], rows[0]["interval"]),
            [],
        )
    if len(found.parts) > 1:
        parts = [{"prior": prior_text(name, 60), "weight": weight} for name, weight in found.parts]
        tables.append(table(parts, {"prior": ("part", str), **columns("weight")}, most))
    facts = [
        ("Device", device_of(found.tally)),
        ("Exactly fair", _exactly_fair(found.p_fair)),
        ("Worth", _worth(found)),
        ("Symmetric", _symmetry(found)),
    ]
    if units := on_units(prior_text(found.prior), *(name for name, _ in found.parts)):
        facts.append(("Units", units))
    if found.prior.changes:
        facts.append(("Change", "The device may be replaced by another like it at any time."))
    return Card(f"Prior: {prior_text(found.prior)}", lead, tables=tables, facts=facts)


def _range(low: float, high: float, fair: float, written: str) -> str:
    if low == high:
        return (
            f"It is at least 95% sure that an outcome's probability is exactly {probability(low)}."
        )
    return (
        f"It is at least 95% sure that an outcome's probability lies in the range {written}, "
        f"where fair is {percent(fair)}."
    )


def _exactly_fair(p_fair: float) -> str:
    if p_fair in (0, 1):
        return "Certainly." if p_fair else "Never: it is sure of some bias."
    return f"With chance {chance(p_fair)}."


def _worth(found: Description) -> str:
    if math.isinf(found.worth):
        return "Any number of trials: no tally can move it."
    trials = counted(round(found.worth), "trial")
    if found.worth >= 1000:
        trials = f"{roughly(round(found.worth))} trials"
    worth = f"About {trials}: it is as sure as if it had seen that many."
    return f"{worth} One part may be far surer." if len(found.parts) > 1 else worth


def _symmetry(found: Description) -> str:
    if found.symmetric:
        return "Yes: it does not say which outcome a bias would favour."
    if found.prior.favours_some or not found.tally.device.wheel:
        return "No: it favours some outcomes before any trial."
    return "Only round the wheel: it favours no pocket, but expects neighbours to wear together."


@card.register
def _comparison(comparison: Comparison, everything: bool = False) -> Card:
    if comparison.averaged is None:
        return _of_beliefs(comparison, everything)
    averaged = comparison.averaged
    if comparison.misread:
        return withheld_card(averaged, MISREAD, comparison.summary)
    headline, tone = _headline(comparison)
    facts = [("Data", size_of(averaged.tally)), *strategy_facts(averaged.strategy)]
    facts = _averaged(comparison, averaged) + facts + _ceilings(comparison, everything)
    warnings = [warning for warning in comparison.warnings if warning != comparison.summary]
    tables, notes = [_verdicts(comparison, everything)], notes_of(comparison.doubts)
    lead = answering(comparison.event, comparison.summary)
    return Card(headline, lead, tone, tables, facts, warnings, notes)


def _beliefs_summary(comparison: Comparison) -> str:
    """Return the summary, with each prior's name written as it is in the table."""
    summary = comparison.summary
    for name in comparison.names:
        summary = summary.replace(repr(name), repr(prior_text(name, 60)))
    return summary


def _headline(comparison: Comparison) -> tuple[str, Tone]:
    verdict = comparison.verdict
    if verdict is None:
        return "THE VERDICT DEPENDS ON THE PRIOR", "marginal"
    others = dissenting(comparison.decisions, comparison.weights, verdict)
    which = "the priors with most weight"
    if not others:
        which = "every prior compared"
    # One warning may be that none of them fits.
    elif max(others) <= max(comparison.weights) / math.exp(MISFIT_FROM) and not comparison.warnings:
        which = "the priors that fit the tally"
    headline = f"{verdict.upper()} under {which}"
    if verdict == "no bet":
        return headline, "no bet"
    return (headline + READ_THE_WARNING, "marginal") if comparison.warnings else (headline, "bet")


def _averaged(comparison: Comparison, averaged: Decision) -> Facts:
    """Return the averaged stake as a fact, but only if the verdict is to bet.

    Under any other headline, that stake would read as the advice.
    """
    if not comparison.verdict == averaged.verdict == "bet":
        return []
    return [(AVERAGED, headline_of(averaged)[0])]


def _ceilings(comparison: Comparison, everything: bool) -> Facts:
    shown = [one for one in comparison.ceilings if everything or one.max_bias is not None]
    return [("Ceiling", one.summary) for one in shown]


def _rows_of(comparison: Comparison) -> list[Row]:
    rows = with_intervals(comparison.rows())
    return [row | {"prior": prior_text(row["prior"], 60)} for row in rows]


def _verdicts(comparison: Comparison, everything: bool) -> TextTable:
    rows = _rows_of(comparison)
    for row in rows:
        row["verdict"] = "withheld" if row["withheld"] else row["verdict"]
    keys, note = ["prior", "verdict", "total_stake", "weight", "expected_value"], _WEIGHT
    if all_but_ruled_out := [
        x for x in rows if x["total_stake"] and x["weight"] < NEGLIGIBLE_WEIGHT
    ]:
        note += f" Under {NEGLIGIBLE_WEIGHT:.0%}, its stake is not shown."
    for row in all_but_ruled_out:
        row["total_stake"] = None
    if everything or len({row["wager"] for row in rows}) > 1:
        keys.append("wager")
    if everything:
        keys += ["probability", "interval", "log_evidence"]
        note += " Intervals are equal-tailed. Evidence is against a fair device."
    return table(rows, columns(*keys), note=_with_units(note, rows), together=4)


def _with_units(note: str, rows: list[Row]) -> str:
    return f"{note} {on_units(*(row['prior'] for row in rows))}".rstrip()


def _of_beliefs(comparison: Comparison, everything: bool) -> Card:
    facts = [("Data", size_of(comparison.tally))]
    warnings = [warning for warning in comparison.warnings if warning != comparison.summary]
    if comparison.misread:
        return Card(
            "CHECK THE INPUT", comparison.summary, "marginal", facts=facts, warnings=warnings
        )
    rows = _rows_of(comparison)
    headings: Columns = {
        **columns("prior", "weight"),
        "probability": ("mean", probability),
        **columns("interval"),
        **({} if comparison.event else {"p_correct": ("P(correct)", probability)}),
        **(columns("log_evidence") if everything else {}),
    }
    note = f"{_WEIGHT} The mean and the equal-tailed interval are for {rows[0]['outcome']!r}."
    if "p_correct" in headings:
        note += " P(correct) is the chance that calling the most frequent outcome is right."
    if everything:
        note += " Evidence is against a fair device."
    return Card(
        "WHAT EACH PRIOR BELIEVES" + ("; READ THE WARNING" if warnings else ""),
        answering(comparison.event, _beliefs_summary(comparison)),
        "marginal" if warnings else "plain",
        [table(rows, headings, note=_with_units(note, rows), together=4)],
        [
            *facts,
            *_ceilings(comparison, everything),
            ("Odds", "None given, so there is no verdict."),
        ],
        warnings,
        notes_of(comparison.doubts),
    )
