"""This module defines `bayesfoa predict`."""

from typing import Annotated

from bayesfoa.cli.options import EventText, Json, OnePrior, Source, option, refuse_unused
from bayesfoa.cli.output import show
from bayesfoa.common.errors import InputError
from bayesfoa.decisions.verdict.outlook import outlook_on_count, outlook_on_event
from bayesfoa.priors.text import as_prior


def predict(
    source: Source,
    trials: Annotated[int | None, option("How many further trials.", "N")] = None,
    outcome: Annotated[
        str | None, option("What to count: 6, 5+6 or red; the first if not given.", "NAME")
    ] = None,
    event: EventText = None,
    prior: OnePrior = None,
    as_json: Json = False,
) -> None:
    """Forecast a count, or an event, in further trials.

    With no tally, it gives what the prior expects of a coin, or of the device that you name.

    \b
    Examples:
      bayesfoa predict --counts heads=140,tails=110 --trials 100 --outcome heads
      bayesfoa predict example:wolf_white_die --event "6: at least 1 in 4"
    """
    belief = as_prior(prior)
    if source.given:
        tally = source.tally()
    else:
        refuse_unused(source.file_options(), "a file")
        tally = belief.describe(**source.declaration()).tally
    posterior = belief.update(tally)
    if event is not None:
        refuse_unused({"trials": trials, "outcome": outcome}, "a count; an event has its own")
        show(outlook_on_event(posterior, event), as_json)
    elif trials is not None:
        show(outlook_on_count(posterior, trials, outcome), as_json)
    else:
        raise InputError("Give --trials for a count, or --event for the chance of an event.")
