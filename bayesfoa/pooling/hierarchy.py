"""This module fits a hierarchy in which devices share a symmetric Dirichlet of unknown spread."""

import math
from typing import Any

from bayesfoa.common.errors import InputError, whole_number
from bayesfoa.common.progress import progress_bar, wherever_watched
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import Outcomes
from bayesfoa.games.sizes import Shares, Slots
from bayesfoa.pooling.compat import convergence, libraries, quietly
from bayesfoa.pooling.interrupts import interruptible
from bayesfoa.pooling.pooled import Pooled
from bayesfoa.reading.intake import Tallies, as_collection
from bayesfoa.reading.keywords import checks_keywords
from bayesfoa.tallies.collection import TallyGroup
from bayesfoa.tallies.doubts.rules import check_shares, refuse_unsound

MAX_COUNTS = 20_000
MAX_DEVICE_TRIALS = 10**9  # within the 32 bits in which PyMC holds counts
TYPICAL_SPREAD = 0.03
LOG_SPREAD_DEVIATION = 1.5
LEAST_SPREAD = 1e-4


@checks_keywords
def pool(
    tallies: Tallies,
    *,
    fair_share: bool = False,
    game: GameLike | None = None,
    outcomes: Outcomes | None = None,
    slots: Slots | None = None,
    shares: Shares | None = None,
    draws: int = 1000,
    tune: int = 1000,
    chains: int = 4,
    seed: int = 0,
    progress: bool | None = None,
) -> Pooled:
    """Learn from many devices how far such devices stray from fair.

    The devices share a Dirichlet prior, centred on fair, whose spread is unknown. PyMC samples that
    spread, under a log-normal prior around 3%. The model learns the size of the biases, but no
    direction that they have in common.

    Args:
        tallies: A frame from `read_tallies`, a frame that is a log, or tallies in a list or by
            name.
        fair_share: Whether an unknown share of the devices is exactly fair.
        game: The device, such as "d6", "european-roulette" or a game file's path.
        outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
        slots: How many equally likely places each outcome covers, by label or in order.
        shares: Fair probabilities with no slots behind them. Only their ratios matter.
        draws: The draws to keep from each chain.
        tune: The tuning steps before them.
        chains: How many chains.
        seed: The seed of the random numbers.
        progress: Whether to show a bar. By default a terminal or a notebook gets one.

    Returns:
        A `Pooled` fit, with each device's posterior and a prior for the next. See that it is
            `trusted`.

    Raises:
        InputError: If there are fewer than two devices or more than 20,000 counts, two devices have
            the same name, their outcomes differ, or the input is very likely misread.

    >>> fit = pool({"a": [520, 480], "b": [470, 530], "c": [505, 495]})  # doctest: +SKIP
    >>> 0.5 < fit.posteriors["a"].p_correct < 0.52  # doctest: +SKIP
    True

    See also:
        `screen`, which judges each device alone and needs no sampling.
    """
    collection = as_collection(tallies, game=game, outcomes=outcomes, slots=slots, shares=shares)
    group, *others = collection.groups
    whole_number(len(collection), "The number of devices", 2, MAX_COUNTS // len(group.device))
    for tally in collection.tallies():
        refuse_unsound(tally)
    if others:
        raise InputError("The devices have different outcomes. Pool each kind separately.")
    check_shares(group.device)
    trials = group.counts.sum(axis=1)
    whole_number(int(trials.max()), "The most trials of any one device", 1, MAX_DEVICE_TRIALS)
    draws, tune = whole_number(draws, "draws", 10, 10**5), whole_number(tune, "tune", 0, 10**5)
    chains, seed = whole_number(chains, "chains", 1, 16), whole_number(seed, "seed", 0, 2**63)
    collection.refuse_repeated_names()

    if progress is None:
        progress = wherever_watched()  # even a small fit takes long enough to look stuck
    pm, _ = libraries()
    with (
        progress_bar("Sampling", chains * (draws + tune), progress) as advance,
        interruptible() as stop_if_interrupted,
        quietly(),
        _model(group, collection.names, fair_share),
    ):

        def after_draw(**_: object) -> None:
            stop_if_interrupted()
            advance(1)

        idata = pm.sample(
            draws,
            tune=tune,
            chains=chains,
            cores=1,
            step=pm.NUTS(target_accept=0.9),
            random_seed=seed,
            progressbar=False,
            callback=after_draw,
            compute_convergence_checks=False,
        )
        sizes = idata["posterior"].sizes
        if (sizes["chain"], sizes["draw"]) != (chains, draws):
            raise KeyboardInterrupt  # one that came by no signal, as from a debugger
        extend = {"extend_inferencedata": True, "progressbar": False}
        pm.compute_log_likelihood(idata, **extend)
        pm.sample_posterior_predictive(idata, random_seed=seed, **extend)
        r_hat, ess = convergence(idata, ["spread", "fair_share"] if fair_share else ["spread"])
    divergences = int(idata["sample_stats"]["diverging"].sum())
    return Pooled(
        tuple(collection.names),
        group,
        bool(fair_share),
        seed,
        idata,
        r_hat,
        ess,
        divergences,
        collection.notes,
    )


def widest_spread(places: int) -> float:
    """Return the spread at a concentration of 0.01, where one outcome nearly always comes up."""
    return math.sqrt((places - 1) / (1 + 0.01 * places))


def _model(group: TallyGroup, names: list[str], fair_share: bool) -> Any:
    """Build the PyMC model, marginalising out each device's probabilities and fairness."""
    pm, _ = libraries()
    fair, trials = group.device.fair, group.counts.sum(axis=1)
    total, dims = group.device.places, ("device", "outcome")
    with pm.Model(coords={"device": names, "outcome": list(group.device.outcomes)}) as model:
        log_spread = pm.TruncatedNormal(
            "log_spread",
            mu=math.log(TYPICAL_SPREAD),
            sigma=LOG_SPREAD_DEVIATION,
            lower=math.log(LEAST_SPREAD),
            upper=math.log(widest_spread(total)),
        )
        spread = pm.Deterministic("spread", pm.math.exp(log_spread))
        concentration = pm.Deterministic("concentration", ((total - 1) / spread**2 - 1) / total)
        biased = {"n": trials, "a": concentration * total * fair}
        if fair_share:
            share = pm.Beta("fair_share", 1, 1)
            components = [
                pm.Multinomial.dist(n=trials, p=fair),
                pm.DirichletMultinomial.dist(**biased),
            ]
            weights = pm.math.stack([share, 1 - share])
            pm.Mixture("counts", w=weights, comp_dists=components, observed=group.counts, dims=dims)
        else:
            pm.DirichletMultinomial("counts", **biased, observed=group.counts, dims=dims)
    return model
