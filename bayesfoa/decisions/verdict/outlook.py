"""A forecast may be bet on, so this module gives it every doubt that a decision would get."""

from dataclasses import replace

from bayesfoa.common.doubt import Doubt
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.games.events import read_event
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.predictive import EventChance, Predictive


def outlook_on_count(posterior: Posterior, trials: int, outcome: object) -> Predictive:
    found = posterior.predictive(trials, outcome)
    return replace(found, _doubts=_doubts(posterior, found.trials))


def outlook_on_event(posterior: Posterior, text: str) -> EventChance:
    event = read_event(text, posterior.tally.device)
    return EventChance(posterior, event, _doubts(posterior, event.trials))


def _doubts(posterior: Posterior, trials: int) -> tuple[Doubt, ...]:
    # Comparing the prior with itself asks whether it fits the tally, as a stake would.
    return doubts_about(ProposedAnswer(posterior, compared=(posterior,), trials_ahead=trials))
