import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import bayesfoa as bf

HOSTILE = r"_$\bad{$"
LOG = [HOSTILE if x < 0.6 else "other" for x in np.random.default_rng(0).random(300)]
DECISION = bf.decide(LOG, 1.95)
PLOTS = {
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


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def labelled(ax, start):
    return next(line for line in ax.lines if line.get_label().startswith(start))


@pytest.mark.parametrize("name", PLOTS)
def test_each_plot_draws_on_the_given_axes_and_leaves_settings_alone(name):
    figure, ax = pyplot.subplots()
    before = dict(matplotlib.rcParams)
    assert getattr(bf.plot, name)(*PLOTS[name], ax=ax) is ax
    figure.canvas.draw()  # raises if a label were read as mathtext
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    assert dict(matplotlib.rcParams) == before


def test_a_narrow_posterior_fills_the_axes_and_has_unit_area():
    ax = bf.plot.posterior(bf.decide([2_020_000, 1_980_000], 1.98))
    assert np.ptp(ax.get_xlim()) < 0.003
    x, y = labelled(ax, "almost-fair").get_data()
    assert np.trapezoid(y, x) == pytest.approx(1, abs=1e-3)
    assert labelled(ax, "break-even").get_xdata()[0] == pytest.approx(1 / 1.98)


def test_point_masses_are_drawn_at_their_mass():
    ax = bf.plot.posterior(bf.Discrete({0.4: 1, 0.6: 1}).update([1, 0]))
    markers = [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "o"]
    np.testing.assert_allclose(markers, [[[0.4, 0.5], [0.6, 0.5]], [[0.4, 0.4], [0.6, 0.6]]])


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
