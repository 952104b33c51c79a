"""This module picks the priors to compare: those that the user names, or else the usual panel."""

from collections.abc import Iterable, Mapping

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.inputs import Distribution
from bayesfoa.games.odds import read_odds
from bayesfoa.priors.base import Prior, PriorLike
from bayesfoa.priors.families import AlmostFair, Dirichlet, Spread
from bayesfoa.priors.text import as_prior, names_a_family

Priors = Iterable[PriorLike] | Mapping[str, PriorLike] | PriorLike | None

PANEL = (Dirichlet(1), Spread(0.1), Spread(0.03), AlmostFair(), AlmostFair(0.9), Spread(0.003))
"""These are the priors compared by default, from credulous to sceptical."""


def are_odds(given: object) -> bool:
    """Return whether an argument is a price, or prices by wager, and so cannot be priors."""
    prices = given.values() if isinstance(given, Mapping) else [given]
    try:
        return bool([read_odds(price) for price in prices])
    except InputError:
        return False


def are_priors(given: object) -> bool:
    """Return whether an argument is a prior or several, and not a tally. Words may be either."""
    if isinstance(given, Prior | Distribution | str):
        return True
    if not isinstance(given, Mapping | list | tuple):
        return False
    members = given.values() if isinstance(given, Mapping) else given
    return any(isinstance(one, Prior | Distribution) or names_a_family(one) for one in members)


def named_priors(priors: Priors, default: Iterable[Prior] = PANEL) -> dict[str, Prior]:
    """Return the priors, keyed by the user's names or else by their text."""
    if priors is None:
        priors = default
    if isinstance(priors, Prior | str) or not isinstance(priors, Iterable):
        priors = [priors]
    if isinstance(priors, Mapping):
        pairs = [(str(name), as_prior(prior)) for name, prior in priors.items()]
    else:
        pairs = [
            (prior if isinstance(prior, str) else str(as_prior(prior)), as_prior(prior))
            for prior in priors
        ]
    if not pairs:
        raise InputError("Give at least one prior, or None for the usual choice.")
    # Two spellings of one prior would double its weight, unless the user named them apart.
    names = [name if isinstance(priors, Mapping) else str(prior) for name, prior in pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"The prior {quoted(repeated[0])} is listed twice. List it once.")
    return dict(pairs)
