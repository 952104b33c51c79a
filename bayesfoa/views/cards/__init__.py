"""The card of every kind of result. Take `card` from here, where they are all registered."""

from bayesfoa.views.card import card
from bayesfoa.views.cards import decisions, fairness, games, many, play, prediction, priors

__all__ = ["card", "decisions", "fairness", "games", "many", "play", "prediction", "priors"]
