"""Print the measured tables of the docs. Arguments pick among them by name."""

import sys

import numpy as np

from tests.benchmarks import advice, precision, scaling, speed, whole
from tests.benchmarks.measuring import duration


def heading(*names):
    print(f"\n| {' | '.join(names)} |\n|{'---|' * len(names)}")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def print_pairs(pairs):
    heading("Work", "Beside", "Ours", "Theirs", "Ratio")
    for pair in pairs:
        for work, beside, ours, theirs in pair():
            row(work, beside, duration(ours), duration(theirs), f"{ours / theirs:.2f}")


def print_scaling():
    heading("Work", "Time", "At ten times", "Ratio", "Peak MB", "At ten times", "Ratio")
    for work, times, sizes in scaling.cases():
        timing = *map(duration, times), f"{times[1] / times[0]:.1f}"
        row(work, *timing, *(f"{size:.0f}" for size in sizes), f"{sizes[1] / sizes[0]:.1f}")


def print_precision():
    heading("Worst error in", "bayesfoa", "Plain `gammaln` and `betainc`")
    for name, errors in precision.worst_errors().items():
        row(name, *(f"{error:.1e}" for error in errors))
    heading("Error in the chance of heads under", "Median", "95th percentile", "Worst")
    for name, errors in precision.errors_when_changing():
        row(f"`{name}`", *(f"{error:.1e}" for error in np.quantile(errors, [0.5, 0.95, 1])))


def print_advice():
    heading("Device", "Default", "Flat", "Knowing the truth", "Default bets", "Flat bets")
    for name, runs in advice.cases():
        growths = [f"{run.log_growth.value:.2f} ± {run.log_growth.error:.2f}" for run in runs]
        row(name, *growths, *(f"{run.p_bet.value:.0%}" for run in runs[:2]))
    heading("Wheel", "`almost-fair`", "`worn`", "Limit")
    for name, runs in advice.worn_wheels():
        row(name, *(f"{run.log_growth.value:.2f} ± {run.log_growth.error:.2f}" for run in runs))
    print_changing_devices()


def print_changing_devices():
    heading("Device", "`almost-fair`", "`changing`", "Told", "`changing` gives back")
    for name, columns in advice.changing_devices():
        row(name, *(f"{x.mean():.2f} ± {x.std() / len(x) ** 0.5:.2f}" for x in columns))


if __name__ == "__main__":
    tables = {
        "speed": lambda: print_pairs(speed.PAIRS),
        "whole": lambda: print_pairs(whole.PAIRS),
        "scaling": print_scaling,
        "precision": print_precision,
        "advice": print_advice,
    }
    for name in sys.argv[1:] or tables:
        tables[name]()
