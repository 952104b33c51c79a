"""One self-contained page that shows a decision to a colleague."""

import base64
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from bayesfoa.common.errors import InputError
from bayesfoa.common.version import __version__
from bayesfoa.decisions.checking import Checks
from bayesfoa.decisions.comparison import PANEL, Comparison, compare_under
from bayesfoa.decisions.decision import Decision
from bayesfoa.decisions.fairness import Check
from bayesfoa.views.card import Card
from bayesfoa.views.cards import card
from bayesfoa.views.files import replacing
from bayesfoa.views.html import card_html, escape

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>bayesfoa: {verdict}</title>
<style>
:root {{ color-scheme: light dark }}
body {{ font: 15px/1.5 system-ui, sans-serif; max-width: 64em; margin: 2em auto; padding: 0 1em }}
h2 {{ font-size: 1.2em; margin-top: 1.8em }}
p {{ overflow-wrap: anywhere }}
img {{ display: block; width: 52em; max-width: 100%; margin: 1.5em 0 }}
pre {{ white-space: pre-wrap; overflow-wrap: anywhere; padding: 1em; background: #8882 }}
</style></head><body>
<h1>Is this wager favourable?</h1>
{findings}
<h2>What this assumes</h2>
<p>The device does not change, the order of trials does not matter, every trial was recorded,
and the odds are as stated. Stakes are for the next round only. A favourable wager can still
lose for a long time.</p>
<h2>To reproduce</h2>
<p>Made by bayesfoa {version}.</p>
<pre>{command}</pre>
</body></html>
"""


def write_report(
    decision: Decision | Comparison | Check | Checks,
    path: str | os.PathLike[str],
    *,
    command: str | None = None,
) -> None:
    """Write the verdict, inputs, plots, prior comparison and checks as one HTML file.

    The page makes no network request. `command` is shown in place of the equivalent Python.
    """
    if isinstance(decision, Check | Checks):
        from bayesfoa.views import plot

        findings = [card_html(card(decision, True))]
        if isinstance(decision, Check) and not decision.withheld:
            findings.append(_image("Deviations from fair", plot.deviations, decision))
        page = _PAGE.format(
            verdict="is it fair?",
            findings="\n".join(findings),
            version=__version__,
            command=escape(command or ""),
        )
        with replacing(path) as stream:
            stream.write(page)
        return
    if not isinstance(decision, Decision):
        raise InputError("A report is made from a Decision, as decide returns it.")
    page = _PAGE.format(
        verdict=decision.verdict,
        findings="\n".join(_findings(decision)),
        version=__version__,
        command="\n".join(map(escape, (command or _python(decision)).split("\n"))),
    )
    with replacing(path) as stream:
        stream.write(page)


def _findings(decision: Decision) -> Iterator[str]:
    verdict = card(decision, True)
    yield card_html(verdict)
    yield from (f"<p><b>On reading:</b> {escape(note)}</p>" for note in decision.tally.notes)
    # A withheld decision gets only its tally, to be checked: all else rests on the misreading.
    if not decision.misread:
        yield from _plots(decision)
        yield from _other_priors(decision, verdict)
    has_counts = any("count" in table.headings for table in verdict.tables)
    if not (has_counts and decision.strategy.offer.one_per_outcome):
        yield "<h2>The tally</h2>"
        yield card_html(replace(card(decision.tally, True), notes=()))


def _plots(decision: Decision) -> Iterator[str]:
    from bayesfoa.views import plot

    yield "<h2>Plots</h2>"
    yield _image("Prior and posterior of the best wager", plot.posterior, decision)
    yield _image("Every estimate against fair and break-even", plot.outcomes, decision)
    if decision.tally.device.wheel:
        yield _image("The pockets round the wheel", plot.wheel, decision)
    if len(decision.tally.history) > 1:
        yield _image("Evidence as the log unfolds", plot.evidence, decision)
        yield _image("The leader as the log unfolds", plot.leader, decision)


def _other_priors(decision: Decision, verdict: Card) -> Iterator[str]:
    from bayesfoa.views import plot
    from bayesfoa.views.plot.verdicts import draw_sensitivity

    priors = {str(prior): prior for prior in (*PANEL, decision.prior)}
    comparison = compare_under(decision.tally, decision.strategy, priors)
    yield "<h2>Does the prior matter?</h2>"
    yield card_html(_without_repeats(card(comparison), verdict))
    if not comparison.misread:
        yield _image("The verdict under each prior", plot.comparison, comparison)
        if not decision.prior.changes:
            yield _image(
                "Edge against the prior", draw_sensitivity, decision.tally, decision.strategy
            )


def _without_repeats(later: Card, earlier: Card) -> Card:
    return replace(
        later,
        facts=[fact for fact in later.facts if fact not in earlier.facts],
        warnings=[warning for warning in later.warnings if warning not in earlier.warnings],
        notes=[note for note in later.notes if note not in earlier.notes],
    )


def _image(description: str, draw: Callable[..., object], *subject: object) -> str:
    from bayesfoa.views.plot.style import as_png

    # Narrow and dense, so that the lettering is large on a desk and still legible on a phone.
    png = as_png(lambda ax: draw(*subject, ax=ax), dpi=170, width=6.5)
    return f'<img alt="{description}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'


def _python(decision: Decision) -> str:
    tally, offer = decision.tally, decision.strategy.offer
    odds: Any = {
        name: (price.decimal if price.notation == "decimal" else price.written)
        if price and is_plain
        else dict(zip(tally.outcomes, returns.tolist(), strict=True))
        for name, price, is_plain, returns in zip(
            offer.names, offer.odds, offer.is_plain, offer.returns, strict=True
        )
    }
    if offer.one_per_outcome and len(set(odds.values())) == 1:
        odds = odds[offer.names[0]]
    options = {"odds": odds, "prior": str(decision.prior), **decision.terms.given()}
    if game := tally.device.game:
        options["game"] = game.path or game.name
    elif tally.declared and not (tally.slots or tally.shares):
        options["outcomes"] = tally.outcomes
    arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return f"import bayesfoa as bf\nbf.decide(bf.{tally!r}, {arguments})"
