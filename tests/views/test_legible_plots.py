"""Plots can be read: on a page, on a phone, without colour, and with long labels."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import bayesfoa as bf
from bayesfoa.views.card import TONE_COLOURS, card
from bayesfoa.views.plot.lettering import distinct, within
from bayesfoa.views.plot.style import as_png

PAGE, PHONE = 6.5, 3.6
BAYS = {
    "Northern distribution depot, bay 1": 190,
    "Northern distribution depot, bay 2": 120,
    "Southern depot": 130,
    "Harbour $5 to $6": 125,
}
LONG_PRIOR = "0.9*fair + 0.1*dirichlet(4801.11308228)"
DIE = bf.decide([100, 100, 100, 100, 100, 160], 5.7, prior="uniform")
POCKETS = dict.fromkeys(range(37), 200) | {16: 260, 17: 320}
WHEEL = bf.decide(POCKETS, game="european-roulette", prior="dirichlet(100)")
LOG = bf.decide(list("HHTHT" * 20), 1.95, prior="uniform")
DAYS = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=20), "heads": 55, "tails": 45})
PRIORS = bf.compare_priors(BAYS, [LONG_PRIOR, "uniform"], 3.8)
PLOTS = {
    "die": lambda ax: bf.plot.outcomes(DIE, ax=ax),
    "pockets": lambda ax: bf.plot.outcomes(WHEEL, ax=ax),
    "bays": lambda ax: bf.plot.outcomes(bf.decide(BAYS, 3.8), ax=ax),
    "groups": lambda ax: bf.plot.outcomes(bf.decide(DIE.tally, {"5+6": 2.85, "1": 5.7}), ax=ax),
    "wheel": lambda ax: bf.plot.wheel(WHEEL, ax=ax),
    "posterior": lambda ax: bf.plot.posterior(bf.decide(BAYS, 3.8), ax=ax),
    "leader": lambda ax: bf.plot.leader(bf.decide(DAYS, 1.95, prior="uniform"), ax=ax),
    "evidence": lambda ax: bf.plot.evidence(LOG, ax=ax),
    "sensitivity": lambda ax: bf.plot.sensitivity([140, 110], 1.95, ax=ax),
    "comparison": lambda ax: bf.plot.comparison(PRIORS, ax=ax),
    "priors": lambda ax: bf.plot.priors(PRIORS, ax=ax),
    "deviations": lambda ax: bf.plot.deviations(bf.check([50] * 19 + [80]), ax=ax),
    "reason": lambda ax: bf.decide({"a": 60, "b": 30, "c": 35}, 5.7).plot(ax=ax),
}


def drawn(name, width):
    axes = []
    as_png(lambda ax: axes.append(PLOTS[name](ax)), width=width)
    return axes[0]


def labelled(ax, label):
    (line,) = [line for line in ax.lines if line.get_label() == label]
    return line


@pytest.mark.parametrize("width", [PAGE, PHONE])
@pytest.mark.parametrize("name", PLOTS)
def test_all_lettering_is_whole_and_apart(name, width, monkeypatch):
    boxes, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            boxes[text] = Text.get_window_extent(text, renderer).padded(-0.5)

    monkeypatch.setattr(Text, "draw", record)
    page = drawn(name, width).figure.bbox
    assert len(boxes) > 1
    for text, box in boxes.items():
        assert page.contains(*box.min), text
        assert page.contains(*box.max), text
        assert text.get_fontsize() >= 7
    assert not [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])]


def test_a_die_fits_on_the_first_screen_of_a_phone():
    assert drawn("die", PHONE).figure.get_figheight() <= 3.2


def test_a_figure_of_the_users_own_keeps_its_size():
    figure = Figure(figsize=(5, 7))
    PLOTS["bays"](figure.add_subplot())
    assert figure.get_size_inches().tolist() == [5, 7]


def test_long_labels_are_written_out_on_a_plot_that_lies_on_its_side():
    names = [" ".join(x.get_text().split()) for x in drawn("bays", PHONE).get_yticklabels()]
    assert [name.replace("\\", "") for name in names] == [*BAYS]


def test_labels_are_cut_where_they_do_not_differ():
    first, second = distinct([f"{'north ' * 9}bay {n} {'of the depot ' * 9}" for n in (1, 2)], 30)
    assert "bay 1" in first
    assert "bay 2" in second
    assert len(set(distinct([f"{x}{'-' * 50}{y}{'-' * 50}" for x in "ab" for y in "abc"], 9))) == 6


def test_a_line_never_breaks_inside_an_escaped_dollar_sign():
    lines = within(r"\$" * 40, 0.5, 9).split("\n")
    assert len(lines) > 1
    assert not "".join(line.replace(r"\$", "") for line in lines)


def test_what_is_staked_on_is_marked_and_a_hedge_is_told_from_it():
    ax = drawn("die", PHONE)
    np.testing.assert_allclose(labelled(ax, "staked").get_xydata(), [[5, 161 / 666]])
    assert labelled(ax, "staked").get_color() == TONE_COLOURS["bet"]
    assert labelled(ax, "staked").get_marker() != labelled(ax, "estimate").get_marker()
    assert labelled(ax, "as seen").get_markersize() < labelled(ax, "estimate").get_markersize()
    # Face 2 of this die came up 17.2% of the time, where 5.7 needs 17.5%.
    ax = bf.plot.outcomes(bf.decide(bf.example("wolf_white_die"), 5.7))
    assert labelled(ax, "hedge").get_xdata().tolist() == [1]
    assert labelled(ax, "staked").get_xdata().tolist() == [4, 5]
    assert "staked" not in bf.plot.outcomes(DIE.posterior).get_legend_handles_labels()[1]


def test_each_estimate_is_held_against_its_own_break_even():
    prices = {"a": 2.5, "b": 2.9, "c": 2.8}
    decision = bf.decide({"a": 97, "b": 160, "c": 143}, prices, prior="dirichlet(10)")
    ax = bf.plot.outcomes(decision)
    (line,) = [patch for patch in ax.patches if patch.get_label() == "break-even"]
    np.testing.assert_allclose(line.get_data().values, [1 / 2.5, 1 / 2.9, 1 / 2.8])
    # The share of 'c' as seen, 143/400, is past 1/2.8. Its estimate is not, so it is a hedge.
    np.testing.assert_allclose(labelled(ax, "hedge").get_xydata(), [[2, 153 / 430]])
    np.testing.assert_allclose(labelled(ax, "staked").get_xydata(), [[1, 170 / 430]])


def test_the_largest_stake_keeps_its_label_when_the_labels_thin_out():
    labels = drawn("pockets", PHONE).get_xticklabels()
    assert len(labels) < 37
    assert [x.get_text() for x in labels if x.get_fontweight() == "bold"] == ["17"]
    assert all(x.get_text() == f"{x.get_position()[0]:.0f}" for x in labels)


def test_verdicts_have_the_colours_of_the_cards():
    ax = drawn("comparison", PAGE)
    for verdict in ("bet", "no bet"):
        assert labelled(ax, verdict).get_color() == TONE_COLOURS[verdict]


def test_optimal_and_not_optimal_have_different_badges():
    tones = [card(bf.verify_optimality(prior, 4)).tone for prior in ("uniform", bf.Beta(2, 5))]
    assert tones == ["bet", "no bet"]


def test_the_spike_says_what_it_is_and_has_no_scale_of_density():
    # One head and one tail have chance 1/4 if the coin is fair, and 1/6 if it is uniform.
    ax = bf.plot.posterior(bf.parse_prior("0.5*fair + 0.5*uniform").update([1, 1]))
    assert [text.get_text() for text in ax.texts] == ["exactly fair: 60.0%"]
    assert not len(ax.get_yticks())
    assert ax.get_ylim()[0] < 0  # so that the axis does not cut the mean's mark
    assert len(bf.plot.posterior(LOG).get_yticks())


def test_titles_are_brief_and_true():
    ax = bf.plot.posterior(bf.decide([140, 110], 1.95, prior="beta(4801.11308228)"))
    assert ax.get_title("left") == "Prior and posterior: beta(4801)"
    assert bf.plot.priors(["uniform"]).get_title("left") == "The prior, before any trial"
    assert bf.plot.priors(["uniform", "fair"]).get_title("left").startswith("Each prior")
