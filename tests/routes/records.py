"""Generated records of one device, honest or damaged, and every route that can carry them."""

import io
import json
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import polars as pl

from tests.reading.formats import FORMATS

GAMES = {"coin": 1.95, "d6": 5.7, "d20": 19, "european-roulette": 36}
_OUTCOMES = {
    "coin": ["heads", "tails"],
    "d6": [*map(str, range(1, 7))],
    "d20": [*map(str, range(1, 21))],
    "european-roulette": [*map(str, range(37))],
}
_PIECE = 100


@dataclass(frozen=True)
class Record:
    odds: float
    device: dict
    counts: dict
    """As its owner would write them, perhaps with a total, or with some left out."""
    trials: list | None = None
    is_order_telling: bool = False
    """Whether the counts alone would give another answer."""
    truth: dict = field(default_factory=dict)
    """What the record must give, as far as its making settles that."""


def _rolled(rng, game, size, heat):
    outcomes = _OUTCOMES[game]
    weights = np.ones(len(outcomes))
    weights[-1] = heat
    return rng.choice(outcomes, size, p=weights / weights.sum()).tolist()


def _of_trials(rng, game, trials, **more):
    counts = dict.fromkeys(_OUTCOMES[game], 0) | Counter(trials)
    is_declared = rng.random() < 0.5 or 0 in counts.values()
    return Record(GAMES[game], {"game": game} if is_declared else {}, counts, trials, **more)


def fair(rng, game):
    return _of_trials(rng, game, _rolled(rng, game, 1200, 1), truth={"withheld": False})


def biased(rng, game):
    truth = {"verdict": "bet", "withheld": False}
    return _of_trials(rng, game, _rolled(rng, game, 1500, 3), truth=truth)


def with_a_total(rng, game):
    whole = biased(rng, game)
    name = str(rng.choice(["total", "n", "trials", "Sum"]))
    return replace(whole, counts=whole.counts | {name: 1500}, trials=None)


def successes_and_trials(rng, game):
    heads = int(rng.integers(125, 200))
    name = str(rng.choice(["tosses", "n", "trials", "total"]))
    device = {"game": "coin"} if game == "coin" else {}
    return Record(1.95, device, {"heads": heads, name: 250}, truth={"counts": [heads, 250 - heads]})


def yes_and_no(rng, game):
    return Record(1.95, {}, {"y": 130, "n": 270}, truth={"counts": [130, 270], "verdict": "bet"})


def only_the_hottest(rng, game):
    game = "d6" if game == "coin" else game
    hottest = dict(Counter(_rolled(rng, game, 1200, 1)).most_common(3))
    return Record(GAMES[game], {"game": game}, hottest, truth={"withheld": True})


def one_against_the_rest(rng, game):
    one, rest = [("six", "not six"), ("6", "1-5"), ("6", "other")][rng.integers(3)]
    return Record(1.95, {}, {one: 200, rest: 1000}, truth={"withheld": True})


def colours_in_code(rng, game):
    trials = rng.choice(["0", "1", "2"], 300, p=[0.04, 0.48, 0.48]).tolist()
    return _of_trials(rng, "european-roulette", trials, truth={"withheld": True})


def an_edge_that_went(rng, game):
    trials = _rolled(rng, "coin", 1500, 2.2) + _rolled(rng, "coin", 2500, 0.9)
    return _of_trials(rng, "coin", trials, is_order_telling=True, truth={"withheld": True})


def pasted_twice(rng, game):
    trials = _rolled(rng, game, 800, 3) * 2
    return _of_trials(rng, game, trials, is_order_telling=True, truth={"withheld": True})


KINDS = [
    *(fair, biased, with_a_total, successes_and_trials, yes_and_no, only_the_hottest),
    *(one_against_the_rest, colours_in_code, an_edge_that_went, pasted_twice),
]


def _dates(size):
    return np.datetime64("2024-01-01T00:00") + np.arange(size) * 7


def tables(record):
    """The record in each layout, as rows of text below a header."""
    if not record.is_order_telling:
        counts = {label: str(count) for label, count in record.counts.items()}
        yield "counts", [["outcome", "count"], *map(list, counts.items())]
        yield "wide", [list(counts), list(counts.values())]
    if record.trials is None:
        return
    dated = [*map(list, zip(_dates(len(record.trials)).astype(str), record.trials, strict=True))]
    yield "log", [["result"], *([trial] for trial in record.trials)]
    yield "dated log", [["date", "result"], *dated]
    yield "backward log", [["date", "result"], *dated[::-1]]
    pieces = map(Counter, np.reshape(record.trials, (-1, _PIECE)).tolist())
    rows = [[str(i), *(str(own[x]) for x in record.counts)] for i, own in enumerate(pieces, 1)]
    yield "batches", [["batch", *record.counts], *rows]


def files(record, rng):
    """Each layout as CSV, and in one other format."""
    for layout, rows in tables(record):
        # The tests' own xls writer holds only small sheets.
        others = [form for form in FORMATS if form != "csv" and (form != "xls" or len(rows) < 100)]
        for form in ("csv", str(rng.choice(others))):
            yield f"{layout} in {form}", FORMATS[form](rows)
    if not record.is_order_telling:
        yield "JSON object", json.dumps(record.counts).encode()


def frames(record):
    for layout, rows in tables(record):
        text = FORMATS["csv"](rows)
        yield f"{layout} in pandas", pd.read_csv(io.BytesIO(text))
        yield f"{layout} in Polars", pl.read_csv(io.BytesIO(text))


def in_memory(record):
    if not record.is_order_telling:
        yield "mapping", record.counts
        yield "Series", pd.Series(record.counts)
    if record.trials is not None:
        values = [int(x) if x.isdigit() else x for x in record.trials]
        yield "list of words", record.trials
        yield "Series by date", pd.Series(values, pd.DatetimeIndex(_dates(len(values))))
