import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import bayesfoa as bf

COIN = ("--counts", "heads=140,tails=110")
COMMANDS = ["decide", "compare", "plan", "verify", "screen", "backtest", "simulate", "pool"]
COMMANDS += ["tally", "games", "examples"]


def test_the_demo(run):
    done = run("decide", "data/wolf_white_die.csv", "--odds", 5.7, "--bankroll", 1000)
    assert done.status == 0
    assert done.out.startswith("BET: 49.15 (4.91% of the bankroll) split over '6', '5' and '2'\n")
    assert "5.7 decimal on every outcome" in done.out
    assert "almost-fair" in done.out
    assert "20,000 trials" in done.err


def test_repeated_counts_are_one_tally_and_percentages_are_numbers(run):
    counts = "--counts", "heads=140", "--counts", "tails=110"
    done = run("decide", *counts, "--odds", 2, "--commission", "5%", "--json")
    assert (done.json["trials"], done.json["terms"]) == (250, {"commission": 0.05})


def test_a_plan_at_a_pockets_odds_warns_that_theta_is_a_coin(run):
    assert "--probabilities" in run("plan", "--theta", 0.03, "--odds", 36).err


def test_the_report_says_what_was_left_out(run, tmp_path):
    (tmp_path / "log.txt").write_text("HTTHxHT")
    run(
        "decide",
        tmp_path / "log.txt",
        "--ignore",
        "x",
        "--odds",
        2,
        "--report",
        tmp_path / "r.html",
    )
    assert "Ignored 1 trial" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_json_is_the_decision(run):
    prior = "0.9*fair + 0.1*beta(50)"
    done = run("decide", *COIN, "--odds", "-110", "--prior", prior, "--json")
    assert done.json == bf.decide({"heads": 140, "tails": 110}, "-110", prior=prior).to_dict()
    assert done.status == 0


@pytest.mark.parametrize(
    "odds", [("--odds", "heads=1,9", "--odds", "tails=+105"), ("--odds", "heads=1.9,tails=2.05")]
)
def test_odds_by_wager(run, odds):
    assert [wager["odds"] for wager in run("decide", *COIN, *odds, "--json").json["wagers"]] == [
        1.9,
        2.05,
    ]


def test_a_wheel_shows_the_leaders_unless_asked_for_all(run):
    arguments = "decide", "data/roulette_wheel.csv", "--game", "european-roulette"
    assert "34 more not shown" in run(*arguments).out
    assert "\n12 " in run(*arguments, "--all").out


def test_warnings_go_to_standard_error(run):
    done = run("decide", *COIN, "--odds", 2.2, "--game", "coin")
    assert "perfectly fair" in done.err
    assert done.out.startswith("BET, BUT READ THE WARNING")


def test_the_module_reads_standard_input():
    command = [sys.executable, "-m", "bayesfoa", "decide", "-", "--odds", "2", "--json"]
    done = subprocess.run(
        command, input="H\nT\nH\n", capture_output=True, text=True, cwd=Path(bf.__file__).parents[1]
    )
    assert [row["count"] for row in json.loads(done.stdout)["outcomes"]] == [2, 1]


def test_the_other_commands(run, tmp_path):
    assert run("plan", "--theta", 0.45, "--advantage", 0.06).out.startswith("Watch 71 trials")
    assert run("plan", "--theta", 0.53, "--odds", "-110", "--json").json["trials"] == 443
    assert run("plan", *COIN, "--odds", 1.95, "--trials", 250, "--json").json[
        "p_bet"
    ] == pytest.approx(0.262323526)
    assert run("verify", "--max-trials", 4, "--game", "d4", "--json").json["checked"] == 70
    assert run("verify", "--prior", "beta(2, 5)").out.startswith("NOT OPTIMAL")
    assert len(run("compare", *COIN, "--odds", 1.95, "--json").json["priors"]) == 6
    ranked = run("screen", "data/trained_tossers.csv", "--odds", 1.9, "--json").json["devices"]
    assert (len(ranked), ranked[0]["person"]) == (13, "5")
    (tmp_path / "log").write_text("H\nH\nH\nT\n")
    replay = run("backtest", tmp_path / "log", "--odds", 2, "--prior", "uniform", "--json").json
    assert replay["wealth"] == pytest.approx(4 / 3 * 3 / 2 * 2 / 5)
    for device in ("0.5", "1/2,1/2", "a=0.5,b=0.5", "fair"):
        found = run("simulate", "--device", device, "--odds", 1.9, "--runs", 9, "--json").json
        assert found["p_real_edge"]["value"] == 0


def test_the_report_names_its_command_and_spares_the_input(run, tmp_path):
    assert run("decide", *COIN, "--odds", "9/10", "--report", tmp_path / "out.html").status == 0
    assert (
        "bayesfoa decide --counts heads=140,tails=110 --odds 9/10"
        in (tmp_path / "out.html").read_text()
    )
    tally = tmp_path / "tally.csv"
    tally.write_text("a,1\nb,2\n")
    assert "is the input file" in run("decide", tally, "--odds", 2, "--report", tally).err
    assert tally.read_text() == "a,1\nb,2\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_and_every_option_is_documented(run, command):
    text = run(command, "--help").out
    assert f"bayesfoa {command} " in text.split("Example")[1]
    assert "--json" in text
    reference = Path("docs/commands.md").read_text(encoding="utf-8")
    for line in text.splitlines():
        assert not line.startswith("  --") or f"`{line.split()[0]}" in reference, line


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("decide --counts a=-1,b=2 --odds 2", "count of 'a'"),
        ("decide --counts a=1.5,b=2 --odds 2", "whole number"),
        ("decide --counts a=nan,b=2 --odds 2", "nan"),
        ("decide --counts a=1,a=2 --odds 2", "repeated"),
        ("decide --counts a=1,400,b=2 --odds 2", "name=value"),
        ("decide --counts 5,067,4,933 --odds 2", "thousands"),
        ("decide --counts a=1 --odds 2", "two outcomes"),
        ("decide --counts 1,2 --odds 1", "above 1"),
        ("decide --counts 1,2 --odds 2 --odds 3", "once"),
        ("decide --counts 1,2 --odds c=2", "Unknown outcome"),
        ("decide --counts 1,2 --odds 2 --prior beta(", "Cannot read the prior"),
        ("decide --counts 1,2 --odds 2 --ignore x", "applies to a file"),
        ("decide --counts 1,2 --odds 2 --report no/such/folder.html", "Cannot write"),
        ("decide missing.csv --odds 2", "missing.csv"),
        ("decide --counts 1,2 --odds 2 --prior fair --prior uniform", "--prior is given 2 times"),
        ("decide --counts 1,2 --counts 3,4 --odds 2", "--counts once"),
        ("decide --counts 1,2 --odds 2 --bankroll 1,000", "'1,000' is not a number"),
        ("decide --counts 17=40,other=960 --game european-roulette", "--slots 17=1"),
        ("decide --odds 2", "Give the tally"),
        ("plan --theta 0.45 --target 0.6", "ceiling of 0.55"),
        ("plan --theta 0.45 --target 0.53 --prior fair", "plan from a tally"),
        ("plan --counts 1,2 --odds 2", "--trials"),
        ("backtest data/kerrich_coin.csv --odds 2", "order"),
        ("screen data/trained_tossers.csv --odds 2 --output out.txt", ".csv or .json"),
        ("pool data/trained_tossers.csv --odds 0.5", "above 1"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(run, arguments, message):
    done = run(*arguments.split())
    assert (done.status, done.out, done.err.count("Error: ")) == (2, "", 1)
    assert message in done.err.splitlines()[-1]


@pytest.mark.parametrize("command", [x for x in COMMANDS if x not in ("pool", "backtest")])
def test_the_examples_in_the_help_work_outside_a_clone(run, command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    lines = run(command, "--help").out.splitlines()
    examples = [shlex.split(line)[1:] for line in lines if line.strip().startswith("bayesfoa ")]
    assert examples
    assert max(map(len, lines)) <= 80
    assert [run(*example).status for example in examples] == [0] * len(examples)


def test_help_groups_the_options_and_lists_families_that_parse(run):
    text = run("decide", "--help").out
    assert "--table-min" in text.split("The table:")[1].split("\n\n")[0]
    for line in text.split("Prior families:\n")[1].splitlines():
        for family in (
            re.split(r"(?<=[a-z)]), (?=[a-z])", line[2:].split("  ")[0]) if line[2] != " " else ()
        ):
            assert bf.parse_prior(family)


@pytest.mark.parametrize(("source", "output"), [("~", "~"), ("~", "{}"), ("{}", "~")])
def test_the_input_is_spared_under_the_home_folders_short_name(
    source, output, run, tmp_path, monkeypatch
):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "a.csv").write_text("heads,140\ntails,110\n")
    source, output = (f"{folder.format(tmp_path)}/a.csv" for folder in (source, output))
    assert "is the input file" in run("tally", source, "--output", output).err
    assert (tmp_path / "a.csv").read_text() == "heads,140\ntails,110\n"
