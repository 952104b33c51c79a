"""This module scores how well a reading explains the cells that it counts.

The yardstick knows only which values each column repeats. A true reading does at least as well,
since it also knows that the device is nearly fair, and a false one does worse with every row.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from bayesfoa.games.device import Device
from bayesfoa.games.labels import is_numeral
from bayesfoa.numerics.almost_fair import log_chance_of_sequence
from bayesfoa.numerics.stable import Ints, log_orders
from bayesfoa.reading.cells import count_in
from bayesfoa.reading.counting.counted_table import CountedTable
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.sample import Sample
from bayesfoa.tallies.doubts.chances import USUAL_SIZES

_LOG_CHANCE_OF_A_CHARACTER = -math.log(10)
_LOG_COST_OF_LEAVING_OUT = 5  # the cost of leaving out every column of numbers
_LOG_COST_OF_AN_ODD_SIZE = 8  # a column of 40 numbers is seldom the counts of a 40-sided die


def log_support(found: CountedTable, device: Device, sample: Sample) -> float:
    """Return the log chance of the counted cells under this reading, less the yardstick's.

    The score is per column. Of readings that do equally well, the one that explains more columns
    scores higher.
    """
    columns = _counted_columns(found, device, sample)
    are_runs = found.plan.layout == "runs"
    yardstick = sum(_log_chance_of_cells(cells, are_runs=are_runs) for cells in columns)
    support = (_log_chance_as_read(found, device) - yardstick) / max(len(columns), 1)
    support -= _LOG_COST_OF_LEAVING_OUT * _share_left_out(found.plan, sample)

    is_numbered = all(map(is_numeral, device.outcomes)) and device.game is None
    is_odd_size = is_numbered and len(device) not in (2, *USUAL_SIZES)
    return support - _LOG_COST_OF_AN_ODD_SIZE * is_odd_size


def _counted_columns(found: CountedTable, device: Device, sample: Sample) -> list[list[str]]:
    plan = found.plan
    if plan.is_flat:
        return [[cell for field in sample.fields for cell in field.cells]]
    if plan.total and plan.layout != "running-totals":  # any columns add up to their sum
        return [list(map(str, column)) for column in _separate_tallies(found, device).T]
    return [field.cells for field in plan.used if not field.counts_rows]


def _share_left_out(plan: Plan, sample: Sample) -> float:
    numbers = {
        field.position for field in sample.fields if field.is_numeric and not field.counts_rows
    }
    left_out = numbers - {field.position for field in plan.used}
    return 0 if plan.is_flat or not numbers else len(left_out) / len(numbers)


def _log_chance_as_read(found: CountedTable, device: Device) -> float:
    rows = found.counts if found.plan.is_log else _separate_tallies(found, device)
    log_chance = log_chance_of_sequence(rows, device.fair, device.places).sum()
    if found.plan.faces:  # each sum is one of several throws
        return float(log_chance - rows.sum(axis=0) @ np.log(device.sizes))
    if found.plan.is_log:
        return float(log_chance)
    trials = rows.sum(axis=1)
    return float(log_chance + log_orders(rows).sum()) + _log_chance_of_cells(list(map(str, trials)))


def _separate_tallies(found: CountedTable, device: Device) -> Ints:
    """Return the tallies in a table of counts as they were before any were added up."""
    columns = [field.numbers for _, field in found.plan.counts]
    if found.plan.labels and all(len(column) == len(device) for column in columns):
        return np.array(columns)
    return found.steps.history.pieces if found.steps else found.counts


def _log_chance_of_cells(cells: Sequence[str], *, are_runs: bool = False) -> float:
    """Return the log chance of a column's cells under the yardstick.

    Each cell repeats an earlier one or is new, as in the Chinese restaurant process. A new number
    is any up to the largest, and a new run costs its characters. A new word costs every reading
    just as much, so it is left out.
    """
    times = Counter(cells)
    of_repeats = sum(map(math.lgamma, times.values())) - math.lgamma(len(cells) + 1)
    numbers = [number for number in map(count_in, times) if number is not None]
    if numbers and len(numbers) == len(times):
        return of_repeats - len(numbers) * math.log(max(numbers) + 1)
    return of_repeats + are_runs * sum(map(len, times)) * _LOG_CHANCE_OF_A_CHARACTER
