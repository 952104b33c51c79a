import itertools
import math
import shlex

import numpy as np
import pytest

import bayesfoa as bf


# These are from a matrix power at 50 digits.
@pytest.mark.parametrize(
    ("length", "chance", "trials", "somewhere", "median"),
    [
        (9, 0.35, 2000, 0.09708573398, 13_531),
        (4, 0.08, 1000, 0.03688242881, 18_394),
        (8, 0.55, 45, 0.1412068633, 184),
        (20, 0.5, 10**6, 0.3792539614, 1_453_639),
        (40, 0.5, 10**9, 0.0004546439517, 1_524_246_769_582),
    ],
)
def test_a_streak_at_a_stated_chance(length, chance, trials, somewhere, median):
    found = bf.streak(length, chance=chance, trials=trials)
    assert found.p_at_once == pytest.approx(chance**length)
    assert found.probability == pytest.approx(somewhere, rel=1e-9)
    assert found.median_trials == median


@pytest.mark.parametrize(
    ("length", "game", "trials", "somewhere"),
    [(5, "coin", 20, 0.4584026337), (13, "coin", 40, 0.0035380274), (3, "d6", 30, 0.4996127441)],
)
def test_a_streak_of_any_outcome(length, game, trials, somewhere):
    assert bf.streak(length, game=game, trials=trials).probability == pytest.approx(somewhere)


def test_a_streak_of_a_wager_has_that_wagers_chance():
    found = bf.streak(10, game="european-roulette", outcome="red", trials=200)
    assert found.probability == pytest.approx(0.0708407857)
    assert bf.streak(10, game="european-roulette", outcome="red").probability is None


def test_the_longest_streak_in_the_most_trials():
    # So rare a run can start at the first trial, or after any miss, and never comes twice.
    found = bf.streak(1000, chance=0.5, trials=10**9)
    assert found.probability == pytest.approx(
        2.0**-1000 * (1 + (10**9 - 1000) / 2), rel=1e-10, abs=0
    )
    assert "less than 1 in 1e300" in str(bf.streak(1000, game="d1000", trials=10**9))


@pytest.mark.parametrize(
    ("length", "options", "message"),
    [
        (1001, {"chance": 0.5}, "from 1 to 1,000"),
        (9, {"chance": 0.5, "trials": 10**9 + 1}, "from 9 to 1,000,000,000"),
        (9, {"chance": 35}, "below 1"),
        (9, {}, "either chance="),
        (9, {"chance": 0.5, "game": "coin"}, "either chance="),
        (9, {"chance": 0.5, "outcome": "heads"}, "picks from a game"),
    ],
)
def test_bad_input_is_named(length, options, message):
    with pytest.raises(bf.InputError, match=message):
        bf.streak(length, **options)


def test_the_card_gives_three_figures_and_says_that_nothing_is_due(run):
    card = " ".join(run("streak", 9, "--chance", "35%", "--trials", 2000).out.split())
    for said in ("1 in 13,000", "9.71%", "13,531 trials", "Nothing is due"):
        assert said in card


def test_a_check_of_a_log_reports_its_longest_run():
    found = bf.check(bf.Tally.from_sequence("HTTHTHTTHHT" + "H" * 13 + "THTTHHTTTHTHTTHT"))
    assert found.longest_run == ("H", 13, pytest.approx(0.0035380274))
    assert "13 times in a row" in str(found)
    assert "1 time in 280" in " ".join(str(found).split())
    assert bf.check([30, 20]).longest_run is None


def test_the_stated_chance_of_the_least_likely_run_is_exact_on_unequal_shares():
    """Over every log, those with a stated chance of at most p have just the mass p."""
    shares = {"a": 0.6, "b": 0.3, "c": 0.1}
    logs = list(itertools.product(shares, repeat=6))
    masses = np.array([math.prod(map(shares.get, log)) for log in logs])
    runs = [bf.check(bf.Tally.from_sequence(log, shares=shares)).longest_run for log in logs]
    stated = np.array([run.probability for run in runs])
    for level in np.unique(stated.round(12)):
        assert masses[stated < level + 1e-11].sum() == pytest.approx(level, abs=1e-11)
    assert runs[logs.index(tuple("aaaacc"))][:2] == ("c", 2)


@pytest.mark.parametrize("game", ["coin", "2d6"])
def test_fair_devices_give_rare_runs_no_more_often_than_stated(game):
    device, rng = bf.load_game(game), np.random.default_rng(0)
    logs = rng.choice(device.outcomes, (200, 300), p=device.fair)
    checks = [bf.check(bf.Tally.from_sequence(log, game=game)) for log in logs]
    stated = np.array([one.longest_run.probability for one in checks])
    level = np.sort(stated)[50]
    assert (stated <= level).mean() == pytest.approx(level, abs=0.09)


def test_a_tally_of_one_outcome_is_sent_to_streak(run):
    misses = ("--counts", "hit=0,miss=11", "--shares", "hit=65%,miss=35%")
    for line in (("check",), ("decide", "--odds", "miss=2.7")):
        found = run(*line, *misses, "--json").json
        (warning,) = [text for text in found["warnings"] if "picked for being a streak" in text]
        assert found["verdict"] in ("biased", "bet")
        _, *command = shlex.split(warning.split("`")[1])
        assert run(*command, "--json").json["p_at_once"] == pytest.approx(0.35**11)


def test_a_short_streak_that_nothing_rests_on_gets_only_a_note():
    for found in (bf.check({"heads": 3, "tails": 0}), bf.decide({"heads": 3, "tails": 0}, 1.5)):
        assert not found.warnings
        assert "streak(3, chance=0.5)" in found.to_dict()["notes"][-1]
    many = bf.check({"short": {"heads": 3, "tails": 0}, "long": {"heads": 9, "tails": 0}})
    assert many.to_frame().set_index("device")["doubtful"].to_dict() == {
        "long": True,
        "short": False,
    }


def test_the_command_asks_for_a_missing_length(run):
    assert "Missing argument" in run("streak", "--chance", 0.5).err
