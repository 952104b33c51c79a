"""Whether the prior fits the tally, and whether a stake is too bold for its evidence."""

import re

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf

DOUBLED = [49] * 99 + [99]


def misfits(sentences):
    return [one for one in sentences if "not fit" in one]


# From two calculations that share no code with the package.
@pytest.mark.parametrize(
    ("tally", "odds", "prior", "log_bayes_factor", "highest", "log_misfit", "effect"),
    [
        (DOUBLED, 95, None, 10.757162, 0.0194036, 10.38426, "warning"),
        ([100] * 19 + [180], 19, None, 17.295051, 0.0851249, 12.16543, "warning"),
        ([100] * 5 + [200], 5.7, None, 24.899614, 0.2823835, 5.17111, "note"),
        ([188, 181, 194, 186, 190, 261], 5.7, None, 5.594260, 0.2137355, 2.44316, None),
        ("wolf_white_die", 5.7, None, 120.530965, 0.1958902, -0.69315, None),
        ([140, 110], 1.95, None, 0.123201, 0.5192762, -0.06563, None),
        ([580, 420], 1.95, "spread(0.003)", 9.876017, 0.5774299, 9.07323, "warning"),
        ("kerrich_coin", 1.98, "uniform", -0.936245, 0.5013013, 3.11938, "warning"),
    ],
)
def test_reference_values(tally, odds, prior, log_bayes_factor, highest, log_misfit, effect):
    tally = bf.example(tally) if isinstance(tally, str) else tally
    worn = bf.Worn().update(tally)
    assert worn.log_bayes_factor == pytest.approx(log_bayes_factor, abs=1e-6)
    assert max(worn.mean.values()) == pytest.approx(highest, abs=1e-7)
    answer = bf.decide(tally, odds, prior=prior).to_dict()
    assert answer["evidence"]["log_misfit"] == pytest.approx(log_misfit, abs=1e-5)
    assert len(misfits(answer["warnings"])) == (effect == "warning")
    assert len(misfits(answer["notes"])) == (effect == "note")
    assert not answer["withheld"]


@pytest.mark.parametrize(("sizes", "log_misfit"), [("slots", 8.90019), ("shares", 0.26425)])
def test_unequal_outcomes(sizes, log_misfit):
    tally = bf.Tally([0, 60], **{sizes: [23, 77]})
    assert bf.decide(tally, 1.2).evidence.log_misfit == pytest.approx(log_misfit, abs=1e-5)


def test_there_is_no_misfit_where_worn_has_no_opinion():
    colours = bf.Tally({"red": 500, "black": 470, "green": 30}, game="european-roulette")
    assert bf.decide(colours, {"red": 2}).evidence.log_misfit is None
    log = bf.Tally.from_sequence("HTTHHHTH")
    assert bf.decide(log, 1.95, prior="changing").evidence.log_misfit is None


def test_following_the_warning_ends_it():
    assert "0.897%" in bf.decide(DOUBLED, 95).warnings[0]
    followed = bf.decide(DOUBLED, 95, prior="worn")
    assert followed.bet
    assert misfits(followed.warnings) == []


def test_a_screen_warns_of_the_rows_that_it_stakes_on():
    rows = {"doubled": [100] * 19 + [180], "level": [100] * 20}
    ranked = bf.screen(rows, 19)
    assert len(misfits(ranked.attrs["warnings"])) == 1
    assert ranked["doubtful"].to_dict() == {"doubled": True, "level": False}


@pytest.mark.parametrize("odds", [None, 1.95])
def test_a_comparison_warns_only_if_none_of_its_priors_fits(odds):
    sceptics = ["spread(0.003)", "fair"]
    assert "None of these priors" in bf.compare_priors([580, 420], sceptics, odds).warnings[0]
    assert bf.compare_priors([580, 420], [*sceptics, "spread(0.1)"], odds).warnings == ()


def test_a_large_stake_on_thin_evidence_is_warned_of():
    warning, about_the_streak = bf.decide([10, 0], 1.95).warnings
    assert "1 time in 3" in warning
    assert "kelly_fraction=0.2" in warning
    assert bf.decide([10, 0], 1.95, kelly_fraction=0.2).warnings == (about_the_streak,)
    assert bf.decide([600, 400], 1.95).warnings == ()  # large too, but all but certain
    assert "1 time in 3" in bf.screen([[10, 0]], 1.95).attrs["warnings"][0]


def test_priors_are_compared_without_odds():
    comparison = bf.compare_priors({"heads": 60, "tails": 40}, ["beta(1)", "beta(50)"])
    assert (comparison.verdict, comparison.averaged) == (None, None)
    evidence = np.array([stats.betabinom(100, a, a).pmf(60) for a in (1, 50)])
    rows = comparison.to_dict()["priors"]
    assert [row["weight"] for row in rows] == pytest.approx(evidence / evidence.sum())
    for row, a in zip(rows, (1, 50), strict=True):
        exact = stats.beta(a + 60, a + 40)
        assert row["outcome"] == "heads"
        assert row["probability"] == row["p_correct"] == pytest.approx(exact.mean())
        assert (row["low"], row["high"]) == pytest.approx(exact.interval(0.95))
    assert bf.plot.comparison(comparison).get_title("left") == "What each prior believes"
    assert len(bf.plot.priors(comparison).get_yticklabels()) == 2


def test_the_command_compares_and_reports_without_odds(run, tmp_path):
    page = tmp_path / "page.html"
    done = run("compare", "--counts", "60,40", "--report", page, "--title", "<b>Blue</b>", "--json")
    assert done.json["verdict"] is None
    assert "<h1>&lt;b&gt;Blue&lt;/b&gt;</h1>" in page.read_text()
    refused = run("compare", "--counts", "60,40", "--bankroll", "100")
    assert refused.status == 2
    assert "--odds" in refused.err


def test_a_comparison_without_odds_takes_a_game_and_no_single_prior():
    assert bf.compare_priors([60, 40], game="coin").verdict is None
    with pytest.raises(bf.InputError, match="priors="):
        bf.compare_priors([60, 40], prior="worn")


def test_priors_that_do_not_fit_are_not_said_to():
    assert "that fit" not in str(bf.compare_priors(DOUBLED, odds=95))


@pytest.mark.parametrize(("heads", "warned"), [(7, True), (8, False)])
def test_a_large_stake_is_warned_of_until_the_edge_is_nine_tenths_sure(heads, warned):
    assert (stats.beta.sf(0.5, heads + 1, 4) < 0.9) == warned
    decision = bf.decide([heads, 3], 2, prior="uniform")
    assert any("losing wager" in one for one in decision.warnings) == warned


def test_the_smaller_fraction_that_is_offered_allows_for_the_one_in_use():
    # Laplace's rule gives 2/3, so Kelly's stake is 0.316, and 0.317 of that is a tenth.
    decision = bf.decide([7, 3], 1.95, prior="uniform", kelly_fraction=0.5)
    assert "kelly_fraction=0.3" in " ".join(decision.warnings)


def test_the_smaller_fraction_that_is_offered_allows_for_commission():
    # Laplace's rule gives 7/11 and a win nets 0.8, so Kelly's stake is 7/11 - (4/11) / 0.8 = 2/11,
    # and 0.55 of that is a tenth. With no commission it would be 3/11, and 0.37.
    decision = bf.decide([6, 3], 2, prior="uniform", commission=0.2)
    assert decision.total_stake == pytest.approx(2 / 11)
    assert "kelly_fraction=0.5." in " ".join(decision.warnings)


def test_a_misfit_names_the_wager_that_worn_would_take():
    decision = bf.decide({"heads": 420, "tails": 580}, 1.95, prior="beta(5800, 4200)")
    assert decision.best.wager == "heads"
    assert "on 'tails'" in misfits(decision.warnings)[0]


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"kelly_fraction": 0.5},
        {"bankroll": 100, "table_max": 15},
        {"drawdown_floor": 0.5, "drawdown_risk": 0.2},
    ],
)
def test_the_kelly_fraction_that_is_advised_ends_the_warning(terms):
    warning, about_the_streak = bf.decide({"heads": 10, "tails": 0}, 1.95, **terms).warnings
    advised = float(re.search(r"kelly_fraction=(0\.[0-9]+)", warning)[1])
    calmer = bf.decide({"heads": 10, "tails": 0}, 1.95, **terms | {"kelly_fraction": advised})
    assert 0.05 < calmer.total_stake <= 0.1
    assert calmer.warnings == (about_the_streak,)


def test_no_fraction_is_advised_where_the_table_allows_no_less():
    decision = bf.decide({"heads": 10, "tails": 0}, 1.95, bankroll=100, table_min=30)
    assert "smallest stake is too large" in decision.warnings[0]


def test_a_comparison_warns_of_a_bold_stake_that_it_lists():
    found = bf.compare_priors({"heads": 10, "tails": 0}, ["uniform", "almost-fair"], 1.95)
    (about_the_streak,) = found.averaged.warnings
    assert "streak" in about_the_streak
    assert found.warnings[1].startswith("Under 'almost-fair': The stake is 41%")


def test_a_comparison_with_no_verdict_does_not_speak_of_the_averaged_stake():
    found = bf.compare_priors({"heads": 7, "tails": 0}, odds=1.95)
    assert found.verdict is None
    assert "average" not in str(found).casefold()
