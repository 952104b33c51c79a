"""A user's program that touches what 1.3.0 added, with counts that it saved.

`results_1_3_0.json` holds what commit e105ac5 gave, and that commit wrote each `*_1_3_0.csv`. To
make them again, put its package first on the path and run this file as a module. Never make them
from a later version.
"""

import io
import json
import pickle
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import bayesfoa as bf
from tests.promises.program_1_0_0 import COIN, DIE, command, keys, run, signatures, whole
from tests.promises.program_1_1_0 import members
from tests.promises.program_1_2_0 import dated_log

RESULTS = Path(__file__).with_name("results_1_3_0.json")
SAVED = {
    "plain": "tally --counts heads=140,tails=110",
    "game": "tally --counts 1=30,2=25,3=55,4=31 --game d4",
    "shares": "tally --counts hit=470,miss=530 --shares hit=45%,miss=55%",
    "people": "tally people.csv",
}
# 1.3.0 saved these from logs, but took a row of each for a total when it read them back.
MISREAD = {
    "words": {"apple": 30, "pear": 25, "plum": 55},
    "letters": {"t": 19, "n": 21},
}


def saved(name):
    return Path(__file__).with_name(f"{name}_1_3_0.csv")


def stored():
    read = {name: bf.read_tally(saved(name)) for name in SAVED}
    return {name: [whole(tally), tally.shares] for name, tally in read.items()}


def annotations():
    names = "TallyLike Tallies PriorLike OddsLike GameLike Wager Evidence Change Description"
    return {
        "names": {name: hasattr(bf, name) for name in names.split()},
        "betting": dict.fromkeys(bf.BettingOptions.__annotations__, True),
        "reading": dict.fromkeys(bf.ReadOptions.__annotations__, True),
        "game": members(bf.load_game("2d6"), "sizes fair"),
    }


def priors():
    described = {
        "coin": bf.AlmostFair().describe(),
        "die": bf.Spread(0.05).describe(game="d6"),
        "lopsided": bf.Beta(2, 5).describe(outcomes=["hit", "miss"]),
        "slots": bf.Dirichlet(3).describe(slots={"a": 1, "b": 2}),
    }
    names = "prior p_fair intervals spread worth parts symmetric"
    return {
        "described": {name: [members(x, names), x.to_dict()] for name, x in described.items()},
        "frame": described["die"].to_frame(),
        "cdf": [bf.AlmostFair().update(COIN).cdf("heads", theta) for theta in (0.49, 0.5, 0.6)],
        "scipy": bf.decide(COIN, 1.95, prior=stats.beta(20, 20)).stakes,
        "means": [bf.prediction.posterior_means(prior, 6) for prior in (None, "uniform")],
    }


def decisions():
    beliefs = bf.compare_priors(COIN, ["uniform", "fair"])
    names = "verdict robust averaged withheld tally names posteriors weights"
    return {
        "beliefs": [members(beliefs, names), beliefs.to_dict(), beliefs.to_frame()],
        "wager": isinstance(bf.decide(DIE, 5.7).best, bf.Wager),
        "misfit": bf.decide([700, 300], 1.95, prior="beta(5000)").evidence.log_misfit,
        "check": members(bf.check([16, 3]), "verdict suspicious p_exact"),
    }


def frames():
    log = dated_log()
    by_date = log.set_index(pd.to_datetime(log["when"]))["toss"]
    forwards = bf.read_sequence(io.StringIO("3 1 4 1 5"), game="d6", newest_first=False)
    return {
        "decide": members(bf.decide(log, 1.95), "verdict withheld stakes"),
        "check": members(bf.check(log), "verdict withheld p_value"),
        "compare": bf.compare_priors(log, ["uniform"]).tally,
        "series": list(bf.Log(bf.Tally(by_date.iloc[::-100])))[:10],
        "forwards": forwards,
    }


def histories():
    """Only its history shows that the stale coin has changed, and so stops its stake."""
    sound = np.where(np.random.RandomState(2).random(2500) < 0.6, "H", "T")
    logs = dated_log().assign(coin="stale"), dated_log().assign(coin="sound", toss=sound)
    both = pd.concat([bf.read_tallies(log, by="coin", game="coin") for log in logs])
    routes = {
        "joined": both,
        "sorted": both.sort_index(),
        "renamed": both.rename(index=str.upper),
        "pickled": pickle.loads(pickle.dumps(both)),
        "bare": pd.DataFrame(both.to_dict()),
    }
    columns = ["verdict", "withheld", "doubtful", "stake"]
    return {name: bf.screen(frame, 1.95)[columns] for name, frame in routes.items()} | {
        "counts": both,
        "row": bf.decide(both.loc["stale"], 1.95).withheld,
    }


def views():
    from matplotlib import pyplot

    drawn = bf.plot.posterior_means(["uniform", "almost-fair"], 20, odds=1.8)
    pyplot.close("all")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "page.html"
        bf.write_report(bf.check(COIN), page, title="My penny")
        return [type(drawn).__name__, "My penny" in page.read_text(encoding="utf-8")]


def commands():
    lines = [
        "compare --counts 140,110 --prior uniform --prior fair",
        "check --counts 2,1,0,3,1,9 --game d6 --report out.html --title Die",
        "decide flips.txt --ignore x --odds 1.95 --no-newest-first",
    ]
    ran = [command(f"{line} --json") for line in lines]
    return [[one["status"], one["page"], keys(one["json"])] for one in ran]


PARTS = [signatures, stored, annotations, priors, decisions, frames, histories, views, commands]

if __name__ == "__main__":
    assert bf.__version__ == "1.3.0"
    for name, line in SAVED.items():
        assert command(line, "--output", str(saved(name)))["status"] == 0
    with tempfile.TemporaryDirectory() as folder:
        for name, counts in MISREAD.items():
            trials = np.repeat(list(counts), list(counts.values()))
            log = Path(folder) / "log.txt"
            shuffled = np.random.RandomState(1).permutation(trials)
            log.write_text("\n".join(["result", *shuffled]), encoding="utf-8")
            assert command("tally", str(log), "--output", str(saved(name)))["status"] == 0
    lines = [f"{json.dumps(part.__name__)}: {json.dumps(run(part))}" for part in PARTS]
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
