"""What the default prior earns, beside the flat prior and beside knowing the device."""

import numpy as np

import bayesfoa as bf
from bayesfoa.play.player import Player
from bayesfoa.staking.strategy import prepare

ROUNDS, RUNS = 5000, 400
# For each game: its odds, its outcomes, and the first one's chance when slightly and very biased.
GAMES = {
    "coin": (1.95, 2, 0.52, 0.6),
    "die": (5.7, 6, 0.19, 0.25),
    "wheel": (36, 37, 1 / 30, 1 / 18),
}


def cases():
    """Each device's name, and its simulation under each of the three priors."""
    for game, (odds, size, slight, strong) in GAMES.items():
        for bias, first in (("fair", 1 / size), ("slight", slight), ("strong", strong)):
            device = (first, *[(1 - first) / (size - 1)] * (size - 1))
            priors = "almost-fair", "uniform", bf.Discrete({device: 1}, symmetric=False)
            settings = {"device": device, "rounds": ROUNDS, "runs": RUNS, "progress": False}
            name = f"{game} at {odds}, {bias}" + f" ({first:.3g})" * (bias != "fair")
            yield name, [bf.simulate(odds, prior=prior, **settings) for prior in priors]


def worn_wheels():
    """Each wheel's name, and its simulation under the default, under worn, and at the limit.

    The limit knows the shape and size of the bias, but not where it lies.
    """
    game, place = bf.load_game("european-roulette"), np.arange(37)
    shapes = {
        "fair": np.ones(37),
        "one pocket 1.25 times the others": np.where(place == 0, 1.25, 1),
        "one pocket 1.5 times": np.where(place == 0, 1.5, 1),
        "two distant pockets 1.4 times": np.where(np.isin(place, [0, 18]), 1.4, 1),
        "five neighbours 1.25 times": np.where(place < 5, 1.25, 1),
        "nine neighbours 0.8 times": np.where(place < 9, 0.8, 1),
        "one smooth wave of 15% round the wheel": 1 + 0.15 * np.cos(2 * np.pi * place / 37),
        "two such waves": 1 + 0.15 * np.cos(4 * np.pi * place / 37),
    }
    by_pocket = [game.wheel.index(pocket) for pocket in game.outcomes]
    limits = {
        name: bf.Discrete(
            {tuple(np.roll(shape / shape.sum(), turn)[by_pocket]): 1 for turn in place},
            symmetric=False,
        )
        for name, shape in shapes.items()
    }
    for name, limit in (limits | {"spread 10%, no shape": bf.Spread(0.1)}).items():
        settings = {
            "game": game,
            "device": limit,
            "rounds": ROUNDS,
            "runs": 1000,
            "progress": False,
        }
        yield (
            name,
            [bf.simulate(prior=prior, **settings) for prior in ("almost-fair", "worn", limit)],
        )


def _hot(size, chance, outcome=0):
    return np.where(np.arange(size) == outcome, chance, (1 - chance) / (size - 1))


HOT_POCKET = 1.8 / 37.8
# For each device: its odds, and its stretches as trials with their probabilities.
CHANGING = {
    "coin at 1.95: 5,000 fair": (1.95, [(5000, _hot(2, 0.5))]),
    "5,000 at 0.56": (1.95, [(5000, _hot(2, 0.56))]),
    "1,000 at 0.6, then 4,000 fair": (1.95, [(1000, _hot(2, 0.6)), (4000, _hot(2, 0.5))]),
    "4,000 fair, then 1,000 at 0.6": (1.95, [(4000, _hot(2, 0.5)), (1000, _hot(2, 0.6))]),
    "die at 5.7: 1,000 with a face at 0.25, then 4,000 fair": (
        5.7,
        [(1000, _hot(6, 0.25)), (4000, _hot(6, 1 / 6))],
    ),
    "wheel at 36: 10,000 fair": (36, [(10_000, _hot(37, 1 / 37))]),
    "5,000 with a pocket 1.8 times the others, then 5,000 fair": (
        36,
        [(5000, _hot(37, HOT_POCKET)), (5000, _hot(37, 1 / 37))],
    ),
    "the same, then 5,000 with another pocket as hot": (
        36,
        [(5000, _hot(37, HOT_POCKET)), (5000, _hot(37, HOT_POCKET, 1))],
    ),
}


def _log_wealth(prior, odds, size, outcomes):
    """Of each run, a column of `outcomes`, at its end and at its peak."""
    _, strategy = prepare([0] * size, odds, prior)
    ends, peaks = [], []
    for runs in np.array_split(outcomes, RUNS // 20, axis=1):
        player = Player(strategy, np.zeros((runs.shape[1], size), np.int64))
        starts = range(0, len(runs), player.rounds_at_once)
        path = np.vstack(
            [player.play(runs[i : i + player.rounds_at_once]).log_wealth for i in starts]
        )
        ends.append(path[-1])
        peaks.append(path.max(axis=0))
    return np.concatenate(ends), np.concatenate(peaks)


def changing_devices():
    """Each device's name, and each run's log wealth: under the default, under changing, under the
    default when it is told of the change, and what changing gave back from its peak.
    """
    rng = np.random.default_rng(0)
    for name, (odds, stretches) in CHANGING.items():
        size = len(stretches[0][1])
        parts = [rng.choice(size, (trials, RUNS), p=chances) for trials, chances in stretches]
        steady, _ = _log_wealth("almost-fair", odds, size, np.vstack(parts))
        changing, peaks = _log_wealth("changing", odds, size, np.vstack(parts))
        told = sum(_log_wealth("almost-fair", odds, size, part)[0] for part in parts)
        yield name, [steady, changing, told, peaks - changing]
