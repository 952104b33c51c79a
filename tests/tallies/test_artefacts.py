"""Copied and sorted trials are noticed, and honest ones are left alone."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.tallies.doubts.repeats import copied_steps
from bayesfoa.tallies.doubts.sorting import is_sorted
from bayesfoa.tallies.doubts.stopping import stop_in

HOT_SIX = [0.15] * 5 + [0.25]


def rolls(size, seed=0, chances=HOT_SIX):
    return np.random.default_rng(seed).choice(len(chances), size, p=chances) + 1


def log(faces):
    return bf.Tally.from_sequence(faces, game="d6")


def dated(faces, a_day):
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(len(faces)) // a_day, "D")
    return pd.DataFrame({"date": days, "roll": faces})


def test_logs_that_overlap_get_no_stake_even_if_one_entry_was_corrected():
    faces = rolls(900)
    later = faces[300:].copy()
    later[150] = later[150] % 6 + 1
    assert bf.decide(log(faces), 5.7).bet
    decision = bf.decide(log(faces[:600]) + log(later), 5.7)
    assert decision.withheld
    assert "About 299 of the 1,200 trials, from trial 601 on" in decision.reason


def test_a_small_copy_is_only_warned_of():
    faces = rolls(2000)
    decision = bf.decide(log(faces) + log(faces[-100:]), 5.7)
    assert decision.bet
    assert any("counted twice" in warning for warning in decision.warnings)


@pytest.mark.parametrize("a_day", [1, 5, 40])
@pytest.mark.parametrize("times", [2, 3])
def test_dated_rows_that_were_pasted_again(a_day, times):
    frame = dated(rolls(600), a_day)
    tally = bf.read_tally(pd.concat([frame, *[frame[:200]] * (times - 1)]), game="d6")
    # Each of the five long runs may go on agreeing for a trial or two by chance.
    assert copied_steps(tally.history).sum() - 200 * (times - 1) in range(11 if a_day == 40 else 1)
    decision = bf.decide(tally, 5.7)
    assert decision.withheld
    assert not any("depend" in warning for warning in decision.warnings)


def test_a_daily_table_that_was_pasted_again():
    frame = dated(rolls(900), 100)
    daily = pd.crosstab(frame["date"], frame["roll"]).reset_index()
    assert bf.decide(bf.read_tally(daily, game="d6"), 5.7).bet
    assert bf.decide(bf.read_tally(pd.concat([daily, daily]), game="d6"), 5.7).withheld


@pytest.mark.parametrize("chances", [[0.5, 0.5], [0.97, 0.03], HOT_SIX])
@pytest.mark.parametrize("a_day", [1, 2, 12, 3000])
def test_honest_logs_show_neither_mark(chances, a_day):
    for seed in range(10):
        frame = dated(rolls(3000, seed, chances), a_day)
        history = bf.Tally.from_sequence(frame.set_index("date")["roll"], game="d6").history
        assert not copied_steps(history).any()
        assert not is_sorted(history)


def test_a_pattern_that_cycles_is_dependence_and_not_copying():
    decision = bf.decide(list("HHT" * 200), 1.95)
    assert decision.bet
    assert "depend on the one before" in decision.warnings[0]


@pytest.mark.parametrize("a_day", [30, 3000])
def test_a_sorted_log_is_not_taken_for_a_changed_device(a_day):
    frame = dated(rolls(3000), a_day).sort_values(["date", "roll"])
    tally = bf.read_tally(frame, game="d6")
    decision = bf.decide(tally, 5.7)
    assert decision.stakes == bf.decide(tally.by_label, 5.7).stakes
    assert "changed" not in str(decision)
    assert any("sorted by outcome" in warning for warning in decision.warnings)
    assert not bf.decide(tally, 5.7, prior="changing").bet


def test_dice_in_several_columns_are_compared():
    fair = [1 / 6] * 6
    dice = {"red": rolls(1000), "white": rolls(1000, 1, fair), "blue": rolls(1000, 2, fair)}
    tally = bf.read_tally(pd.DataFrame(dice), column=list(dice), game="d6")
    assert any("Pick one with column=" in warning for warning in bf.decide(tally, 5.7).warnings)


def test_a_log_and_its_own_counts_count_once(run, tmp_path):
    faces = rolls(900)
    np.savetxt(tmp_path / "log.txt", faces, "%d")
    pd.Series(faces, name="roll").value_counts().to_csv(tmp_path / "counts.csv")
    done = run("tally", tmp_path / "log.txt", tmp_path / "counts.csv", "--game", "d6")
    assert done.out.startswith("900 trials")


@pytest.mark.parametrize(("heads", "is_marked"), [(11, False), (12, True)])
def test_a_log_is_sorted_only_if_chance_would_do_that_once_in_a_million(heads, is_marked):
    # Two of the C(23, 11) = 1,352,078 orders are sorted, and two of the C(24, 12) = 2,704,156.
    assert is_sorted(bf.Tally.from_sequence("H" * heads + "T" * 12).history) == is_marked


@pytest.mark.parametrize(("since", "has_stopped"), [(20, False), (21, True)])
def test_an_outcome_has_stopped_only_if_chance_would_do_that_once_in_a_million(since, has_stopped):
    # Either side could have been the one: 2 / 2**20 is over a millionth, and 2 / 2**21 is under.
    tally = bf.Tally([10, 60]) + bf.Tally([since, 0])
    assert (stop_in(tally.history, tally.device) is not None) == has_stopped


def test_an_outcome_that_was_always_rare_has_not_stopped():
    tally = bf.Tally([500, 5]) + bf.Tally([100, 0])
    assert stop_in(tally.history, tally.device) is None


def test_a_stop_is_placed_among_pieces_and_logs_together():
    before = bf.Tally([50] * 6, game="d6") + bf.Tally([40] * 6, game="d6")
    tally = before + log([6, *rolls(400, chances=[0.2] * 5)])
    assert stop_in(tally.history, tally.device) == (("6",), 3)
    assert "last=400" in bf.decide(tally, 5.7).reason


def test_dependence_is_judged_without_the_copies():
    tosses = np.random.default_rng(0).integers(0, 2, 900)
    twice = bf.Tally.from_sequence(np.tile(np.array(["H", "T"])[tosses], 2))
    # Wald and Wolfowitz's runs test, on one copy.
    runs, mean = 1 + np.count_nonzero(np.diff(tosses)), 1 + 2 * np.bincount(tosses).prod() / 900
    score = (abs(runs - mean) - 0.5) / np.sqrt((mean - 1) * (mean - 2) / 899)
    assert bf.decide(twice, 1.95).evidence.p_serial == pytest.approx(2 * stats.norm.sf(score))


def test_trials_that_repeat_because_they_depend_on_one_another_are_no_copies():
    steps = np.random.default_rng(0).choice([1, 2], 6000)
    tally = bf.Tally.from_sequence(steps.cumsum() % 20 + 1, game="d20")
    assert copied_steps(tally.history).any()
    assert not bf.decide(tally, 19).order.copies.any()
