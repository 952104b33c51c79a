"""Linear and integer programmes are solved here, by HiGHS on one thread.

Its pool of threads would not survive a fork, and forked workers would wait on it for ever. So
SciPy's own copy, whose threads cannot be limited and which prints from C, is never used.
"""

import math
import threading
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.numerics.stable import Bools, Floats


class Solution(NamedTuple):
    """A solution holds what the solver found, and how far it searched."""

    values: Floats | None
    """This is the best x that was found, or None if no feasible one was."""
    bound: float
    """No solution costs less than this. It is minus infinity where the solver failed."""
    nodes: int
    """The solver visited this many nodes of the search tree."""


def cheapest(
    costs: Floats,
    matrix: Any,
    rows: tuple[ArrayLike, ArrayLike],
    columns: tuple[ArrayLike, ArrayLike],
    is_whole: Bools | None = None,
    **options: float,
) -> Solution:
    """Minimise `costs @ x`. `rows` are the bounds on `matrix @ x`, and `columns` those on x."""
    import highspy
    from scipy import sparse

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(option, value)
    matrix = sparse.csr_array(matrix)
    height, width = matrix.shape
    places = np.arange(width, dtype=np.int32)
    solver.addVars(width, *(np.full(width, end, float) for end in columns))
    solver.changeColsCost(width, places, costs)
    if is_whole is not None:
        solver.changeColsIntegrality(width, places, is_whole.astype(np.uint8))
    lower, upper = (np.full(height, end, float) for end in rows)
    solver.addRows(
        height, lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )

    _run_in_own_thread(solver)
    solution, info = solver.getSolution(), solver.getInfo()
    statuses = highspy.HighsModelStatus
    if solver.getModelStatus() not in (statuses.kOptimal, statuses.kSolutionLimit):
        return Solution(None, -math.inf, max(info.mip_node_count, 0))
    values = np.array(solution.col_value) if solution.value_valid else None
    bound = info.objective_function_value if is_whole is None else info.mip_dual_bound
    return Solution(values, bound, info.mip_node_count)


def _run_in_own_thread(solver: Any) -> None:
    """Run a solver in a new thread, and raise here whatever it raised there.

    HiGHS keeps a pool for each thread that calls it, sized by the first solve. The caller's may be
    larger, or dead after a fork, and is not ours to reset. A new thread has none. An executor
    would not do, as it takes no work once the main thread has ended.
    """
    errors: list[Exception] = []

    def run() -> None:
        try:
            solver.run()
            # highspy resets its own threads in this way, since they may deadlock as they end on
            # Windows.
            solver.resetThreadScheduler(False)
        except Exception as error:
            errors.append(error)

    thread = threading.Thread(target=run)
    try:
        thread.start()
    except RuntimeError:  # Python 3.12 may start no thread once the main one has ended.
        solver.run()
    else:
        thread.join()
    if errors:
        raise errors[0]
