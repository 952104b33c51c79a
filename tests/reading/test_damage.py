"""A fair device's record, damaged as people damage them, never leads to a confident bet.

Each record is written in each format and given to the command line. The owner follows the first
remedy of each message as far as an option can, and never has more data to give.
"""

import re
import shlex
from collections import Counter

import numpy as np
import pytest

import bayesfoa as bf
from tests.marks import slow
from tests.reading.formats import FORMATS
from tests.reading.helpers import DIE_ROLLS, as_file, lines, read

GAMES = {"d6": 5.7, "d20": 19, "digits": 9.5, "european-roulette": 36}


def log(trials):
    return [["result"], *([trial] for trial in trials)]


def table(counts):
    return [["outcome", "count"], *([label, str(count)] for label, count in counts.items())]


def rolled(rng, outcomes, size, hot=None, times=2.5):
    weights = np.array([times if outcome == hot else 1.0 for outcome in outcomes])
    return rng.choice(outcomes, size, p=weights / weights.sum()).tolist()


# Each takes a fair device's trials, and gives files and the options that their owner would add.
def outcomes_left_out(rng, trials, outcomes):
    lost = set(rng.choice(outcomes, rng.integers(1, len(outcomes) - 1), replace=False))
    return [table(Counter(trial for trial in trials if trial not in lost))], []


def only_the_hottest(rng, trials, outcomes):
    return [table(dict(Counter(trials).most_common(3)))], []


def the_hottest_against_the_rest(rng, trials, outcomes):
    ((hottest, count),) = Counter(trials).most_common(1)
    return [table({hottest: count, "other": len(trials) - count})], []


def a_count_never_worked_out(rng, trials, outcomes):
    return [table({**Counter(trials), outcomes[-1]: ""})], []


def an_outcome_left_blank(rng, trials, outcomes):
    return [log("" if trial == outcomes[-1] else trial for trial in trials)], []


def overlapping_copies(rng, trials, outcomes):
    size = len(trials)
    return [
        log(trials[: size * 7 // 10]),
        log(trials[size // 10 : size * 9 // 10]),
        log(trials[size // 5 :]),
    ], []


def newest_first(rng, trials, outcomes):
    every = rolled(rng, outcomes, len(trials), outcomes[0]) + trials
    days = np.datetime64("2020-01-01") + np.arange(len(every)) // 10
    rows = [[str(day), trial] for day, trial in zip(days, every, strict=True)]
    return [[["date", "result"], *rows[::-1]]], ["--last", len(trials)]


def leading_zeros_dropped(rng, trials, outcomes):
    if len(outcomes) != 10:
        return [log(trials)], []
    runs = [str(int("".join(run))) for run in np.reshape(trials, (-1, 3))]
    return [log(runs)], ["--layout", "runs"]


def other_devices_mixed_in(rng, trials, outcomes):
    others = [rolled(rng, outcomes, len(trials), outcomes[0], times) for times in (4, 0.1)]
    rows = [
        [name, *(str(own.count(x)) for x in outcomes)]
        for name, own in zip("abc", (trials, *others), strict=True)
    ]
    return [[["device", *outcomes], *rows]], []


DAMAGE = [
    outcomes_left_out,
    only_the_hottest,
    the_hottest_against_the_rest,
    a_count_never_worked_out,
    an_outcome_left_blank,
    overlapping_copies,
    newest_first,
    leading_zeros_dropped,
    other_devices_mixed_in,
]


def follow(message, options, game):
    """The options after the first remedy that an option can give; None if there is none."""
    found = re.search(
        r"--(game|outcomes|slots|layout|ignore|where|column)(?: ([^\s;]*[^\s;.,]))?", message
    )
    if found is None or (found[1] in ("game", "outcomes") and "--game" in options):
        return None
    name, value = found.groups()
    if name == "slots" and "=" in value:
        rest = len(bf.load_game(game).outcomes) - 1
        kept = [x for x in options if x not in ("--game", game)]
        return [*kept, "--slots", value.replace("=N", f"={rest}")]
    if name in ("game", "outcomes", "slots"):
        return None if "--game" in options else [*options, "--game", game]
    value = {"where": "device=a", "column": "result"}.get(name) or shlex.split(value)[0]
    return None if f"--{name}" in options else [*options, f"--{name}", value]


def outcome_of(run, folder, files, write, options, game):
    """The decision at which the owner arrives, or None for a final refusal."""
    paths = [folder / str(place) for place in range(len(files))]
    for path, rows in zip(paths, files, strict=True):
        path.write_bytes(write(rows))
    for _ in range(4):
        done = run("decide", *paths, "--odds", GAMES[game], "--json", *options)
        if done.json and not done.json["withheld"]:
            return done.json
        message = done.json["reason"] if done.json else done.err.rpartition("Error: ")[2]
        if (options := follow(message, options, game)) is None:
            return None
    raise AssertionError(f"The remedies go round in a circle: {message}")


@pytest.mark.parametrize("form", [form if form == "csv" else slow(form) for form in FORMATS])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_record_of_a_fair_device_gets_no_plain_bet(damage, form, run, tmp_path):
    for place, (game, odds) in enumerate(GAMES.items()):
        rng = np.random.default_rng([DAMAGE.index(damage), list(FORMATS).index(form), place])
        outcomes = list(bf.load_game(game).outcomes)
        trials = rolled(rng, outcomes, 600)
        files, options = damage(rng, trials, outcomes)
        options += ["--game", game] if rng.random() < 0.5 else []
        answer = outcome_of(run, tmp_path, files, FORMATS[form], options, game)
        true_stake = bf.decide(Counter(trials), odds, game=game).total_stake
        if answer and not answer["warnings"]:
            assert answer["total_stake"] <= true_stake + 0.005, (game, answer["reason"])


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("layout", [log, lambda trials: table(Counter(trials))])
def test_an_honest_record_of_a_biased_device_gets_its_bet(layout, form, run, tmp_path):
    for place, (game, odds) in enumerate(GAMES.items()):
        rng = np.random.default_rng([list(FORMATS).index(form), place])
        outcomes = list(bf.load_game(game).outcomes)
        trials = rolled(rng, outcomes, 1500, outcomes[-1], times=3)
        answer = outcome_of(run, tmp_path, [layout(trials)], FORMATS[form], [], game)
        true_stake = bf.decide(Counter(trials), odds, game=game).total_stake
        assert answer["total_stake"] == pytest.approx(true_stake)
        assert true_stake > 0.01


def test_blanks_that_may_be_an_outcome_withhold_the_stake():
    blanked = bf.read_tally(as_file(lines("" if x == 6 else x for x in DIE_ROLLS)), game="d6")
    assert "blanks may stand for" in bf.decide(blanked, 5.7).reason
    logged = bf.read_tally(as_file(lines(x for x in DIE_ROLLS if x != 6) + "\n"), game="d6")
    assert bf.decide(logged, 5.7).bet


def test_runs_that_lost_their_leading_zeros_are_refused():
    draws, options = (
        np.random.default_rng(0).integers(0, 1000, 300),
        {"layout": "runs", "game": "digits"},
    )
    with pytest.raises(bf.InputError, match="leading zeros were lost"):
        read(lines(draws), **options)
    assert sum(read(lines(f"{x:03}" for x in draws), **options).values()) == 900


def test_a_declared_outcome_never_marks_a_summary_row():
    log = "result\n" + "none\nsome\nall\n" * 20
    assert read(log, outcomes=["none", "some", "all"]) == {"none": 20, "some": 20, "all": 20}
