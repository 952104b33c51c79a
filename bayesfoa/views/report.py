"""One self-contained page that shows a result to a colleague."""

import base64
import html
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pandas as pd

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.version import __version__
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.fairness.several_devices import Checks, fleet_of_checks
from bayesfoa.decisions.many.screened import Screening, screening_of
from bayesfoa.decisions.verdict.comparison import PANEL, Comparison, compare_under
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.games.labels import listing
from bayesfoa.priors.changing import Changing
from bayesfoa.tallies.fleet import Fleet
from bayesfoa.tallies.tally import Tally
from bayesfoa.views import plot
from bayesfoa.views.card import Card, printable
from bayesfoa.views.cards import card
from bayesfoa.views.cards.facts import device_of
from bayesfoa.views.cards.priors import AVERAGED, READ_THE_WARNING
from bayesfoa.views.files import replacing
from bayesfoa.views.html import card_html, escape, folded
from bayesfoa.views.plot.style import as_png
from bayesfoa.views.plot.verdicts import draw_sensitivity
from bayesfoa.views.reproduction import Reportable, as_python

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>bayesfoa: {plain_title}</title>
<style>
:root {{ color-scheme: light dark }}
body {{ font: 15px/1.5 system-ui, sans-serif; max-width: 64em; margin: 2em auto; padding: 0 .6em }}
h1 {{ font-size: 1.5em }}
h2 {{ font-size: 1.2em; margin-top: 1.8em }}
p {{ overflow-wrap: anywhere }}
img {{ display: block; width: 52em; max-width: 100%; margin: 1.5em 0 }}
@media (max-width: 40em) {{
 .wide thead {{ display: none }}
 .wide, .wide tbody {{ display: block }}
 .wide tr {{ display: flex; flex-wrap: wrap; border-top: 1px solid #8886; padding: .2em 0 }}
 .wide td {{ min-width: 0 !important; white-space: normal !important; text-align: left !important }}
 .wide td:first-child {{ flex-basis: 100%; font-weight: 600 }}
 .wide td::before {{ content: attr(data-heading) " "; opacity: .7; font-weight: 400 }}
}}
pre {{ white-space: pre-wrap; overflow-wrap: anywhere; padding: 1em; background: #8882 }}
</style></head><body>
<h1>{title}</h1>
{about}
{findings}
<h2>What this assumes</h2>
<p>{assumptions}</p>
<h2>To reproduce</h2>
<p>Made by bayesfoa {version}.</p>
<pre>{command}</pre>
</body></html>
"""


_PAGE_SUFFIXES = (".html", ".htm", ".xhtml")
_DEVICES_PLOTTED = 3
_OF_A_TALLY = "Every trial was recorded, and none depends on the one before."
_OF_A_STAKE = (
    "The odds are as stated, and stakes are for the next round only. A favourable wager can still "
    "lose for a long time."
)


def write_report(
    decision: Reportable | pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    command: str | None = None,
) -> None:
    """Write a result as one HTML file, with its plots and how to reproduce it.

    The page makes no network request. That of a decision also tries a panel of stock priors, and
    its banner says if they would disagree. That of a comparison shows your own priors alone.

    Args:
        decision: A `Decision`, a `Comparison`, or what `check` or `screen` returns.
        path: The file to write. It is replaced whole, or not at all.
        title: The page's heading, such as "Blue die"; by default the question that it answers.
        command: A command line to show in place of the equivalent Python.

    Raises:
        InputError: If the result is of another kind, the name is not that of a page, or the file
            cannot be written.

    >>> import bayesfoa as bf
    >>> comparison = bf.compare_priors([140, 110], ["uniform", "almost-fair"], 1.95)
    >>> write_report(comparison, "coin.html")  # doctest: +SKIP

    See also:
        `plot`, for the same plots one at a time.
    """
    refuse_other_formats(path)
    decision = screening_of(decision) or decision
    if not isinstance(decision, Reportable):
        raise InputError(
            "A report is made from what decide, compare_priors, check or screen returns: the "
            "whole result, and not a copy, a slice or a sorted frame."
        )
    if title is not None and not isinstance(title, str):
        raise InputError(f"The title must be text, not {quoted(title)}.")
    question, assumptions, findings = _contents(decision)
    page = _PAGE.format(
        title=escape(title or question),
        plain_title=html.escape(printable(title or question)),
        about=_about(decision),
        findings="\n".join(findings),
        assumptions=assumptions,
        version=__version__,
        command="\n".join(map(escape, (command or as_python(decision)).split("\n"))),
    )
    with replacing(path) as stream:
        stream.write(page)


def refuse_other_formats(path: str | os.PathLike[str]) -> None:
    suffix = Path(path).suffix
    if suffix[1:2].isalpha() and suffix.lower() not in _PAGE_SUFFIXES:
        raise InputError(
            f"A report is a web page, so {quoted(os.fspath(path))} would not open. End its name in "
            ".html; a browser can print that to PDF."
        )


def _contents(result: Reportable) -> tuple[str, str, Iterator[str]]:
    """The question that a result answers, what it assumes, and what it found."""
    if isinstance(result, Screening):
        findings = iter([card_html(card(result))])
        return "Which devices are worth a bet?", f"{_OF_A_TALLY} {_OF_A_STAKE}", findings
    if isinstance(result, Check | Checks):
        return "Is it fair?", f"A device does not change. {_OF_A_TALLY}", _of_check(result)
    posteriors = [result.posterior] if isinstance(result, Decision) else result.posteriors
    stays = "may change" if any(one.prior.changes for one in posteriors) else "does not change"
    assumptions = f"The device {stays}. {_OF_A_TALLY}"
    if isinstance(result, Comparison) and result.averaged is None:
        return "Does the prior matter?", assumptions, _of_comparison(result)
    findings = _of_decision(result) if isinstance(result, Decision) else _of_comparison(result)
    return "Is this wager favourable?", f"{assumptions} {_OF_A_STAKE}", findings


def _about(result: Reportable) -> str:
    """Which device, and which of its trials. A colleague has not seen how they were picked."""
    if isinstance(result, Screening):
        return _about_several(result.inputs.fleet)
    if isinstance(result, Checks):
        return _about_several(fleet_of_checks(result))
    tally = result.tally
    return _small([f"Device: {device_of(tally)}.", *_dates([tally]), *_data(tally.notes)])


def _about_several(fleet: Fleet) -> str:
    kinds = dict.fromkeys(device_of(group.bare_tally(0)) for group in fleet.groups)
    devices = [f"Devices: {listing(fleet.names)}.", *(f"Kind: {kind}." for kind in kinds)]
    has_records = any(group.records for group in fleet.groups)
    return _small([*devices, *_dates(fleet.tallies() if has_records else []), *_data(fleet.notes)])


def _dates(tallies: Iterable[Tally]) -> list[str]:
    known = (tally.history.dates for tally in tallies)
    ends = [end for dates in known if dates is not None for end in (dates.min(), dates.max())]
    if not ends:
        return []
    first, last = (str(end.astype("datetime64[D]")) for end in (min(ends), max(ends)))
    return [f"Dates: {first}." if first == last else f"Dates: {first} to {last}."]


def _data(notes: Sequence[str]) -> list[str]:
    return [f"Data: {' '.join(notes)}"] if notes else []


def _small(lines: Iterable[str]) -> str:
    return f'<p style="font-size:90%">{"<br>".join(map(escape, lines))}</p>'


def _of_decision(decision: Decision) -> Iterator[str]:
    verdict = card(decision)
    # A misread tally gets nothing but itself, to be checked: all else rests on the misreading.
    if decision.misread:
        yield from (card_html(verdict), *_the_tally(decision.tally))
        return
    panel = (
        [Changing(prior, lasts=decision.prior.lasts) for prior in PANEL]
        if isinstance(decision.prior, Changing)
        else PANEL
    )
    priors = {str(prior): prior for prior in (*panel, decision.prior)}
    comparison = compare_under(decision.tally, decision.strategy, priors)
    if comparison.verdict != decision.verdict and not decision.withheld:
        headline = f"{verdict.headline}, BUT THAT DEPENDS ON THE PRIOR"
        verdict = replace(verdict, headline=headline, tone="marginal")
    yield card_html(verdict, card(decision, True))
    yield from _over_time(decision)
    if not decision.withheld:
        yield _image("Prior and posterior of the best wager", plot.posterior, decision)
        yield _image("Every estimate against fair and break-even", plot.outcomes, decision)
        if decision.tally.device.wheel:
            yield _image("The pockets round the wheel", plot.wheel, decision)
        yield "<h2>Does the prior matter?</h2>"
        yield card_html(*(_beside(verdict, card(comparison, whole)) for whole in (False, True)))
        yield _image("The verdict under each prior", plot.comparison, comparison)
        if not decision.prior.changes:
            yield _image(
                "Edge against the prior", draw_sensitivity, decision.tally, decision.strategy
            )
    yield from _the_tally(decision.tally)


def _beside(verdict: Card, comparison: Card) -> Card:
    """The page gives one stake, so the stock priors' average and its doubts are left out."""
    facts = [fact for fact in comparison.facts if fact[0] != AVERAGED]
    headline = comparison.headline.removesuffix(READ_THE_WARNING)
    return replace(comparison, headline=headline, facts=facts, warnings=(), notes=()).without(
        verdict
    )


def _of_comparison(comparison: Comparison) -> Iterator[str]:
    yield card_html(card(comparison), card(comparison, True))
    if not comparison.misread:
        yield _image("The estimate under each prior", plot.comparison, comparison)
        yield _image("Each prior and its posterior", plot.priors, comparison)
    if not comparison.misread and comparison.averaged is not None:
        yield from _over_time(comparison.averaged)
        yield "<h2>The decision under each prior</h2>"
        for name, decision in zip(comparison.names, comparison.decisions, strict=True):
            yield folded(name, card_html(card(decision)))
    yield from _the_tally(comparison.tally)


def _of_check(found: Check | Checks) -> Iterator[str]:
    yield card_html(card(found), card(found, True))
    if isinstance(found, Check):
        if not found.withheld:
            yield _image("Deviations from fair", plot.deviations, found)
        yield from _the_tally(found.tally)
        return
    for name, one in islice(found.devices.items(), _DEVICES_PLOTTED):
        if not one.withheld:
            yield f"<h2>{escape(name)}</h2><p>{escape(one.summary)}</p>"
            yield _image("Deviations from fair", plot.deviations, one)


def _over_time(decision: Decision) -> Iterator[str]:
    if len(decision.tally.history) > 1:
        yield _image("The leading wager over time", plot.leader, decision)
        if not decision.withheld:
            yield _image("Evidence as the log unfolds", plot.evidence, decision)


def _the_tally(tally: Tally) -> Iterator[str]:
    yield "<h2>The tally</h2>"
    yield folded("Every count", card_html(replace(card(tally, True), notes=())))


def _image(description: str, draw: Callable[..., object], *subject: object) -> str:
    # Narrow and dense, so that the lettering is large on a desk and still legible on a phone.
    png = as_png(lambda ax: draw(*subject, ax=ax), dpi=170, width=6.5)
    return f'<img alt="{description}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
