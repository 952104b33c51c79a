"""What an analyst tries first, with habits from pandas and SciPy, works or says what does."""

import html
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import bayesfoa as bf

COIN = {"heads": 140, "tails": 110}


@pytest.fixture(scope="module")
def forty_fair_coins():
    heads = np.random.default_rng(3).binomial(400, 0.5, 40)
    heads[7] = 230
    return bf.screen(pd.DataFrame({"heads": heads, "tails": 400 - heads}), 1.95)


def test_a_ranking_shows_its_headline_and_its_warning(forty_fair_coins):
    ranked = forty_fair_coins
    bets = (ranked["verdict"] == "bet").sum()
    for shown in (str(ranked), ranked._repr_html_(), str(pickle.loads(pickle.dumps(ranked)))):
        text = " ".join(shown.split())
        assert f"Bet on {bets} of 40 devices; {bets} doubtful" in text
        assert "may just be the luckiest" in text
        assert "doubtful bet" in text


def test_no_part_of_a_ranking_shows_the_headline_of_the_whole(forty_fair_coins):
    ranked = forty_fair_coins
    cut_in_place = pickle.loads(pickle.dumps(ranked))
    cut_in_place.drop(7, inplace=True)
    parts = [ranked.tail(3), ranked[["stake"]], ranked.isna(), ranked.sort_index(), cut_in_place]
    for part in [*parts, pd.concat([ranked, ranked]), ranked.assign(mine=1)]:
        assert "Bet on" not in str(part) + part._repr_html_()
    assert "Doubtful bets in these rows: 1." in ranked.head(1)._repr_html_()
    assert "Doubtful" not in str(ranked.tail(3))
    assert isinstance(ranked, pd.DataFrame)
    pd.testing.assert_frame_equal(ranked.copy(), ranked)


def test_a_ranking_that_is_relabelled_loses_its_headline():
    ranked = bf.screen({"a": [50, 50], "b": [600, 400]}, 1.95)
    assert "Bet on 1 of 2" in str(ranked)
    ranked.index = ranked.index[::-1]
    assert "Bet on" not in str(ranked)


def test_a_slice_counts_only_the_bets_that_are_doubtful():
    coins = {"sure": [600, 400], "thin": [8, 6], "level": [500, 500]}
    part = bf.screen(coins, 1.95, prior="uniform").loc[["sure", "thin"]]
    assert part["verdict"].tolist() == ["bet", "bet"]
    assert part["doubtful"].tolist() == [False, True]
    assert "Doubtful bets in these rows: 1." in str(part)


def code_in(page):
    block = re.findall(r"<pre[^>]*>(.*?)</pre>", page.read_text(), re.DOTALL)[-1]
    return html.unescape(re.sub("</?span>", "", block))


@pytest.mark.parametrize("options", [{}, {"game": "d6"}, {"slots": [1, 1, 1, 1, 1, 2]}])
def test_a_report_on_many_devices_holds_code_that_runs(tmp_path, options):
    dice = {"plain": [98, 103, 99, 101, 95, 104], "Ann's": [80, 85, 90, 82, 83, 180]}
    for result in (bf.screen(dice, {1: 5.7, 6: 3.4}, **options), bf.check(dice, **options)):
        bf.write_report(result, tmp_path / "page.html")
        *setup, call = code_in(tmp_path / "page.html").splitlines()
        names = {}
        exec("\n".join(setup), names)
        assert names["counts"]["Ann's"]["6"] == 180
        assert str(eval(call, names)) == str(result)


def test_the_command_writes_the_report_of_a_screen(run, tmp_path):
    page = tmp_path / "page.html"
    done = run("screen", "example:same_side_by_person", "--odds", 1.95, "--report", page)
    assert done.out.splitlines()[0] in page.read_text()


def test_a_slice_is_no_report(forty_fair_coins, tmp_path):
    with pytest.raises(bf.InputError, match="whole"):
        bf.write_report(forty_fair_coins.head(), tmp_path / "page.html")


@pytest.mark.parametrize(
    ("make", "title"),
    [
        (lambda: bf.Beta(50), "before any trial"),
        (lambda: bf.Beta(50).describe(game="d6"), "before any trial"),
        (lambda: bf.Beta(50).update(COIN), "Prior and posterior"),
        (lambda: bf.decide([95, 108, 102, 91, 99, 105], 5.7), "Every outcome"),
        (lambda: bf.decide([9, 6, 10, 11, 16, 8, 60], 5.7), "check the input"),
        (lambda: bf.compare_priors(COIN, odds=1.95), "under each prior"),
        (lambda: bf.check(COIN), "Deviation from fair"),
        (lambda: bf.backtest("HTTHHHTH" * 5, 1.95), "ealth"),
        (lambda: bf.simulate(1.95, rounds=5, runs=5), "ealth"),
    ],
)
def test_each_result_draws_its_picture_on_the_axes_given(make, title):
    ax = Figure().add_subplot()
    assert make().plot(ax=ax) is ax
    assert title in ax.get_title("left")


def test_the_picture_of_a_bias_that_has_gone_is_its_history():
    decision = bf.decide(bf.Tally.from_sequence("HHT" * 400 + "HTTH" * 500), 1.95)
    assert decision.withheld
    assert decision.plot().get_title("left") == bf.plot.leader(decision).get_title("left")


@pytest.mark.parametrize("method", ["cdf", "sf", "ppf", "isf"])
def test_a_distribution_agrees_with_scipy_on_any_argument(method):
    ours, theirs = bf.Beta(2).update(COIN).distribution("heads"), stats.beta(142, 112)
    for x in (0.55, [[-1, 0, 0.3], [0.6, 1, np.nan]], []):
        found, expected = getattr(ours, method)(x), getattr(theirs, method)(x)
        assert np.shape(found) == np.shape(expected)
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-15)


def test_a_distribution_and_its_draws_are_of_the_outcome_that_was_named():
    ours, theirs = bf.Beta(2).update(COIN).distribution("tails"), stats.beta(112, 142)
    assert ours.interval(0.9) == pytest.approx(theirs.interval(0.9))
    assert stats.kstest(ours.rvs(500, random_state=0), theirs.cdf).pvalue > 0.001


def test_a_prior_has_the_moments_and_the_intervals_of_its_marginal():
    ours, theirs = bf.Dirichlet(2).distribution(game="d6"), stats.beta(2, 10)
    for name in ("mean", "std", "var", "median"):
        assert getattr(ours, name)() == pytest.approx(getattr(theirs, name)())
    assert ours.interval(0.9) == pytest.approx(theirs.interval(0.9))


def test_point_masses_count_as_they_do_in_scipy():
    ours = bf.parse_prior("discrete(0.25:1, 0.5:2, 0.75:1)").distribution()
    theirs = stats.rv_discrete(values=([0.25, 0.5, 0.75], [0.25, 0.5, 0.25]))
    at = [0.2, 0.25, 0.4, 0.5, 0.75, 0.8]
    assert ours.cdf(at) == pytest.approx(theirs.cdf(at))
    assert ours.ppf(at) == pytest.approx(theirs.ppf(at))
    assert ours.support() == (0.25, 0.75)


def test_draws_follow_the_distribution_and_the_seed():
    heads = bf.AlmostFair(0.3).distribution()
    draws = heads.rvs((100, 100), random_state=1)
    assert (draws == heads.rvs((100, 100), random_state=1)).all()
    assert (draws == 0.5).mean() == pytest.approx(0.3, abs=4 * np.sqrt(0.21 / 10_000))
    rng = np.random.default_rng(0)
    assert (heads.rvs(50, rng) != heads.rvs(50, rng)).any()
    assert isinstance(heads.rvs(), float)


def test_a_comparison_gives_one_prior_by_name():
    priors = {"open": "uniform", "sceptical": "beta(5000)"}
    assert bf.compare_priors(COIN, priors, 1.95)["sceptical"].verdict == "no bet"
    assert bf.compare_priors(COIN, priors)["open"].mean["heads"] == pytest.approx(141 / 252)
    with pytest.raises(KeyError, match="'open', 'sceptical'"):
        bf.compare_priors(COIN, priors)["skeptical"]


@pytest.mark.parametrize(
    ("guess", "error", "answer"),
    [
        (lambda: bf.compare, AttributeError, "compare_priors"),
        (lambda: bf.read_csv, AttributeError, "read_tally"),
        (lambda: bf.Beta(5).summary, AttributeError, "describe"),
        (lambda: bf.Beta(5).update(COIN).hdi, AttributeError, "interval"),
        (lambda: bf.decide(COIN, 2).stake, AttributeError, "total_stake"),
        (lambda: bf.compare_priors(COIN, 1.95), bf.InputError, "odds=1.95"),
        (lambda: bf.compare_priors(COIN, "35/1"), bf.InputError, "odds='35/1'"),
        (lambda: bf.compare_priors(COIN, prior="fair"), bf.InputError, "priors="),
        (lambda: bf.Beta(5).update(COIN).interval(0.9), bf.InputError, "mass=0.9"),
        (lambda: bf.decide(COIN, 2, prior=bf.Beta(5).update(COIN)), bf.InputError, "fit.prior"),
        (lambda: bf.decide(COIN, 2, kelly=0.5), TypeError, "kelly_fraction="),
        (lambda: bf.decide(COIN, 2, column="x"), TypeError, r"read_tally\(source, column="),
        (lambda: bf.screen([COIN], 2, by="die"), bf.InputError, "screen takes no by="),
        (lambda: bf.check(COIN, last=100), bf.InputError, "option of the readers"),
    ],
)
def test_a_wrong_guess_gets_the_right_name(guess, error, answer):
    with pytest.raises(error, match=answer):
        guess()


@pytest.fixture
def one_doubtful_bet():
    return bf.screen([[8, 6], [600, 400], [500, 500]], 1.95, prior="uniform")


def test_a_doubt_stays_in_sight_while_its_row_does(one_doubtful_bet):
    ranked = one_doubtful_bet
    few = ranked[["verdict", "stake"]]
    shown = [few, few.loc[[0]], few.reset_index(), ranked.reset_index()[["verdict"]].iloc[1:]]
    for part in shown:
        assert "Doubtful bets in these rows: 1." in str(part)
        assert "Doubtful bets in these rows: 1." in part._repr_html_()
    assert "Doubtful" not in str(few.drop(0))
    assert few.drop(0)._repr_html_() == pd.DataFrame(few.drop(0))._repr_html_()


@pytest.mark.parametrize(
    ("column", "edit"), [("verdict", str.upper), ("total_stake", "{:.1%}".format)]
)
def test_an_edited_ranking_prints_as_pandas_prints_it(one_doubtful_bet, column, edit):
    ranked = one_doubtful_bet
    ranked[column] = ranked[column].map(edit)
    cells, _, line = str(ranked).rpartition("\n")
    assert cells == str(pd.DataFrame(ranked))
    assert line.startswith("Doubtful bets in these rows: 1.")


def test_a_merged_ranking_does_not_point_to_warnings_that_it_has_lost(one_doubtful_bet):
    owners = pd.DataFrame({"owner": list("abc")})
    merged = one_doubtful_bet.merge(owners, left_index=True, right_index=True)
    assert str(merged).endswith("Doubtful bets in these rows: 1.")


@pytest.mark.parametrize("index", [["a", "b"], pd.MultiIndex.from_tuples([("a", 1), ("a", 2)])])
def test_a_ranking_with_a_doubt_can_be_given_any_other_index(index):
    coins = pd.DataFrame([[8, 6], [600, 400]], index, ["heads", "tails"])
    ranked = bf.screen(coins, 1.95, prior="uniform")
    assert ranked["doubtful"].sum() == 1
    by_wager = ranked.groupby(["verdict", "wager"], observed=True)[["stake"]].mean()
    for summary in (by_wager, ranked.T, ranked.describe()):
        assert str(summary) == str(pd.DataFrame(summary))
