"""Each kind of sentence is checked against the numbers that it stands beside."""

import math
import re

import numpy as np
import pytest

import bayesfoa as bf

AVERSION = math.log(0.1) / math.log(0.7)


def random_decision(rng):
    size = rng.integers(2, 5)
    counts = rng.multinomial(
        rng.choice([0, 30, 300, 3000]), rng.dirichlet([rng.choice([20, 400])] * size)
    )
    offered = rng.choice(size, rng.integers(1, size + 1), replace=False) + 1
    odds = {int(face): size * rng.uniform(0.85, 1.04) for face in offered}
    options = [
        {},
        {"min_confidence": 0.9},
        {"bankroll": 100, "table_min": rng.choice([5, 30, 150])},
        {"bankroll": 100, "table_min": 4, "drawdown_floor": 0.7, "drawdown_risk": 0.1},
    ][rng.integers(4)]
    prior = rng.choice(["almost-fair", "almost-fair", "uniform", "fair"])
    return bf.decide(counts, odds, prior=str(prior), outcomes=size, **options)


def at_the_minimum(decision, power=None):
    best, stake = decision.best, decision.terms.table_min / decision.terms.bankroll
    wealth = np.array([1 + stake * (best.odds - 1), 1 - stake])
    return [best.probability, 1 - best.probability] @ (wealth**power if power else np.log(wealth))


def gained(decision):
    fair = 1 / len(decision.tally.outcomes)
    return any(wager.probability > fair + 1e-12 for wager in decision.wagers)


CLAIMS = {
    "where these odds need": lambda d: (
        d.bet and d.best.stake and d.best.probability > 1 / d.best.odds
    ),
    "needs more than": lambda d: all(w.probability <= 1 / w.odds for w in d.wagers),
    "even a fair device": lambda d: d.best.odds > len(d.tally.outcomes),
    "a mere": lambda d: 0 < d.total_stake < 0.001,
    "it is favourable is only": lambda d: d.bet and d.best.p_favourable < 0.5,
    "required": lambda d: d.best.expected_value > 0 and d.best.p_favourable < 0.9,
    "more than the bankroll": lambda d: d.terms.table_min > d.terms.bankroll,
    "negative growth": lambda d: at_the_minimum(d) < 0,
    "break the drawdown limit": lambda d: (
        at_the_minimum(d) > 0 and at_the_minimum(d, -AVERSION) > 1
    ),
    "exactly fair, whatever": lambda d: d.posterior.p_fair == 1,
    "no trials yet": lambda d: d.tally.trials == 0,
    "Biased,": lambda d: d.posterior.log_bayes_factor > math.log(10) and d.posterior.p_fair < 0.5,
    "A hint of bias": lambda d: d.posterior.log_bayes_factor > math.log(3),
    "not by enough": gained,
    "not towards any wager": lambda d: not gained(d),
    "No sign of bias": lambda d: (
        d.posterior.log_bayes_factor <= math.log(3) and d.evidence.p_leader >= 0.1
    ),
    "The lead is unusual": lambda d: d.evidence.p_leader < 0.1,
}


def test_every_sentence_is_true_of_the_numbers():
    rng, seen = np.random.default_rng(0), set()
    tiny = bf.decide([500010000, 499990000], 2, prior="uniform")
    for decision in (tiny, *(random_decision(rng) for _ in range(900))):
        claims = [claim for claim in CLAIMS if claim in decision.reason]
        assert claims, decision.reason
        assert repr(decision.best.wager) in decision.reason
        for claim in claims:
            assert CLAIMS[claim](decision), decision.reason
        if edge := re.search(r"an edge of ([-0-9.e]+)%", decision.reason):
            assert float(edge[1]) == pytest.approx(100 * decision.best.expected_value, rel=0.05)
        seen.update(claims)
    assert seen == CLAIMS.keys()


def test_a_bias_away_from_the_offer_and_generous_odds_on_another_wager():
    assert "not towards any wager" in bf.decide([700, 300], {2: 1.95}).reason
    assert "fair device" not in bf.decide([700, 300], {1: 1.8, 2: 2.15}).reason
