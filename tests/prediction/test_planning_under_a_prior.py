"""The paper's question, asked of a prior. Expected values are exact sums or mpmath integrals."""

from fractions import Fraction
from itertools import count
from math import comb, prod

import mpmath
import pytest

import bayesfoa as bf
from bayesfoa.prediction import watch_plan
from bayesfoa.prediction.averages import average_ceiling


def by_urn(trials, first, second):
    """Sum the chance of each tally and then a right call, in Polya's urn."""

    def sequence(heads, tails):
        ways = prod(range(first, first + heads)) * prod(range(second, second + tails))
        return Fraction(ways, prod(range(first + second, first + second + heads + tails)))

    total = Fraction(0)
    for heads in range(trials + 1):
        tails = trials - heads
        calls_heads = Fraction(1, 2) if heads == tails else int(heads > tails)
        right = calls_heads * sequence(heads + 1, tails)
        right += (1 - calls_heads) * sequence(heads, tails + 1)
        total += comb(trials, heads) * right
    return total


def beta_ceiling(first, second):
    """Integrate max(theta, 1 - theta) against a beta density."""
    below = mpmath.betainc(first, second + 1, 0, 0.5)
    above = mpmath.betainc(first + 1, second, 0.5, 1)
    return float((below + above) / mpmath.beta(first, second))


def test_accuracy_is_averaged_over_the_prior():
    expected = [float(by_urn(trials, 50, 50)) for trials in (0, 1, 100)]
    assert bf.accuracy([0, 1, 100], prior="beta(50)") == pytest.approx(expected, abs=1e-14)
    assert isinstance(bf.accuracy(100, prior=bf.Beta(50)), float)


@pytest.mark.parametrize(
    ("first", "second", "target"),
    [(50, 50, "0.53"), (10, 10, "0.55"), (2, 5, "0.71"), (1, 1, "2/3"), (1, 1, "0.5")],
)
def test_trials_needed_is_the_first_that_reaches_the_target(first, second, target):
    goal = Fraction(target)
    expected = next(trials for trials in count() if by_urn(trials, first, second) >= goal)
    assert bf.trials_needed(prior=bf.Beta(first, second), target=float(goal)) == expected


def test_a_prior_that_is_sure_of_the_bias_gives_the_papers_example():
    assert bf.trials_needed(prior="discrete(0.45:1, 0.55:1)", advantage=0.06) == 71
    assert bf.trials_needed(prior="discrete(0:1, 1:1)", target=1) == 1


@pytest.mark.parametrize(
    ("prior", "expected"),
    [
        (bf.Beta(50), beta_ceiling(50, 50)),
        (bf.Beta(2, 5), beta_ceiling(2, 5)),
        (bf.Beta(0.05), beta_ceiling(0.05, 0.05)),
        (bf.Beta(1e6, 2e6), 2 / 3),  # all its mass is below a half
        (bf.Beta(1e9), 0.5 + float(1 / mpmath.sqrt(4e9 * mpmath.pi))),  # the normal limit
        (0.9 * bf.Fair() + 0.1 * bf.Beta(1), 0.9 * 0.5 + 0.1 * 0.75),
        (bf.parse_prior("discrete(0.4:1, 0.5:2, 0.6:1)"), 0.55),
        (bf.Density(lambda theta: theta * (1 - theta)), beta_ceiling(2, 2)),
    ],
)
def test_the_ceiling(prior, expected):
    assert average_ceiling(prior) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prior": "beta(50)", "target": 0.54}, f"ceiling of {beta_ceiling(50, 50):.10g}"),
        ({"prior": "uniform", "target": 0.75}, "ceiling of 0.75"),
        ({"prior": "fair", "odds": 1.95}, "ceiling of 0.5"),
        ({"prior": "uniform"}, "exactly one goal"),
        ({"prior": "uniform", "theta": 0.4, "target": 0.55}, "theta or a prior, not both"),
        ({"prior": "uniform", "probabilities": [0.4, 0.6], "target": 0.55}, "not both"),
        ({"theta": "beta(50)", "target": 0.53}, "Pass it as prior="),
        ({"target": 0.53}, "or a prior"),
    ],
)
def test_plans_that_are_refused(arguments, message):
    with pytest.raises(bf.InputError, match=message):
        bf.trials_needed(**arguments)


def test_a_slow_search_stops_and_says_how_far_it_got(monkeypatch):
    monkeypatch.setattr(watch_plan, "MAX_DENSITY_TRIALS", 10)
    with pytest.raises(bf.InputError, match=rf"than 10 trials.* {float(by_urn(10, 2, 2)):.10g}"):
        bf.trials_needed(prior=bf.Density(lambda theta: theta * (1 - theta)), target=0.687)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"trials": 5}, "either theta"),
        ({"trials": 5, "theta": 0.4, "prior": "uniform"}, "not both"),
        ({"trials": 5, "theta": bf.Beta(50)}, "Pass it as prior="),
        ({"trials": 1.5, "prior": "uniform"}, "whole number"),
        ({"trials": [1, 1e7], "prior": "uniform"}, "Under a prior"),
    ],
)
def test_accuracies_that_are_refused(arguments, message):
    with pytest.raises(bf.InputError, match=message):
        bf.accuracy(**arguments)


def test_the_command(run):
    found = run("plan", "--prior", "beta(10)", "--target", 0.55, "--json").json
    assert (found["prior"], found["trials"], found["warnings"]) == ("beta(10)", 9, [])
    assert found["accuracy"] == pytest.approx(float(by_urn(9, 10, 10)), abs=1e-14)
    assert found["ceiling"] == pytest.approx(beta_ceiling(10, 10), abs=1e-12)


def test_the_command_warns_of_an_asymmetric_prior(run):
    found = run("plan", "--prior", "beta(2, 5)", "--target", 0.6, "--json").json
    assert "may not be the best" in found["warnings"][0]


@pytest.mark.parametrize(("odds", "warned"), [(2.1, True), (2, False), (1.9, False)])
def test_the_command_warns_of_odds_that_a_fair_coin_would_beat(run, odds, warned):
    found = run("plan", "--prior", "uniform", "--odds", odds, "--json").json
    assert any("even on a fair device" in one for one in found["warnings"]) == warned


@pytest.mark.parametrize(
    ("flags", "message"), [(("--theta", 0.4), "not both"), (("--game", "d6"), "for a coin")]
)
def test_the_command_refuses_what_a_prior_cannot_use(run, flags, message):
    done = run("plan", "--prior", "uniform", "--target", 0.55, *flags)
    assert done.status == 2
    assert message in done.err
