"""On a wheel, whether the prior that knows about wear would give the other verdict."""

from dataclasses import replace

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import InputError
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.worn import Worn
from bayesfoa.staking.strategy import Strategy


def worn_note(posterior: Posterior, strategy: Strategy, bet: bool) -> list[Doubt]:
    device = posterior.tally.device
    if device.wheel is None or strategy.stopped_by or posterior.likeliest_run:
        return []
    worn = replace(strategy, prior=Worn())
    try:
        belief = worn.model.update(posterior.tally.counts)
    except InputError:  # the wheel is too small for its sectors
        return []
    if worn.bets(belief.mean, worn.allowed(belief))[0] == bet:
        return []
    cause = f"A prior that looks for hot pockets and sectors says {'no bet' if bet else 'bet'}:"
    return [Doubt(cause, 'try --prior worn (prior="worn" in Python).', Effect.NOTE)]
