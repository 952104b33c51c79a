"""This module measures whether the prior fits the tally.

The rival is `worn`, which allows for nearly any flaw. If the user's prior is right, the ratio of
the rival's evidence to its own is a martingale with mean 1. So it ever reaches 20 with chance at
most 5%, however often one looks.
"""

import math

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Belief, Model
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.base import model_of
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.worn import Worn

MISFIT_FROM = math.log(20)


def worn_model(device: Device) -> Model | None:
    """Return the model of the `worn` prior, or None if it is refused, as on a wheel's colours."""
    try:
        return model_of(Worn(), device)
    except InputError:
        return None


def rival_of(posterior: Posterior) -> Belief | None:
    """Return the belief under `worn`, or None if that is refused or the prior allows change."""
    model = None if posterior.prior.changes else worn_model(posterior.tally.device)
    return None if model is None else model.update(posterior.tally.counts)


def log_misfit(posterior: Posterior) -> float | None:
    rival = rival_of(posterior)
    return None if rival is None else float(rival.log_evidence[0]) - posterior.log_evidence


def greatest_log_evidence(device: Device, counts: Ints) -> Floats:
    """Return the most log evidence, against the fair device, that any prior could give each tally.

    No prior explains a tally better than its own proportions do.
    """
    expected = np.outer(counts.sum(axis=1), device.fair)
    return np.asarray(special.kl_div(counts, expected).sum(axis=1))
