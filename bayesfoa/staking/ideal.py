"""This module finds the ideal stakes, which are those before any table minimum or chips.

They are Kelly's stakes, scaled by the Kelly fraction, capped and kept within the drawdown limit.
"""

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats
from bayesfoa.staking import kelly, solver
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.terms import Terms


def ideal_stakes(
    offer: Offer, terms: Terms, probabilities: Floats, allowed: Bools, bankroll: Floats | float
) -> Floats:
    """Return the ideal stakes, (N, W), for devices that each have an allowed wager with an edge."""
    fraction = terms.kelly_fraction
    full = _full_kelly(offer, terms, probabilities, allowed)
    if not (terms.table_max or terms.aversion):
        return fraction * full
    if offer.is_exclusive:  # a limit never brings in a wager that Kelly leaves out
        allowed = full > 0
    caps = np.broadcast_to((terms.table_max or np.inf) / bankroll, len(full))
    stakes: Floats = fraction * _under_maximum(offer, probabilities, allowed, caps / fraction, full)
    stakes = np.minimum(stakes, caps[:, None])
    if not terms.aversion:
        return stakes
    risky = kelly.risk(probabilities, offer.gains(stakes), terms.aversion) > 0
    safer = solver.solve(
        offer, probabilities[risky], allowed[risky], caps[risky], stakes[risky], terms.aversion
    )
    if fraction < 1:  # caution of one kind must not undo the other
        budget = stakes[risky].sum(axis=1, keepdims=True)
        safer *= budget / np.maximum(safer.sum(axis=1, keepdims=True), budget)
    stakes[risky] = safer
    return stakes


def _full_kelly(offer: Offer, terms: Terms, probabilities: Floats, allowed: Bools) -> Floats:
    """Return the full Kelly stakes, in closed form where the wagers exclude one another."""
    if offer.one_per_outcome:
        nothing = np.zeros(len(probabilities))
        return kelly.exclusive_kelly(probabilities, nothing, offer.payouts, allowed)
    # A wager is only redundant if the wagers that reproduce it are sure to be allowed.
    used = offer.essential | bool(terms.min_confidence)
    if not offer.exclusive(used):
        return solver.solve(offer, probabilities, allowed & used, np.ones(len(allowed)))
    stakes = np.zeros(allowed.shape)
    uncovered = probabilities @ (1 - offer.covers[used].sum(axis=0))
    stakes[:, used] = kelly.exclusive_kelly(
        offer.win(probabilities)[:, used], uncovered, offer.payouts[used], allowed[:, used]
    )
    return stakes


def _under_maximum(
    offer: Offer, probabilities: Floats, allowed: Bools, caps: Floats, full: Floats
) -> Floats:
    """Return the best stakes that stay within each row's cap.

    A lone stake is simply cut to the cap. Among several, cutting one moves the rest.
    """
    stakes = np.minimum(full, caps[:, None])
    again = (full.max(axis=1) > caps) & (allowed.sum(axis=1) > 1)
    stakes[again] = solver.solve(
        offer, probabilities[again], allowed[again], caps[again], stakes[again]
    )
    return stakes
