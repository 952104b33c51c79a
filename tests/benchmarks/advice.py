"""What the default prior earns, beside the flat prior and beside knowing the device."""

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
