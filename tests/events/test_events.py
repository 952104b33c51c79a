"""Events, and wagers on them."""

import itertools
import math
import pickle
import re
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, stats

import bayesfoa as bf

COIN = {"heads": 140, "tails": 110}
WOLF = [3246, 3449, 2897, 2841, 3635, 3932]
NO_SPINS = bf.Tally([0] * 37, game="european-roulette")
HAPPENS = {
    "at least 3 in 7": lambda tosses: tosses.count("H") >= 3,
    "at most 1 in 7": lambda tosses: tosses.count("H") <= 1,
    "exactly 0 in 7": lambda tosses: "H" not in tosses,
    "exactly 4 in 7": lambda tosses: tosses.count("H") == 4,
    "2 to 5 in 7": lambda tosses: 2 <= tosses.count("H") <= 5,
    "best of 7": lambda tosses: tosses.count("H") > tosses.count("T"),
    "3 in a row in 7": lambda tosses: "HHH" in tosses,
    "1 in a row in 7": lambda tosses: "H" in tosses,
    "2 in a row": lambda tosses: tosses.startswith("HH"),
}


def from_an_urn(tosses, heads, tails):
    """The exact chance of a sequence under a beta, by Polya's urn."""
    balls, chance = {"H": heads, "T": tails}, Fraction(1)
    for toss in tosses:
        chance *= Fraction(balls[toss], sum(balls.values()))
        balls[toss] += 1
    return chance


@pytest.mark.parametrize("condition", HAPPENS)
def test_each_form_against_every_sequence(condition):
    sequences = filter(HAPPENS[condition], map("".join, itertools.product("HT", repeat=7)))
    expected = sum(from_an_urn(tosses, 7, 3) for tosses in sequences)
    decision = bf.decide({"heads": 5, "tails": 1}, 2, prior="beta(2)", event=f"H: {condition}")
    assert decision.best.probability == pytest.approx(float(expected), abs=1e-13)
    assert str(decision.event) == f"heads: {condition}"
    assert decision.posterior.chance(str(decision.event)) == decision.best.probability


# The chances were summed over counts at 60 digits.
@pytest.mark.parametrize(
    ("tally", "prior", "event", "chance", "if_fair", "odds", "p_favourable", "stake"),
    [
        (
            COIN,
            "beta(50)",
            "heads: at least 60 in 100",
            0.1781762563,
            0.0284439668,
            6,
            0.441941,
            0.01381151,
        ),
        (
            COIN,
            None,
            "heads: at least 60 in 100",
            0.0685473662,
            0.0284439668,
            15,
            0.216629,
            0.00201504,
        ),
        (COIN, None, "heads: best of 7", 0.5256362225, 0.5, 1.95, 0.338712, 0.02630593),
        (COIN, None, "heads: exactly 50 in 100", 0.0725204728, 0.0795892374, 13.5, 0.771720, 0),
        (
            COIN,
            None,
            "heads: 5 in a row in 20",
            0.2753300189,
            0.2498703003,
            3.8,
            0.324914,
            0.01651931,
        ),
        (
            [60, 40],
            "beta(50)",
            "1: at least 520 in 1,000",
            0.7860794829,
            0.1087241466,
            1.15,
            0.643082,
            0,
        ),
        (WOLF, None, "6: at least 1 in 4", 0.5818882268, 0.5177469136, 1.8, 0.999997, 0.05924851),
        (WOLF, None, "5+6: 3 in a row in 10", 0.2739271241, 0.2025605853, 4.5, 1, 0.06647773),
        (
            NO_SPINS,
            None,
            "red: 10 in a row in 200",
            0.0717546558,
            0.0708407857,
            15,
            0.929397,
            0.00545142,
        ),
    ],
)
def test_reference_wagers(tally, prior, event, chance, if_fair, odds, p_favourable, stake):
    decision = bf.decide(tally, odds, prior=prior, event=event)
    record = decision.to_dict()
    assert record["event"]["probability"] == pytest.approx(chance, abs=1e-10)
    assert record["event"]["if_fair"] == pytest.approx(if_fair, abs=1e-10)
    assert decision.best.p_favourable == pytest.approx(p_favourable, abs=1e-6)
    assert decision.stakes == {"yes": pytest.approx(stake, abs=1e-8)}
    assert ("on average it loses" in decision.reason) == (stake == 0)
    assert (record["tipping_point"], record["evidence"]["e_value"]) == (None, None)


def test_both_sides_of_an_event_with_a_peak():
    decision = bf.decide(COIN, {"yes": 2, "no": 2}, prior="beta(50)", event="H: 45 to 55 in 100")
    theta = stats.beta(190, 160)

    def edge(x):
        return stats.binom.cdf(55, 100, x) - stats.binom.cdf(44, 100, x) - 0.5

    low, high = optimize.brentq(edge, 0, 0.5), optimize.brentq(edge, 0.5, 1)
    inside = theta.cdf(high) - theta.cdf(low)
    assert [one.p_favourable for one in decision.wagers] == pytest.approx([inside, 1 - inside])
    assert sum(one.probability for one in decision.wagers) == pytest.approx(1)


def test_the_interval_of_a_rising_event_is_that_of_theta():
    decision = bf.decide(COIN, {"no": 1.5}, prior="beta(50)", event="heads: 2 in a row")
    assert decision.win_interval(0) == pytest.approx(
        1 - stats.beta(190, 160).isf([0.025, 0.975]) ** 2
    )


@pytest.mark.parametrize("prior", ["almost-fair", "worn", "density(norm(0.5, 0.1))", "fair"])
def test_a_level_tally_has_no_edge_at_evens(prior):
    assert not bf.decide([30, 30], {"yes": 2, "no": 2}, prior=prior, event="1: best of 101").bet


@pytest.mark.parametrize(
    "terms",
    [
        {"kelly_fraction": 0.5, "commission": 0.02},
        {"min_confidence": 0.5},
        {"min_confidence": 0.9},
        {"bankroll": 1000, "table_max": 20},
        {"bankroll": 1000, "table_min": 10, "chip": 7},
        {"drawdown_floor": 0.7, "drawdown_risk": 0.1},
    ],
)
def test_an_event_of_one_trial_is_staked_as_that_trial_is(terms):
    plain = bf.decide(COIN, {"heads": 1.95}, prior="beta(50)", **terms)
    event = bf.decide(COIN, 1.95, prior="beta(50)", event="heads: at least 1 in 1", **terms)
    assert event.best[1:] == pytest.approx(plain.best[1:], abs=1e-10)
    assert len(event.warnings) == len(plain.warnings)


def test_doubts_about_the_record_the_prior_and_a_change_apply():
    assert bf.decide([9, 6, 10, 11, 16, 8, 60], 2, event="7: at least 1 in 4").withheld
    misfit = bf.decide([700, 300], 1.9, prior="beta(5000)", event="1: best of 7")
    assert "does not fit" in misfit.warnings[-1]
    chances = np.repeat([0.65, 0.45], 1500)
    stale = bf.Tally.from_sequence(np.where(np.random.default_rng(0).random(3000) < chances, *"HT"))
    assert "would not pay now" in bf.decide(stale, 1.95, event="heads: best of 7").reason
    changing = bf.decide(stale, 1.95, prior="changing", event="heads: best of 7").to_dict()
    assert changing["verdict"] == "no bet"
    assert "not replaced during those 7 trials" in changing["notes"][-1]


def test_odds_are_generous_by_the_events_fair_chance_and_not_the_outcomes():
    assert not bf.decide(COIN, 15, event="heads: at least 60 in 100").warnings
    assert "perfectly fair" in bf.decide(COIN, 1.5, event="heads: at least 1 in 2").warnings[0]


def test_priors_are_compared_on_the_event_with_odds_or_without():
    priors, event = ["beta(50)", "almost-fair"], "heads: at least 60 in 100"
    for odds in (6, None):
        found = pickle.loads(pickle.dumps(bf.compare_priors(COIN, priors, odds, event=event)))
        assert found.to_frame()["probability"].tolist() == pytest.approx([0.17817626, 0.06854737])
        assert "Will 'heads' come up at least 60 times" in str(found)
        assert event in found.plot().get_xlabel().replace("\n", " ")
        assert not found.ceilings


def test_the_card_the_plot_and_the_report_show_the_event(tmp_path):
    decision = bf.decide(WOLF, 1.8, event="6: at least 1 in 4")
    card = " ".join(str(decision).split())
    assert "Will '6' come up at least 1 time in the next 4 trials?" in card
    assert "58.19%, and 51.77% on a fair device." in card
    assert "'yes' breaks even at odds of 1.7185, and 'no' at 2.3917." in card
    assert "6: at least 1 in 4" in decision.plot().get_xlabel()
    bf.write_report(decision, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "next 4 trials?" in page
    assert "event=&#x27;6: at least 1 in 4&#x27;" in page
    assert f"chance of being behind is {decision.p_behind(100):.1%}" in page


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ("heads twice", "'best of 7'"),
        ("heads: more than 3 in 5", "'45 to 55 in 100'"),
        (": best of 7", "not an event"),
        (7, "not an event"),
        ("heads: best of 6", "must be odd"),
        ("heads: at least 11 in 10", "11 is more than the number of trials"),
        ("heads: at most 11 in 10", "11 is more than the number of trials"),
        ("heads: at least 0 in 10", "certain"),
        ("heads: 6 to 4 in 10", "smaller count must come first"),
        ("heads: 5 in a row in 3", "from 1 to 3"),
        ("heads: at least 1 in 1000001", "from 1 to 1,000,000"),
        ("edge: best of 7", "Unknown outcome 'edge'"),
    ],
)
def test_anything_else_is_refused(event, message):
    with pytest.raises(bf.InputError, match=re.escape(message)):
        bf.decide(COIN, 2, event=event)


@pytest.mark.parametrize("wager", ["heads+heads", "H + heads", ("heads", "heads")])
def test_an_outcome_named_twice_is_pointed_to_a_run(wager):
    with pytest.raises(bf.InputError, match=r'event="(H|heads): 2 in a row"'):
        bf.decide(COIN, {wager: 2})


def test_overlapping_groups_and_lookalike_names_are_still_wagers():
    assert bf.decide(NO_SPINS, {"red+even": 1.3}).best.probability == pytest.approx(28 / 37)
    pairs = {"heads+heads": 30, "heads+tails": 20, "tails+heads": 25, "tails+tails": 25}
    assert bf.decide(pairs, {"heads+heads": 3}, prior="fair").best.probability == 0.25
    twelve = bf.decide(bf.Tally([0] * 11, game="2d6"), {"6+6": {12: 31}})
    assert twelve.best.probability == pytest.approx(1 / 36)


@pytest.mark.parametrize("name", ["screen", "backtest", "simulate"])
def test_what_takes_no_event_says_so(run, name):
    with pytest.raises(bf.InputError, match=f"{name} takes no event=. Only decide"):
        getattr(bf, name)(COIN, event="heads: best of 7")
    assert f"{name} takes no --event. Only decide" in run(name, "--event", "heads: best of 7").err


def test_the_commands_agree(run):
    asked = ("--counts", "heads=140,tails=110", "--event", "heads: best of 7", "--json")
    chances = [
        run("predict", *asked).json["probability"],
        run("decide", *asked, "--odds", "yes=1.95,no=2").json["event"]["probability"],
        run("compare", *asked, "--odds", 1.95).json["priors"][3]["probability"],
    ]
    assert chances == pytest.approx([0.5256362225] * 3, abs=1e-10)


def test_the_chance_of_being_behind():
    decision = bf.decide(COIN, 1.95, prior="beta(50)")
    assert [decision.p_behind(n) for n in (100, 200)] == pytest.approx([0.3100611564, 0.2454244218])
    # Level is not behind, and commission raises the wins that are needed.
    assert bf.decide(COIN, 2, prior="fair").p_behind(2) == pytest.approx(1 / 4)
    assert bf.decide(COIN, 2, prior="fair", commission=0.05).p_behind(2) == pytest.approx(3 / 4)
    assert bf.decide([1, 1, 1], {"x": {1: 2, 2: "push"}}).p_behind(10) is None


def test_the_chance_of_being_behind_on_an_event():
    decision = bf.decide({"heads": 0, "tails": 0}, 2.5, prior="uniform", event="heads: 2 in a row")
    # Behind after three means at most one win: the integral of 1 - 3 theta^4 + 2 theta^6.
    assert decision.p_behind(3) == pytest.approx(1 - 3 / 5 + 2 / 7, abs=1e-10)


def test_a_simulation_from_today_grows_in_its_first_round_as_the_decision_says():
    tally, options = {"heads": 30, "tails": 10}, {"prior": "beta(5)", "kelly_fraction": 0.5}
    found = bf.simulate(1.95, tally=tally, rounds=1, runs=200_000, **options)
    growth = bf.decide(tally, 1.95, **options).growth
    assert abs(found.log_growth.value - growth) < 3 * found.log_growth.error < growth / 20
    real_edge = stats.beta(35, 15).sf(1 / 1.95) + stats.beta(35, 15).cdf(1 - 1 / 1.95)
    assert found.p_real_edge.value == pytest.approx(real_edge, abs=4 * found.p_real_edge.error)


def test_a_simulation_from_today_may_suppose_a_device():
    found = bf.simulate(2, tally=[3, 1], device=1.0, prior="uniform", rounds=1, runs=5, watch=4)
    assert found.log_growth.value == pytest.approx(math.log(1.6))  # 7 and 1 give a chance of 0.8


def test_a_simulation_from_today_refuses_what_has_no_stake(run):
    with pytest.raises(bf.InputError, match="No stake can rest"):
        bf.simulate(6, tally=[9, 6, 10, 11, 16, 8, 60])
    with pytest.raises(bf.InputError, match="may change"):
        bf.simulate(2, tally=list("HHTH"), prior="changing")
    found = run("simulate", "example:wolf_white_die", "--odds", 5.7, "--rounds", 5, "--json").json
    assert (found["trials_seen"], found["p_bet"]["value"]) == (20_000, 1)


@pytest.mark.parametrize(("low", "high"), [(10, 14), (1, 3), (12, 12)])
def test_a_range_off_the_middle_is_favourable_between_its_two_crossings(low, high):
    def chance_if(theta):
        return stats.binom.cdf(high, 20, theta) - stats.binom.cdf(low - 1, 20, theta)

    thetas = np.linspace(0, 1, 2001)
    peak = thetas[chance_if(thetas).argmax()]
    needed = 0.98 * chance_if(peak)
    sides = [(0, peak), (peak, 1)]
    ends = [optimize.brentq(lambda x: chance_if(x) - needed, *side) for side in sides]
    event = f"heads: {low} to {high} in 20"
    decision = bf.decide({"heads": 6, "tails": 4}, 1 / needed, prior="uniform", event=event)
    assert decision.best.p_favourable == pytest.approx(np.diff(stats.beta.cdf(ends, 7, 5))[0])


@pytest.mark.parametrize("prior", ["beta(3)", "almost-fair", "density(norm(0.5, 0.1))"])
@pytest.mark.parametrize("length", [7, 101])
def test_a_level_tally_has_no_edge_on_a_match_at_evens(prior, length):
    decision = bf.decide([50, 50], {"yes": 2, "no": 2}, prior=prior, event=f"1: best of {length}")
    assert [wager.probability for wager in decision.wagers] == decision.event.fair.tolist()
    assert not decision.bet


def test_an_events_long_run_chance_has_the_variance_of_a_power_of_theta():
    decision = bf.decide([6, 4], 3, prior="uniform", event="1: 2 in a row")
    marginal = decision.posterior.marginal(np.array([1.0, 0]), decision.event)
    theta = stats.beta(7, 5)
    assert marginal.variance[0] == pytest.approx(theta.moment(4) - theta.moment(2) ** 2)


def test_break_even_odds_are_one_over_an_events_chance():
    found = bf.decide([6, 4], 3, prior="uniform", event="1: 2 in a row").to_dict()["event"]
    assert found["break_even_odds"] == pytest.approx(12 * 13 / (7 * 8))


@pytest.mark.parametrize("prior", ["changing", "uniform"])
def test_only_a_changing_prior_is_noted_to_suppose_no_change_ahead(prior):
    found = bf.parse_prior(prior).update(list("HHTHTTHT" * 5)).predictive(10)
    assert ("is not replaced" in str(found.to_dict()["notes"])) == (prior == "changing")
