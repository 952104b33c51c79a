"""The end of a reader's first note: how the source was laid out, and what was skipped."""

from bayesfoa.common.errors import quoted
from bayesfoa.games.labels import listing
from bayesfoa.reading.cells import counted
from bayesfoa.reading.counting.count import Count
from bayesfoa.reading.planning.heading import Heading
from bayesfoa.reading.planning.sample import Sample, listed


def form_of(count: Count, heading: Heading, sample: Sample) -> str:
    plan, unit = count.plan, count.table.unit
    if plan.is_log:
        is_alone = plan.is_flat or len(sample.fields) == 1
        place = f"{'several' if plan.is_flat else 'one'} a {unit}".replace("a item", "an item")
        place = place if is_alone else f"in column {listed(plan.labels)}"
        place = f"each the sum of the dice {place}" if plan.faces else place
        parts = [f"in runs of characters, {place}" if plan.layout == "runs" else place]
        if is_alone and heading.names:
            parts.append(f"below the header {listing(heading.names)}")
    elif plan.labels:
        how = "counted in column" if len(plan.numeric) == 1 else "added up over the columns"
        parts = [f"named in column {plan.labels[0]} and {how} {listed(plan.numeric)}"]
    else:
        kind = "running totals" if plan.layout == "running-totals" else "counts"
        columns = listed([field for _, field in plan.counts])
        parts = [f"as {kind} in column{'s' * (len(plan.counts) > 1)} {columns}"]
        if plan.remainder:
            parts[0] += f" of {quoted(plan.counts[0][0])} among the trials in column {plan.total}"
        elif plan.total:
            parts.append(f"checked against column {plan.total}")
    if count.totals_checked:
        parts.append(f"{counted(count.totals_checked, 'total row')} checked")
    if count.passed_over:
        parts.append(f"{counted(count.passed_over, 'row')} left out by --where")
    if heading.titles:
        title = quoted(" ".join(filter(None, heading.titles[0].cells)), 40)
        parts.append(f"{counted(len(heading.titles), f'title {unit}')} ({title}) skipped")
    if heading.units:
        parts.append(f"a {unit} of units ({quoted(' '.join(heading.units.cells), 40)}) skipped")
    skipped = count.table.skipped.items()
    return ", ".join(parts + [f"{counted(n, what)} skipped" for what, n in skipped if n])
