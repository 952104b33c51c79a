import io

import numpy as np
import pytest
from matplotlib import image

import bayesfoa as bf


def shown(panel):
    return panel.children[1].value


def picture(panel):
    return panel.children[0].children[1].children[0].value


def test_the_verdict_follows_the_controls():
    panel = bf.explore({"heads": 140, "tails": 110}, 1.95)
    assert panel.prior == bf.AlmostFair()
    assert "NO BET" in shown(panel)
    panel.controls["p_fair"].value = 0.45  # the verdict flips at 0.4555
    assert "NO BET" not in shown(panel)
    full = panel.decision.total_stake
    panel.controls["kelly_fraction"].value = 0.5
    assert panel.decision.total_stake == pytest.approx(full / 2)


@pytest.mark.parametrize(
    ("family", "size"), [("beta / Dirichlet", 6), ("one outcome favoured", 6), ("two points", 2)]
)
def test_each_family_has_the_spread_chosen(family, size):
    panel = bf.explore([10] * size, 1.9)
    for name, value in {"family": family, "spread": 0.1, "p_fair": 0}.items():
        panel.controls[name].value = value
    assert panel.prior.spread(outcomes=size) == pytest.approx(0.1, rel=1e-4)


def test_bad_odds_replace_the_verdict_with_the_error():
    panel = bf.explore([700, 300], 1.95)
    panel.controls["odds"].value = "0.5"
    assert "NO VERDICT" in shown(panel)
    assert "BET" not in shown(panel)


def test_the_picture_marks_the_mean_on_the_side_of_break_even_that_the_verdict_says():
    panel = bf.explore({"heads": 140, "tails": 110}, 1.95)
    for p_fair, is_bet in ((0.05, True), (0.95, False)):
        panel.controls["p_fair"].value = p_fair
        png = picture(panel)
        pixels = (image.imread(io.BytesIO(png))[..., :3] * 255).round()
        rows, columns = np.nonzero((pixels == (0xD5, 0x5E, 0)).all(axis=2))
        mean = columns[rows.argmin()]  # the legend's copy is lower down
        inked = (pixels[40 : rows.min()].max(axis=2) < 100).mean(axis=0)
        dashed = np.where(inked < 0.9, inked, 0).argmax()  # the y axis is solid
        assert (mean > dashed) == is_bet == panel.decision.bet


def test_it_starts_from_the_prior_given_and_takes_one_as_text():
    panel = bf.explore([140, 110], 1.95, prior=bf.Beta(3))
    assert panel.decision.best.probability == pytest.approx(143 / 256)
    panel.controls["prior"].value = "beta(1000)"
    assert panel.decision.best.probability == pytest.approx(1140 / 2250)
    panel.controls["prior"].value = "beta("
    assert "NO VERDICT" in shown(panel)


def test_without_odds_it_shows_the_posterior_until_some_are_typed():
    panel = bf.explore([140, 110], prior="uniform")
    assert "Posterior after 250 trials" in shown(panel)
    assert panel.posterior.p_correct == pytest.approx(141 / 252)
    with pytest.raises(bf.InputError, match="without odds"):
        _ = panel.decision
    panel.controls["odds"].value = "1.95"
    assert panel.decision.bet
    panel.controls["odds"].value = ""
    assert "Posterior after" in shown(panel)


@pytest.mark.parametrize(("device", "size"), [({}, 2), ({"game": "d6"}, 6), ({"outcomes": 3}, 3)])
def test_without_a_tally_it_shows_the_prior(device, size):
    panel = bf.explore(**device)
    assert "Prior: almost-fair" in shown(panel)
    assert len(panel.posterior.tally.outcomes) == size
    before = picture(panel)
    panel.controls["family"].value = "beta / Dirichlet"
    assert picture(panel) != before
    panel.controls["odds"].value = "1.5"
    assert "NO BET" in shown(panel)


def test_a_house_game_needs_no_odds():
    assert "NO BET" in shown(bf.explore(game="european-roulette"))


@pytest.mark.parametrize("bad", [{"prior": "beta("}, {"kelly_fraction": 2}, {"odds": 0.5}])
def test_a_bad_argument_is_refused_at_the_start(bad):
    with pytest.raises(bf.InputError):
        bf.explore([140, 110], **bad)


@pytest.mark.parametrize("odds", [None, 1.95])
def test_a_slider_is_disabled_only_with_a_reason_beneath_it(odds):
    panel = bf.explore([140, 110], odds)
    rows = panel.children[0].children[0].children
    for family in panel.controls["family"].options:
        panel.controls["family"].value = family
        for name in ("spread", "p_fair", "kelly_fraction"):
            slider = panel.controls[name]
            reason = rows[rows.index(slider) + 1]
            assert slider.disabled == (reason.layout.display != "none") == (" to " in reason.value)


def test_with_no_tally_the_mean_is_called_the_priors():
    ax = bf.plot.posterior(bf.explore().posterior)
    assert "prior mean, 50.00%" in ax.get_legend_handles_labels()[1]
    assert "posterior" not in ax.get_title(loc="left")
