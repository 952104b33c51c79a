import numpy as np
import pytest
from scipy import optimize, stats

import bayesfoa as bf
from bayesfoa.decisions.fairness.house import house_of

LOW_D20 = [14, 12, 13, 11, 12, 13, 10, 11, 9, 10, 11, 9, 8, 9, 10, 7, 8, 7, 9, 7]


def wheel(each, changed=()):
    return bf.Tally(dict.fromkeys(range(37), each) | dict(changed), game="european-roulette")


def headline(result):
    return str(result).partition("\n")[0]


def test_the_averages_tell_apart_dice_that_pearson_cannot():
    found = bf.check({"low": bf.Tally(LOW_D20), "high": bf.Tally(LOW_D20[::-1])})
    assert [found.p_averages, found.p_alike] == pytest.approx([0.00035905, 0.7456], rel=1e-4)
    assert "differ from one another in their averages (p = 0.00072" in found.summary
    assert all(average in str(found) for average in ("9.46", "11.54"))
    assert found.to_dict()["p_averages"] == found.p_averages


def test_the_test_of_averages_is_the_analysis_of_variance_and_skips_an_unrolled_die():
    counts = [[5, 3, 2, 9], [4, 4, 7, 1], [2, 2, 2, 2]]
    rolls = [np.repeat([1, 2, 3, 4], own) for own in counts]
    trials, ratio = np.sum(counts), stats.f_oneway(*rolls).statistic
    between = 2 * ratio / (2 * ratio + trials - 3)
    found = bf.check([bf.Tally(own) for own in [*counts, [0] * 4]])
    assert found.p_averages == pytest.approx(stats.chi2.sf((trials - 1) * between, 2))


def test_coins_and_wheels_have_no_averages():
    assert bf.check([bf.Tally([50, 40]), bf.Tally([40, 50])]).p_averages is None
    assert bf.check([wheel(9), wheel(10)]).p_averages is None


@pytest.mark.parametrize(
    ("game", "margin"),
    [
        ("european-roulette", 1 / 36),
        ("american-roulette", 1 / 18),
        ("french-roulette", 1 / 72),
        ("craps", 1 / 71),
        ("big-six", 1 / 8),
    ],
)
def test_at_the_margin_the_best_device_for_a_player_just_breaks_even(game, margin):
    game = bf.load_game(game)
    assert bf.check([0] * len(game.outcomes), game=game).house_margin == pytest.approx(margin)
    bounds = np.outer(game.fair, [1 - margin, 1 + margin])
    total = {"A_eq": np.ones((1, len(bounds))), "b_eq": [1], "bounds": bounds}
    returns = [-optimize.linprog(-np.array(x.returns), **total).fun for x in game.wagers.values()]
    assert max(returns) == pytest.approx(1)


def test_a_game_with_no_house_wagers_has_no_margin():
    assert bf.check([10] * 6, game="d6").house_margin is None


def test_a_game_with_a_fair_wager_is_never_safe(tmp_path):
    path = tmp_path / "level.toml"
    path.write_text('format = 1\nname = "level"\noutcomes = ["a", "b"]\n[wagers]\na = 2\n')
    found = bf.check([10**6, 10**6], game=path)
    assert found.house_margin == 0
    assert "NOT YET SHOWN TO BE SAFE" in headline(found)


@pytest.mark.parametrize(
    ("tally", "expected"),
    [
        (wheel(5000, {17: 5350}), "FAIR ENOUGH, BUT '17' LOOKS HOT ENOUGH TO BEAT THE HOUSE"),
        (wheel(2000), "FAIR ENOUGH, BUT THE HOUSE IS NOT YET SHOWN TO BE SAFE"),
        (
            wheel(5000, {17: 4700}),
            "FAIR ENOUGH, BUT '17' LOOKS COLD; THE HOUSE IS NOT YET SHOWN TO BE SAFE",
        ),
        (wheel(100_000, {17: 101_400}), "FAIR ENOUGH, BUT '17' LOOKS HOT"),
        (wheel(100_000), "FAIR ENOUGH"),
    ],
)
def test_fair_enough_is_plain_only_where_the_house_is_safe(tally, expected):
    found = bf.check(tally)
    assert found.verdict == "fair enough"
    assert headline(found) == expected


def test_the_trials_that_the_margin_needs_are_those_of_that_tolerance():
    needed = bf.check(wheel(0), tolerance=1 / 36).trials_needed
    assert f"about {round(needed, -4):,} trials" in bf.check(wheel(2000)).summary


def test_a_cold_seven_beats_the_house_at_craps():
    counts = 5000 * np.array([1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1])
    counts[5] -= 1500
    assert "'7' LOOKS COLD ENOUGH TO BEAT THE HOUSE" in " ".join(
        str(bf.check(counts, game="craps")).split()
    )


def test_a_table_of_wheels_and_a_report_say_the_same(tmp_path):
    wheels = {"hot": wheel(5000, {17: 5350}), "short": wheel(2000), "long": wheel(100_000)}
    table = bf.check(wheels)
    card = " ".join(str(table).split())
    assert "the house is not shown to be safe on 2" in card
    assert "hot fair enough, may beat the house" in card
    assert "short fair enough, house not shown safe" in card
    assert "long fair enough 3,700,000" in card
    bf.write_report(bf.check(wheels["hot"]), tmp_path / "page.html")
    assert "ENOUGH TO BEAT THE HOUSE" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("counts", "verdict", "named"),
    [
        ([20] * 19 + [40], "too early", "'20' LOOKS HOT"),
        ([5000] * 19 + [4720], "fair enough", "'20' LOOKS COLD"),
        ([200] * 5 + [300], "biased", "'6' IS HOT"),
    ],
)
def test_one_outcome_that_is_off_shows_in_the_headline(counts, verdict, named):
    found = bf.check(counts)
    assert (
        2
        * len(counts)
        * stats.binomtest(
            counts[-1], sum(counts), 1 / len(counts), "greater" if "HOT" in named else "less"
        ).pvalue
        < 0.01
    )
    assert found.verdict == verdict
    assert named in headline(found)


def test_a_table_says_that_there_are_more_hot_pockets_than_it_lists():
    worn = wheel(1000, dict.fromkeys(range(1, 6), 1250))
    assert "and 3 more" in str(bf.check([worn, wheel(1000)]))


def test_the_outcome_to_back_is_named_before_the_one_that_is_cold():
    colours = {"red": 94_000, "black": 86_000, "green": 5000}
    assert "'red' LOOKS HOT ENOUGH" in headline(bf.check(colours, game="european-roulette"))


@pytest.mark.parametrize(("deviation", "is_beaten"), [(-0.99, False), (0.02, False), (0.03, True)])
def test_one_pocket_beats_the_house_only_past_its_margin(deviation, is_beaten):
    # A hot pocket needs 1/36, which is 2.8% over its share. A dead one lifts the rest to just 1/36.
    house = house_of(bf.Tally({}, game="european-roulette").device)
    assert house.is_beaten_by(5, deviation) == is_beaten


@pytest.mark.parametrize(("deviation", "is_beaten"), [(-0.02, False), (-0.04, True)])
def test_a_cold_colour_beats_the_house_once_the_other_passes_a_half(deviation, is_beaten):
    # Black takes 18/19 of what red loses, and needs 1/74: red must be 2.9% short.
    tally = bf.Tally({"red": 0, "black": 0, "green": 0}, game="european-roulette")
    assert house_of(tally.device).is_beaten_by(0, deviation) == is_beaten
