"""Each case yields (work, seconds at both sizes, megabytes at both sizes)."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import bayesfoa as bf
from tests.benchmarks import reading
from tests.benchmarks.measuring import peak_megabytes, process_megabytes, seconds
from tests.benchmarks.speed import many_coins


def replay(first, size):
    die = [first, *[(1 - first) / 5] * 5]
    rolls = bf.Tally.from_sequence(np.random.default_rng(0).choice(list("123456"), size, p=die))
    return partial(bf.backtest, rolls, 5.9, progress=False)


def tosses(size):
    return bf.Tally.from_sequence(np.random.default_rng(0).random(size) < 0.55)


def cases():
    quiet = {"odds": 1.95, "progress": False}
    works = {
        "`screen`, 200,000 coins": lambda n: partial(bf.screen, many_coins(200_000 * n), **quiet),
        "`simulate`, 10,000 runs of 200 rounds": lambda n: partial(
            bf.simulate, device=0.55, rounds=200, runs=10_000 * n, **quiet
        ),
        "`backtest`, 200,000 rolls, one face at 0.171": lambda n: replay(0.171, 200_000 * n),
        "The same, one face at 0.185": lambda n: replay(0.185, 200_000 * n),
        "`backtest`, 10,000 tosses under `changing`": lambda n: partial(
            bf.backtest, tosses(10_000 * n), prior="changing", **quiet
        ),
    }
    for name, make in works.items():
        pair = make(1), make(10)
        yield name, seconds(*pair, repeats=2), [peak_megabytes(work) for work in pair]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{rows}.csv" for rows in (10**7, 10**8)]
        for path in paths:
            reading.write_log(path, int(path.stem))
        times = seconds(*(partial(reading.ours, path) for path in paths), repeats=2)
        scripts = [f"import bayesfoa; bayesfoa.read_tally({str(path)!r})" for path in paths]
        yield "`read_tally`, 10 million rows", times, [process_megabytes(x) for x in scripts]
