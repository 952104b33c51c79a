"""This module defines `bayesfoa examples`."""

from bayesfoa.cli.options import Json
from bayesfoa.cli.output import show_card, show_json
from bayesfoa.views.card import Card


def examples(as_json: Json = False) -> None:
    """List the published tallies that come with bayesfoa.

    \b
    Example:
      bayesfoa examples --json
      bayesfoa tally example:kerrich_coin
    """
    from bayesfoa.reading.examples import examples as published

    credits = {name: example.credit for name, example in published().items()}
    if as_json:
        show_json({"examples": [{"name": name, "credit": text} for name, text in credits.items()]})
    else:
        lead = "Give example:NAME in place of a file."
        show_card(Card("Published tallies", lead, facts=list(credits.items())))
