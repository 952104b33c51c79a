"""This module writes what a report says of the device, its trials and the assumptions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from bayesfoa.common.formats import counted
from bayesfoa.tallies.collection import TallyCollection, TallyGroup
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.card import Card, TextTable
from bayesfoa.views.cards import card
from bayesfoa.views.cards.facts import data_line, device_of
from bayesfoa.views.html import body_html, table_html
from bayesfoa.views.report.page import Section, bullets, paragraph
from bayesfoa.views.report.reproduction import MOST_COUNTS_WRITTEN


def about_tally(tally: Tally, odds: str | None = None) -> str:
    """Return the line under the title, for a colleague who has not seen how trials were picked."""
    return " ".join([f"{data_line(tally)}.", *_dates([tally]), *_cuts(tally.notes), *_odds(odds)])


def about_collection(collection: TallyCollection, odds: str | None = None) -> str:
    dates = _dates(collection.tallies() if collection.has_records else [])
    return " ".join(
        [
            f"{counted(len(collection), 'device')}.",
            *dates,
            *_cuts(collection.notes),
            *_odds(odds),
        ]
    )


def _odds(odds: str | None) -> list[str]:
    return [f"Odds: {odds.removesuffix('.')}."] if odds else []


def _dates(tallies: Iterable[Tally]) -> list[str]:
    known = [dates for tally in tallies if (dates := tally.history.dates) is not None]
    if not known:
        return []
    days = np.unique(np.concatenate(known).astype("datetime64[D]"))
    # A row for a whole month or year is dated at its first day.
    for unit in "MY":
        periods = days.astype(f"datetime64[{unit}]")
        if len(days) > 1 and (periods == days).all():
            days = periods
    first, last = str(days[0]), str(days[-1])
    return [f"Dates: {first}." if first == last else f"Dates: {first} to {last}."]


def _cuts(notes: Sequence[str]) -> list[str]:
    """Return the notes that say which trials were picked. The parser's others are folded away."""
    return [note for note in notes if note.startswith("Kept ")]


def folds_on_tally(tally: Tally) -> list[Section]:
    counts = body_html(replace(card(tally, True), notes=()))
    return [
        Section("The counts", [paragraph(f"The device: {device_of(tally)}."), counts]),
        _how_it_was_read(tally.notes),
    ]


def folds_on_collection(collection: TallyCollection) -> list[Section]:
    blocks = []
    room = MOST_COUNTS_WRITTEN
    for group in collection.groups:
        shown = group.take(slice(room // len(group.device)))
        room -= shown.counts.size
        blocks.append(paragraph(f"Kind: {device_of(group.bare_tally(0))}."))
        blocks.append(table_html(_counts_of(collection, shown), _left_out(len(group) - len(shown))))
    return [Section("The counts", blocks), _how_it_was_read(collection.notes)]


def _counts_of(collection: TallyCollection, group: TallyGroup) -> TextTable:
    is_listed = ~np.isin(group.device.outcomes, group.unlisted)
    rows = [
        [
            collection.name(row),
            *np.where(is_listed, [f"{count:,}" for count in counts], "-").tolist(),
        ]
        for row, counts in zip(group.rows.tolist(), group.counts.tolist(), strict=True)
    ]
    return TextTable(["device", *group.device.outcomes], [True] + [False] * len(group.device), rows)


def _left_out(devices: int) -> str:
    return f"There is no room for {counted(devices, 'more device')}." if devices else ""


def _how_it_was_read(notes: Sequence[str]) -> Section:
    return Section("How the data was read", [bullets(notes)] if notes else [])


def every_figure(whole: Card) -> Section:
    """Fold away a whole card, less the odds, which stand at the top of the page."""
    facts = [(label, text) for label, text in whole.facts if label != "Odds"]
    return Section("Every figure, for a statistician", [body_html(replace(whole, facts=facts))])


def assumptions(*, may_change: bool = False, has_stakes: bool = False) -> Section:
    sentences = [
        "The device may change over time." if may_change else "The device does not change.",
        "Every trial was recorded, and none depends on the one before.",
    ]
    if has_stakes:
        sentences.append("The odds are as stated, and the stakes are for the next round only.")
    return Section("What this assumes", [bullets(sentences)])
