"""This module makes the cards for a game and for the catalogue of games."""

from collections.abc import Sequence

from bayesfoa.common.formats import percent
from bayesfoa.common.results import Row
from bayesfoa.games.game import Game
from bayesfoa.views.card import Card, Columns, TextTable, card, table
from bayesfoa.views.cards.columns import shortened


def catalogue_card(rows: Sequence[Row]) -> Card:
    note = "`bayesfoa games NAME` shows a game's wagers. --game also takes your own .toml file."
    return Card(
        "Built-in games", facts=[(row["name"], row["about"]) for row in rows], tables=[], lead=note
    )


@card.register
def _game(game: Game, everything: bool = False) -> Card:
    facts = [("Outcomes", shortened(", ".join(game.outcomes), 400))]
    if game.slots or game.shares:
        facts.append(("Slots" if game.slots else "Shares", ", ".join(map(str, game.sizes))))
    if game.wheel:
        facts.append(("Round the wheel", " ".join(game.wheel)))
    if game.payout:
        edge = percent(1 - game.payout / sum(game.sizes))
        priced = (
            f"one outcome, or any m joined by +, returns {game.payout:g} / m; house edge {edge}"
        )
        facts.append(("Other wagers", priced))
    if game.wheel and game.payout:
        example = game.wheel[0]
        near = f"neighbours-{example} is a chip on {example} and on two pockets each side"
        facts.append(("Neighbours", f"{near}; neighbours-{example}-3, on three"))
    if game.families:
        facts.append(("Families", ", ".join(game.families)))
    if not game.offered:
        facts.append(("Wagers", "none of its own, so give the odds that you are offered"))
    return Card(
        game.name, game.about, tables=[_house_wagers(game)] if game.wagers else [], facts=facts
    )


def _house_wagers(game: Game) -> TextTable:
    rows = game.rows()
    headings: Columns = {"wager": ("wager", str), "house_edge": ("house edge", percent)}
    note = "A return is the total paid for 1 staked; outcomes not named lose."
    if any(row["p_push"] for row in rows):
        headings = {**headings, "house_edge_decided": ("per decided", percent)}
        note += " The house edge is per round, and then per decided wager, leaving pushes out."
    return table(
        rows, {**headings, "pays": ("returns", str)}, note=note, together=len(headings) + 1
    )
