"""This module builds the reports of a decision, and of a comparison of priors."""

from bayesfoa.common.formats import chance, how_often
from bayesfoa.decisions.verdict.agreement import dissenting
from bayesfoa.decisions.verdict.comparison import NEGLIGIBLE_WEIGHT, Comparison, compare_under
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.decisions.verdict.panel import PANEL
from bayesfoa.priors.changing import Changing
from bayesfoa.views.card import Card
from bayesfoa.views.cards import card
from bayesfoa.views.cards.decisions import headline_of
from bayesfoa.views.html import card_html, table_html
from bayesfoa.views.report import figures, record
from bayesfoa.views.report.page import (
    HOW_SURE,
    Page,
    Section,
    bullets,
    chance_of_an_edge,
    paragraph,
)
from bayesfoa.views.report.priors import plainly_named, table_of_priors

_QUESTION = "Is this wager favourable?"
_ROUNDS_AHEAD = 100
_ON_THE_PRIOR = "Does the prior matter?"


def decision_page(decision: Decision) -> Page:
    tally, verdict = decision.tally, card(decision)
    assumed = record.assumptions(may_change=decision.prior.changes, has_stakes=True)
    about, on_data = record.about_tally(tally, decision.odds), record.folds_on_tally(tally)
    # A misread tally gets nothing but itself, to be checked: all else rests on the misreading.
    if decision.misread:
        return Page(_QUESTION, about, verdict, sections=on_data[:1], folds=on_data[1:])
    if decision.withheld:
        picture = figures.over_time(decision) if len(tally.history) > 1 else ""
        return Page(_QUESTION, about, verdict, picture=picture, folds=[*on_data, assumed])

    comparison = _with_stock_priors(decision)
    on_priors = [paragraph(_whether_it_matters(decision, comparison))]
    on_priors += table_of_priors(comparison, decision.prior)
    return Page(
        _QUESTION,
        about,
        verdict,
        _every_stake(decision, verdict),
        figures.estimates(decision),
        [Section(HOW_SURE, [_how_sure(decision, verdict)]), Section(_ON_THE_PRIOR, on_priors)],
        [
            *_further_figures(decision, comparison),
            record.every_figure(card(decision, True)),
            *on_data,
            assumed,
        ],
        certainty=f"The {chance_of_an_edge(decision.best.wager, decision.best.p_favourable)}",
        on_priors=_if_the_prior_matters(decision, comparison),
    )


def _with_stock_priors(decision: Decision) -> Comparison:
    own, panel = decision.prior, list(PANEL)
    if isinstance(own, Changing):
        panel = [Changing(prior, lasts=own.lasts) for prior in PANEL]
    priors = {str(prior): prior for prior in (*panel, own)}
    return plainly_named(compare_under(decision.tally, decision.strategy, priors))


def _every_stake(decision: Decision, verdict: Card) -> list[str]:
    """Tabulate the stakes if there are several: all must be placed, and the headline sums them."""
    is_split = sum(1 for wager in decision.wagers if wager.stake) > 1
    return [table_html(verdict.tables[0], "")] if is_split else []


def _if_the_prior_matters(decision: Decision, comparison: Comparison) -> str:
    if comparison.verdict == decision.verdict:
        return ""
    others = len(dissenting(comparison.decisions, comparison.weights, decision.verdict))
    would = "would not bet" if decision.bet else "would bet"
    return f"That depends on the prior: {others} of the {len(comparison)} below {would}."


def _whether_it_matters(decision: Decision, comparison: Comparison) -> str:
    weights = dissenting(comparison.decisions, comparison.weights, decision.verdict)
    if not weights:
        return f"Not to the verdict: all {len(comparison)} of these priors say {decision.verdict}."
    answer = "Among these, hardly" if comparison.verdict == decision.verdict else "Yes"
    who = f"The {len(weights)} priors that disagree have"
    if len(weights) == 1:
        who = "The one prior that disagrees has"
    return f"{answer}. {who} {chance(sum(weights))} of the weight."


def _how_sure(decision: Decision, verdict: Card) -> str:
    posterior, evidence = decision.posterior, decision.evidence
    sentences = []
    if posterior.allows_fair and posterior.allows_bias:
        sentences.append(
            f"The chance that the device is exactly fair is {chance(posterior.p_fair)}."
        )
    # A lead over the whole tally says little of a device that may have changed since.
    if decision.tally.trials and not decision.prior.changes:
        bound = "" if evidence.p_leader_exact or evidence.p_leader < 1e-6 else ", at most"
        sentences.append(
            f"By luck alone, a fair device gives some outcome as large a lead as that of "
            f"{evidence.leader!r} {how_often(evidence.p_leader)}{bound}."
        )
    if decision.bet:
        at_risk = dict(verdict.facts)["At risk"]
        sentences.append(f"At risk in one round: {at_risk[0].lower()}{at_risk[1:]}")
        sentences.append(_if_you_keep_playing(decision))
    return bullets(sentences)


def _if_you_keep_playing(decision: Decision) -> str:
    behind = decision.p_behind(_ROUNDS_AHEAD)
    if behind is None:
        return "Even a favourable wager can lose for a long time."
    return (
        f"After {_ROUNDS_AHEAD} equal stakes on {decision.best.wager!r}, the chance of being "
        f"behind is {chance(behind)}."
    )


def _further_figures(decision: Decision, comparison: Comparison) -> list[Section]:
    tally = decision.tally
    on_priors = [figures.under_each_prior(comparison), figures.before_and_after(decision)]
    if not (decision.prior.changes or decision.event):
        on_priors.append(figures.scepticism(decision))
    wheel = [figures.round_the_wheel(decision)] if tally.device.wheel and not decision.event else []
    return [
        Section("The pockets round the wheel", wheel),
        _how_the_evidence_grew(decision),
        Section("The priors in pictures", on_priors),
    ]


def _how_the_evidence_grew(decision: Decision) -> Section:
    blocks = [figures.over_time(decision)] if len(decision.tally.history) > 1 else []
    if blocks and not decision.withheld:
        blocks.append(figures.evidence(decision))
    return Section("How the evidence grew", blocks)


def comparison_page(given: Comparison) -> Page:
    comparison, tally = plainly_named(given), given.tally
    averaged, verdict = comparison.averaged, card(comparison)
    question = _ON_THE_PRIOR if averaged is None else _QUESTION
    about = record.about_tally(tally, averaged.odds if averaged else None)
    on_data = record.folds_on_tally(tally)
    if comparison.misread:
        return Page(question, about, verdict, sections=on_data[:1], folds=on_data[1:])

    sections = [Section("What each prior makes of it", table_of_priors(comparison))]
    folds = [Section("The priors in pictures", [figures.each_belief(comparison)])]
    remarks, certainty, advice = [], "", ""
    if averaged is not None:
        folds += [_how_the_evidence_grew(averaged), _each_decision(comparison)]
    if averaged is not None and not averaged.withheld:
        edge = chance_of_an_edge(averaged.best.wager, averaged.best.p_favourable)
        certainty = f"Taking the priors together, the {edge}"
        advice = _advice_together(comparison, averaged)
    if averaged is not None and averaged.bet and comparison.verdict != "no bet":
        stake = card(averaged)
        remarks = _every_stake(averaged, stake)
        sections.insert(0, Section(HOW_SURE, [_how_sure(averaged, stake)]))
    may_change = any(one.prior.changes for one in comparison.posteriors)
    assumed = record.assumptions(may_change=may_change, has_stakes=averaged is not None)
    folds += [record.every_figure(card(given, True)), *on_data, assumed]
    picture = figures.under_each_prior(comparison)
    return Page(question, about, verdict, remarks, picture, sections, folds, certainty, advice)


def _advice_together(comparison: Comparison, averaged: Decision) -> str:
    """Say what to do, since a comparison's headline gives no stake."""
    together = headline_of(averaged)[0]
    if comparison.verdict is None:
        return (
            f"Watch longer, until the priors agree, or follow their weighted average: {together}."
        )
    return f"The priors together say {together}." if comparison.verdict == "bet" else ""


def _each_decision(comparison: Comparison) -> Section:
    blocks = []
    rows = zip(comparison.names, comparison.decisions, comparison.weights, strict=True)
    for name, decision, weight in rows:
        if weight >= NEGLIGIBLE_WEIGHT:
            blocks += [paragraph(f"{name}:"), card_html(card(decision))]
    return Section("The decision under each prior that has weight", blocks)
