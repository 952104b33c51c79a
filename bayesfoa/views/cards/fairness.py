"""This module makes the cards that say whether one device, or each of several, is fair."""

from dataclasses import replace

from bayesfoa.common.doubt import notes_of
from bayesfoa.common.errors import quoted
from bayesfoa.common.formats import counted, how_often, p_text, percent, roughly, rounded_up
from bayesfoa.common.results import Row
from bayesfoa.decisions.fairness.averages import chance_of_average
from bayesfoa.decisions.fairness.criteria import FairnessCriteria
from bayesfoa.decisions.fairness.house import house_of
from bayesfoa.decisions.fairness.one_device import (
    Check,
    criteria_of,
    has_odd_average,
    is_house_in_doubt,
    outliers_of,
    standout_of,
)
from bayesfoa.decisions.fairness.several_devices import (
    Checks,
    collection_of_checks,
    first_rows,
    houses_in_doubt,
    verdicts_of,
)
from bayesfoa.decisions.fairness.streaks import LongestRun
from bayesfoa.decisions.fairness.summaries import Outlier, Standout
from bayesfoa.numerics.stable import ROUNDING
from bayesfoa.priors.base import Prior
from bayesfoa.tallies.doubts.mixing import LEVEL
from bayesfoa.tallies.doubts.rules import assumes_equal_shares
from bayesfoa.views.card import FEW_DEVICES, Card, Columns, TextTable, Tone, card, more, table
from bayesfoa.views.cards.columns import columns, whole
from bayesfoa.views.cards.facts import (
    Facts,
    bias_line,
    data_line,
    order_facts,
    prior_line,
    prior_text,
)

_EACH_END = 4
_OUTCOMES_IN_A_CELL = 2
_ON_INTERVALS = "Intervals use no prior; each end is a 95% limit. % is of the expected count."
_TONES: dict[str, Tone] = {"biased": "marginal", "withheld": "marginal", "fair enough": "bet"}


def _headline(found: Check) -> str:
    if found.withheld:
        return "NO VERDICT: CHECK THE INPUT"
    verdict = "TOO EARLY TO TELL" if found.verdict == "too early" else found.verdict.upper()
    clauses = _reservations(found)
    if found.verdict == "biased" and found.within_tolerance:
        clauses.insert(0, f"FAIR ENOUGH: WITHIN {found.tolerance * 100:g}%")
    joint = ": " if found.verdict == "biased" and not found.within_tolerance else ", BUT "
    headline = f"{verdict}{joint}{'; '.join(clauses)}" if clauses else verdict
    return f"{headline}; READ THE WARNING" if found.warnings else headline


def _reservations(found: Check) -> list[str]:
    """Return what a headline must add to the verdict, so that it cannot mislead."""
    clauses, standout = [], standout_of(found)
    beats_house = bool(standout and standout.beats_house)
    if found.suspicious:
        clauses.append(f"IT LOOKS BIASED{_which_way(found)}")
    if standout and not beats_house and found.p_exact is not None:
        standout = Standout(*_of_interest(found), beats_house=False)
    if standout:
        name, kind = quoted(standout.outcome), standout.kind.upper()
        if beats_house:
            clauses.append(f"{name} LOOKS {kind} ENOUGH TO BEAT THE HOUSE")
        elif name not in "".join(clauses):
            clauses.append(f"{name} {'IS' if found.verdict == 'biased' else 'LOOKS'} {kind}")
    if found.within_tolerance and is_house_in_doubt(found) and not beats_house:
        clauses.append("THE HOUSE IS NOT YET SHOWN TO BE SAFE")
    return clauses


def _which_way(found: Check) -> str:
    if found.average is not None and found.fair_average is not None and has_odd_average(found):
        return f" TOWARDS {'HIGH' if found.average > found.fair_average else 'LOW'} ROLLS"
    outliers = outliers_of(found)
    if not outliers:
        return ""
    outcome, deviation = _of_interest(found) if found.p_exact is not None else outliers[0]
    return f" {'TOWARDS' if deviation > 0 else 'AGAINST'} {quoted(outcome)}"


def _of_interest(found: Check) -> Outlier:
    """Of two outcomes, return the one that is rarer by design, or else the one that leads."""
    row = min(found.rows(), key=lambda row: (row["expected"], -row["count"]))
    return Outlier(row["outcome"], row["deviation"])


def _single_look(found: Check) -> tuple[str, str]:
    """Return the label and text of the classical test, which is valid for a single look."""
    if found.p_exact is None:
        caveat = "" if found.p_value_reliable else ", but the counts are too small to rely on it"
        return "Chi-square", f"Pearson's {p_text(found.p_value)}{caveat}"
    outcome, deviation = _of_interest(found)
    count = found.tally[outcome]
    if abs(deviation) < ROUNDING:
        return "Luck", f"{quoted(outcome)} came up just as often as a fair device would have it."
    beyond = "more" if deviation > 0 else "fewer"
    seen = f"{count:,} or {beyond}" if count else "none"
    return "Luck", f"A fair device gives {seen} of {quoted(outcome)} {how_often(found.p_exact)}."


def _average(found: Check) -> str:
    line = f"{found.average:.3f}, against {found.fair_average:g} if fair."
    chance = chance_of_average(found.tally)
    if chance is None or found.average is None or found.fair_average is None:
        return line
    how = "high or higher" if found.average >= found.fair_average else "low or lower"
    return f"{line} A fair device averages as {how} {how_often(chance)}."


def _run(run: LongestRun) -> str:
    if run.length == 1 and run.probability > 0.95:
        return "No outcome came up twice in a row."
    return (
        f"{quoted(run.outcome)} came up {counted(run.length, 'time')} in a row. In a log so long, "
        f"a fair device gives a run as unlikely {how_often(run.probability)}."
    )


def _prior(criteria: FairnessCriteria, used: Prior) -> str:
    if used == criteria.prior:
        return prior_line(used)
    return f"{prior_text(used)}, which found a bias that the default prior missed"


def _outcomes(found: Check, everything: bool) -> TextTable:
    """Tabulate every outcome in order or, where there are many, the hottest and the coldest."""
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
        return table(rows, headings, note=_ON_INTERVALS)
    rows.sort(key=lambda row: -row["deviation"])
    differ = rows[0]["deviation"] - rows[-1]["deviation"] > ROUNDING
    which = " These are the hottest and the coldest." if differ else ""
    note = f"{_ON_INTERVALS}{which} {more(len(rows) - 2 * _EACH_END)}"
    return table(rows[:_EACH_END] + rows[-_EACH_END:], headings, note=note)


def _order_matters(found: Check) -> bool:
    has_pattern = any(p is not None and p < LEVEL for p in (found.p_serial, found.p_drift))
    return has_pattern or found.order.p_changed > 0.5


@card.register
def _check(found: Check, everything: bool = False) -> Card:
    tone, facts = _TONES.get(found.verdict, "no bet"), [("Data", data_line(found.tally))]
    if found.withheld:
        others = [warning for warning in found.warnings if warning != found.summary]
        return Card(_headline(found), found.summary, tone, facts=facts, warnings=others)
    facts.append(("Prior", _prior(criteria_of(found), found.posterior.prior)))
    facts.append(("Evidence", bias_line(found.posterior)))
    if found.tally.trials:
        facts.append(_single_look(found))
    if found.average is not None:
        facts.append(("Average", _average(found)))
    if found.longest_run and not found.order.is_sorted:
        facts.append(("Run", _run(found.longest_run)))
    if everything or _order_matters(found):
        facts += order_facts(found.order)
    if found.warnings or _reservations(found):
        tone = "marginal"
    tables, notes = [_outcomes(found, everything)], notes_of(found.doubts)
    return Card(_headline(found), found.summary, tone, tables, facts, found.warnings, notes)


def _worded(row: Row) -> Row:
    """Return a device's row with its verdict qualified, as its own headline would be."""
    verdict, standout = [row["verdict"]], row["standout"]
    if row["verdict"] == "biased" and row["within_tolerance"]:
        verdict.append("slightly")
    if row["suspicious"]:
        verdict.append("suspicious")
    if standout and standout.beats_house:
        verdict.append("may beat the house")
    elif row["within_tolerance"] and row["is_house_in_doubt"]:
        verdict.append("house not shown safe")
    sides = {"hot": row["hot"], "cold": row["cold"]}
    if standout:
        sides[standout.kind] = dict.fromkeys([standout.outcome, *sides[standout.kind]])
    return row | {"verdict": ", ".join(verdict)} | {side: _few([*x]) for side, x in sides.items()}


def _few(labels: list[str]) -> str:
    unlisted = len(labels) - _OUTCOMES_IN_A_CELL
    listed = ", ".join(labels[:_OUTCOMES_IN_A_CELL])
    return f"{listed} and {unlisted} more" if unlisted > 0 else listed or "-"


def _house_facts(found: Checks) -> Facts:
    houses = filter(None, (house_of(group.device) for group in collection_of_checks(found).groups))
    lines = [
        f"It is safe only within {percent(house.margin, 2)}, which takes about "
        f"{roughly(house.trials_needed)} trials to show."
        if house.trials_needed
        else "One of its wagers has no house edge even on a fair device."
        for house in houses
    ]
    return [("House", line) for line in dict.fromkeys(lines)]


@card.register
def _checks(found: Checks, everything: bool = False) -> Card:
    first = next(iter(found.devices.values()))
    criteria = criteria_of(first)
    verdicts = verdicts_of(found)
    sizes = {len(group.device) for group in collection_of_checks(found).groups}
    rows = [_worded(row) for row in first_rows(found, None if everything else FEW_DEVICES)]
    headings: Columns = {
        **columns("device", "verdict", "trials"),
        "bound": ("off by at most", rounded_up),
        **({"average": ("average", "{:.2f}".format)} if any(x["average"] for x in rows) else {}),
        "hot": ("hot", str),
        "cold": ("cold", str),
        **({"size": ("outcomes", whole)} if len(sizes) > 1 else {}),
        **(columns("p_fair") if everything else {}),
    }
    counts = ", ".join(f"{size:,} {verdict}" for verdict, size in verdicts.items())
    if in_doubt := houses_in_doubt(found):
        counts += f"; the house is not shown to be safe on {in_doubt:,}"
    lead = found.summary
    if "biased" in verdicts:
        lead += (
            f" Up to {6 if criteria.tries_worn else 5} in 100 fair devices are called biased by "
            "luck."
        )
    facts = [("Tolerance", f"{first.tolerance * 100:g}% of each outcome's fair share")]
    facts += _house_facts(found)
    devices = table(rows, headings, note="How far off is a percentage of an outcome's fair share.")
    facts.append(("Prior", prior_line(criteria.prior)))
    if assumes_equal_shares(first.tally.device):
        facts.append(("Assumed", "that the outcomes are equally likely by design"))
    return Card(
        f"{len(found.devices):,} devices: {counts}{'; READ THE WARNING' if found.warnings else ''}",
        lead,
        tables=[replace(devices, hidden_rows=len(found.devices) - len(rows))],
        facts=facts,
        warnings=found.warnings,
    )
