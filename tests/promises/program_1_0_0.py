"""A user's program that touches every public name, option, flag and JSON key of 1.0.0.

`results_1_0_0.json` holds what commit a332b6a gave. To make it again, put that commit's package
first on the path and run this file. Never make it from a later version.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import pickle
import tempfile
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import bayesfoa as bf
from bayesfoa.cli import main

RESULTS = Path(__file__).with_name("results_1_0_0.json")
COIN = {"heads": 140, "tails": 110}
DIE = [3246, 3449, 2897, 2841, 3635, 3932]
COLOURS = {"red": 1000, "black": 820, "green": 50}
FLIPS = "HHTHHHTHTHHHHTHHTHHHTHHHHHTHTHHHHHHTHHTHHH"
PEOPLE = "person,heads,tails\n" + "".join(
    f"p{i},{heads},{300 - heads}\n"
    for i, heads in enumerate([162, 125, 159, 179, 203, 132, 170, 140, 192, 167, 146, 153, 124])
)
PRIOR_TEXTS = [
    *("fair", "almost-fair", "almost_fair(p_fair=0.9)", "beta(50)", "beta(2, 5)", "dirichlet(50)"),
    *("dirichlet(2, 1)", "uniform", "jeffreys", "spread(0.03)", "spread(3%)", "favoured(1.2)"),
    *("favored(6/5)", "discrete(0.45:1, 0.5:8, 0.55:1)", "discrete([0.4, 0.6]:1, [0.6, 0.4]:1)"),
    *("discrete(0.6:1, symmetric=false)", "within(0.49, 0.51)", "density(norm(0.5, 0.01))"),
    "within(0.4, 0.6, mass=0.9, p_fair=0.5, outcomes=2)",
    "density(norm(loc=0.51, scale=0.01), max_bias=0.02, symmetrise=true)",
    *("0.9*fair + 0.1*beta(50)", "2*(fair + 3*uniform) + Beta(1e3)"),
]
BETTING = {
    "game": {"game": "d6"},
    "outcomes": {"outcomes": 6},
    "slots": {"slots": [1] * 6},
    "wagers": {"wagers": ["6", (5, 2)]},
    "commission": {"commission": 0.02},
    "kelly_fraction": {"kelly_fraction": 0.5},
    "min_confidence": {"min_confidence": 0.99},
    "drawdown": {"drawdown_floor": 0.7, "drawdown_risk": 0.1},
    "table_max": {"bankroll": 1000, "table_max": 20},
    "chip": {"bankroll": 1000, "wagers": ["6"], "table_min": 10, "chip": 6},
}
MEMBERS = {
    "Tally": "outcomes counts trials slots game notes",
    "Posterior": "mean p_fair log_bayes_factor log_evidence prediction p_correct most_probable "
    "components warnings",
    "Decision": "bet verdict reason marginal stakes total_stake growth wagers best posterior "
    "evidence tipping_point warnings",
    "Evidence": "p_leader e_value p_serial p_drift",
    "Comparison": "names weights robust ceilings summary",
    "TippingPoint": "p_fair log_odds_fair concentration bet_below_p_fair bet_below_concentration "
    "summary",
    "Ceiling": "probability probabilities expected_value favourable summary",
    "Watching": "p_bet growth p_bet_error growth_error exact",
    "Backtest": "log_growth wealth log_wealth total_stakes drawdown bets hit_rate "
    "predicted_hit_rate others",
    "Simulation": "p_bet p_bet_if_fair p_real_edge p_find_edge p_loss p_below_floor hit_rate "
    "log_growth first_bet wealth drawdown",
    "Verification": "optimal counterexample checked strict ties skipped smallest_margin "
    "smallest_at exact",
}


def plain(value):
    """Any result as JSON data."""
    if (members := MEMBERS.get(type(value).__name__)) is not None:
        return {name: plain(getattr(value, name)) for name in members.split()}
    if isinstance(value, pd.DataFrame):
        return {"index": plain(list(value.index)), "columns": plain(value.to_dict("list"))}
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return {"length": len(value), "fields": value._fields} | plain(value._asdict())
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | bf.Log):
        return [plain(item) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    return str(value) if isinstance(value, Fraction | bf.Prior) else value


def whole(result):
    """A result's members, JSON and frame, after a trip through pickle."""
    result = pickle.loads(pickle.dumps(result))
    frame = dict.fromkeys(result.to_frame().columns, True)
    return {
        "members": result,
        "json": result.to_dict(),
        "frame": frame,
        "prints": bool(str(result)),
    }


def signatures():
    """Each public callable's parameters: the position of those that have one, and any default."""
    found = {}
    for module in (bf, bf.prediction, bf.plot):
        for name in module.__all__:
            thing = getattr(module, name)
            found[name] = {}
            is_result = dataclasses.is_dataclass(thing) and hasattr(thing, "to_dict")
            if not callable(thing) or name == "InputError" or (is_result and name != "Tally"):
                continue
            for place, one in enumerate(inspect.signature(thing).parameters.values()):
                if one.kind is not one.VAR_KEYWORD:
                    default = "required" if one.default is one.empty else plain(one.default)
                    found[name][one.name] = [
                        None if one.kind is one.KEYWORD_ONLY else place,
                        default,
                    ]
    return found


def tallies():
    coin = bf.Tally(COIN)
    log = bf.read_sequence(io.StringIO("3 1 4 1"), game="d6")
    fleet = bf.read_tallies(io.StringIO(PEOPLE), by="person", progress=False)
    with contextlib.suppress(bf.InputError):
        return bf.Tally([1])
    return {
        "whole": whole(coin),
        "sum": coin + bf.Tally({"tails": 5, "heads": 0}),
        "lookup": bf.Tally(DIE)[6],
        "series": bf.Tally(pd.Series(COIN)),
        "words": bf.Tally(["H", "T", "H"]),
        "outcomes": bf.Tally([1, 2, 3], outcomes=["a", "b", "c"]),
        "slots": bf.Tally({"a": 1, "b": 2}, slots={"b": 2, "a": 1}),
        "colours": bf.Tally(COLOURS, game="american-roulette", slots=[18, 18, 2]),
        "digits": bf.Tally.from_sequence([0, 9], game="digits"),
        "sequence": bf.Tally.from_sequence("aba", outcomes=["a", "b"], slots=[2, 1]),
        "log": [log, log.tally],
        "fleet": [fleet, fleet.attrs],
        "error": issubclass(bf.InputError, ValueError),
    }


def files():
    stored = {
        "counts": ("outcome,count\nheads,140\ntails,110\n", {}),
        "wide": (PEOPLE, {"where": {"person": "p3"}}),
        "successes": ("heads,tosses\n140,250\n", {}),
        "log": ("date;roll\n2024-05-01;3\n2024-05-02;x\n", {"game": "d6", "ignore": "x"}),
        "runs": (FLIPS, {"layout": "runs", "header": False, "encoding": "utf-8"}),
        "running": ("10 4\n20 9\n30 17\n", {"layout": "running-totals", "delimiter": "space"}),
        "column": ("a,b\n1,2\n2,2\n", {"column": "b", "outcomes": 2, "sheet": None}),
        "slots": ("hit,30\nmiss,70\n", {"slots": {"hit": 1, "miss": 2}}),
        "json": ('{"heads": 140, "tails": 110}', {}),
    }
    return {
        name: bf.read_tally(io.StringIO(text), **options)
        for name, (text, options) in stored.items()
    }


def priors():
    made = [
        *(bf.AlmostFair(p_fair=0.2), bf.Fair(), bf.Beta(2, 5), bf.Dirichlet(3), bf.Spread(0.1)),
        *(bf.Favoured(1.2), bf.Discrete({0.6: 1}, symmetric=False)),
        bf.Density(stats.norm(0.5, 0.01), max_bias=0.02, symmetrise=True),
        bf.Mixture([(1, bf.Fair()), (2, bf.Beta(9))]),
        0.9 * bf.Fair() + 0.1 * bf.Beta(50),
        bf.elicit(within=(0.1, 0.3), mass=0.9, p_fair=0.1, outcomes=6),
        bf.elicit(spread=0.01, p_fair=0.75),
    ]
    posterior = bf.AlmostFair().update(COIN)
    return {
        "texts": {
            text: [prior, prior.update(COIN).mean, prior.update(COIN).log_evidence]
            for text, prior in ((text, bf.parse_prior(text)) for text in PRIOR_TEXTS)
        },
        "made": [[one, one.spread(), one.worth(), one.symmetric] for one in made],
        "six": [made[4].spread(outcomes=6), made[4].worth(outcomes=6), made[3].concentration],
        "posterior": whole(posterior),
        "interval": posterior.interval("heads", mass=0.9),
        "sample": posterior.sample(4000, seed=1).mean(axis=0).round(2),
        "slotted": [bf.Favoured(2).update(bf.Tally([30, 50], slots=[1, 2])).mean],
    }


def decisions():
    notations = ["1,95", "35/1", "35:1", "35-1", "35 to 1", "36 for 1", "+150", "-110", "evens"]
    families = "colours,parity,halves,dozens,columns,straight-up"
    compared = bf.compare_priors(COIN, {"a": "uniform", "b": bf.Fair()}, 1.95, max_bias=0.01)
    return {
        "whole": whole(bf.decide(DIE, 5.7, bankroll=1000)),
        "log": bf.decide(list(FLIPS * 3), 1.95, prior="beta(50)").evidence,
        "options": {name: bf.decide(DIE, 5.7, **one).wagers for name, one in BETTING.items()},
        "overlap": bf.decide(DIE, {(5, 6): 2.85, "2+6": 2.85, 6: 5.5}).stakes,
        "odds": [bf.decide(COIN, {"heads": text}).best.odds for text in [*notations, "52%"]],
        "colours": bf.decide(COLOURS, game="european-roulette").wagers,
        "all": list(bf.decide({}, game="american-roulette", wagers="all").stakes),
        "families": list(bf.decide({}, game="european-roulette", wagers=families).stakes),
        "compare": [whole(compared), compared.decisions[0].stakes, compared.averaged.stakes],
        "panel": bf.compare_priors(COIN, odds=1.95, kelly_fraction=0.5).to_frame(),
        "tipping": whole(bf.tipping_point(COIN, 1.95, prior="almost-fair", commission=0.01)),
        "ceiling": whole(bf.ceiling(COIN, 1.95, max_bias=0.02, commission=0.01)),
        "screen": bf.screen({"a": [52, 48], "b": [700, 300]}, 1.95, prior="uniform", bankroll=9),
    }


def play():
    outlook = bf.value_of_watching(COIN, 1.95, trials=250, prior=None, draws=9, seed=1, bankroll=5)
    priors = ["almost-fair", "uniform"]
    replay = bf.backtest(FLIPS, 1.95, prior=priors, watch=2, progress=False, bankroll=100)
    limit = {"drawdown_floor": 0.7, "drawdown_risk": 0.1}
    runs = bf.simulate(1.95, device=0.6, prior="uniform", rounds=50, runs=400, watch=5, **limit)
    return {
        "watching": [whole(outlook), outlook.now.verdict],
        "backtest": [whole(replay), replay.history()],
        "simulate": whole(runs),
        "drawn": bf.simulate(game="european-roulette", rounds=9, runs=99, seed=1, progress=False),
    }


def predictions():
    paper = bf.prediction
    array = paper.PredictionArray(lambda trials, count: count < trials / 2)
    return [
        *(bf.accuracy([70, 71], 0.45), bf.multinomial_accuracy(10, [0.5, 0.3, 0.2])),
        *(bf.trials_needed(0.45, 0.53), bf.trials_needed(0.45, advantage=0.06)),
        *(bf.trials_needed(probabilities=[0.4, 0.3, 0.3], odds=2.9), bf.accuracy_polynomial(3)),
        whole(bf.verify_optimality("beta(2, 5)", 5)),
        *(bf.verify_optimality(None, 2, outcomes=3), bf.verify_optimality(None, 2, game="d4")),
        *(
            paper.ideal_accuracy(0.4),
            paper.shortfall(10, 0.4),
            paper.average_accuracy(3, "uniform"),
        ),
        round(paper.worst_shortfall(10).theta, 5),
        *(paper.worst_shortfall(10).shortfall, paper.accuracy_step(2, 0.4)),
        *(paper.accuracy_by_recursion(5, 0.4), paper.accuracy_condensed(5, 0.4)),
        *(paper.expansion_coefficients(5), paper.covariance("uniform", outcomes=3)),
        *(array.row(3), array.p_correct(3, 1, 0.6), array.posterior_p_correct(3, 1, "uniform")),
        *(array.accuracy(3, 0.6), array.average_accuracy(3, "uniform")),
        paper.PredictionArray.frequent_outcome().row(2),
        paper.PredictionArray.bayes_optimal("beta(2, 5)").row(4),
    ]


def views():
    from matplotlib import pyplot

    plot, decision = bf.plot, bf.decide(list(FLIPS), 1.95)
    drawn = [
        *(plot.posterior(decision), plot.posterior(decision.posterior, "T"), plot.leader(decision)),
        plot.outcomes(decision, ax=pyplot.figure().add_subplot()),
        plot.priors(COIN, ["uniform", "fair"], 1.95, outcome="tails"),
        *(plot.sensitivity(COIN, 1.95, commission=0.01), plot.evidence(decision)),
        plot.boundary(COIN, ["uniform"], 1.95, trials=1000, commission=0.01),
        plot.wealth(bf.backtest(FLIPS, 1.95)),
        plot.bands(bf.simulate(1.95, rounds=9, runs=9)),
        *(plot.accuracy_functions(3), plot.shortfalls(3)),
        plot.convergence([0.4], trials=50, target=0.55),
    ]
    pyplot.close("all")
    panel = bf.explore(COIN, 1.95, bankroll=10)
    panel.controls["p_fair"].value = 0.2
    with tempfile.TemporaryDirectory() as folder:
        bf.write_report(decision, Path(folder) / "page.html", command="my command")
        has_command = "my command" in (Path(folder) / "page.html").read_text(encoding="utf-8")
    return {
        "plots": [type(ax).__name__ for ax in drawn],
        "explore": [panel.prior, panel.decision.stakes, dict.fromkeys(panel.controls, True)],
        "report": has_command,
    }


def command(line, *more):
    """Run a command line in a folder that holds the files that it names."""
    import openpyxl

    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("people.csv").write_text(PEOPLE, encoding="utf-8")
        Path("flips.txt").write_text("\n".join(FLIPS + "x"), encoding="utf-8")
        book = openpyxl.Workbook()
        for row in COIN.items():
            book.active.append(row)
        book.save("book.xlsx")
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
            try:
                main([*line.split(), *more])
            except SystemExit as stop:
                found = {"status": stop.code}
        if Path("out.csv").exists():
            found["csv"] = pd.read_csv("out.csv")
        if Path("out.json").exists():
            found["saved"] = json.loads(Path("out.json").read_text(encoding="utf-8"))
        found["page"] = Path("out.html").exists()
    return found | ({"json": json.loads(printed.getvalue())} if "--json" in line else {})


COMMANDS = [
    "--version",
    "decide --help",
    "decide --counts heads=1 --odds 2",
    "decide --counts heads=140,tails=110 --odds -110 --prior beta(50) --all --report out.html",
    "decide --counts 700,300 --outcomes a,b --slots a=1,b=1 --odds a=1.9 --odds b=2 --json "
    "--bankroll 1000 --kelly-fraction 1/2 --min-confidence 90% --commission 0.01 --table-min 5 "
    "--table-max 100 --chip 5 --drawdown-floor 0.5 --drawdown-risk 0.2",
    "decide --counts red=1000,black=820,green=50 --game european-roulette --wagers colours --json",
    "decide people.csv --where person=p4 --column heads,tails --layout wide --header "
    "--delimiter , --encoding utf-8 --odds 1.95 --json",
    "decide book.xlsx --sheet 1 --no-header --odds 1.95 --json",
    "compare --counts 140,110 --odds 1.95 --prior uniform --prior fair --max-bias 0.01 --json",
    "plan --theta 0.45 --advantage 0.06 --json",
    "plan --probabilities 0.5,0.3,0.2 --target 0.45 --json",
    "plan --theta 0.53 --odds -110 --json",
    "plan --counts 140,110 --odds 1.95 --trials 250 --draws 9 --seed 1 --prior uniform --json",
    "verify --prior beta(2,5) --max-trials 9 --outcomes 2 --json",
    "verify --game d4 --max-trials 2 --json",
    "screen people.csv --by person --odds 1.95 --prior uniform --output out.csv --all",
    "screen people.csv --where person=p4 --odds 1.95 --bankroll 10 --output out.json --json",
    "backtest flips.txt --ignore x --game coin --odds 1.95 --watch 3 --prior uniform --json",
    "simulate --device 0.55 --odds 1.95 --rounds 30 --runs 400 --watch 9 --seed 2 --json",
    "simulate --device fair --game d6 --prior uniform --odds 5.7 --rounds 30 --runs 400 --json",
]


def commands():
    return {line: command(line) for line in COMMANDS}


def keys(value):
    """Only the shape of JSON, for results that a sampler makes."""
    if isinstance(value, dict):
        return {key: keys(item) for key, item in value.items()}
    return [keys(value[0])] if isinstance(value, list) and value else True


def pooling():
    people = bf.read_tallies(io.StringIO(PEOPLE))
    declared = {"game": "coin", "outcomes": ["heads", "tails"], "slots": [1, 1]}
    sampler = {"draws": 1000, "tune": 500, "chains": 2, "seed": 0, "progress": False}
    fit = bf.pool(people, fair_share=False, **declared, **sampler)
    line = "pool people.csv --odds 1.95 --fair-share --draws 1500 --tune 500 --chains 2 --json"
    drawn = bf.to_arviz(bf.Beta(1).update(COIN), draws=10, chains=2, seed=1)
    return {
        "fit": [
            fit.trusted,
            round(fit.spread, 1),
            isinstance(fit.prior, bf.Prior),
            fit.warnings[:0],
        ],
        "members": [list(fit.posteriors), fit.decisions(1.95)["p4"].verdict],
        "frames": [dict.fromkeys(x.columns, True) for x in (fit.to_frame(), fit.screen(1.95))],
        "idata": fit.idata["posterior"]["spread"].shape,
        "plot": type(bf.plot.pooled(fit, "tails")).__name__,
        "command": keys(command(line, "--seed", "0", "--all")["json"]),
        "arviz": drawn["posterior"]["theta"].shape,
        "pymc": [name in bf.to_pymc("uniform", COIN).named_vars for name in ("theta", "counts")],
    }


PARTS = [
    *(signatures, tallies, files, priors, decisions, play),
    *(predictions, views, commands, pooling),
]


def run(part):
    return json.loads(json.dumps(plain(part()), allow_nan=False))


if __name__ == "__main__":
    assert bf.__version__ == "1.0.0"
    lines = [f"{json.dumps(part.__name__)}: {json.dumps(run(part))}" for part in PARTS]
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
