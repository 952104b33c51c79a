"""A user's program that touches what 1.4.0 added, with counts that it saved.

`results_1_4_0.json` holds what commit cdbdb77 gave, and that commit wrote each `*_1_4_0.csv`. To
make them again, put its package first on the path and run this file as a module. Never make them
from a later version.
"""

import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import bayesfoa as bf
from tests.promises.program_1_0_0 import COIN, DIE, FLIPS, PEOPLE, command, run, signatures, whole
from tests.promises.program_1_1_0 import members

RESULTS = Path(__file__).with_name("results_1_4_0.json")
SAVED = {
    "words": "tally --counts apple=30,pear=25,plum=56",
    "game": "tally --counts 2=1,3=4,4=2 --game 2d2",
    "slots": "tally --counts red=470,green=30 --slots red=18,green=1",
    "log": "tally flips.txt --ignore x",
}


def saved(name):
    return Path(__file__).with_name(f"{name}_1_4_0.csv")


def stored():
    return {name: whole(bf.read_tally(saved(name))) for name in SAVED}


def distributions():
    found = {
        "posterior": bf.AlmostFair().update(COIN).distribution("heads"),
        "prior": bf.Spread(0.05).distribution("6", game="d6"),
    }
    return {
        name: {
            "moments": [one.mean(), one.std(), one.var(), one.median(), one.support()],
            "tails": [one.cdf([0.17, 0.51]), one.sf(0.5), one.ppf([0, 0.1, 1]), one.isf(0.1)],
            "interval": one.interval(0.9),
            "draws": one.rvs((2, 3), random_state=1).shape,
        }
        for name, one in found.items()
    }


def columns():
    rolls = np.random.RandomState(3).randint(1, 7, 200)
    tallies = {
        "rolls": bf.Tally(pd.Series(rolls, name="roll")),
        "counted": bf.Tally(pd.Series(rolls, name="roll").value_counts()),
        "counts under a log's name": bf.Tally(pd.Series(DIE, range(1, 7), name="roll")),
        "tosses": bf.Tally(pd.Series(list(FLIPS))),
        "polars": bf.Tally(pl.DataFrame({"roll": rolls})),
        "arrow": bf.Tally(pa.table({"side": list(COIN), "count": list(COIN.values())})),
    }
    return tallies | {"by letter": tallies["tosses"]["H"]}


def results():
    compared = bf.compare_priors(COIN, {"open": "uniform", "sure": "fair"}, 1.95)
    ranked = bf.screen(bf.read_tallies(io.StringIO(PEOPLE)), 1.95)
    ranked = pickle.loads(pickle.dumps(ranked))
    return {
        "by name": [list(compared), len(compared), compared["open"].stakes],
        "ranked": [isinstance(ranked, pd.DataFrame), ranked.drop(columns="doubtful")],
        "misread": members(bf.decide([9, 6, 10, 11, 16, 8, 60], 6), "verdict withheld stakes"),
    }


def plans():
    return {
        "trials": bf.trials_needed(prior="beta(20)", target=0.54),
        "command": command("plan --prior beta(20) --target 0.54 --json"),
    }


def plots():
    from matplotlib import pyplot

    results = [bf.Beta(50), bf.Beta(50).update(COIN), bf.decide(DIE, 5.7), bf.check(DIE)]
    results += [bf.compare_priors(COIN, ["uniform"]), bf.backtest(FLIPS, 1.95)]
    drawn = [one.plot() for one in results] + [bf.plot.priors(["uniform"], game="d6")]
    pyplot.close("all")
    return [type(ax).__name__ for ax in drawn]


PARTS = [signatures, stored, distributions, columns, results, plans, plots]

if __name__ == "__main__":
    assert bf.__version__ == "1.4.0"
    for name, line in SAVED.items():
        assert command(line, "--output", str(saved(name)))["status"] == 0
    lines = [f"{json.dumps(part.__name__)}: {json.dumps(run(part))}" for part in PARTS]
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
