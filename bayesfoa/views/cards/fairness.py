"""Cards for whether one device, or each of several, is fair."""

from collections import Counter

from bayesfoa.common.doubt import notes_of
from bayesfoa.common.formats import p_text, rounded_up
from bayesfoa.decisions.checking import Checks
from bayesfoa.decisions.fairness import Check
from bayesfoa.views.card import FEW_DEVICES, Card, Columns, Grid, Tone, card, more, table
from bayesfoa.views.cards.columns import columns, whole
from bayesfoa.views.cards.facts import bias_line, order_facts, prior_text, size_of

_EACH_END = 4
_TONES: dict[str, Tone] = {"biased": "marginal", "withheld": "marginal", "fair enough": "bet"}


def _headline(found: Check) -> str:
    if found.withheld:
        return "NO VERDICT: CHECK THE INPUT"
    if found.verdict == "biased" and found.within_tolerance:
        return f"BIASED, BUT FAIR ENOUGH: WITHIN {found.tolerance * 100:g}%"
    return "TOO EARLY TO TELL" if found.verdict == "too early" else found.verdict.upper()


def _outcomes(found: Check, everything: bool) -> Grid:
    """Every outcome in its own order, or where there are many, the hottest and the coldest."""
    rows = [
        row | {"interval": f"{row['low']:+z.1%} to {row['high']:+z.1%}"} for row in found.rows()
    ]
    headings: Columns = {
        **columns("outcome", "count"),
        "expected": ("expected", lambda count: f"{count:,.0f}" if count >= 100 else f"{count:.1f}"),
        "deviation": ("from fair", lambda x: f"{x:+z.1%}" if found.tally.trials else "-"),
        "interval": ("90% interval", "{}".format),
    }
    if everything or len(rows) <= 2 * _EACH_END + 1:
        note = "Intervals are Clopper and Pearson's; each end is a 95% limit." if everything else ""
        return table(rows, headings, note=note)
    rows.sort(key=lambda row: -row["deviation"])
    note = f"The hottest and the coldest. {more(len(rows) - 2 * _EACH_END)}"
    return table(rows[:_EACH_END] + rows[-_EACH_END:], headings, note=note)


@card.register
def _check(found: Check, everything: bool = False) -> Card:
    tone, facts = _TONES.get(found.verdict, "no bet"), [("Data", size_of(found.tally))]
    if found.withheld:
        others = [warning for warning in found.warnings if warning != found.summary]
        return Card(_headline(found), found.summary, tone, facts=facts, warnings=others)
    pearson = f"Pearson's {p_text(found.p_value)}"
    if not found.p_value_reliable:
        pearson += ", but the counts are too small to rely on it"
    facts += [
        ("Prior", prior_text(found.posterior.prior)),
        ("Evidence", bias_line(found.posterior)),
    ]
    facts.append(("Chi-square", pearson))
    if found.average is not None:
        facts.append(("Average", f"{found.average:.3f}, against {found.fair_average:g} if fair"))
    facts += order_facts(found.order)
    tables, notes = [_outcomes(found, everything)], notes_of(found.doubts)
    headline = _headline(found)
    if found.warnings and found.within_tolerance:
        headline, tone = f"{headline}; READ THE WARNING", "marginal"
    return Card(headline, found.summary, tone, tables, facts, found.warnings, notes)


@card.register
def _checks(found: Checks, everything: bool = False) -> Card:
    rows, first = found.rows(), next(iter(found.devices.values()))
    sizes = Counter(row["verdict"] for row in rows)
    for row, one in zip(rows, found.devices.values(), strict=True):
        row["size"] = len(one.tally.outcomes)
        if row["verdict"] == "biased" and row["within_tolerance"]:
            row["verdict"] = "biased, slightly"
        row["hot"], row["cold"] = (", ".join(row[side][:2]) or "-" for side in ("hot", "cold"))
    headings: Columns = {
        **columns("device", "verdict", "trials"),
        "bound": ("off by at most", rounded_up),
        "hot": ("hot", str),
        "cold": ("cold", str),
        **({"size": ("outcomes", whole)} if len({row["size"] for row in rows}) > 1 else {}),
        **(columns("p_fair") if everything else {}),
    }
    counts = ", ".join(f"{size:,} {verdict}" for verdict, size in sizes.items())
    lead = found.summary
    if sizes["biased"]:
        lead += " Up to 1 in 20 fair devices is called biased by luck."
    facts = [("Tolerance", f"{first.tolerance * 100:g}% of each outcome's fair share")]
    return Card(
        f"{len(rows):,} devices: {counts}",
        lead,
        tables=[table(rows, headings, None if everything else FEW_DEVICES)],
        facts=[*facts, ("Prior", prior_text(first.posterior.prior))],
        warnings=found.warnings,
    )
