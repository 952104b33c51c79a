"""A user's program that touches what 1.2.0 added, with counts and priors that it saved.

`results_1_2_0.json` holds what commit 5e742a0 gave, and that commit wrote `counts_1_2_0.csv` and
`priors_1_2_0.txt`. To make them again, put its package first on the path and run this file as a
module. Never make them from a later version.
"""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd

import bayesfoa as bf
from tests.promises.program_1_0_0 import COIN, DIE, command, keys, run, signatures, whole
from tests.promises.program_1_1_0 import members

RESULTS = Path(__file__).with_name("results_1_2_0.json")
COUNTS = Path(__file__).with_name("counts_1_2_0.csv")
PRIORS = Path(__file__).with_name("priors_1_2_0.txt")
CHANGING_ERROR = 0.00035  # the manual gives means under a changing prior to within 0.002
CHANGE = "probability trial low high date low_date high_date trials_since log_bayes_factor_since"
CHECK = (
    "tolerance verdict withheld bound within_tolerance hot cold log_bayes_factor p_fair p_value "
    "p_value_reliable trials_needed average fair_average p_serial p_drift"
)


def dated_log():
    """1,000 tosses at 65% heads and then 1,500 at 48%, a hundred a day."""
    chances = np.repeat([0.65, 0.48], [1000, 1500])
    tosses = np.where(np.random.RandomState(0).random(2500) < chances, "H", "T")
    days = np.datetime64("2024-03-01") + np.arange(2500) // 100
    return pd.DataFrame({"when": days.astype(str), "toss": tosses})


def stored():
    saved, tosses = bf.read_tally(COUNTS), bf.read_tally(dated_log())
    priors = [bf.parse_prior(line) for line in PRIORS.read_text(encoding="utf-8").splitlines()]
    return {
        "counts": [whole(saved), saved.game, saved.slots],
        "priors": priors,
        "means": [{"value": x.update(tosses).mean["H"], "error": CHANGING_ERROR} for x in priors],
    }


def reading():
    text = dated_log().to_csv(index=False)
    cuts = [
        {"since": "2024-03-11"},
        {"until": "2024-03-05", "dates": "when"},
        {"since": "2024-03-02", "until": "2024-03", "last": 150},
    ]
    backwards = bf.read_sequence(io.StringIO("3 1 4 1 5"), game="d6", newest_first=True, last=4)
    return {
        "cuts": [bf.read_tally(io.StringIO(text), **cut) for cut in cuts],
        "backwards": backwards,
        "example": bf.example("same_side_over_time"),
    }


def checks():
    made = {
        "die": bf.check(DIE, game="d6"),
        "coin": bf.check(COIN, tolerance=0.2, prior="beta(50)"),
        "fair": bf.check(bf.example("kerrich_coin")),
        "withheld": bf.check({"6": 20, "other": 100}),
    }
    several = bf.check({"a": [520, 480], "b": [700, 300], "c": [6, 4]}, progress=False)
    return {name: [members(one, CHECK), one.to_frame()] for name, one in made.items()} | {
        "keys": keys(made["die"].to_dict()),
        "more": made["die"].more_trials,
        "several": [list(several.devices), members(several, "p_alike differ")],
        "verdicts": [one.verdict for one in several.devices.values()],
        "columns": dict.fromkeys(several.to_frame().columns, True),
    }


def changes():
    tosses = bf.read_tally(dated_log())
    stale, allowed = (bf.decide(tosses, 1.95, prior=prior) for prior in (None, bf.Changing()))
    picked = bf.decide({"17": 44, "other": 956}, {"17": 36}, slots=[1, 36])
    ranked = bf.screen({"stale": tosses, "sound": {"heads": 700, "tails": 300}}, 1.95)
    replay = bf.backtest(tosses, 1.95, prior=bf.Changing("uniform", lasts=1000))
    return {
        "stale": [members(stale, "verdict withheld stakes"), keys(stale.to_dict())],
        "change": {name: str(x)[:6] for name, x in members(stale.evidence.change, CHANGE).items()},
        "allowed": [members(allowed, "verdict withheld tipping_point"), allowed.prior.lasts],
        "picked": picked.evidence.p_leader_if_picked,
        "screen": [ranked, ranked.attrs["p_best"]],
        "replay": [keys(replay.to_dict()), round(replay.log_growth / 10)],
    }


def views():
    plots = bf.plot.deviations(bf.check(DIE)), bf.plot.leader(bf.decide(list("HHTH" * 50), 1.95))
    return [type(ax).__name__ for ax in plots]


def commands():
    lines = [
        "check example:wolf_white_die --tolerance 20% --all",
        "check example:trained_tossers",
        "decide example:same_side_over_time --odds 1.98 --prior changing --last 5000",
        "compare --counts 140,110 --odds 1.95 --all",
    ]
    return [keys(command(f"{line} --json")["json"]) for line in lines]


PARTS = [signatures, stored, reading, checks, changes, views, commands]

if __name__ == "__main__":
    assert bf.__version__ == "1.2.0"
    command(
        "tally --counts red=1000,black=820,green=50 --game european-roulette",
        "--output",
        str(COUNTS),
    )
    written = [
        bf.Changing(),
        bf.Changing("0.9*fair + 0.1*beta(50)", lasts=5000),
        0.5 * bf.Changing(lasts=1000) + 0.5 * bf.AlmostFair(0.9),
    ]
    PRIORS.write_text("".join(f"{prior}\n" for prior in written), encoding="utf-8")
    lines = [f"{json.dumps(part.__name__)}: {json.dumps(run(part))}" for part in PARTS]
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
