"""A card says what a reader needs first, folds the rest away, and every line of it is true."""

import re

import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.views.cards import card
from bayesfoa.views.text import card_text

FURTHER = "Luck", "E-value", "Tipping point", "Most frequent"


def facts(result, everything=False):
    return dict(card(result, everything).facts)


@pytest.mark.parametrize("counts", [[140, 110], [600, 400]])
def test_a_coin_fits_in_sixteen_lines(counts):
    decision = bf.decide(counts, 1.95, bankroll=1000)
    assert len(str(decision).splitlines()) <= 16
    assert not set(FURTHER) & set(facts(decision))
    assert set(FURTHER) <= set(facts(decision, True))


def test_a_warning_comes_before_the_table():
    lines = str(bf.decide([140, 110], 2.2, game="coin")).splitlines()
    assert lines[0].startswith("BET, BUT READ THE WARNING")
    assert any(line.startswith("Warning:") for line in lines[: lines.index("")])


def test_a_page_has_one_table_of_wagers_and_folds_the_rest():
    shown, folded = bf.decide(bf.example("roulette_wheel"))._repr_html_().split("<details>")
    assert shown.count("<thead>") == 1
    assert shown.split("</tbody>")[0].count("<tr") == 1 + 3
    assert "34 more not shown; see &quot;Everything else&quot;" in shown
    assert folded.split("</tbody>")[0].count("<tr") == 1 + 37


def test_every_stake_is_shown_and_comes_first():
    decision = bf.decide([300, 290, 280, 270, 260, 100], 5.9, prior="uniform", game="d6")
    assert [row[0] for row in card(decision).tables[0].rows] == ["1", "2", "3", "4", "5"]


@pytest.mark.parametrize(("heads", "favoured"), [(600, "bias"), (500, "fairness")])
def test_the_evidence_line_names_the_side_that_the_tally_favours(heads, favoured):
    factor = stats.betabinom.pmf(heads, 1000, 1, 1) / stats.binom.pmf(heads, 1000, 0.5)
    line = facts(bf.decide([heads, 1000 - heads], 1.95, prior="fair + uniform"))["Evidence"]
    shown, side = re.match(r"A Bayes factor of (\S+) in favour of (\w+);", line).groups()
    assert side == favoured
    assert float(shown.replace(",", "")) == pytest.approx(max(factor, 1 / factor), rel=0.03)


def test_no_evidence_is_not_put_as_a_factor_of_one():
    decision = bf.decide([1, 0], 1.95)
    assert facts(decision)["Evidence"].startswith("None for bias or for fairness")
    assert facts(decision)["Data"] == "1 trial of 2 outcomes"


def test_the_drawdown_limit_states_its_conditions():
    decision = bf.decide([60, 40], 1.95, drawdown_floor=0.7, drawdown_risk=0.1)
    line = facts(decision)["Drawdown"]
    assert line.startswith("At most a 10% chance of ever falling below 70%")
    assert "if you revise the stakes" in line
    assert "on a fair one" in line
    assert "oubles" not in card_text(card(decision, True))


def test_no_averaged_bet_stands_under_a_verdict_that_depends_on_the_prior():
    comparison = bf.compare_priors([140, 110], ["beta(20)", "beta(1000)"], 1.95)
    assert comparison.to_dict()["averaged"]["verdict"] == "bet"
    for everything in (False, True):
        text = card_text(card(comparison, everything))
        assert text.startswith("THE VERDICT DEPENDS ON THE PRIOR")
        assert "BET" not in text
