import math
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.markers import CARETDOWN
from scipy import stats

import bayesfoa as bf

HOSTILE = r"_$\bad{$"
LOG = [HOSTILE if x < 0.6 else "plain" for x in np.random.default_rng(0).random(300)]
DECISION = bf.decide(LOG, 1.95)
COIN = {"heads": 140, "tails": 110}
MISREAD = {"a": 60, "b": 30, "c": 35}  # at 5.7, three faces of a die would be a sure win
PLOTS = {
    "comparison": (bf.compare_priors(LOG, {HOSTILE: "fair", "b": "uniform"}, 1.95),),
    "posterior": (DECISION,),
    "outcomes": (DECISION,),
    "priors": (LOG, {HOSTILE: "fair", "b": "uniform"}, 1.95),
    "sensitivity": (LOG, 1.95),
    "boundary": (LOG, None, 1.95),
    "evidence": (DECISION,),
    "leader": (DECISION,),
    "wealth": (bf.backtest(LOG, 1.95, prior={HOSTILE: "uniform"}),),
    "bands": (bf.simulate(1.95, rounds=30, runs=30),),
    "accuracy_functions": (),
    "shortfalls": (),
    "convergence": (),
}


def labelled(ax, start):
    return next(line for line in ax.lines if line.get_label().startswith(start))


def all_labelled(ax, label):
    """The panels after the first hide their labels from the legend."""
    return [line for line in ax.lines if line.get_label().lstrip("_") == label]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def row_names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def has_break_even(ax):
    return any(x.startswith("break-even") for x in ax.get_legend_handles_labels()[1])


@pytest.mark.parametrize("name", PLOTS)
def test_each_plot_draws_on_the_given_axes_and_leaves_settings_alone(name):
    figure, ax = pyplot.subplots()
    before = dict(matplotlib.rcParams)
    assert getattr(bf.plot, name)(*PLOTS[name], ax=ax) is ax
    figure.canvas.draw()  # raises if a label were read as mathtext
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    assert dict(matplotlib.rcParams) == before


def test_the_names_of_wagers_stay_text():
    odds = {HOSTILE + "!": {HOSTILE: 1.9, "plain": 0.1}, "plain": 1.9}
    mixed = bf.compare_priors(LOG, [bf.Beta(900, 1), bf.Beta(1, 900)], odds)
    for ax in (bf.plot.outcomes(bf.decide(LOG, odds)), bf.plot.comparison(mixed)):
        ax.figure.canvas.draw()
        assert any(r"_\$\bad{\$" in name for name in row_names(ax))


def test_a_narrow_posterior_fills_the_axes_and_has_unit_area():
    ax = bf.plot.posterior(bf.decide([2_020_000, 1_980_000], 1.98))
    assert np.ptp(ax.get_xlim()) < 0.003
    x, y = labelled(ax, "posterior").get_data()
    assert np.trapezoid(y, x) == pytest.approx(1, abs=1e-3)
    assert labelled(ax, "break-even").get_xdata()[0] == pytest.approx(1 / 1.98)


def test_point_masses_are_drawn_at_their_mass():
    ax = bf.plot.posterior(bf.Discrete({0.4: 1, 0.6: 1}).update([1, 0]))
    markers = [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "o"]
    np.testing.assert_allclose(markers, [[[0.4, 0.5], [0.6, 0.5]], [[0.4, 0.4], [0.6, 0.6]]])
    assert texts(ax) == ["60.0%", "40.0%"]
    assert not ax.child_axes


def test_the_posterior_mean_is_marked_and_told_from_break_even():
    ax = bf.plot.posterior(bf.decide(COIN, 1.95, prior="beta(460)"))
    mean = labelled(ax, "posterior mean")
    assert mean.get_xdata()[0] == pytest.approx(600 / 1170)  # exactly 1 / 1.95
    assert mean.get_label() == "posterior mean, 51.28%"
    ax = bf.plot.posterior(bf.decide(COIN, 1.95, prior="beta(461)"))
    assert labelled(ax, "posterior mean").get_label() == "posterior mean, 51.280%"  # 601 / 1172
    assert labelled(ax, "break-even").get_label() == "break-even, 51.282%"


def test_a_comparison_has_each_priors_mean_interval_weight_and_verdict():
    ax = bf.plot.comparison(bf.compare_priors(COIN, ["beta(1)", "beta(1000)"], 1.95))
    shapes = np.array([[141, 111], [1140, 1110]])
    evidence = np.array([stats.betabinom.pmf(140, 250, a, a) for a in (1, 1000)])
    weights, means = evidence / evidence.sum(), shapes[:, 0] / shapes.sum(axis=1)
    bet, no_bet = labelled(ax, "bet"), labelled(ax, "no bet")
    assert row_names(ax) == ["beta(1)", "beta(1000)"]  # an average would read as the advice
    np.testing.assert_allclose(bet.get_xydata(), [[means[0], 0]])
    np.testing.assert_allclose(no_bet.get_xydata(), [[means[1], 1]])
    assert bet.get_marker() != no_bet.get_marker()
    assert bet.get_color() != no_bet.get_color()
    for lines, shape in zip(ax.collections, shapes, strict=True):
        np.testing.assert_allclose(lines.get_segments()[0][:, 0], stats.beta.interval(0.95, *shape))
    assert labelled(ax, "break-even").get_xdata()[0] == pytest.approx(1 / 1.95)
    assert {f"{weight:.1%}" for weight in weights} <= set(texts(ax))


def test_a_prior_that_bets_on_another_wager_shows_its_own():
    odds = {"heads": 1.95, "tails": 1.8}
    ax = bf.plot.comparison(bf.compare_priors(COIN, ["beta(1)", "beta(100,400)"], odds))
    assert row_names(ax)[:2] == ["beta(1)\non heads", "beta(100,400)\non tails"]
    edges = labelled(ax, "bet").get_xdata()[:2]
    np.testing.assert_allclose(edges, [1.95 * 141 / 252 - 1, 1.8 * 510 / 750 - 1])
    assert labelled(ax, "break-even").get_xdata()[0] == pytest.approx(0)


def test_no_bet_past_break_even_says_why():
    ax = bf.plot.comparison(bf.compare_priors(COIN, "uniform", 1.95, min_confidence=0.99))
    assert labelled(ax, "no bet").get_xdata()[0] > 1 / 1.95
    assert "no bet (terms)" in texts(ax)


def test_nothing_withheld_looks_like_a_bet():
    comparison = bf.compare_priors(MISREAD, None, 5.7)
    ax = bf.plot.comparison(comparison)
    assert ax.get_title("left") == "No bet: check the input"
    assert not ax.lines
    assert not has_break_even(bf.plot.priors(comparison))
    for draw in (bf.plot.posterior, bf.plot.outcomes):
        assert not has_break_even(draw(bf.decide(MISREAD, 5.7)))
        assert has_break_even(draw(bf.decide(MISREAD, 2.9)))


def test_each_prior_has_a_panel_that_holds_its_whole_peak():
    sizes = [1, 50, 100_000]
    ax = bf.plot.priors(COIN, [bf.Beta(a) for a in sizes], 1.95)
    panels = zip(all_labelled(ax, "posterior"), all_labelled(ax, "posterior mean"), strict=True)
    for row, (curve, mean) in enumerate(panels):
        a, (x, y) = sizes[row], curve.get_data()
        assert np.abs(y - row).max() < 0.5
        heights, density = mean.get_ydata()[0] - y, stats.beta.pdf(x, a + 140, a + 110)
        np.testing.assert_allclose(heights / heights.max(), density / density.max(), atol=1e-3)
        assert mean.get_xdata()[0] == pytest.approx((a + 140) / (2 * a + 250))
    assert len(row_names(ax)) == row + 1 == 3


def test_the_panels_of_a_comparison_show_its_wager_and_label_the_masses():
    prior = bf.Discrete({0.4: 1, 0.6: 1})
    comparison = bf.compare_priors({"heads": 1, "tails": 0}, {"mine": prior}, {"tails": 1.9})
    ax = bf.plot.priors(comparison)
    assert (row_names(ax), ax.get_xlabel()) == (["mine"], "long-run probability of tails")
    assert {text.get_text(): text.xy[0] for text in ax.texts[:2]} == {"60.0%": 0.4, "40.0%": 0.6}
    with pytest.raises(bf.InputError, match="its own priors, odds and device"):
        bf.plot.priors(comparison, odds=2)
    with pytest.raises(bf.InputError, match="takes a Comparison"):
        bf.plot.comparison(DECISION)


def test_groups_and_pay_tables_are_drawn_against_their_own_fair_value():
    counts = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
    decision = bf.decide(counts, game="craps", wagers="place-6,any-craps", prior="fair")
    ax = bf.plot.outcomes(decision)
    assert row_names(ax) == ["place-6", "any-craps"]
    fair = [(5 * 7 / 6 - 6) / 36, 8 * 4 / 36 - 1]
    np.testing.assert_allclose(labelled(ax, "fair").get_xdata(), fair)
    seen = [(1580 * 7 / 6 - 1560) / 10_700, 8 * 1200 / 10_700 - 1]
    np.testing.assert_allclose(labelled(ax, "as seen").get_xdata(), seen)
    assert labelled(ax, "break-even").get_xdata()[0] == 0
    assert texts(ax)[-3:] == ["needs", "", "12.5%"]
    assert len(bf.plot.outcomes(decision.posterior).get_xticks()) == 11


def test_a_groups_interval_is_that_of_its_sum():
    decision = bf.decide([10, 10, 10, 10, 15, 20], {"5+6": 2.85}, game="d6", prior="uniform")
    ax, wins = bf.plot.outcomes(decision), stats.beta(37, 44)
    assert labelled(ax, "staked").get_xdata()[0] == pytest.approx(2.85 * wins.mean() - 1)
    ends = ax.collections[0].get_segments()[0][:, 0]
    np.testing.assert_allclose(ends, 2.85 * np.array(wins.interval(0.95)) - 1)


def wealth_of(**paths):
    replay = PLOTS["wealth"][0]
    with np.errstate(divide="ignore"):
        first, *others = (replace(replay, name=k, log_wealth=np.log(v)) for k, v in paths.items())
    return bf.plot.wealth(replace(first, others=tuple(others)))


@pytest.mark.parametrize(("end", "written"), [(2.5e-24, "2.5e-24"), (0, "0")])
def test_a_fallen_path_does_not_flatten_the_others(end, written):
    ax = wealth_of(rash=[3, 1e-5, end], wary=[0.8, 1.1, 1.2])
    low, high = ax.get_ylim()
    assert low < math.log(0.8) < math.log(1.2) < high
    assert high - low < 2 * math.log(1.2 / 0.8)
    assert texts(ax) == [f"rash: off the scale, peaks at 3, ends at {written}"]
    pointers = [x.get_xydata().tolist() for x in ax.lines if x.get_marker() == CARETDOWN]
    assert pointers == [[[2, low]]]


@pytest.mark.parametrize(
    "paths",
    [
        {"alone": [1e-24]},
        {"rash": [1e-24], "nearly as rash": [1e-15]},
        {"rash": [0.05], "idle": [1]},
        {"rash": [1e-3], "rich": [1e9]},
    ],
)
def test_paths_that_can_share_a_scale_are_shown_whole(paths):
    ax = wealth_of(**paths)
    assert ax.get_ylim()[0] < math.log(min(map(min, paths.values())))
    assert not ax.texts


def test_the_boundary_of_a_beta_prior():
    trials, shares = labelled(bf.plot.boundary([6, 4], "beta(5)", 1.9), "beta").get_data()
    least = np.floor((trials + 10) / 1.9 - 5 + 1e-9) + 1
    np.testing.assert_allclose(shares, least / trials)


def test_the_figures_of_the_paper():
    assert len(bf.plot.shortfalls().lines) == 20
    assert "71 trials" in [text.get_text() for text in bf.plot.convergence().texts]


def test_all_38_pockets_are_labelled():
    ax = bf.plot.outcomes(bf.decide([9] * 38, game="american-roulette"))
    assert [label.get_text() for label in ax.get_xticklabels()][:3] == ["0", "00", "1"]
    assert len(ax.get_xticklabels()) == 38


def test_every_atom_of_a_discrete_prior_is_in_view_and_in_the_legend():
    ax = bf.plot.posterior(bf.decide(COIN, 1.95, prior="discrete(0.3:1, 0.5:8, 0.7:1)"))
    low, high = ax.get_xlim()
    assert low < 0.3 < 0.7 < high
    entries = {text.get_text() for text in ax.get_legend().get_texts()}
    assert {"prior point mass", "posterior point mass"} <= entries


@pytest.mark.parametrize("name", ["wealth", "bands", "pooled", "comparison", "deviations"])
def test_a_plot_of_the_wrong_result_says_which_it_takes(name):
    with pytest.raises(bf.InputError, match="This plot takes"):
        getattr(bf.plot, name)(DECISION)


def test_among_many_faces_the_one_furthest_off_has_its_label():
    ax = bf.plot.deviations(bf.check([49] * 99 + [99]))
    assert "100" in [label.get_text() for label in ax.get_xticklabels()]


def test_worn_on_a_coin_is_drawn_as_the_symmetric_prior_that_it_is():
    ax = bf.plot.posterior_means(["beta(50)", "worn"], 20)
    assert any("best call" in text.get_text() for text in ax.texts)
