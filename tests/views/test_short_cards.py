"""A card says what a reader needs first, folds the rest away, and every line of it is true."""

import re

import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.decisions.many.screened import screening_of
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


def test_the_evidence_line_gives_the_chance_of_a_fair_device():
    factor = stats.betabinom.pmf(60, 100, 1, 1) / stats.binom.pmf(60, 100, 0.5)
    line = facts(bf.decide([60, 40], 1.95, prior="3*fair + uniform"))["Evidence"]
    assert line.endswith(f"P(fair) is {3 / (3 + factor):.1%}.")


def test_the_order_line_tells_dependence_from_drift():
    line = facts(bf.decide(list("HT" * 100), 1.95), True)["Order"]
    assert re.match("signs of dependence .*; no sign of drift", line)


@pytest.mark.parametrize(("heads", "finding"), [(560, "does not show"), (600, "shows")])
def test_the_e_value_is_held_to_twenty(heads, finding):
    line = facts(bf.decide([heads, 1000 - heads], 1.95), True)["E-value"]
    assert line.startswith(f"The tally alone {finding} that")


def test_only_a_plain_bet_is_green():
    tiny = card(bf.decide([513_100, 486_900], 1.95, prior="uniform"))
    assert (tiny.headline[:12], tiny.tone) == ("MARGINAL BET", "marginal")
    assert card(bf.decide([600, 400], 1.95)).tone == "bet"
    warned = card(bf.compare_priors([600, 400], odds=2.2, game="coin"))
    assert (warned.headline.endswith("READ THE WARNING"), warned.tone) == (True, "marginal")


def test_a_misread_tally_is_not_called_a_change():
    assert card(bf.decide({"a": 60, "b": 30, "c": 35}, 5.7)).headline == "NO BET: CHECK THE INPUT"


def test_the_full_table_gives_the_interval():
    table = card(bf.decide([60, 40], 1.95, prior="uniform"), True).tables[0]
    low, high = stats.beta.interval(0.95, 61, 41)
    assert f"{low * 100:.1f}-{high:.1%}" in table.rows[0]


def test_a_check_keeps_the_coldest_in_view_and_doubts_small_counts():
    shown = card(bf.check(list(range(120, 100, -1))))
    assert [row[0] for row in shown.tables[0].rows] == ["1", "2", "3", "4", "17", "18", "19", "20"]
    assert "too small" not in dict(shown.facts)["Chi-square"]
    assert "too small" in facts(bf.check([1, 2, 0, 1, 3, 1]))["Chi-square"]


def test_a_screen_counts_its_bets_and_marks_the_doubtful():
    ranked = bf.screen({"a": [850, 150], "b": [50, 50], "c": [48, 52]}, 1.95)
    shown = card(screening_of(ranked))
    assert shown.headline == "Bet on 1 of 3 devices; 1 doubtful"
    assert [row[1] for row in shown.tables[0].rows] == ["doubtful bet", "no bet", "no bet"]


def test_a_simulation_puts_each_estimate_on_its_own_row():
    runs = bf.simulate(1.95, device=0.55, rounds=300, runs=400, bankroll=100)
    rows = dict(card(runs).tables[0].rows)
    assert rows["Ends with a loss"].startswith(f"{runs.p_loss.value:.1%}")
    assert rows["Median final wealth, from 100.00"].startswith(f"{runs.wealth[2].value:,.2f}")


def test_a_replay_with_no_bet_keeps_its_wealth():
    assert card(bf.backtest("HT" * 20, 1.95)).tables[0].rows[0][1] == "1"


def test_a_game_gives_its_house_edge():
    assert facts(bf.load_game("european-roulette"))["Other wagers"].endswith(f"{1 / 37:.2%}")
