"""This module recognises and splits runs with one character a trial, such as `HTTH` and `0110`."""

from collections.abc import Sequence
from statistics import median

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError, UnclearReading, quoted
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.sources.table import Column

LONGER_THAN_A_LABEL = 16
_LONGER_THAN_A_COUNT = 8
_MOSTLY = 0.9
_BY_CHANCE = 1e-3


def is_run(text: str) -> bool:
    """Return whether text can hardly be anything but a run of trials."""
    marks = "".join(text[:1000].split()).casefold()
    if len(marks) >= 2 and marks.count("h") + marks.count("t") > 0.7 * len(marks):
        return True
    if len(marks) >= 4 and marks.count("0") + marks.count("1") >= _MOSTLY * len(marks):
        return True
    is_long = len(marks) >= LONGER_THAN_A_LABEL and marks.isalnum()
    return is_long and (marks.isdigit() or 4 * len(set(marks)) <= len(marks))


def are_runs(cells: Sequence[str], options: Options) -> bool:
    """Return whether the cells of a log hold several trials each."""
    if options.layout in ("log", "runs") or not cells:
        return bool(options.layout == "runs")
    allowed = options.declared | options.ignored
    if 2 * sum(key_of(cell) in allowed for cell in cells) > len(cells):
        return False
    if options.declared:
        spelled_out = [set(cell.casefold()) <= allowed for cell in cells]
        # With a die declared, a stray 66 is a typo; only long cells are runs of digits.
        is_long = median(map(len, cells)) >= 4 or not cells[0].isdigit()
        if is_long and sum(spelled_out) >= _MOSTLY * len(cells):
            return True
    if 2 * sum(map(is_run, cells)) < len(cells):
        return False
    longest = max(map(len, cells))
    may_be_numbers = longest < _LONGER_THAN_A_COUNT and all(cell[0] == "1" for cell in cells)
    if not options.declared and (longest == 2 or may_be_numbers):
        raise UnclearReading(f"{quoted(cells[0])} may be one value or a trial per character.")
    return True


def split_runs(column: Column) -> tuple[Column, Ints]:
    """Return the characters of all cells in order, and the row that each comes from."""
    texts = ["".join(text.split()) for text in column.texts]
    joined = "".join([texts[code] for code in column.codes.tolist()])
    points = np.frombuffer(joined.encode("utf-32-le", "replace"), dtype="<u4")
    used = np.bincount(points) > 0
    lengths = np.array([len(text) for text in texts], dtype=np.intp)[column.codes]
    marks = Column((np.cumsum(used) - 1)[points], list(map(chr, np.flatnonzero(used).tolist())))
    return marks, np.repeat(np.arange(len(lengths)), lengths)


def refuse_lost_zeros(runs: Column) -> None:
    """Refuse runs of digits that were once stored as numbers, so that 047 has become 47."""
    if not all(text.isdigit() for text in runs.texts) or len(set(map(len, runs.texts))) < 2:
        return
    if any(len(text) > 1 and text[0] == "0" for text in runs.texts):
        return
    rows = np.bincount(runs.codes, minlength=len(runs.texts))
    zeros = rows @ [text.count("0") for text in runs.texts] / (rows @ [*map(len, runs.texts)])
    leading = rows @ [text == "0" for text in runs.texts]
    if special.bdtr(leading, rows.sum(), zeros) < _BY_CHANCE:
        short, full = (extreme(runs.texts, key=len) for extreme in (min, max))
        raise InputError(
            f"None of {rows.sum():,} runs starts with 0, and {quoted(short)} is shorter than "
            f"{quoted(full)}, so leading zeros were lost. Restore them, and store the runs as text."
        )
