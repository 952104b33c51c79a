"""The worst error over the supported range, beside that of the plain formulas."""

import itertools
from collections import defaultdict

import mpmath as mp
import numpy as np
from scipy import special

import bayesfoa as bf
from tests import oracle

SIZES = (2, 6, 37, 1000)
TRIALS = (0, 10, 1000, 10**6, 10**9, 10**12)
CONCENTRATIONS = (1e-3, 1, 50, 1e4, 1e8, 1e12)


def plain(concentration, counts, odds):
    size, trials = len(counts), sum(counts)
    rising = special.gammaln(concentration + np.array(counts)) - special.gammaln(concentration)
    whole = special.gammaln(size * concentration + trials) - special.gammaln(size * concentration)
    factor = rising.sum() - whole + trials * np.log(size)
    a, total = concentration + counts[0], size * concentration + trials
    fair = special.expit(-factor)
    above = (1 - fair) * (1 - special.betainc(a, total - a, 1 / odds)) + fair * (odds > size)
    return factor, fair, fair / size + (1 - fair) * a / total, above


def worst_errors():
    """For each quantity, the worst error of ours and of the plain formula."""
    rng, worst = np.random.default_rng(0), defaultdict(lambda: np.zeros(2))
    for size, trials, concentration in itertools.product(SIZES, TRIALS, CONCENTRATIONS):
        for bias in (0, min(2 / np.sqrt(trials + 1), 0.5), 0.3):
            counts = rng.multinomial(trials, np.linspace(1 + bias, 1 - bias, size) / size).tolist()
            truth = oracle.Posterior([(1, None), (1, oracle.exact(concentration))], counts)
            # Odds at the biased part's mean are where P(favourable) is most sensitive.
            odds = (size * concentration + trials) / (concentration + counts[0]) * (1 + 1e-9)
            prior = bf.Fair() + bf.Dirichlet(concentration)
            decision = bf.decide(counts, {1: odds}, prior=prior, outcomes=size)
            found = decision.posterior
            ours = found.log_bayes_factor, found.p_fair, found.mean[1], decision.best.p_favourable
            exact = {
                "log Bayes factor (relative above 1)": truth.log_bayes_factor,
                "P(fair)": truth.p_fair,
                "posterior mean": truth.mean(0),
                "P(favourable)": truth.above(0, 1 / mp.mpf(odds)),
            }
            for (name, value), *pair in zip(
                exact.items(), ours, plain(concentration, counts, odds), strict=True
            ):
                errors = [float(abs(x - value) / max(1, abs(value))) for x in pair]
                worst[name] = np.maximum(worst[name], errors)
    return worst


def errors_when_changing():
    """For each prior, the errors in the chance of heads on 120 logs, each of one to three coins."""
    for concentration, lasts in itertools.product((1, 50), (100, 1000)):
        rng, errors = np.random.default_rng(0), []
        for tosses, coins, _ in itertools.product((180, 600, 2000, 6000), (1, 2, 3), range(10)):
            chances = rng.beta(concentration, concentration, coins)
            changes = np.sort(rng.integers(tosses, size=coins - 1))
            is_heads = rng.random(tosses) < chances[changes.searchsorted(np.arange(tosses))]
            log = bf.Tally.from_sequence(np.where(is_heads, "heads", "tails"), game="coin")
            prior = bf.Changing(bf.Beta(concentration), lasts=lasts)
            exact = oracle.heads_when_changing(is_heads, concentration, lasts)
            errors.append(abs(prior.update(log).mean["heads"] - exact))
        yield str(prior), errors
