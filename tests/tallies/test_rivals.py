"""Numbers never change what an input means. They raise a doubt, by the ratio of a rival reading."""

import io
import math

import mpmath as mp
import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf
from tests.oracle import almost_fair, dirichlet_log_factor

DIE = [9, 6, 10, 11, 16, 8]
CUMULATED = [9, 15, 25, 36, 52, 60]
D20 = [3, 17, 6, 20, 2, 11, 14, 9, 1, 18, 5, 12, 19, 4, 16]
D20 += [7, 20, 2, 13, 10, 8, 15, 3, 19, 1, 11, 6, 17, 12, 20]
D20_COUNTS = [D20.count(face) for face in range(1, 21)]
HANDS = {"rock": 30, "paper": 25, "scissors": 55}
KOPF = {"Kopf": 140, "Würfe": 250}


def chance(counts):
    """That of a list of counts under the default prior, and of their sum."""
    size, trials = len(counts), sum(counts)
    orders = mp.factorial(trials) / mp.fprod(map(mp.factorial, counts))
    factor = mp.fsum(
        weight
        * (1 if concentration is None else mp.exp(dirichlet_log_factor(concentration, counts)))
        for weight, concentration in almost_fair(size)
    )
    return orders * factor / mp.mpf(size) ** trials / (30 * (trials + 1))


def ratio(made, stated):
    return float(chance(made) / chance(stated))


def effect(result, words):
    """What became of the doubt that has these words."""
    if not any(words in warning for warning in result.warnings):
        return "none"
    return "withheld" if result.withheld else "warning"


@pytest.mark.parametrize(
    ("given", "expected", "words", "outcome"),
    [
        ([126, 250], "312.35", "may be 126 of '1' in 250 trials", "warning"),
        (KOPF, "52.574", "may be 140 of 'Kopf' in 250 trials", "warning"),
        ({"heads": 140, "Würfe": 250}, "52.574", "140 of 'heads' in 250 trials", "withheld"),
        ({"hit": 150, "out": 250}, "6.1087", "may be 150 of 'hit' in 250 trials", "none"),
        ([*DIE, 60], "5.0719e6", "60 is the sum of the other counts, 9, 6, 10, 11,", "withheld"),
        (HANDS, "4358.0", "55 is the sum of the other counts, 30, 25,", "warning"),
        (CUMULATED, "2.5859e6", "running totals of 9, 6, 10, 11, 16, 8.", "withheld"),
        (D20, "1.3522e8", "may be 30 trials in order", "withheld"),
        ([1, 0, 1, 0, 0, 0], "5.413", "1 is the sum of the other counts", "none"),
    ],
)
def test_reference_ratios_and_their_effects(given, expected, words, outcome):
    rival, log_ratio = bf.Tally(given).stated.best_rival
    digits = len(expected.split("e")[0]) - 1
    assert float(f"{math.exp(log_ratio):.{digits}g}") == float(expected)
    assert words in rival.cause
    decision = bf.decide(given, 0.975 * len(given))
    assert effect(decision, words) == effect(bf.check(given), words) == outcome
    assert decision.tally.counts.tolist() == [
        *(given.values() if isinstance(given, dict) else given)
    ]
    if outcome == "withheld":
        assert (decision.bet, decision.total_stake) == (False, 0)


def test_a_warning_starts_at_20_under_a_stake_or_a_verdict_and_else_at_100():
    seen = set()
    for part in range(120, 152):
        given, expected = [part, 250], ratio([part, 250 - part], [part, 250])
        assert math.exp(bf.Tally(given).stated.best_rival[1]) == pytest.approx(expected, rel=1e-9)
        bet, no_bet, found = bf.decide(given, 1.95), bf.decide(given, 1.05), bf.check(given)
        assert (bet.bet, no_bet.bet, found.verdict) == (True, False, "biased")
        for result, threshold in ((bet, 20), (found, 20), (no_bet, 100)):
            outcome = "warning" if expected >= threshold else "none"
            assert effect(result, "in 250 trials") == outcome
        seen.add((expected >= 20) + (expected >= 100))
    assert seen == {0, 1, 2}


def test_a_stake_is_withheld_from_10_000():
    seen = set()
    for half in range(24, 40):
        given = [half, 2 * half, half]
        outcome = "withheld" if ratio([half, half], given) >= 10_000 else "warning"
        assert effect(bf.decide(given, 2.9), "their total") == outcome
        seen.add(outcome)
    assert seen == {"warning", "withheld"}


def test_beside_heads_an_unknown_word_is_withheld_from_20():
    for heads in range(140, 150):
        outcome = "withheld" if ratio([heads, 250 - heads], [heads, 250]) >= 20 else "none"
        assert effect(bf.decide({"heads": heads, "Würfe": 250}, 1.95), "in 250 trials") == outcome


def test_counts_by_label_on_a_declared_device_are_only_warned_of():
    by_label = dict(enumerate(CUMULATED, 1))
    assert effect(bf.decide(by_label, 5.7, game="d6"), "running totals") == "warning"
    assert effect(bf.decide(by_label, 5.7), "running totals") == "withheld"
    assert effect(bf.decide(CUMULATED, 5.7, game="d6"), "running totals") == "withheld"


def test_a_log_and_a_larger_first_count_have_no_rival():
    log = bf.Tally.from_sequence(np.repeat(range(1, 7), CUMULATED))
    assert effect(bf.decide(log, 5.7), "running totals") == "none"
    assert bf.Tally([250, 126]).stated.best_rival[0] is None


def test_ratios_multiply_across_rows_and_one_reading_holds_for_all():
    def screened(*rows):
        return bf.screen(pd.DataFrame(rows, columns=list(HANDS)), {"scissors": 3.5})

    row = [6, 5, 11]
    each, seen = ratio(row[:2], row), set()
    for size in range(1, 4):
        is_withheld = each**size >= 10_000
        assert screened(*[row] * size)["withheld"].tolist() == [is_withheld] * size
        seen.add(is_withheld)
    assert seen == {False, True}
    assert "their total" not in " ".join(screened(row, row, row, [6, 5, 12]).attrs["warnings"])

    weak = ratio([150, 100], [150, 250])
    assert weak < 20 < weak**2 < 100 < weak**3
    for size, odds, is_warned in (
        (1, 1.95, False),
        (2, 1.95, True),
        (2, 1.05, False),
        (3, 1.05, True),
    ):
        ranked = bf.screen(pd.DataFrame([{"hit": 150, "out": 250}] * size), odds)
        assert ranked["doubtful"].tolist() == [is_warned] * size


@pytest.mark.parametrize(
    ("given", "advice", "followed", "options", "counts"),
    [
        ([126, 250], "give 126 and 124", [126, 124], {}, [126, 124]),
        ([126, 250], "with its label", {"heads": 126, "tails": 250}, {}, [126, 250]),
        ([126, 250], "with its label", {1: 126, 2: 250}, {}, [126, 250]),
        (KOPF, "give 140 and 110", {"Kopf": 140, "Zahl": 110}, {}, [140, 110]),
        (KOPF, "outcomes=", KOPF, {"outcomes": list(KOPF)}, [140, 250]),
        ([*DIE, 60], "leave it out", DIE, {}, DIE),
        ([*DIE, 60], "outcomes=", [*DIE, 60], {"outcomes": range(1, 8)}, [*DIE, 60]),
        (HANDS, "outcomes=", HANDS, {"outcomes": list(HANDS)}, [30, 25, 55]),
        (CUMULATED, "give those instead", DIE, {}, DIE),
        (D20, "Tally.from_sequence", bf.Tally.from_sequence(D20, game="d20"), {}, D20_COUNTS),
        (D20, "with its label", dict(enumerate(D20, 1)), {}, D20),
    ],
)
def test_a_remedy_that_is_followed_ends_the_doubt(given, advice, followed, options, counts):
    assert advice in bf.decide(given, 0.975 * len(given)).warnings[0]
    decision = bf.decide(followed, 0.975 * len(counts), **options)
    assert (decision.tally.counts.tolist(), decision.withheld) == (counts, False)
    assert "If they are," not in " ".join(decision.warnings)
    assert "their total" not in " ".join(decision.warnings)


def test_the_remedy_for_counts_that_only_look_cumulated_restores_the_stake():
    assert "with its label, and declare the device" in bf.decide(CUMULATED, 5.7).reason
    decision = bf.decide(dict(enumerate(CUMULATED, 1)), 5.7, game="d6")
    assert (decision.bet, decision.tally.counts.tolist()) == (True, CUMULATED)


def test_running_totals_in_rows_are_warned_of_and_either_remedy_works():
    frame = pd.DataFrame({"tosses": [100, 200, 300, 400], "heads": [61, 118, 180, 242]})
    ranked = bf.screen(frame, 2)
    assert (ranked["doubtful"].all(), ranked["withheld"].any()) == (True, False)
    (warning,) = ranked.attrs["warnings"]
    for words in ("100, 200, 300, 400", 'layout="running-totals"', "the devices' names"):
        assert words in warning
    assert bf.read_tally(frame, layout="running-totals").by_label == {"heads": 242, "tails": 158}
    named = bf.screen(frame.set_axis(list("abcd")), 2)
    assert (len(named), named["doubtful"].any()) == (4, False)


@pytest.mark.parametrize("make", [list, np.array, pd.Series])
def test_the_first_rolls_of_a_loop_are_counts(make):
    assert bf.Tally(make([1, 0, 1, 0, 0, 0])).counts.tolist() == [1, 0, 1, 0, 0, 0]


@pytest.mark.parametrize(
    "counts",
    [
        {"draw": 12, "loss": 12, "win": 24},
        {"t": 19, "n": 21},
        {"books": 30, "games": 50},
        {"all": 9, "none": 4},
        {"none": 9, "some": 8, "all": 3},
        {"below": 30, "average": 41, "above": 29},
        HANDS,
    ],
)
def test_words_are_outcomes_in_memory_and_once_saved(counts, run, tmp_path):
    assert bf.Tally(counts).by_label == counts
    path, given = tmp_path / "saved.csv", ",".join(f"{x}={n}" for x, n in counts.items())
    assert run("tally", "--counts", given, "--output", path).status == 0
    assert bf.read_tally(path).by_label == counts


def test_bets_rest_on_the_counts_as_given():
    assert not bf.decide({"t": 19, "n": 21}, 1.95).bet
    decision = bf.decide({"hit": 150, "out": 250}, 1.95)
    assert (decision.bet, decision.best.wager, decision.warnings) == (True, "out", ())


def test_a_word_for_a_summary_stays_an_outcome():
    decision = bf.decide({"below": 30, "average": 41, "above": 29}, 2.9)
    assert effect(decision, "'average' is taken for an outcome") == "warning"
    assert effect(bf.decide({"none": 9, "some": 8, "all": 3}, 2.9), "'all'") == "none"
    assert effect(bf.decide({"none": 9, "some": 8, "all": 18}, 2.9), "'all'") == "withheld"
    assert bf.Tally({"none": 9, "some": 8, "all": 17}).by_label == {"none": 9, "some": 8}


def test_pile_and_face_are_two_coins():
    ranked = bf.screen(pd.DataFrame({"pile": [144, 141], "face": [156, 159]}), 1.95)
    assert ranked["trials"].tolist() == [300, 300]


def test_small_counts_on_a_declared_device_are_counts():
    assert bf.Tally([2, 1, 3, 3, 2, 3, 1, 1, 2, 2, 1, 1, 1, 1, 2], game="d15").trials == 26


@pytest.mark.parametrize("options", [{}, {"game": "d20"}])
def test_a_column_of_rolls_is_read_as_its_file_is(options, tmp_path):
    path = tmp_path / "rolls.csv"
    path.write_text("\n".join(map(str, ["roll", *D20])))
    frame = pd.read_csv(path)
    decision = bf.decide(frame.roll, 19, **options)
    assert (decision.tally.counts.tolist(), decision.bet) == (D20_COUNTS, False)
    assert decision.tally == bf.read_tally(path, **options)
    for counts in (frame.roll.value_counts(), frame.groupby("roll").roll.count()):
        assert bf.Tally(counts, **options).by_label == decision.tally.by_label


def test_an_index_that_counts_down_gives_one_answer():
    newest_first = list("HHHT" * 100 + "TTTH" * 100)
    tosses = pd.Series(newest_first, pd.RangeIndex(800, 0, -1, name="toss"))
    for given in (tosses, bf.Tally(tosses), bf.Tally.from_sequence(tosses)):
        decision = bf.decide(given, 1.95, prior="changing")
        assert (decision.bet, decision.best.wager) == (True, "heads")


@pytest.mark.parametrize(
    ("trials", "options", "seen"),
    [
        (["2-3", "6-6", "1-4"], {"game": "2d6"}, {"5": 2, "12": 1}),
        (["Heads", "Tails", "Heads"], {}, {"heads": 2, "tails": 1}),
    ],
)
def test_a_series_and_a_frame_are_spelled_as_their_file(trials, options, seen):
    frame = pd.DataFrame({"result": trials})
    saved = bf.read_tally(io.StringIO(frame.to_csv(index=False)), **options)
    for tally in (saved, bf.Tally(frame, **options), bf.Tally(frame.result, **options)):
        assert tally.outcomes == saved.outcomes
        assert {label: count for label, count in tally.by_label.items() if count} == seen


@pytest.mark.parametrize(
    ("counts", "options", "is_assumed"),
    [
        ({"up": 300, "down": 200}, {}, True),
        ({"up": 200, "down": 200}, {}, True),
        ({"up": 300, "down": 200}, {"shares": [0.5, 0.5]}, False),
        ({"heads": 300, "tails": 200}, {}, False),
        ([300, 200], {}, False),
    ],
)
def test_cards_say_when_equal_shares_are_only_assumed(counts, options, is_assumed):
    for result in (bf.decide(counts, 1.95, **options), bf.check(counts, **options)):
        assert ("assumed equally likely" in str(result)) == is_assumed


@pytest.mark.parametrize(("wins", "outcome"), [(590, "none"), (700, "warning")])
def test_check_warns_of_equal_shares_only_on_a_large_departure(wins, outcome):
    found = bf.check({"win": wins, "lose": 1000 - wins})
    assert (found.verdict, effect(found, "equally likely by design")) == ("biased", outcome)
