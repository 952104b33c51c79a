"""One self-contained page that shows a decision to a colleague."""

import base64
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from bayesfoa.common.errors import InputError
from bayesfoa.common.version import __version__
from bayesfoa.decisions.comparison import PANEL, compare_under
from bayesfoa.decisions.decision import Decision
from bayesfoa.views.cards import card
from bayesfoa.views.files import replacing
from bayesfoa.views.html import card_html, escape

_WHEEL = "The pockets round the wheel"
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
img {{ width: 31em; max-width: 100%; margin: 0 .5em .5em 0 }}
pre {{ white-space: pre-wrap; overflow-wrap: anywhere; padding: 1em; background: #8882 }}
</style></head><body>
<h1>Is this wager favourable?</h1>
{decision}
{notes}
<h2>Plots</h2>
{plots}
<h2>Does the prior matter?</h2>
{comparison}
<h2>The tally</h2>
{tally}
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
    decision: Decision, path: str | os.PathLike[str], *, command: str | None = None
) -> None:
    """Write the verdict, inputs, plots, prior comparison and checks as one HTML file.

    The page makes no network request. `command` is shown in place of the equivalent Python.
    """
    if not isinstance(decision, Decision):
        raise InputError("A report is made from a Decision, as decide returns it.")
    priors = {str(prior): prior for prior in (*PANEL, decision.prior)}
    page = _PAGE.format(
        verdict=decision.verdict,
        decision=card_html(card(decision, True)),
        notes="".join(f"<p><b>On reading:</b> {escape(x)}</p>" for x in decision.tally.notes),
        plots=_plots(decision),
        comparison=card_html(card(compare_under(decision.tally, decision.strategy, priors))),
        tally=card_html(replace(card(decision.tally, True), notes=())),
        version=__version__,
        command="\n".join(map(escape, (command or _python(decision)).split("\n"))),
    )
    with replacing(path) as stream:
        stream.write(page)


def _plots(decision: Decision) -> str:
    from bayesfoa.views import plot
    from bayesfoa.views.plot.style import SIZE, SQUARE, as_png
    from bayesfoa.views.plot.verdicts import draw_sensitivity

    drawings: dict[str, Callable[..., Any]] = {
        "Prior and posterior of the best wager": partial(plot.posterior, decision),
        "Every outcome's probability": partial(plot.outcomes, decision),
        "Edge against the prior": partial(draw_sensitivity, decision.tally, decision.strategy),
    }
    if decision.tally.device.wheel:
        drawings[_WHEEL] = partial(plot.wheel, decision)
    if decision.tally.order is not None and decision.tally.trials:
        drawings["Evidence as the log unfolds"] = partial(plot.evidence, decision)
        drawings["The leader as the log unfolds"] = partial(plot.leader, decision)

    def image(description: str) -> str:
        png = as_png(
            lambda ax: drawings[description](ax=ax), size=SQUARE if description == _WHEEL else SIZE
        )
        encoded = base64.b64encode(png).decode()
        return f'<img alt="{description}" src="data:image/png;base64,{encoded}">'

    return "\n".join(map(image, drawings))


def _python(decision: Decision) -> str:
    tally, offer = decision.tally, decision.strategy.offer
    odds: Any = {
        name: price.decimal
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
