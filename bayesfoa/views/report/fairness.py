"""This module builds the report of a check on one device."""

from bayesfoa.common.formats import chance, rounded_up
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.views.card import Card
from bayesfoa.views.cards import card
from bayesfoa.views.report import figures, record
from bayesfoa.views.report.page import HOW_SURE, Page, Section, bullets
from bayesfoa.views.report.priors import plain_name

_QUESTION = "Is it fair?"


def check_page(found: Check) -> Page:
    verdict = card(found)
    about, on_data = record.about_tally(found.tally), record.folds_on_tally(found.tally)
    if found.withheld:
        return Page(_QUESTION, about, verdict, sections=on_data[:1], folds=on_data[1:])
    every_figure = record.every_figure(card(found, True))
    certainty, *others = how_sure(found, verdict) or [""]
    return Page(
        _QUESTION,
        about,
        verdict,
        picture=figures.deviations(found),
        sections=[Section(HOW_SURE, [bullets(others)])],
        folds=[every_figure, *on_data, record.assumptions()],
        certainty=certainty,
    )


def how_sure(found: Check, verdict: Card) -> list[str]:
    """Return the sentences on how sure a check is, with the evidence for its verdict first."""
    posterior, facts = found.posterior, dict(verdict.facts)
    sentences = []
    if posterior.allows_fair and posterior.allows_bias:
        name = plain_name(posterior.prior, found.tally.device)
        sentences.append(
            f"The chance that the device is exactly fair is now {chance(found.p_fair)}, starting "
            f"from a prior that {name}."
        )
    if found.bound < 1:
        sentences.append(
            "From the counts alone, with 95% confidence, no outcome is off by more than "
            f"{rounded_up(found.bound)} of its fair share."
        )
    sentences.append(facts.get("Luck", ""))
    if "Average" in facts:
        sentences.append(f"The average roll is {facts['Average']}")
    return list(filter(None, [*sentences, facts.get("Run", "")]))
