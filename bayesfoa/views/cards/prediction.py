"""This module makes the cards for a plan and a verification."""

from __future__ import annotations

import math
from collections import Counter

from bayesfoa.common.formats import counted, from_log, percent
from bayesfoa.common.option_syntax import either
from bayesfoa.prediction.optimality import Verification
from bayesfoa.prediction.watch_plan import WatchPlan
from bayesfoa.priors.base import Prior
from bayesfoa.views.card import Card, card
from bayesfoa.views.cards.columns import shortened
from bayesfoa.views.cards.facts import prior_text


@card.register
def _plan(plan: WatchPlan, everything: bool = False) -> Card:
    if isinstance(plan.device, Prior):
        device = ("Prior", prior_text(plan.device))
        condition = "on average over the coins that this prior expects"
    else:
        device = ("Probabilities", _probabilities(plan.device))
        condition = "if the device really has these probabilities"
    headline = f"Watch {counted(plan.trials, 'trial')}"
    lead = f"That is the fewest that give {plan.goal}, {condition}."
    if not plan.trials:
        headline = "No watching is needed"
        lead = (
            f"A blind guess already gives {plan.goal}, since that asks no more than a fair device "
            "offers. To learn how many trials show whether a device is fair, use "
            f"{either('`bayesfoa check`', 'check')}."
        )
    return Card(
        headline,
        lead,
        facts=[
            device,
            ("Accuracy", f"{percent(plan.accuracy, 6)}, for a target of {percent(plan.target, 6)}"),
            ("Ceiling", f"{percent(plan.ceiling, 6)}, for someone who knows the device"),
        ],
        warnings=plan.warnings,
    )


@card.register
def _verification(found: Verification, everything: bool = False) -> Card:
    totals = found.to_dict()
    longest = counted(found.max_trials, "trial")
    scope = f"{_tallies(found.checked)} of {found.outcomes} outcomes, up to {longest}"
    lead = f"No prediction beats the frequent outcome in any of {scope}."
    if example := found.counterexample:
        lead = (
            f"It is beaten in {totals['beaten']:,} of {scope}. First at counts {example.counts}: "
            f"outcome {example.better} is right with probability {float(example.p_better):.6g}, "
            f"and the frequent outcome with {float(example.p_frequent):.6g}."
        )
    facts = [
        ("Prior", prior_text(found.prior)),
        ("Arithmetic", "exact rational" if found.exact else "quadrature; ties are within 1e-9"),
        ("Strictly best", _tallies(found.strict)),
        (
            "Tied",
            f"{totals['level']:,} with level leaders; {totals['flat']:,} with a rarer outcome",
        ),
        ("Skipped", f"{found.skipped:,} of probability zero"),
    ]
    if (margin := found.smallest_margin) is not None:
        size = f"{float(margin):.3g}"
        if 0 < margin < 1e-300:
            size = from_log(math.log(margin.numerator) - math.log(margin.denominator))
        facts.append(("Smallest margin", f"{size}, at counts {found.smallest_at}"))
    if found.optimal:
        return Card("OPTIMAL", lead, "bet", facts=facts)
    return Card("NOT OPTIMAL", lead, "no bet", facts=facts)


def _probabilities(probabilities: tuple[float, ...]) -> str:
    alike = Counter(f"{p:.10g}" for p in sorted(probabilities, reverse=True))
    return shortened(", ".join(f"{p} (each of {n})" if n > 1 else p for p, n in alike.items()))


def _tallies(number: int) -> str:
    return f"{number:,} {'tally' if number == 1 else 'tallies'}"
