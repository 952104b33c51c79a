"""Terminal text, notebook cards, plots, the HTML report and the explorer."""

from bayesfoa import results
from bayesfoa.views import decision_cards, study_cards  # noqa: F401  (they register the cards)
from bayesfoa.views.card import card
from bayesfoa.views.html import card_html
from bayesfoa.views.text import card_text

results.as_text.register(results.Result, lambda result: card_text(card(result)))
results.as_html.register(results.Result, lambda result: card_html(card(result)))
