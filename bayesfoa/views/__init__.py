"""Terminal text, notebook cards, plots, the HTML report and the explorer."""

from bayesfoa.common import results


@results.as_text.register
def _as_text(result: results.Result) -> str:
    from bayesfoa.views import cards, text

    return text.card_text(cards.card(result))


@results.as_html.register
def _as_html(result: results.Result) -> str:
    from bayesfoa.views import cards, html

    return html.card_html(cards.card(result), cards.card(result, True))
