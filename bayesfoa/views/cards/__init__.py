"""This package makes each result's card. Take `card` from here, where all are registered."""

from bayesfoa.views.card import card
from bayesfoa.views.cards import (
    decisions,
    fairness,
    games,
    many,
    outlooks,
    play,
    prediction,
    priors,
    streaks,
)

__all__ = [
    "card",
    "decisions",
    "fairness",
    "games",
    "many",
    "outlooks",
    "play",
    "prediction",
    "priors",
    "streaks",
]
