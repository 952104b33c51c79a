"""The prior for a device that changes, against sums that try every place for a replacement."""

import itertools
import math
import pickle

import numpy as np
import pytest
from scipy import special, stats

import bayesfoa as bf
from tests import oracle

log = bf.Tally.from_sequence
WENT_FAIR = log("HHTHT" * 200 + "HTTH" * 250)


def in_pieces(tally, size):
    trials = bf.Log(tally)
    return sum(bf.Tally(trials[i : i + size].tally.by_label) for i in range(0, len(trials), size))


# From a recursion over single trials, confirmed by a sum over whole stretches: the mean, the log
# evidence against fair, the chance of a change, and log wealth when replayed.
REFERENCE = [
    (WENT_FAIR, "changing", 1.95, "H", 0.5005903, 10.53246, 0.99065, 6.46978),
    (WENT_FAIR, "changing(lasts=1000)", 1.95, "H", 0.5001457, 12.07222, 0.99967, 7.95652),
    (
        log("HTTH" * 500 + "HHTHT" * 120),
        "changing",
        1.95,
        "H",
        0.5743413,
        3.00995,
        0.93248,
        1.60707,
    ),
    (log("HHTHT" * 200), "changing", 1.95, "H", 0.5939011, 15.24817, 0.01165, 10.73967),
    (log("6123645" * 300 + "123456" * 250), "changing", 5.7, "6", 0.1667046, 71.08448, 1, 61.65589),
]


@pytest.mark.parametrize("case", REFERENCE)
def test_logs_are_near_the_exact_sum(case):
    tally, prior, odds, outcome, mean, log_evidence, p_changed, log_wealth = case
    decision = bf.decide(tally, odds, prior=prior)
    assert decision.posterior.mean[outcome] == pytest.approx(mean, abs=0.002)
    assert decision.posterior.log_evidence == pytest.approx(log_evidence, abs=0.3)
    assert decision.evidence.change.probability == pytest.approx(p_changed, abs=0.005)
    assert bf.backtest(tally, odds, prior=prior).log_growth == pytest.approx(log_wealth, abs=0.3)


def test_every_answer_matches_an_enumeration_of_replacements():
    pieces, hazard = np.array([[30, 10], [12, 18], [25, 5], [9, 11]]), 1 / 60
    fair = biased = mean = above = 0
    for replaced in itertools.product([False, True], repeat=len(pieces)):
        chances = 1 - (1 - hazard) ** np.append(pieces[1:].sum(axis=1), 1)
        weight = np.where(replaced, chances, 1 - chances).prod()
        stretches = np.split(pieces, np.flatnonzero(replaced) + 1)
        *earlier, (heads, tails) = [stretch.sum(axis=0) for stretch in stretches]

        def factor(h, t):
            return 2.0 ** (h + t) * special.beta(3 + h, 3 + t) / special.beta(3, 3)

        weight *= math.prod((1 + factor(*counts)) / 2 for counts in earlier)
        now, theta = weight * factor(heads, tails) / 2, stats.beta(3 + heads, 3 + tails)
        fair, biased = fair + weight / 2, biased + now
        mean, above = mean + weight / 4 + now * theta.mean(), above + now * theta.sf(1 / 1.9)
    total = fair + biased

    tally = sum(bf.Tally(counts) for counts in pieces)
    decision = bf.decide(tally, 1.9, prior="changing(fair + beta(3), lasts=60)")
    posterior = decision.posterior
    assert posterior.log_evidence == pytest.approx(math.log(total))
    assert posterior.log_bayes_factor == pytest.approx(math.log(biased / fair))
    assert (posterior.p_fair, posterior.mean[1]) == pytest.approx((fair / total, mean / total))
    assert decision.wagers[0].p_favourable == pytest.approx(above / total)
    draws = posterior.sample(40_000)[:, 0]
    assert posterior.interval(1) == pytest.approx(np.quantile(draws, [0.025, 0.975]), abs=0.01)


def test_a_replay_of_single_trials_stakes_as_decide_does():
    tosses, terms = "HHHHHTHHHHHHTTTTHTTTTTTT", {"game": "coin", "min_confidence": 0.7}
    prior = bf.Changing("fair + uniform", lasts=10)
    replay = bf.backtest(tosses, 1.9, prior=prior, watch=2, **terms)
    stakes = [
        bf.decide(list(tosses[:n]), 1.9, prior=prior, **terms).total_stake for n in range(2, 24)
    ]
    assert 0 < replay.bets < 22
    assert replay.total_stakes[2:] == pytest.approx(stakes)


@pytest.mark.parametrize(
    "base", ["favoured(1.5)", "density(norm(0.5, 0.1))", "sector(0.2)", "beta(2, 5)"]
)
def test_a_device_that_lasts_for_ever_is_the_base_prior(base):
    tally = in_pieces(WENT_FAIR, 500)
    steady, changing = (
        bf.decide(tally, {"H": 1.7}, prior=x) for x in (base, bf.Changing(base, lasts=1e15))
    )
    assert changing.best.probability == pytest.approx(steady.best.probability, abs=1e-5)
    assert changing.posterior.interval("H") == pytest.approx(
        steady.posterior.interval("H"), abs=1e-4
    )


def test_a_worn_wheel_finds_the_pocket_that_is_hot_now():
    level = dict.fromkeys(range(37), 100)
    days = [bf.Tally(level | {hot: 220}, game="european-roulette") for hot in (17, 17, 5)]
    decision = bf.decide(sum(days), prior=bf.Changing(bf.Worn(), lasts=20_000))
    assert (decision.best.wager, decision.posterior.likeliest_run.pockets) == ("5", ("5",))
    assert pickle.loads(pickle.dumps(decision)).stakes == decision.stakes


@pytest.mark.parametrize(
    "text",
    [
        "changing",
        "changing(lasts=1000)",
        "changing(worn, lasts=20000)",
        "changing(1*fair + 2*beta(9))",
        "0.5*changing + 0.5*fair",
    ],
)
def test_its_text_reads_back(text):
    assert str(bf.parse_prior(text)) == text


def test_a_comparison_weighs_it_by_its_evidence():
    comparison = bf.compare_priors(in_pieces(WENT_FAIR, 50), ["changing", "almost-fair"], 1.95)
    assert comparison.weights[0] == pytest.approx(special.expit(10.52592 - 6.05539), abs=1e-6)
    assert comparison.verdict == "no bet"


@pytest.mark.parametrize(
    ("call", "why"),
    [
        (lambda: bf.decide([140, 110], 1.95, prior="changing"), "counts alone"),
        (lambda: bf.screen([[140, 110]], 1.95, prior="changing"), "counts alone"),
        (lambda: bf.verify_optimality("changing", 5), "order of the trials"),
        (lambda: bf.to_pymc("changing", WENT_FAIR), "order of the trials"),
        (lambda: bf.tipping_point(WENT_FAIR, 1.95, prior="changing"), "order of the trials"),
        (lambda: bf.Changing("changing"), "changes already"),
        (lambda: bf.backtest(WENT_FAIR, 1.95, prior="fair + changing"), "mixture inside"),
        (lambda: bf.Changing("discrete(0:1, 1:1)").update(WENT_FAIR), "rules some outcomes out"),
    ],
)
def test_where_it_makes_no_sense_the_refusal_says_why(call, why):
    with pytest.raises(bf.InputError, match=why):
        call()


def test_as_the_truth_it_replaces_the_device_at_its_rate():
    # A coin that always shows one side repeats itself unless it is swapped for the other kind.
    truth = bf.Changing("discrete(0:1, 1:1)", lasts=4)
    runs = bf.simulate(1.9, device=truth, prior="fair", watch=1, rounds=1, runs=20_000)
    assert runs.hit_rate.value == pytest.approx(1 - 1 / 4 / 2, abs=4 * runs.hit_rate.error)


def test_it_earns_more_than_a_steady_prior_where_the_device_does_change():
    settings = {"device": "changing(beta(5), lasts=200)", "rounds": 800, "runs": 40}
    steady, changing = (
        bf.simulate(1.95, prior=x, **settings) for x in ("beta(5)", settings["device"])
    )
    assert changing.log_growth.value > steady.log_growth.value + 3


def test_a_short_log_is_as_near_the_exact_recursion_as_the_manual_says():
    tosses = "HTT" * 40 + "HHT" * 20
    exact = oracle.heads_when_changing([toss == "H" for toss in tosses], 1, 1000)
    assert exact == pytest.approx(0.625829, abs=1e-6)
    found = bf.Changing("beta(1)", lasts=1000).update(log(tosses))
    assert found.mean["H"] == pytest.approx(exact, abs=0.003)


def test_a_decision_on_a_worn_wheel_agrees_with_a_backtests_round():
    rng = np.random.default_rng(0)
    spins = np.where(rng.random(201) < 0.1, 17, rng.integers(37, size=201)).tolist()
    options = {"prior": "changing(worn)", "game": "european-roulette"}
    decision = bf.decide(log(spins[:200], game="european-roulette"), **options)
    last_stake = bf.backtest(spins, **options).total_stakes[-1]
    assert decision.bet
    assert last_stake == pytest.approx(decision.total_stake, abs=1e-9)


@pytest.mark.parametrize(("prior", "has_bar"), [("changing(worn)", True), ("changing", False)])
def test_only_a_long_search_for_changes_shows_a_bar(prior, has_bar, capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    spins = np.random.default_rng(0).integers(37, size=2000)
    bf.parse_prior(prior).update(log(spins, game="european-roulette"))
    assert ("Looking for changes" in capsys.readouterr().err) == has_bar
