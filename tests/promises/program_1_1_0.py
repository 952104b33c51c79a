"""A user's program that touches what 1.1.0 added, with a game file and counts that it saved.

`results_1_1_0.json` holds what commit ae66219 gave, and that commit wrote `counts_1_1_0.csv`. To
make them again, put its package first on the path and run this file as a module. Never make them
from a later version.
"""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

import bayesfoa as bf
from tests.promises.program_1_0_0 import COIN, DIE, FLIPS, command, keys, run, signatures, whole

RESULTS = Path(__file__).with_name("results_1_1_0.json")
GAME = Path(__file__).with_name("game_1_1_0.toml")
COUNTS = Path(__file__).with_name("counts_1_1_0.csv")
WHEEL = {"game": "european-roulette"}
SECTOR = dict.fromkeys(range(37), 130) | dict.fromkeys([4, 21, 2, 25, 17], 160)
SHOOTER = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
FAIRGROUND = [480, 510, 495, 500, 490, 640, 1010]
BACCARAT = {"banker": "45.86%", "player": "44.62%", "tie": "9.52%"}
EXAMPLES = (
    *("wolf_white_die", "wolf_red_die", "labby_dice", "weldon_dice", "kerrich_coin"),
    *("same_side_flips", "roulette_wheel", "same_side_by_person", "trained_tossers"),
)


def members(result, names):
    return {name: getattr(result, name) for name in names.split()}


def stored():
    saved, game = bf.read_tally(COUNTS), bf.load_game(GAME)
    return {
        "counts": [whole(saved), saved.slots, saved.shares],
        "again": bf.decide(saved, game=GAME).to_dict(),
        "game": [game.to_dict(), members(game, "name outcomes slots shares about wheel")],
        "built in": [bf.load_game(name).to_dict() for name in ("craps", "big-six", "3d6")],
        "by hand": bf.decide([700, 300], 1.95, game=bf.Game("tack", ("up", "down"))).stakes,
        "priors": [
            bf.parse_prior(text)
            for text in ("worn", "worn(p_fair=0.9)", "sector(20%)", "fair + sector(0.2, width=5)")
        ],
    }


def tallies():
    spins = bf.Tally.from_sequence([17, 4], **WHEEL).extend([0, 17])
    hands = bf.Tally([4700, 4350, 950], shares=BACCARAT)
    rolls = pl.DataFrame({"roll": [1, 2, 3, 4, 5, 6, 6] * 30})
    return {
        "extended": [spins, bf.Log(spins), bf.Log(spins)[-2:]],
        "added": [bf.Tally(COIN) + {"tails": 5}, sum([bf.Tally(DIE), bf.Tally(DIE)])],
        "updated": bf.Beta(1).update(COIN).update({"tails": 2}).update(["H"]).mean,
        "shares": [whole(hands), hands.shares],
        "throws": bf.Tally.from_sequence([(3, 4), 9], game="craps"),
        "polars": [bf.read_tally(rolls), bf.Tally(rolls["roll"].value_counts().sort("roll"))["6"]],
        "categories": bf.Tally(pd.Categorical(list("aab"), categories=list("abc"))),
        "examples": {name: bf.example(name) for name in EXAMPLES},
        "frame": bf.read_tallies(io.StringIO("id,a,b\nA,50,90\nB,45,99"), shares=[1, 2]).attrs,
    }


def decisions():
    added = "withheld proved expected_profit worst_loss p_push expected_value_decided"
    banker = {"banker": {"banker": 1.95, "tie": "push"}}
    made = {
        "craps": bf.decide(SHOOTER, game="craps"),
        "pay table": bf.decide([4900, 4150, 950], banker, shares=BACCARAT),
        "worn": bf.decide(SECTOR, prior=bf.Worn(), wagers="neighbours-2,dozens", **WHEEL),
        "sector": bf.decide(DIE, 5.7, prior=bf.Sector(0.2), game="d6"),
        "chips": bf.decide(DIE, 5.7, bankroll=500, chip=1, table_min=4, game="d6"),
        "file": bf.decide(FAIRGROUND, game=GAME, drawdown_floor=0.7, drawdown_risk=0.1),
        "withheld": bf.decide({17: 30, 5: 28, 22: 25}, wagers=["17"], **WHEEL),
    }
    comparison = bf.compare_priors(COIN, odds=1.95)
    return {name: [whole(one), members(one, added)] for name, one in made.items()} | {
        "run": made["worn"].posterior.likeliest_run,
        "comparison": [whole(comparison), members(comparison, "verdict withheld averaged")],
        "tipping": bf.tipping_point(COIN, {"heads": 1.95, "tails": 2.05}).to_dict(),
        "screen": bf.screen({"a": [52, 48], "b": [700, 300]}, 1.95, bankroll=100, chip=1),
    }


def play():
    spins = np.random.RandomState(0).choice(37, 300, p=np.append([1 / 40] * 36, 0.1))
    return {
        "backtest": bf.backtest(spins, prior=["worn", "almost-fair"], **WHEEL).to_dict(),
        "chips": bf.backtest(FLIPS, 1.95, prior="uniform", bankroll=100, chip=1),
        "simulate": bf.simulate(device={"17": 0.06}, rounds=300, runs=100, **WHEEL).p_bet._asdict(),
    }


def views():
    decision = bf.decide(SECTOR, **WHEEL)
    plots = bf.plot.wheel(decision), bf.plot.comparison(bf.compare_priors(COIN, odds=1.95))
    panel = bf.explore(COIN, 1.95)
    panel.controls["p_fair"].value = 0.2
    return [[type(ax).__name__ for ax in plots], panel.prior, panel.decision.verdict]


def commands():
    lines = [
        "games",
        "games craps",
        "examples",
        "tally people.csv --where person=p4",
        "decide example:wolf_white_die --odds 5.7 --bankroll 1000",
        "decide --counts 490,415,95 --outcomes b,p,t --shares 46,44,10 --pays b:b=1.95;t=push",
        "plan --device 17=0.06 --game european-roulette --odds 36",
        "simulate --device 17=0.06 --game european-roulette --rounds 10 --runs 10",
        "screen example:trained_tossers --odds 1.95",
    ]
    return [keys(command(f"{line} --json")["json"]) for line in lines]


PARTS = [signatures, stored, tallies, decisions, play, views, commands]

if __name__ == "__main__":
    assert bf.__version__ == "1.1.0"
    counts = ",".join(map(str, FAIRGROUND))
    command(f"tally --counts {counts}", "--game", str(GAME), "--output", str(COUNTS))
    lines = [f"{json.dumps(part.__name__)}: {json.dumps(run(part))}" for part in PARTS]
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
