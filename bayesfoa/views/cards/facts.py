"""This module writes the labelled lines that several cards share."""

import math
import re
from collections.abc import Sequence

from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import chance, counted, from_log, money, p_text, percent
from bayesfoa.decisions.evidence.exchangeability import OrderChecks
from bayesfoa.decisions.evidence.luck import luck_if_picked
from bayesfoa.decisions.evidence.misfit import MISFIT_FROM
from bayesfoa.decisions.evidence.summary import Evidence
from bayesfoa.decisions.verdict.appraisal import break_even_odds
from bayesfoa.games.events import Event
from bayesfoa.games.labels import listing
from bayesfoa.games.odds import MAX_ODDS
from bayesfoa.priors.base import Mixture, Prior, leaves_of, number_text
from bayesfoa.priors.families import AlmostFair, Fair, Spread
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import as_prior
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.doubts.mixing import LEVEL
from bayesfoa.tallies.doubts.rules import assumes_equal_shares
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.cards.columns import named, probability, shortened

Facts = list[tuple[str, str]]

_DECIMAL = re.compile(r"\d+\.\d+(?:e[-+]?\d+)?")
_DIGITS = 4
_MOST_SPREADS_LISTED = 4
_WORTH_MENTIONING = math.log(3)
_UNITS = {
    re.compile(r"spread\(|sector\(|mix of spreads"): "A spread is relative to the fair share.",
    re.compile("max_bias"): "A max_bias of 0.01 is one percentage point.",
}


def prior_text(prior: Prior | str, most: int = 200) -> str:
    """Name a prior for a reader, in at most `most` letters. Only `str(prior)` is exact.

    Text is a prior's name in a table. If it is the user's own name for it, it is left as it is.

    >>> prior_text("beta(4801.11308228)")
    'beta(4801)'
    """
    if prior == AlmostFair():
        return f"{prior} (the default)"
    try:
        in_brief = _many_spreads(as_prior(prior))
    except InputError:
        return shortened(str(prior), most)
    return shortened(in_brief or _DECIMAL.sub(_rounded, str(prior)), most)


def on_units(*texts: str) -> str:
    """Say what the figures in these priors' texts are measured in, where that could be mistaken."""
    return " ".join(unit for sign, unit in _UNITS.items() if any(sign.search(x) for x in texts))


def prior_line(prior: Prior) -> str:
    """Return a prior's name, with the units of its figures."""
    text = prior_text(prior)
    return f"{text}. {units}" if (units := on_units(text)) else text


def _many_spreads(prior: Prior) -> str | None:
    """Sum up a long mixture of spreads, which is what `pool` learns. Any other prior gives None."""
    if not isinstance(prior, Mixture):
        return None
    biased = [part for _, part in prior.components if part != Fair()]
    spreads = [part.relative for part in biased if isinstance(part, Spread)]
    if len(spreads) < len(biased) or len(spreads) <= _MOST_SPREADS_LISTED:
        return None
    text = f"a mix of spreads from {percent(min(spreads), 2)} to {percent(max(spreads), 2)}"
    p_fair = sum(weight for weight, part in leaves_of(prior) if part == Fair())
    return f"{text}, or fair ({chance(float(p_fair))})" if p_fair else text


def _rounded(decimal: re.Match[str]) -> str:
    """Keep four digits of the distance from 0, 1/2 or 1, so that no bias or doubt rounds away."""
    value = float(decimal[0])
    distance = min(abs(value - landmark) for landmark in (0, 0.5, 1))
    if not 0 < distance < math.inf:
        return decimal[0]
    places = max(_DIGITS - 1 - math.floor(math.log10(distance)), 0)
    return min(decimal[0], number_text(round(value, places)), key=len)


def strategy_facts(strategy: Strategy) -> Facts:
    terms = strategy.terms
    rules = ["full Kelly" if terms.kelly_fraction == 1 else f"{terms.kelly_fraction:g} of Kelly"]
    for name in ("bankroll", "table_min", "table_max", "chip"):
        if amount := getattr(terms, name):
            rules.append(f"{name.replace('_', ' ')} {money(amount)}")
    if terms.min_confidence:
        rules.append(f"only where P(favourable) is at least {terms.min_confidence * 100:g}%")
    facts = [("Odds", strategy.offer.reading), ("Staking", ", ".join(rules))]
    if terms.drawdown_floor and terms.drawdown_risk:
        limit = (
            f"At most a {terms.drawdown_risk * 100:g}% chance of ever falling below "
            f"{terms.drawdown_floor * 100:g}% of the bankroll, if you revise the stakes after "
            "every round, and on average over what the device may be: on a fair one it can be far "
            "higher."
        )
        facts.append(("Drawdown", limit))
    return facts


def answering(event: Event | None, sentence: str) -> str:
    """Put an event's question, if there is one, before a sentence that answers it."""
    return f"{event.question} {sentence}" if event else sentence


def event_line(event: Event, chance: float, commission: float = 0) -> str:
    """State an event's chance, its chance on a fair device, and the odds that break even."""
    own, fair = (probability(x) if x > 1e-13 else "under 1e-11%" for x in (chance, event.fair[0]))
    yes, no = (_odds(break_even_odds(x, 1 - x, commission)) for x in (chance, 1 - chance))
    return (
        f"Its chance is {own}, and {fair} on a fair device. 'yes' breaks even at odds of {yes}, "
        f"and 'no' at {no}."
    )


def _odds(decimal: float) -> str:
    if decimal > MAX_ODDS:
        return f"over {MAX_ODDS:g}"
    return f"{decimal:,.5g}" if decimal > 1.001 else f"1 + {decimal - 1:.2g}"


def _few(labels: Sequence[str]) -> str:
    return named(labels) if len(labels) < 7 else f"a tie among {len(labels)} outcomes"


def size_of(tally: Tally) -> str:
    text = f"{counted(tally.trials, 'trial')} of {len(tally.outcomes):,} outcomes"
    if tally.slots and not tally.game:
        text += f" that cover {', '.join(map(str, tally.slots))} slots"
    if tally.shares:
        text += f" with fair shares of {shortened(', '.join(map(probability, tally.shares)), 80)}"
    return f"{text} ({tally.game})" if tally.game else text


def data_line(tally: Tally) -> str:
    """State the size of a tally, and whether its equal shares are only our assumption."""
    assumption = ", assumed equally likely" if assumes_equal_shares(tally.device) else ""
    return size_of(tally) + assumption


def device_of(tally: Tally) -> str:
    outcomes = f"{len(tally.outcomes):,} outcomes: {listing(tally.outcomes, 6)}"
    return f"{tally.game}, with {outcomes}" if tally.game else outcomes


def bias_line(posterior: Posterior) -> str:
    """State the Bayes factor, and what it leaves of the chance that the device is fair."""
    if not posterior.allows_bias:
        return "This prior allows no bias."
    factor = posterior.log_bayes_factor
    favoured, now = "bias" if factor > 0 else "fairness", " now" if posterior.prior.changes else ""
    line = f"A Bayes factor of {from_log(abs(factor))} in favour of {favoured}{now}"
    if abs(factor) < 0.005:
        line = f"None for bias or for fairness{now}"
    return (
        f"{line}; P(fair) is {chance(posterior.p_fair)}." if posterior.allows_fair else f"{line}."
    )


def order_facts(order: OrderChecks) -> Facts:
    facts = []
    if order.posterior.tally.order is not None:
        checks = [
            f"too short to test for {name}"
            if p is None
            else f"{'signs' if p < LEVEL else 'no sign'} of {name} ({p_text(p)})"
            for name, p in (("dependence", order.p_serial), ("drift", order.p_drift))
        ]
        facts.append(("Order", "; ".join(checks)))
    if order.change and not order.is_sorted:
        facts.append(("Change", order.change.summary))
    return facts


def frequent_facts(posterior: Posterior) -> Facts:
    """State the frequent outcome and, for a prior with sectors, where wear is likeliest."""
    chances = {probability(posterior.mean[outcome]) for outcome in posterior.prediction}
    having = "each with" if len(chances) == 1 else "with on average"
    frequent = (
        f"{_few(posterior.prediction)}, {having if len(posterior.prediction) > 1 else 'with'} a "
        f"{probability(posterior.p_correct)} chance next time"
    )
    is_overruled = not set(posterior.most_probable) <= set(posterior.prediction)
    if is_overruled and (posterior.prior.changes or not posterior.prior.symmetric):
        frequent += f"; this prior makes {_few(posterior.most_probable)} more probable"
    facts = [("Most frequent", frequent)]
    if run := posterior.likeliest_run:
        flaw = (
            f"{named(run.pockets)} running {run.kind}, with probability {chance(run.probability)}"
        )
        facts.append(("Likeliest flaw", flaw))
    return facts


def _fit_facts(log_misfit: float | None) -> Facts:
    if log_misfit is None:
        return []
    if log_misfit < _WORTH_MENTIONING:
        return [("Fit", "The tally gives no reason to doubt this prior.")]
    line = f"The prior worn explains the tally {from_log(log_misfit)} times as well"
    return [("Fit", f"{line}." if log_misfit >= MISFIT_FROM else f"{line}; 20 would be a misfit.")]


def evidence_facts(evidence: Evidence) -> Facts:
    p = evidence.p_leader
    size = chance(p) if p >= 0.001 else f"{p:.1e}" if p else "under 1e-300"
    luck = (
        f"The chance that a fair device shows some outcome as hot as {evidence.leader!r} is "
        f"{'' if evidence.p_leader_exact else 'at most '}{size}."
    )
    if (picked := evidence.p_leader_if_picked) is not None:
        luck = luck_if_picked(evidence.tally, picked)
    return [
        ("Luck", luck),
        *_e_value_facts(evidence.log_e_value),
        *_fit_facts(evidence.log_misfit),
        *order_facts(evidence.order),
    ]


def _e_value_facts(log_e_value: float | None) -> Facts:
    if log_e_value is None:
        return []
    shows = "shows" if log_e_value >= math.log(20) else "does not show"
    proof = (
        f"The tally alone {shows} that some wager has an edge. Its e-value is "
        f"{from_log(log_e_value)}, and 20 would show it."
    )
    return [("E-value", proof)]
