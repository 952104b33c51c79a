"""This package shows results as text, notebook cards, plots, a report and an explorer."""

from typing import TYPE_CHECKING

from bayesfoa.common import results

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@results.as_text.register
def _as_text(result: results.Result) -> str:
    from bayesfoa.views import cards, text

    return text.card_text(cards.card(result))


@results.as_html.register
def _as_html(result: results.Result) -> str:
    from bayesfoa.views import cards, html

    return html.card_html(cards.card(result), cards.card(result, True))


@results.drawn.register(results.PlottedResult)
def _drawn(result: results.PlottedResult, ax: "Axes | None") -> "Axes":
    from bayesfoa.views.plot.main_picture import main_picture

    return main_picture(result, ax)
