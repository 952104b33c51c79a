"""This module lays out every report: the answer first, then short sections, then folded detail."""

import base64
import html
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import resources
from typing import NamedTuple

from bayesfoa.common.formats import chance
from bayesfoa.common.version import __version__
from bayesfoa.views.card import TONE_COLOURS, Card, printable
from bayesfoa.views.html import escape
from bayesfoa.views.plot.style import as_png

HOW_SURE = "How sure is that?"

_DOCUMENT = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>bayesfoa: {plain_title}</title>
<style>
{style}</style></head><body>
<h1>{title}</h1>
<p class="about">{about}</p>
<div class="answer"><div>
<p class="headline" style="--tone:{colour}">{headline}</p>
{answer}
</div><div>
{picture}
</div></div>
{sections}
<h2>More</h2>
{folds}
</body></html>
"""
_TERMS = {
    "edge": "The edge is the average profit on what you stake: at 5%, each 100 staked earns 5.",
    "bankroll": "The bankroll is all the money that you have set aside for betting.",
    "prior": "A prior is what one believed of the device before seeing any trials.",
    "weight": "A prior's weight is how well it explains this tally, as a share among those shown.",
    "Kelly": "Kelly's stake is the one that makes a bankroll grow fastest in the long run.",
    "Bayes factor": "A Bayes factor is how many times better one account explains the tally.",
    "e-value": "An e-value measures evidence that stays valid however often one looks.",
}
_MARKUP = re.compile(r"<[^>]*>")
# The width in inches, and the dots to an inch. Lettering has the same size in points in both.
_ON_A_DESK, _ON_A_PHONE = (6.5, 170), (3.6, 200)


class Section(NamedTuple):
    title: str
    blocks: Sequence[str]
    """Each block is HTML, such as `paragraph` and `figure` give."""


@dataclass(frozen=True)
class Page:
    """This holds the parts of a report. `folds` are the sections that start closed."""

    question: str
    about: str
    """This line says which device the report is about, and which of its trials."""
    card: Card
    """This is the terminal's card, whose headline, lead and warnings open the page."""
    remarks: Sequence[str] = ()
    """These blocks complete the answer, after its lead, such as a table of stakes."""
    picture: str = ""
    sections: Sequence[Section] = ()
    folds: Sequence[Section] = ()
    certainty: str = ""
    """This sentence says how sure the answer is. It stands straight under the headline."""
    on_priors: str = ""
    """This says what follows from comparing priors, where the headline leaves that open."""


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def chance_of_an_edge(wager: str, p_favourable: float) -> str:
    """Say how sure a wager is, in words that complete a sentence after "the"."""
    return (
        f"chance that {wager!r} would make money in the long run, at these odds, is "
        f"{chance(p_favourable)}."
    )


def small_print(text: str) -> str:
    return f'<p class="term">{escape(text)}</p>'


def bullets(sentences: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(one)}</li>" for one in sentences if one)
    return items and f"<ul>{items}</ul>"


def figure(description: str, caption: str, draw: Callable[..., object], *subject: object) -> str:
    """Render a plot with its caption. It is drawn twice, so that it can be read on a phone too."""

    def image(width: float, dpi: int) -> str:
        png = as_png(lambda ax: draw(*subject, ax=ax), dpi=dpi, width=width)
        return f"data:image/png;base64,{base64.b64encode(png).decode()}"

    return (
        f'<figure><picture><source media="(max-width: 32em)" srcset="{image(*_ON_A_PHONE)}">'
        f'<img alt="{description}" src="{image(*_ON_A_DESK)}"></picture>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def page_html(page: Page, title: str | None, code: str) -> str:
    """Render the whole document, in reading order, since each term is explained only once."""
    glossary = _Glossary()
    card = page.card
    warnings = [f'<p class="warning"><b>Warning:</b> {escape(x)}</p>' for x in card.warnings]
    how_sure = [paragraph(text) for text in (page.certainty, page.on_priors) if text]
    opening = "\n".join([*how_sure, *warnings, paragraph(card.lead), *page.remarks])
    answer = opening + glossary.new_terms_in(escape(card.headline) + opening)
    picture = glossary.explained([page.picture])
    sections = [
        f"<h2>{escape(x.title)}</h2>\n{glossary.explained(x.blocks)}"
        for x in page.sections
        if any(x.blocks)
    ]
    folds = [_folded(x.title, glossary.explained(x.blocks)) for x in page.folds if x.blocks]

    lines = "\n".join(map(escape, code.split("\n")))
    made_by = paragraph(f"Made by bayesfoa {__version__}.")
    folds.append(_folded("How to reproduce this", f"{made_by}<pre>{lines}</pre>"))
    return _DOCUMENT.format(
        plain_title=html.escape(printable(title or page.question)),
        style=resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8"),
        title=escape(title or page.question),
        about=escape(page.about),
        colour=TONE_COLOURS[card.tone],
        headline=escape(card.headline),
        answer=answer,
        picture=picture,
        sections="\n".join(sections),
        folds="\n".join(folds),
    )


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>\n{content}</details>"


class _Glossary:
    """This explains each term beneath the first block in which it appears."""

    def __init__(self) -> None:
        self._unexplained = dict(_TERMS)

    def explained(self, blocks: Sequence[str]) -> str:
        return "\n".join(block + self.new_terms_in(block) for block in blocks)

    def new_terms_in(self, block: str) -> str:
        text = _MARKUP.sub(" ", block)
        used = [term for term in self._unexplained if re.search(rf"(?i)\b{term}s?\b", text)]
        meanings = " ".join(self._unexplained.pop(term) for term in used)
        return small_print(meanings) if used else ""
