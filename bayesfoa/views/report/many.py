"""This module builds the reports on which of many devices are fair, or worth a bet."""

from dataclasses import replace
from itertools import islice

import pandas as pd
from matplotlib.axes import Axes

from bayesfoa.common.formats import counted, percent
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.fairness.several_devices import Checks, collection_of_checks
from bayesfoa.decisions.many.screened import Screening
from bayesfoa.tallies.collection import device_name
from bayesfoa.views.card import FEW_DEVICES, TONE_COLOURS, Card
from bayesfoa.views.cards import card
from bayesfoa.views.cards.many import qualified_verdict
from bayesfoa.views.html import body_html, table_html
from bayesfoa.views.plot import rows, style
from bayesfoa.views.report import figures, record
from bayesfoa.views.report.fairness import how_sure
from bayesfoa.views.report.page import HOW_SURE, Page, Section, bullets, chance_of_an_edge, figure

_DEVICES_PLOTTED = 3
_MOST_DEVICES_LISTED = 2000
_EVERY_DEVICE = "Every device"
_CAUTIONS = (
    "Among many devices, some will look good by luck. Fresh trials are the best test.",
    "Each stake is as if that device had the whole bankroll, so do not add them up.",
)
_WEAK = style.VERDICT_MARKS["bet"] | {"color": TONE_COLOURS["marginal"]}
_MARKS = {
    "bet": style.VERDICT_MARKS["bet"],
    "marginal bet": _WEAK | {"markerfacecolor": "white"},
    "doubtful bet": _WEAK | {"marker": "X"},
    "no bet": style.VERDICT_MARKS["no bet"],
}


def checks_page(found: Checks) -> Page:
    verdict, collection = card(found), collection_of_checks(found)
    first_few = islice(found.devices.items(), _DEVICES_PLOTTED)
    worst = [(name, one) for name, one in first_few if not one.withheld]
    pictures = [figures.deviations(one, name) for name, one in worst]
    return Page(
        "Are they fair?",
        record.about_collection(collection),
        verdict,
        picture="".join(pictures[:1]),
        sections=[Section("The devices, worst first", [_first_rows(verdict)])],
        folds=[
            Section("The next worst in pictures", pictures[1:]),
            _every_device(found, verdict, len(collection)),
            *record.folds_on_collection(collection),
            record.assumptions(),
        ],
        certainty=_on_the_worst(*worst[0]) if worst else "",
    )


def _on_the_worst(name: str, found: Check) -> str:
    return " ".join(
        [f"Of those with a verdict, {name!r} comes first.", *how_sure(found, card(found))[:1]]
    )


def screening_page(screening: Screening) -> Page:
    verdict, ranked, collection = card(screening), screening.ranked, screening.inputs.collection
    # The edge of a withheld device rests on the same misreading as its stake did.
    best = ranked[~ranked["withheld"]].head(FEW_DEVICES)
    sections = [Section("The devices, best first", [_first_rows(verdict)])]
    if len(best):
        sections.insert(0, Section(HOW_SURE, [bullets(_CAUTIONS)]))
    may_change = screening.inputs.strategies[0].prior.changes
    return Page(
        "Which devices are worth a bet?",
        record.about_collection(collection, ranked.attrs["odds"]),
        verdict,
        picture=_edges(best) if len(best) else "",
        sections=sections,
        folds=[
            _every_device(screening, verdict, len(collection)),
            *record.folds_on_collection(collection),
            record.assumptions(may_change=may_change, has_stakes=True),
        ],
        certainty=_certainty(best) if len(best) else "",
    )


def _first_rows(verdict: Card) -> str:
    (table,) = verdict.tables
    return table_html(table, table.footnote(f'"{_EVERY_DEVICE}" below'))


def _every_device(result: Checks | Screening, verdict: Card, size: int) -> Section:
    if size > _MOST_DEVICES_LISTED:
        too_many = (
            f"There is no room for {counted(size, 'device')}. Save them with screen --output."
        )
        return Section(_EVERY_DEVICE, [body_html(replace(verdict, tables=(), notes=[too_many]))])
    return Section(_EVERY_DEVICE, [body_html(card(result, True))])


def _certainty(best: pd.DataFrame) -> str:
    first, name = best.iloc[0], device_name(best.index[0])
    return f"On {name!r}, the {chance_of_an_edge(first['wager'], first['p_favourable'])}"


def _edges(best: pd.DataFrame) -> str:
    first, name = best.iloc[0], device_name(best.index[0])
    caption = (
        "Each mark is the edge of a device's best wager. A bet pays only beyond the dashed line. "
        f"{name!r} comes first, with {percent(first['expected_value'], 3, '+')} on "
        f"{first['wager']!r} after {counted(int(first['trials']), 'trial')}."
    )
    return figure("The edge on each of the best devices", caption, _draw_edges, best)


def _draw_edges(best: pd.DataFrame, ax: Axes) -> None:
    names = [style.wrapped(device_name(name)) for name in best.index]
    ax = rows.canvas(ax, f"The best {counted(len(best), 'device')}", "edge", "device", names, 0.2)
    verdicts = [qualified_verdict(row) for row in best.to_dict("records")]
    for verdict, look in _MARKS.items():
        if places := [place for place, own in enumerate(verdicts) if own == verdict]:
            edges = best["expected_value"].iloc[places]
            ax.plot(edges, places, label=verdict, **look)
    ax.axvline(0, label="break-even", **style.BREAK_EVEN)
    style.with_legend(ax)
