"""Whole answers, and staking at real tables. Each yields (work, beside, seconds, seconds)."""

from functools import partial

import changepoint
import cvxpy as cp
import numpy as np
from conjugate.distributions import Beta
from conjugate.models import binomial_beta
from numpy.testing import assert_allclose

import bayesfoa as bf
from bayesfoa.staking import kelly, solver
from tests.benchmarks.measuring import seconds

WOLF = [3246, 3449, 2897, 2841, 3635, 3932]
SHOOTER = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
WHEEL = {"game": "european-roulette"}


def whole(*arguments, **options):
    return lambda: bf.decide(*arguments, **options).to_dict()


def decisions():
    def peer():
        posterior = binomial_beta(n=250, x=140, prior=Beta(50, 50)).dist
        return posterior.mean(), *posterior.interval(0.95)

    times = seconds(whole([140, 110], 1.95), peer, repeats=10, calls=20)
    yield "A whole coin decision, `to_dict()`", "conjugate-models' mean and interval", *times
    limited = whole(WOLF, {"5+6": 2.85, "2+6": 2.85}, drawdown_floor=0.7, drawdown_risk=0.1)
    times = seconds(limited, whole(WOLF, 5.7), repeats=10, calls=5)
    yield (
        "Wolf's die, two overlapping wagers and a drawdown limit",
        "the same die, plain odds",
        *times,
    )


def checks():
    times = seconds(lambda: bf.check(WOLF).to_dict(), whole(WOLF, 5.7), repeats=10, calls=5)
    yield "A whole `check` of Wolf's die", "a whole decision", *times


def biased_spins():
    """Red pockets come up 1.25 times as often as the others, and 17 twice as often."""
    game = bf.load_game(**WHEEL)
    weights = np.array(
        [1.25 if x in game.groups["red"] else 1 + (x == "17") for x in game.outcomes]
    )
    spins = np.random.default_rng(0).choice(37, 3000, p=weights / weights.sum())
    return bf.Tally.from_sequence(spins, **WHEEL)


def replays():
    replay = partial(bf.backtest, biased_spins(), progress=False)
    straight, outside, chips = seconds(
        replay, partial(replay, wagers="colours,dozens"), partial(replay, bankroll=1000, chip=1)
    )
    yield (
        "Backtest of 3,000 spins of a biased wheel, colours and dozens",
        "straight-up",
        outside,
        straight,
    )
    yield "The same, straight-up with chips", "without chips", chips, straight


def solving():
    decision = bf.decide(SHOOTER, game="craps")
    offer, means = decision.strategy.offer, np.array([[*decision.posterior.mean.values()]])
    stakes, chances = cp.Variable(len(offer.names), nonneg=True), cp.Parameter(11, nonneg=True)
    growth = chances @ cp.log(1 + offer.profits.T @ stakes)
    problem = cp.Problem(cp.Maximize(growth), [cp.sum(stakes) <= 1])

    def peer():
        chances.value = means[0]
        return problem.solve(solver=cp.CLARABEL)

    ours = partial(solver.solve, offer, means, np.ones((1, len(offer.names)), bool), np.ones(1))
    assert_allclose(kelly.growth(means, offer.gains(ours())), peer(), atol=1e-7, rtol=0)
    times = seconds(ours, peer, repeats=10, calls=20)
    yield "One joint solve, craps layout", "cvxpy with Clarabel, already compiled", *times


def simulations():
    hot = [1 / 30] + [(1 - 1 / 30) / 36] * 36
    wheel = partial(bf.simulate, device=hot, runs=200, progress=False, **WHEEL)
    ours, coin = seconds(wheel, partial(bf.simulate, 1.95, device=0.55, progress=False), repeats=3)
    yield "A simulated round of a wheel", "one of a coin", ours / 2e5, coin / 1e6


def table_maximum():
    watching = partial(bf.value_of_watching, WOLF, 5.7, trials=1000, bankroll=1000)
    times = seconds(partial(watching, table_max=10), watching, repeats=2)
    yield "`value_of_watching` on Wolf's die with a table maximum", "without it", *times
    rng = np.random.default_rng(0)
    counts = rng.multinomial(200_000, rng.dirichlet([100] * 1000))
    times = seconds(whole(counts, 950, bankroll=1e5, table_max=5), whole(counts, 950), repeats=2)
    yield "A whole decision on 1,000 outcomes with a table maximum", "without it", *times


def whole_chips():
    rng = np.random.default_rng(0)
    counts = rng.multinomial(20_000, rng.dirichlet([60] * 37))
    at_table = whole(counts, bankroll=500, chip=1, table_min=2, **WHEEL)
    times = seconds(at_table, whole(counts, bankroll=500, **WHEEL))
    yield (
        "A whole decision on a biased wheel's pockets, chips of 1, minimum 2",
        "without chips",
        *times,
    )


def worn():
    spins, hot = biased_spins(), {"17": 1 / 30}
    counts = bf.Tally(spins.by_label, **WHEEL)
    works = {
        "A simulated round": partial(bf.simulate, device=hot, runs=100, progress=False, **WHEEL),
        "A replayed round": partial(bf.backtest, spins, progress=False),
        "A whole wheel decision": lambda prior: bf.decide(counts, prior=prior).to_dict(),
    }
    for (name, work), rounds in zip(works.items(), (1e5, 3000, 1), strict=True):
        times = seconds(partial(work, prior="worn"), partial(work, prior=None), repeats=3)
        yield f"{name} under `worn`", "under the default", *(time / rounds for time in times)


def changing():
    tosses = np.random.default_rng(0).random(10_000) < 0.55

    def peer():
        detector = changepoint.Bocpd(changepoint.BetaBernoulli(1.0, 1.0), 1000.0)
        for toss in tosses.tolist():
            detector.step(toss)

    log = bf.Tally.from_sequence(tosses)
    times = seconds(
        partial(bf.backtest, log, 1.95, prior="changing", progress=False), peer, repeats=3
    )
    yield "Backtest of 10,000 tosses under `changing`", "changepoint's `Bocpd`, one beta", *times
    weights = np.where(np.arange(37) == 17, 1.3, 1)
    spins = np.random.default_rng(0).choice(37, 100_000, p=weights / weights.sum())
    ordered = bf.Tally.from_sequence(spins, **WHEEL)
    assert bf.decide(ordered).bet
    times = seconds(whole(ordered), whole(ordered.by_label, **WHEEL))
    yield "A whole decision on 100,000 ordered spins, with a stake", "the same counts", *times
    first = bf.Tally.from_sequence(spins[:18_000], **WHEEL)
    for name, write in {"The card": str, "The whole `to_dict()`": bf.Decision.to_dict}.items():
        works = [partial(written, write, first, prior) for prior in ("changing(worn)", "changing")]
        times = seconds(*works, repeats=3)
        yield f"{name} of 18,000 spins under `changing(worn)`", "under `changing`", *times


def written(write, tally, prior):
    return write(bf.decide(tally, prior=prior))


PAIRS = [
    decisions,
    checks,
    replays,
    solving,
    simulations,
    table_maximum,
    whole_chips,
    worn,
    changing,
]
