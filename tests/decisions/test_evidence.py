import itertools

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.decisions.evidence import exchangeability
from bayesfoa.decisions.evidence.summary import log_e_values
from bayesfoa.staking.offer import make_offer


def test_hot_leader_reference_values(published):
    assert bf.decide([20] + [8] * 21 + [7] * 16, 36).evidence.p_leader == pytest.approx(
        0.006362500767, abs=1e-12
    )
    assert bf.decide(published("roulette_wheel"), 36).evidence.p_leader == pytest.approx(
        0.297413775, abs=1e-9
    )
    assert bf.decide([140, 110], 2).evidence.p_leader == pytest.approx(
        stats.binomtest(140, 250).pvalue
    )


@pytest.mark.parametrize(
    ("counts", "slots"),
    [
        ([5, 4, 4, 2], [1, 1, 1, 1]),
        ([8, 7, 3], [7, 7, 1]),
        ([3, 3, 3], [1, 1, 1]),
        ([9, 3], [2, 4]),
    ],
)
def test_hot_leader_against_enumeration(counts, slots):
    trials, shares = sum(counts), np.divide(slots, sum(slots))
    tallies = np.array(
        [t for t in itertools.product(range(trials + 1), repeat=len(slots)) if sum(t) == trials]
    )
    heat = stats.binom.sf(tallies - 1, trials, shares).min(axis=1)
    seen = stats.binom.sf(np.array(counts) - 1, trials, shares).min()
    expected = stats.multinomial.pmf(tallies, trials, shares)[heat <= seen * (1 + 1e-9)].sum()
    assert bf.decide(counts, 1.1, slots=slots).evidence.p_leader == pytest.approx(
        expected, abs=1e-12
    )


def test_a_huge_tally_gets_a_bound_that_says_so():
    decision = bf.decide([10**11 + 500_000, 10**11, 10**11], 2.9)
    assert not decision.evidence.p_leader_exact
    assert "at most" in " ".join(str(decision.evidence).split())


def test_the_e_value_against_quadrature():
    def ratio(worth):
        def weight(p):
            return p ** (worth - 1) * (1 - p) ** (1.5 * worth - 1)

        points = [0.4, 0.405, 0.42, 0.45, 0.5, 0.6, 0.8, 1]
        scale = weight(mp.mpf(0.4))
        top = mp.quad(lambda p: weight(p) / scale * (p / 0.4) ** 30 * ((1 - p) / 0.6) ** 20, points)
        return top / mp.quad(lambda p: weight(p) / scale, points)

    expected = sum(ratio(10**n) for n in range(5)) / 5
    assert bf.decide([30, 20], {1: 2.5}).evidence.e_value == pytest.approx(
        float(expected), rel=1e-9
    )


def test_the_e_value_holds_its_level_under_continuous_peeking():
    offer, rng, steps = (
        make_offer(bf.Tally([0, 0]).device, {1: 1.95}),
        np.random.default_rng(0),
        np.arange(1, 401),
    )

    def ever_passes(theta, runs):
        heads = np.cumsum(rng.random((runs, 400)) < theta, axis=1)
        tallies, index = np.unique(
            np.stack([heads, steps - heads], -1).reshape(-1, 2), axis=0, return_inverse=True
        )
        return (
            (log_e_values(tallies, offer)[index].reshape(runs, -1) >= np.log(5)).any(axis=1).mean()
        )

    assert 0.02 < ever_passes(1 / 1.95, 1000) <= 1 / 5  # the edge of the null is its worst case
    assert ever_passes(0.63, 100) > 0.9


@pytest.mark.parametrize(
    ("slots", "trials"),
    [([1, 1], 60), ([1, 1], 1000), ([1] * 6, 300), ([1] * 37, 500), ([18, 18, 1], 400)],
)
def test_false_alarms_of_the_order_checks(slots, trials):
    logs = np.random.default_rng(0).choice(
        len(slots), (2000, trials), p=np.divide(slots, sum(slots))
    )
    for check in (exchangeability.serial, exchangeability.drift):
        alarms = sum(check(log) < 0.01 for log in logs)
        assert alarms <= stats.binom.ppf(0.999, 2000, 0.01)


def test_power_of_the_order_checks():
    rng = np.random.default_rng(0)
    sticky = np.cumsum(rng.random((100, 1000)) < 0.42, axis=1) % 2
    stepping = (
        np.cumsum(rng.choice(6, (100, 1000), p=np.array([2, 3, 2, 2, 2, 1]) / 12), axis=1) % 6
    )
    drifting = (rng.random((100, 1000)) < np.linspace(0.35, 0.65, 1000)).astype(int)
    for check, logs in (
        (exchangeability.serial, sticky),
        (exchangeability.serial, stepping),
        (exchangeability.drift, drifting),
    ):
        assert sum(check(log) < 0.01 for log in logs) >= 90


def test_a_sorted_log_is_warned_of_and_a_short_one_is_not_judged():
    decision = bf.decide(["heads"] * 50 + ["tails"] * 50, 1.9)
    assert "depend on the one before" in decision.warnings[0]
    assert decision.evidence.change.trial == 50
    assert decision.evidence.p_drift < 1e-10
    short = bf.decide(["heads", "tails", "tails"], 1.9).evidence
    assert (short.p_serial, short.p_drift) == (None, None)
