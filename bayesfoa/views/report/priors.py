"""This module gives priors plain names, and tabulates what each would do."""

import re
from collections import Counter
from dataclasses import replace

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import chance, percent
from bayesfoa.decisions.verdict.comparison import NEGLIGIBLE_WEIGHT, Comparison, leader_of
from bayesfoa.games.device import Device
from bayesfoa.priors.base import Prior
from bayesfoa.priors.changing import Changing
from bayesfoa.priors.description import Description
from bayesfoa.priors.families import Dirichlet
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import parse_prior
from bayesfoa.priors.worn import Worn
from bayesfoa.tallies.tally import empty_tally
from bayesfoa.views.cards.facts import prior_text
from bayesfoa.views.html import escape
from bayesfoa.views.report.page import small_print


def plain_name(prior: Prior, device: Device) -> str:
    """Say what a prior expects of a device, as in "expects about 3% bias"."""
    if isinstance(prior, Changing):
        return f"{plain_name(prior.prior, device)}; may change"
    if prior == Dirichlet(1) and set(device.sizes) == {1}:
        return "thinks any bias as likely as any other"
    if prior == Worn():
        return "looks for a few worn spots"
    before_any_trial = prior.update(empty_tally(device))
    if not before_any_trial.allows_bias:
        return "is certain that it is fair"
    before = Description(before_any_trial)
    name = f"expects about {percent(before.spread, 1)} bias"
    if before.p_fair >= NEGLIGIBLE_WEIGHT:
        sure = re.sub(r"\.0+%", "%", percent(before.p_fair))
        name = f"is {sure} sure that it is exactly fair"
    return f"{name}, one way" if prior.favours_some else name


def plainly_named(comparison: Comparison) -> Comparison:
    """Return the comparison with its priors plainly named. A name of the user's own is kept."""
    device = comparison.tally.device
    names = [
        plain_name(posterior.prior, device) if _is_its_text(name, posterior) else name
        for name, posterior in zip(comparison.names, comparison.posteriors, strict=True)
    ]
    times = Counter(names)
    distinct = [x if times[x] == 1 else f"{x} ({place})" for place, x in enumerate(names, 1)]
    return replace(comparison, names=tuple(distinct))


def _is_its_text(name: str, posterior: Posterior) -> bool:
    try:
        return parse_prior(name) == posterior.prior
    except InputError:
        return name == str(posterior.prior)


def table_of_priors(comparison: Comparison, used: Prior | None = None) -> list[str]:
    """Tabulate the priors of a plainly named comparison, with a line on what "bias" means."""
    subject = "the event" if comparison.event else repr(leader_of(comparison.tally))
    last_heading = "would say" if comparison.decisions else f"chance of {subject}"
    rows = []
    for place, posterior in enumerate(comparison.posteriors):
        weight = comparison.weights[place]
        name = escape(comparison.names[place])
        if posterior.prior == used:
            name = f"<b>{name}</b> (used here)"
        says = _advice(comparison, place) if comparison.decisions else ""
        cells = [
            f"{name}<small>{escape(prior_text(posterior.prior, 80))}</small>",
            escape(chance(weight)),
            escape(says or percent(comparison.chance_under(posterior))),
        ]
        look = ' class="negligible"' if weight < NEGLIGIBLE_WEIGHT else ""
        rows.append(f"<tr{look}>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>")
    head = f"<tr><th>prior</th><th>weight</th><th>{escape(last_heading)}</th></tr>"
    table = f'<table class="priors">{head}{"".join(rows)}</table>'
    return [table, *_on_bias(comparison)]


def _advice(comparison: Comparison, place: int) -> str:
    """Say what a prior advises, leaving out the stake if the tally has all but ruled it out."""
    decision = comparison.decisions[place]
    if decision.withheld:
        return "withheld"
    if not decision.bet or comparison.weights[place] < NEGLIGIBLE_WEIGHT:
        return decision.verdict
    return f"bet {percent(decision.total_stake, 2)}"


def _on_bias(comparison: Comparison) -> list[str]:
    if not any("% bias" in name for name in comparison.names):
        return []
    fair = comparison.tally.device.fair.min()
    example = f"10% bias turns a fair chance of {percent(fair)} into {percent(1.1 * fair)}"
    return [small_print(f"Bias is relative: {example}.")]
