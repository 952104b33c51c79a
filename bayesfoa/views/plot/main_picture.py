"""This module picks the picture that answers each result's question, for its `plot` method."""

from functools import singledispatch

from matplotlib.axes import Axes

from bayesfoa.common.doubt import misreading
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.verdict.comparison import Comparison
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.play.backtest import Backtest
from bayesfoa.play.simulation import Simulation
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.priors.description import Description
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.predictive import Predictive
from bayesfoa.views import plot
from bayesfoa.views.plot.counts import draw_predictive
from bayesfoa.views.plot.style import reason_only


@singledispatch
def main_picture(result: object, ax: Axes | None) -> Axes:
    raise TypeError(f"{type(result).__name__} has no picture.")


@main_picture.register
def _prior(description: Description, ax: Axes | None) -> Axes:
    return plot.priors(description.tally, [description.prior], ax=ax)


@main_picture.register
def _posterior(posterior: Posterior, ax: Axes | None) -> Axes:
    return _estimates(posterior, ax)


@main_picture.register
def _decision(decision: Decision, ax: Axes | None) -> Axes:
    if decision.misread:
        return reason_only(ax, "No bet: check the input", decision.reason)
    if decision.withheld:  # the device has changed, which only its history shows
        return plot.leader(decision, ax=ax)
    if decision.event:
        return plot.posterior(decision, ax=ax)
    return _estimates(decision, ax)


def _estimates(result: Posterior | Decision, ax: Axes | None) -> Axes:
    """Plot every outcome or, where there are only two, the posterior of one, which says it all."""
    draw = plot.posterior if len(result.tally.outcomes) == 2 else plot.outcomes
    return draw(result, ax=ax)


@main_picture.register
def _check(check: Check, ax: Axes | None) -> Axes:
    if check.withheld:
        return reason_only(ax, "No verdict: check the input", check.summary)
    return plot.deviations(check, ax=ax)


@main_picture.register
def _predictive(found: Predictive, ax: Axes | None) -> Axes:
    if doubt := misreading(found.doubts):
        return reason_only(ax, "No forecast: check the input", str(doubt))
    return draw_predictive(found, ax)


main_picture.register(Comparison, lambda result, ax: plot.comparison(result, ax=ax))
main_picture.register(Backtest, lambda result, ax: plot.wealth(result, ax=ax))
main_picture.register(Simulation, lambda result, ax: plot.bands(result, ax=ax))
main_picture.register(Pooled, lambda result, ax: plot.pooled(result, ax=ax))
