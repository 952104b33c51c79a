"""What a report says in words and figures. Its pictures are slow, and are not drawn here."""

import html
import math
import re

import pandas as pd
import pytest
from scipy import special, stats

import bayesfoa as bf

COIN = {"heads": 140, "tails": 110}
# Under the uniform prior 'b' has 161/403 and needs 1/2.9. 'c' has 141/403, just short of 1/2.8.
SPINNER, PRICES = {"a": 100, "b": 160, "c": 140}, {"a": 2.5, "b": 2.9, "c": 2.8}


@pytest.fixture
def markup_of(tmp_path, monkeypatch):
    monkeypatch.setattr("bayesfoa.views.report.page.as_png", lambda *_, **__: b"")

    def markup_of(result, **options):
        bf.write_report(result, tmp_path / "page.html", **options)
        return (tmp_path / "page.html").read_text(encoding="utf-8")

    return markup_of


@pytest.fixture
def page_of(markup_of):
    return lambda result: html.unescape(markup_of(result))


def answer_in(page):
    return page.partition("</h1>")[2].partition("<figure>")[0]


def first_caption(page):
    return re.search("<figcaption>(.*?)</figcaption>", page)[1]


def advice_of_priors(page):
    """Each row's name for its prior, and what that prior would say."""
    table = re.search('<table class="priors">.*?</table>', page)[0]
    return dict(re.findall("<td>(.*?)<small>.*?</td><td>.*?</td><td>(.*?)</td>", table))


def results_of_code(page):
    """What each call in the page's code gives."""
    names = {"results": []}
    code = re.search("<pre>(.*)</pre>", page, re.DOTALL)[1]
    exec(re.sub(r"(?m)^(bf\..*)$", r"results.append(\1)", code), names)
    return names["results"]


def test_the_caption_holds_the_best_wager_against_its_own_price(page_of):
    caption = first_caption(page_of(bf.decide(SPINNER, PRICES, prior="uniform")))
    assert "'b' came up 160 times in 400" in caption
    assert f"chance is {161 / 403:.1%}, and a bet pays only beyond {1 / 2.9:.1%}" in caption


def test_a_split_stake_is_set_out_in_the_answer_and_its_hedge_is_explained(page_of):
    page = page_of(bf.decide(SPINNER, PRICES, prior="uniform"))
    # Kelly's rule for a race: each stake is its chance, less the reserve over its price.
    reserve = (101 / 403) / (1 - 1 / 2.9 - 1 / 2.8)
    assert f">{161 / 403 - reserve / 2.9:.1%}<" in answer_in(page)
    assert f">{141 / 403 - reserve / 2.8:.2%}<" in answer_in(page)
    assert "A hollow one is a hedge" in first_caption(page)


def test_how_sure_is_the_chance_of_an_edge_and_not_that_of_one_win(page_of):
    page = page_of(bf.decide(COIN, 1.95, prior="uniform"))
    assert f"in the long run, at these odds, is {stats.beta.sf(1 / 1.95, 141, 111):.1%}." in page
    assert "hedge" not in first_caption(page)


def test_a_warning_stands_in_the_answer(page_of):
    answer = answer_in(page_of(bf.decide([7, 3], 1.95, prior="uniform")))
    assert re.search("Warning:.*this is a losing wager", answer)


@pytest.mark.parametrize(
    ("prior", "others", "betting"),
    [
        ("uniform", "4 of the 6 below would not bet", "2 of the 6 would bet"),
        ("beta(5000)", "2 of the 7 below would bet", "2 of the 7 would bet"),
    ],
)
def test_the_priors_that_disagree_are_counted(page_of, prior, others, betting):
    # Beta(a) bets up to a = 460, so the flat prior and spread(0.1) do, and spread(0.03) does not.
    # Nor do those that are at least half sure of a fair coin.
    page = page_of(bf.decide(COIN, 1.95, prior=prior))
    assert f"That depends on the prior: {others}." in answer_in(page)
    assert f"Yes. The {others[0]} priors that disagree" in page
    assert betting in page


@pytest.mark.parametrize("names", [("open", "sure"), ("sure", "open")])
def test_only_a_prior_with_weight_has_its_stake_anywhere_on_the_page(page_of, names):
    sizes = {"open": 1, "sure": 2000}
    evidence = {
        x: special.betaln(a + 600, a + 400) - special.betaln(a, a) for x, a in sizes.items()
    }
    assert evidence["open"] - evidence["sure"] > 10
    stakes = {x: (1.95 * (a + 600) / (2 * a + 1000) - 1) / 0.95 for x, a in sizes.items()}
    page = page_of(bf.compare_priors([600, 400], {x: bf.Beta(sizes[x]) for x in names}, 1.95))
    assert advice_of_priors(page) == {"open": f"bet {stakes['open']:.0%}", "sure": "bet"}
    assert f"{stakes['open']:.1%} of the bankroll" in page
    assert f"{stakes['sure']:.2%}" not in page


def test_priors_that_do_not_agree_advise_watching_or_their_average(page_of):
    comparison = bf.compare_priors(COIN, ["beta(50)", "fair"], 1.95)
    assert (comparison.verdict, comparison.averaged.verdict) == (None, "bet")
    factor = math.exp(special.betaln(190, 160) - special.betaln(50, 50) + 250 * math.log(2))
    heads = (factor * 190 / 350 + 0.5) / (factor + 1)
    advice = f"Watch longer.* weighted average: .*BET: {(1.95 * heads - 1) / 0.95:.2%} of the"
    assert re.search(advice, answer_in(page_of(comparison)))
    agreed = page_of(bf.compare_priors(COIN, ["beta(50)", "uniform"], 1.95))
    assert "The priors together say BET" in answer_in(agreed)


def test_the_caption_of_a_check_names_the_outcome_furthest_off_on_either_side(page_of):
    caption = first_caption(page_of(bf.check([100, 100, 100, 110, 130, 60])))
    assert "'6' came up 60 times where 100 were due: -40%." in caption


def test_a_screen_says_how_sure_its_best_device_is(page_of):
    page = page_of(bf.screen({"level": [50, 50], "bent": [140, 110]}, 1.95, prior="uniform"))
    chance = stats.beta.sf(1 / 1.95, 141, 111)
    assert re.search(f"On 'bent', the chance that '1' would make money .* is {chance:.1%}", page)
    assert f"'bent' comes first, with {1.95 * 141 / 252 - 1:+.2%} on '1' after 250 trials" in page


def test_a_screen_does_not_lead_with_the_edge_of_a_withheld_device(page_of):
    ranked = bf.screen({"totalled": [10, 11, 12, 9, 8, 50], "level": [100] * 6}, 5.7)
    assert ranked["withheld"].to_dict() == {"totalled": True, "level": False}
    page = page_of(ranked)
    assert "'level' comes first" in first_caption(page)
    assert "On 'totalled'" not in page


def test_the_users_own_words_stay_text(markup_of):
    word = "<mark>&amp;"
    counts = {word: 140, "tails": 110}
    results = [
        bf.decide(counts, 1.95, prior="uniform"),
        bf.compare_priors(counts, {word: "uniform", "sure": "fair"}),
        bf.check({word: counts, "other": counts}),
        bf.screen({word: counts, "other": counts}, 1.95),
    ]
    for result in results:
        markup = markup_of(result, title=word, command=word)
        assert "<mark" not in markup
        assert "<h1>&lt;mark&gt;&amp;amp;</h1>" in markup


@pytest.mark.parametrize("odds", [1.95, {"tails": 1.95}])
def test_the_code_keeps_the_prior_the_terms_and_the_wagers_on_offer(page_of, odds):
    decision = bf.decide(COIN, odds, prior="beta(50)", commission=0.02, kelly_fraction=0.5)
    (again,) = results_of_code(page_of(decision))
    half_kelly = (190 / 350 - (160 / 350) / (0.95 * 0.98)) / 2
    assert again.total_stake == pytest.approx(half_kelly if odds == 1.95 else 0)
    assert again.to_dict() == decision.to_dict()


def test_the_code_gives_each_kind_of_device_its_own_pay_table(page_of):
    rolls = {"d6": [1, 1, 2, 3, 4, 5, 6] * 50, "d4": [1, 2, 3, 4] * 50}
    log = pd.DataFrame([(die, x) for die in rolls for x in rolls[die]], columns=["die", "roll"])
    ranked = bf.screen(bf.read_tallies(log, by="die"), {"low": {1: 3, 2: 0.5}}, prior="uniform")
    edges = pd.concat(results_of_code(page_of(ranked)))["expected_value"].to_dict()
    assert edges == pytest.approx({"d6": (3 * 101 + 51 / 2) / 356 - 1, "d4": 3.5 / 4 - 1})


def captions(page):
    return " ".join(re.findall("<figcaption>(.*?)</figcaption>", page))


def test_a_caption_speaks_of_the_wager_that_is_plotted(page_of):
    page = page_of(bf.compare_priors(COIN, ["uniform", "fair"], {"tails": 1.95}))
    assert f"the chance of 'tails' at between {111 / 252:.1%} and 50.0%" in captions(page)
    assert "'heads'" not in captions(page)


def test_bias_is_explained_by_the_rarer_outcome(page_of):
    page = page_of(bf.decide({"win": 950, "lose": 50}, {"lose": 19}, shares=[0.95, 0.05]))
    assert "a fair chance of 5.00% into 5.50%" in page
    assert "any bias as likely" not in page


def test_a_prior_that_is_nearly_sure_is_not_called_sure(page_of):
    page = page_of(bf.decide(COIN, 1.95, prior="0.9999*fair + 0.0001*beta(50)"))
    assert "is 99.99% sure" in page
    assert "is 50% sure" in page


@pytest.mark.parametrize(
    ("prior", "reason"), [("beta(20, 50)", "With what the prior expected"), ("beta(5)", "luck")]
)
def test_luck_is_blamed_only_for_a_pull_towards_fair(page_of, prior, reason):
    decision = bf.decide({"heads": 52, "tails": 48}, 1.95, prior=prior)
    assert f"{reason}, its chance is" in first_caption(page_of(decision))


def test_a_count_of_one_is_singular(page_of):
    assert "came up 1 time " in first_caption(page_of(bf.decide([1, 0], 1.95)))
    assert "came up 1 time " in first_caption(page_of(bf.check([9, 8, 9, 1])))


def test_rows_for_whole_months_are_not_said_to_end_on_a_first_day(page_of, tmp_path):
    rows = [f"2024-0{month},52,48" for month in (1, 2, 3)]
    (tmp_path / "in.csv").write_text("\n".join(["month,heads,tails", *rows]))
    assert "Dates: 2024-01 to 2024-03." in page_of(bf.check(bf.read_tally(tmp_path / "in.csv")))


def test_the_code_for_a_log_says_what_it_cannot_show_or_what_to_fill_in(page_of):
    log = list("HHTHTTHT" * 20)
    page = page_of(bf.decide(log, 1.95))
    assert "These are the counts alone" in page
    assert results_of_code(page)[0].tally.counts.tolist() == [80, 80]
    assert "In place of the dots" in page_of(bf.decide(log, 1.95, prior="changing"))
    assert "counts alone" not in page_of(bf.decide(COIN, 1.95)).partition("<pre>")[2]


def test_a_screen_gives_amounts_and_names_no_device_as_if_picked(page_of):
    coins = {"level": [50, 50], "bent": [140, 110]}
    page = page_of(bf.screen(coins, 1.95, prior="uniform", bankroll=1000))
    amount = 1000 * (1.95 * 141 / 252 - 1) / 0.95
    assert f">{amount:.2f}<" in page.partition("<details>")[0]
    assert "level" not in re.search('class="about">(.*?)</p>', page)[1]
