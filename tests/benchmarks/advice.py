"""What the default prior earns, beside the flat prior and beside knowing the device."""

import numpy as np

import bayesfoa as bf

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
