"""Every card fits an 80-column terminal and a 390-pixel page, with the answer in view."""

import os
import shutil

import pytest
from rich.cells import cell_len

import bayesfoa as bf
from bayesfoa.decisions.many.screened import screening_of
from bayesfoa.views.cards import card
from bayesfoa.views.html import card_html
from bayesfoa.views.text import card_text

SHOOTER = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
LONG = {"a label of many words that goes on and on " * 3: 700, "正" * 60: 300}


@pytest.fixture(scope="module")
def cards():
    wolf, people = bf.example("wolf_white_die"), bf.example("same_side_by_person")
    results = [
        bf.decide(wolf, 5.7, bankroll=1_000_000),
        bf.decide(SHOOTER, game="craps", bankroll=1000),
        bf.decide(bf.example("roulette_wheel"), wagers="all", prior="worn"),
        bf.decide(LONG, 1.95, bankroll=10),
        bf.decide([500002000000, 499998000000], 2, prior="uniform"),
        bf.compare_priors(wolf, odds=5.7),
        bf.compare_priors(LONG, odds=1.95),
        bf.backtest("HHTH" * 50, 1.95, prior=[bf.AlmostFair(0.9), "uniform"], bankroll=1000),
        bf.simulate(1.95, device=0.6, rounds=99, runs=99, bankroll=1000),
        *(wolf, bf.Worn().update(bf.example("roulette_wheel")), bf.load_game("french-roulette")),
        *(bf.load_game("craps"), bf.verify_optimality("beta(2, 5)", 5)),
    ]
    shown = [card(result, everything) for result in results for everything in (False, True)]
    return [*shown, card(screening_of(bf.screen(people, 1.95, bankroll=1000)))]


def test_in_a_terminal(cards):
    for shown in cards:
        lines = card_text(shown).splitlines()
        assert max(map(cell_len, lines)) <= 80
        for table in shown.tables:
            assert all(
                cell in " ".join(lines)
                for row in table.rows
                for cell, is_text in zip(row, table.is_text, strict=True)
                if not is_text
            )
            if "edge" in table.headings:
                answer = {"edge", "stake", "amount", "verdict"} & set(table.headings[:4])
                assert any(answer <= set(line.split()) for line in lines)


@pytest.mark.skipif(
    not (shutil.which("chromium") or os.environ.get("BAYESFOA_REQUIRE_BROWSER")),
    reason="needs chromium",
)
def test_on_a_phone(cards):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 390, "height": 800})
        body = "".join(map(card_html, cards))
        page.set_content(f'<body style="font:15px system-ui,sans-serif;margin:0 15px">{body}')
        overflows = page.eval_on_selector_all(
            ".bayesfoa-card", "cards => cards.map(card => card.scrollWidth - card.clientWidth)"
        )
        browser.close()
    assert overflows == [0] * len(cards)


def test_a_bet_says_what_it_means_in_money():
    # Kelly stakes 20% on a 60% chance at evens, which gains 20% of that on average.
    decision = bf.decide([59, 39], {1: 2}, prior="uniform", bankroll=1000)
    assert "200.00 at most, for an expected profit of 40.00." in str(decision)


def test_the_headline_of_a_comparison_follows_the_weight():
    wolf = bf.compare_priors(bf.example("wolf_white_die"), odds=5.7)
    assert (wolf.robust, wolf.verdict) == (False, "bet")
    assert str(wolf).startswith("BET under the priors that fit the tally")
    assert str(bf.compare_priors([140, 110], odds=1.95)).startswith("THE VERDICT DEPENDS")
