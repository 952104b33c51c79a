"""Tallying and ordering a long log, against pandas."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from bayesfoa.reading import read_tally
from tests.benchmarks.measuring import seconds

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


def sorting():
    import pandas as pd

    times = pd.date_range("2024-01-20", periods=10**6, freq="37s")
    frame = pd.DataFrame({"time": times, "roll": np.random.default_rng(0).integers(1, 21, 10**6)})

    def in_order(rows):
        return rows.assign(time=pd.to_datetime(rows["time"])).sort_values("time", kind="stable")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        frame[::-1].to_csv(path, index=False)
        backwards = pd.read_csv(path, parse_dates=["time"])
        works = [partial(read_tally, source, progress=False) for source in (path, backwards)]
        assert all(np.array_equal(work().order + 1, frame["roll"]) for work in works)
        of_file, of_frame, peer, sort_alone = seconds(
            *works, lambda: in_order(pd.read_csv(path)), partial(in_order, backwards), repeats=3
        )
    beside = "`read_csv`, `to_datetime` and a sort"
    yield "Order a million distinct ISO times in a file", beside, of_file, peer
    yield "Order a million datetimes in a frame", "`to_datetime` and a sort", of_frame, sort_alone
