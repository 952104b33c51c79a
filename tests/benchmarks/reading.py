"""Tallying a long log, against `pandas.read_csv` plus `value_counts`."""

import numpy as np

from bayesfoa.reading import read_tally

_ROWS_AT_ONCE = 1_000_000
_ROLLS_A_DAY = 1000


def write_log(path, rows, columns=1):
    """Write seeded d20 rolls below a header: alone, or with `columns=2` each after its date."""
    rng = np.random.default_rng(0)
    with open(path, "w", encoding="ascii", newline="") as file:
        file.write("roll\n" if columns == 1 else "date,roll\n")
        faces = np.array([f"{face}\n" for face in range(1, 21)], dtype=object)
        for start in range(0, rows, _ROWS_AT_ONCE):
            size = min(_ROWS_AT_ONCE, rows - start)
            lines = faces[rng.integers(0, 20, size)]
            if columns == 2:
                days, day = np.unique(
                    (start + np.arange(size)) // _ROLLS_A_DAY, return_inverse=True
                )
                dates = [f"{date}," for date in np.datetime64("2000-01-01") + days]
                lines = np.array(dates, dtype=object)[day] + lines
            file.write("".join(lines))


def ours(path):
    tally = read_tally(path, progress=False)
    return dict(zip(tally.outcomes, tally.counts.tolist(), strict=True))


def peer(path):
    import pandas as pd

    counts = pd.read_csv(path)["roll"].value_counts()
    return {str(face): int(count) for face, count in counts.items()}
