"""A stake that rests on a near-certain misreading is withheld, and no other is."""

import io
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

NO_SIX = {1: 3, 2: 2, 3: 4, 4: 1, 5: 2}
SUMS = dict(zip(range(2, 13), [8, 16, 24, 32, 40, 48, 40, 50, 24, 16, 8], strict=True))
HOT, WHEEL = {17: 30, 5: 28, 22: 25}, {"game": "european-roulette"}
MISREAD = [
    (NO_SIX, 5.7, {}, 'game="d6"'),
    (NO_SIX, {3: 5.7}, {}, 'game="d6"'),
    (
        dict.fromkeys("abcde", 90),
        {"a+b": 2.9, "b+c": 2.9, "d": 5.7, "e": 5.7, "a+c": 4},
        {},
        "outcomes=",
    ),
    ({"heads": 140, "tails": 110}, 150, {}, 'write "+150"'),
    (SUMS, {9: "7/1"}, {}, 'game="2d6"'),
    (SUMS, {9: "7/1"}, {"outcomes": range(2, 13)}, 'game="2d6"'),
    ({k: n for k, n in SUMS.items() if k < 12}, {9: "7/1"}, {}, 'game="2d6"'),
    (dict.fromkeys(range(3, 19), 10) | {10: 99}, {10: 8}, {}, 'game="3d6"'),
    ({7: 74, 11: 24, "other": 262}, {7: "4/1"}, {}, "whole tally"),
    ({"heads": 50, "tails": 50}, {"heads": 150}, {"game": "coin"}, '"150 for 1"'),
    (dict.fromkeys(range(1, 6), 200), 5.7, {"game": "d6"}, "every outcome's count"),
    ({4: 30, 5: 40, 6: 50, 8: 50, 9: 40, 10: 30}, None, {"game": "craps"}, "every outcome's count"),
    (dict.fromkeys(range(19), 30), 36, WHEEL, "every outcome's count"),
    (HOT, 36, WHEEL, "every outcome's count"),
    ({7: 20, 6: 18, 8: 17}, None, {"game": "craps"}, "every outcome's count"),
    ({5: 24, 6: 30}, 5.7, {"game": "d6"}, "every outcome's count"),
]


@pytest.mark.parametrize(("counts", "odds", "options", "remedy"), MISREAD)
def test_the_stake_is_withheld_everywhere(counts, odds, options, remedy):
    decision = bf.decide(counts, odds, **options)
    assert (decision.verdict, decision.withheld, decision.total_stake) == ("no bet", True, 0)
    assert decision.to_dict()["withheld"]
    assert remedy in decision.reason
    comparison = bf.compare_priors(counts, odds=odds, **options)
    assert not any(one.bet for one in (*comparison.decisions, comparison.averaged))
    for shown in (decision, comparison):
        assert str(shown).startswith("NO BET: CHECK THE INPUT")
    row = bf.screen([counts], odds, **options).iloc[0]
    assert (row["verdict"], row["withheld"], row["total_stake"]) == ("no bet", True, 0)


def test_the_explorer_withholds_while_play_only_warns():
    assert bf.explore(NO_SIX, 5.7).decision.withheld
    runs = bf.simulate(5.7, device=[0.2] * 5, rounds=2, runs=2)
    replay = bf.backtest([1, 2, 3, 4, 5] * 20, 5.7)
    assert (runs.p_bet.value, replay.bets) == (1, 100)
    assert "sure win" in runs.warnings[0]
    assert "sure win" in replay.warnings[0]


@pytest.mark.parametrize(
    ("counts", "odds", "options"),
    [
        ({"heads": 5, "tails": 5}, {"heads": 2.2}, {}),
        ({"heads": 5, "tails": 5}, 2.2, {}),
        ([700, 300], 1.95, {}),
        ({"favourite": 55, "long shot": 45}, {"favourite": 1.5, "long shot": 2.6}, {}),
        (NO_SIX, 5.7, {"outcomes": 5}),
        ({"heads": 140, "tails": 110}, "150 for 1", {"game": "coin"}),
        ([20] * 100, 105, {"game": "d100"}),
        (SUMS, {9: "7/1"}, {"slots": [1] * 11}),
    ],
)
def test_right_bets_and_declared_devices_keep_their_stake(counts, odds, options):
    decision = bf.decide(counts, odds, **options)
    assert (decision.bet, decision.withheld) == (True, False)


def test_the_remedies_give_no_bet():
    for counts, odds, game in ((NO_SIX, 5.7, "d6"), (SUMS, {9: "7/1"}, "2d6")):
        decision = bf.decide(counts, odds, game=game)
        assert (decision.bet, decision.withheld, decision.warnings) == (False, False, ())


@pytest.mark.parametrize("seed", range(20))
def test_rolls_are_never_counts_and_counts_are_never_rolls(seed):
    rng = np.random.default_rng(seed)
    die = rng.integers(1, 7, 1000)
    frame = pd.DataFrame({"roll": die})
    sums = rng.integers(1, 7, (2, 900)).sum(axis=0)
    flips = rng.integers(0, 2, 250)
    for rolls in (rng.integers(0, 37, 50), die.tolist(), die[:120], sums, flips):
        decision = bf.decide(rolls, {1: 10**6 + 0.5})  # odds at which a stake would be placed
        assert (decision.withheld, decision.tally.counts.tolist()) == (True, list(rolls))
        assert f"{len(rolls):,} trials in order" in decision.reason
        assert "Tally.from_sequence" in decision.reason
    for column in (frame.roll, frame.roll[::3]):
        assert bf.decide(column, 5.7).tally.counts.tolist() == np.bincount(column)[1:].tolist()
    for size, trials in (
        (37, 20),
        (37, 100),
        (38, 1500),
        (20, 60),
        (100, 300),
        (15, 500),
        (1000, 3000),
    ):
        assert bf.Tally(rng.multinomial(trials, [1 / size] * size)).trials == trials
    assert bf.Tally(die[:50], outcomes=50).trials == die[:50].sum()


def test_categories_declare_the_outcomes():
    series = pd.Series(pd.Categorical(list("aabbbab" * 10), categories=list("abc")))
    for tally in (bf.Tally(series), bf.Tally.from_sequence(series), bf.read_tally(series)):
        assert (tally.outcomes, tally.counts.tolist()) == (("a", "b", "c"), [30, 40, 0])
    assert bf.Tally(pd.Categorical([1, 1, 2], categories=[1, 2, 3])).counts.tolist() == [2, 1, 0]
    with pytest.raises(bf.InputError, match='game="d6"'):
        bf.Tally(pd.Series([1, 2, 4, 5]).astype("category"))


def test_frames_keep_their_declaration_when_joined():
    texts = ("wheel,hit,miss\nA,105,95", "wheel,hit,miss\nB,160,140")
    frames = [bf.read_tallies(io.StringIO(x), slots={"hit": 18, "miss": 19}) for x in texts]
    apart = pd.concat([bf.screen(frame, {"hit": 2}) for frame in frames])
    joined = bf.screen(pd.concat(frames), {"hit": 2})
    pd.testing.assert_frame_equal(joined.sort_index(), apart)
    assert (joined["verdict"] == "no bet").all()


@pytest.mark.parametrize("name", ["id", "year"])
def test_a_column_added_to_a_frame_is_not_an_outcome(name):
    frame = bf.read_tallies(io.StringIO("coin,heads,tails\nA,52,48\nB,45,55"))
    with pytest.raises(bf.InputError, match=f"column '{name}'"):
        bf.screen(frame.assign(**{name: [1, 2]}), 2.9)


@pytest.mark.parametrize(
    ("counts", "odds", "options"),
    [([50, 50], Fraction(39, 20), {}), ([700, 300], 1.95, {"kelly_fraction": 0.005})],
)
def test_the_explorer_starts_where_decide_is(counts, odds, options):
    assert (
        bf.explore(counts, odds, **options).decision.stakes
        == bf.decide(counts, odds, **options).stakes
    )


def test_a_backtest_says_when_it_knew_of_an_outcome_too_early():
    log = list("ab" * 40 + "cab" * 60)
    assert "'c' first comes up in round 81" in " ".join(bf.backtest(log, 2.9).warnings)
    assert "first comes up" not in " ".join(bf.backtest(log, 2.9, outcomes=list("abc")).warnings)


def test_a_wheel_is_not_staked_on_codes_or_on_its_last_37_spins():
    assert bf.decide({0: 40, 1: 730, 2: 730}, game="european-roulette").withheld
    decision = bf.decide(np.random.default_rng(2).integers(0, 37, 37), game="european-roulette")
    assert decision.withheld
    assert "37 trials in order. If they are, use Tally.from_sequence" in decision.reason


@pytest.mark.parametrize(
    "tally",
    [
        bf.Tally(HOT),
        bf.Tally(HOT, **WHEEL) + {4: 1},
        bf.Tally(HOT, **WHEEL).extend([4, 9]),
        bf.Tally(HOT, **WHEEL).extend(list(range(37)) * 11),
        bf.Tally(HOT, **WHEEL) + dict.fromkeys(range(1, 37), 11),
        bf.Tally([11] * 37, **WHEEL) + HOT,
        bf.Tally(HOT, **WHEEL) + bf.Tally({4: 1}, **WHEEL),
        bf.read_tally(io.StringIO("pocket,count\n17,30\n5,28\n22,25"), **WHEEL),
    ],
)
def test_a_board_of_hot_numbers_gets_no_stake_however_it_arrives(tally):
    assert bf.decide(tally, **WHEEL).withheld


def test_zeros_that_are_stated_or_logged_keep_the_stake():
    stated = bf.Tally(dict.fromkeys(range(37), 0) | HOT, **WHEEL)
    logged = bf.Tally.from_sequence([17, 5, 22] * 30, **WHEEL)
    for tally in (stated, stated + {17: 1}, logged):
        assert bf.decide(tally).verdict == "bet"
    assert bf.decide([200] * 5 + [0], 5.7, game="d6").verdict == "bet"


def test_only_the_wheels_with_hot_lists_lose_their_stake_in_a_screen():
    rows = [f"board,{pocket},{count}" for pocket, count in HOT.items()]
    rows += [f"other board,{pocket},30" for pocket in (1, 2, 3)]
    rows += [f"whole,{pocket},{400 if pocket == 17 else 200}" for pocket in range(37)]
    frame = bf.read_tallies(io.StringIO("\n".join(["wheel,pocket,count", *rows])), **WHEEL)
    ranked = bf.screen(frame)
    assert ranked["withheld"].to_dict() == {"board": True, "other board": True, "whole": False}
    assert ranked.loc["whole", "verdict"] == "bet"
    with pytest.raises(bf.InputError, match="every outcome's count"):
        bf.pool(frame)


def test_missing_counts_never_become_zeros(run, tmp_path):
    assert bf.screen([bf.Tally(HOT, **WHEEL)])["withheld"].all()
    saved = tmp_path / "counts.csv"
    result = run("tally", "--counts", "17=30,5=28", "--game", WHEEL["game"], "--output", saved)
    assert "every outcome's count" in result.err
    assert not saved.exists()


def test_the_two_parts_of_one_record_complete_each_other():
    whole = bf.Tally({"heads": 700}, game="coin") + {"tails": 300}
    assert bf.decide(whole, 1.95).stakes == bf.decide({"heads": 700, "tails": 300}, 1.95).stakes


@pytest.mark.parametrize(("trials", "withheld"), [(47, False), (48, True)])
def test_a_face_with_no_count_withholds_from_one_chance_in_a_thousand(trials, withheld):
    # Any of six faces could be the one: 6 * (5/6)**47 is 0.00114, and 6 * (5/6)**48 is 0.00095.
    counts = {1: 6, 2: 6, 3: 6, 4: 6, 5: trials - 24}
    assert bf.decide(counts, 5.7, game="d6").withheld == withheld


def test_more_trials_do_not_close_a_gap():
    def without(face):
        return bf.Tally({own: 100 for own in range(1, 7) if own != face}, game="d6")

    whole = bf.Tally([100] * 6, game="d6")
    for total in (whole + without(6), without(6) + whole, without(6) + without(5)):
        assert "No count is given for '6'" in bf.decide(total, 5.7).reason


def test_even_money_in_american_odds_needs_its_plus_sign_too():
    assert 'write "+100"' in bf.decide([50, 50], 100, game="coin").reason
