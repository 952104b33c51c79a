"""Each pair yields (work, beside, our seconds, their seconds)."""

import compileall
import io
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from conjugate.distributions import Beta
from conjugate.models import binomial_beta
from keeks.bankroll import BankRoll
from keeks.binary_strategies import KellyCriterion
from keeks.simulators.repeated_binary import RepeatedBinarySimulator
from numpy.testing import assert_allclose
from scipy import special, stats

import bayesfoa as bf
from tests.benchmarks import reading
from tests.benchmarks.measuring import process, seconds


def starting():
    # pip compiles what it installs, but not an editable checkout.
    compileall.compile_dir(Path(bf.__file__).parent, quiet=1)
    pair = process("-c", "import bayesfoa"), process("-c", "import scipy.special")
    yield "`import bayesfoa`", "`import scipy.special`", *seconds(*pair, repeats=15)
    ours = process("-m", "bayesfoa", "decide", "--counts", "heads=140,tails=110", "--odds", "1.95")
    times = seconds(ours, process("-c", "import conjugate.models"))
    yield "`bayesfoa decide --counts`, whole process", "`import conjugate.models`", *times


def deciding():
    def ours(make_prior):
        decision = bf.decide([140, 110], 1.95, prior=make_prior())
        assert decision.verdict
        return decision.posterior.mean["1"], *decision.posterior.interval("1")

    def peer():
        posterior = binomial_beta(n=250, x=140, prior=Beta(50, 50)).dist
        return posterior.mean(), *posterior.interval(0.95)

    beta, default = partial(ours, lambda: bf.Beta(50)), partial(ours, bf.AlmostFair)
    assert_allclose(beta(), peer(), atol=1e-12, rtol=0)
    one, mixed, theirs = seconds(beta, default, peer, repeats=15, calls=50)
    yield "One decision and interval, beta", "conjugate-models", one, theirs
    yield "The same, default prior", "the same, with its one beta", mixed, theirs


def many_coins(size):
    rng = np.random.default_rng(0)
    trials = rng.integers(100, 10_000, size)
    heads = rng.binomial(trials, rng.beta(500, 500, size))
    return pd.DataFrame({"heads": heads, "tails": trials - heads})


def screening():
    frame = many_coins(10**6)
    heads, tails = frame["heads"].to_numpy(), frame["tails"].to_numpy()

    def bare():
        a, b = np.maximum(heads, tails) + 50.0, np.minimum(heads, tails) + 50.0
        probability = a / (a + b)
        value = probability * 1.95 - 1
        stake = np.maximum(value / 0.95, 0)
        growth = probability * np.log1p(stake * 0.95) + (1 - probability) * np.log1p(-stake)
        columns = {"verdict": stake > 0, "wager": tails > heads, "probability": probability}
        columns |= {"expected_value": value, "stake": stake, "growth": growth}
        return columns | {"p_favourable": special.betainc(b, a, 1 - 1 / 1.95)}

    beta = partial(bf.screen, frame, 1.95, prior="beta(50)", progress=False)
    ours, theirs = beta().sort_index(), bare()
    ours["verdict"], ours["wager"] = ours["verdict"] == "bet", ours["wager"] == "tails"
    edge = np.abs(theirs["expected_value"]) > 1e-13  # the bare code bets on rounding error
    for name, column in theirs.items():
        assert_allclose(ours[name][edge].astype(float), column[edge], atol=1e-12, rtol=0)
    default = partial(bf.screen, frame, 1.95, progress=False)
    one, mixed, baseline = seconds(beta, default, bare, repeats=3)
    yield "`screen`, a million coins, beta", "bare NumPy and SciPy, unranked", one, baseline
    yield "The same, default prior", "the same baseline", mixed, baseline


def checking():
    for sides, trials, size in ((2, 300, 100_000), (6, 600, 100_000)):
        counts = np.random.default_rng(0).multinomial(trials, [1 / sides] * sides, size)
        check = partial(bf.check, counts, progress=False)
        screen = partial(bf.screen, counts, 0.95 * sides, progress=False)
        ours, theirs = seconds(lambda check=check: check().to_frame(), screen, repeats=3)
        yield (
            f"`check` and its frame, {size:,} {'coins' if sides == 2 else 'dice'}",
            "`screen`",
            ours,
            theirs,
        )


def simulating():
    strategy = KellyCriterion(0.95, 1, 0)
    known = bf.decide([0, 0], 1.95, prior=bf.Discrete({0.55: 1}, symmetric=False))
    assert_allclose(known.total_stake, strategy.evaluate(0.55, 1000), atol=1e-12, rtol=0)

    def peer():
        for seed in range(20):
            bankroll = BankRoll(1e6)
            RepeatedBinarySimulator(0.95, 1, 0, 0.55, 1000, seed).evaluate_strategy(
                strategy, bankroll
            )
            assert len(bankroll.history) == 1001

    # The fair control runs that come with ours are timed, but not counted as rounds.
    ours, theirs = seconds(partial(bf.simulate, 1.95, device=0.55, progress=False), peer)
    yield "`simulate`, one round of a coin", "keeks", ours / 1e6, theirs / 2e4


def tallying():
    with tempfile.TemporaryDirectory() as folder:
        for columns, form in ((1, "one a line"), (2, "date and roll")):
            path = Path(folder) / "log.csv"
            reading.write_log(path, 10**7, columns)
            assert reading.ours(path) == reading.peer(path)
            times = seconds(partial(reading.ours, path), partial(reading.peer, path), repeats=3)
            yield f"Tally 10 million rows, {form}", "`read_csv` and `value_counts`", *times


def dating():
    times = pd.date_range("2024-01-20", periods=200_000, freq="37s")
    rolls = np.random.default_rng(0).integers(1, 21, len(times))
    columns = {
        "ISO": times.strftime("%Y-%m-%d %H:%M:%S"),
        "American am and pm": times.strftime("%m/%d/%Y %I:%M:%S %p"),
        "weekday, month name and zone": times.strftime("%A, %d %B %Y %H:%M:%S -0500"),
        "Unix": times.astype("datetime64[s]").astype("int64"),
    }
    files = [pd.DataFrame({"time": x, "roll": rolls}).to_csv(index=False) for x in columns.values()]
    works = [lambda text=text: bf.read_sequence(io.StringIO(text), last=1000) for text in files]
    assert all(list(work()) == rolls[-1000:].astype(str).tolist() for work in works)
    iso, *others = seconds(*works, repeats=3)
    for form, time in zip(list(columns)[1:], others, strict=True):
        yield f"200,000 rows of {form} times", "ISO dates", time, iso


def predicting():
    pair = partial(bf.accuracy, 10**12, 0.4999995), partial(bf.accuracy, 100, 0.45)
    yield "`accuracy` at 1e12 trials", "itself at 100", *seconds(*pair, calls=200)
    shares = np.linspace(0.9, 1.1, 38) / 38

    def simulated():
        rng, picks = np.random.default_rng(0), []
        for _ in range(20):
            counts = rng.multinomial(10_000, shares, 50_000)
            picks.append(shares[(counts + rng.random(counts.shape)).argmax(axis=1)])
        return np.concatenate(picks)

    computed, picks = partial(bf.multinomial_accuracy, 10_000, shares), simulated()
    assert abs(computed() - picks.mean()) < 4 * picks.std() / 1000
    times = seconds(computed, simulated, repeats=2)
    yield "`multinomial_accuracy`, 38 outcomes", "a million simulated runs", *times


def forecasting():
    counts, tally = np.arange(1001), bf.Tally([140, 110])

    def ours(prior):
        return prior.update(tally).predictive(1000).pmf(counts)

    def peer():
        return stats.betabinom(1000, 190, 160).pmf(counts)

    beta, default = partial(ours, bf.Beta(50)), partial(ours, bf.AlmostFair())
    assert_allclose(beta(), peer(), atol=1e-12, rtol=0)
    one, mixed, theirs = seconds(beta, default, peer, repeats=15, calls=20)
    yield "A predictive of 1,000 trials, beta", "`scipy.stats.betabinom`", one, theirs
    yield "The same, default prior", "the same, with its one beta", mixed, theirs

    def whole(odds, event=None):
        return bf.decide({"heads": 140, "tails": 110}, odds, event=event).to_dict()

    for event, odds in (("heads: at least 60 in 100", 15), ("heads: 7 in a row in 100", 3)):
        times = seconds(partial(whole, odds, event), partial(whole, 1.96), repeats=9, calls=5)
        yield f"A whole decision on `{event}`", "one on the next trial", *times


PAIRS = [
    starting,
    deciding,
    forecasting,
    screening,
    checking,
    simulating,
    tallying,
    dating,
    reading.sorting,
    predicting,
]
