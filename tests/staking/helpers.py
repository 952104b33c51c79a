"""Staking on a device that holds no surprises."""

import bayesfoa as bf

LIMIT = {"drawdown_floor": 0.7, "drawdown_risk": 0.1}


def known(probabilities, odds=None, **options):
    """Decide for a device whose probabilities are certain."""
    prior = bf.Discrete({tuple(probabilities): 1}, symmetric=False)
    device = (
        {"game": options.pop("game")} if "game" in options else {"outcomes": len(probabilities)}
    )
    tally = bf.Tally([0] * len(probabilities), **device)
    return bf.decide(tally, odds, prior=prior, **options)
