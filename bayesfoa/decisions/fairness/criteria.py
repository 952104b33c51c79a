"""This module holds the criteria by which a device is called biased."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.decisions.evidence.misfit import greatest_log_evidence, worn_model
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Model
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.priors.base import Prior, model_of
from bayesfoa.priors.worn import Worn

# A fair device's Bayes factor ever reaches B with chance at most 1 / B (Ville's inequality).
BIASED_FROM = math.log(20)
_BIASED_UNDER_WORN_FROM = math.log(100)


class BiasEvidence(NamedTuple):
    """This holds the evidence for bias in each of N devices."""

    log_bayes_factor: Floats
    p_fair: Floats
    is_under_worn: Bools
    """This marks where only `worn` finds a bias, so that the figures are from that prior."""

    @property
    def is_biased(self) -> Bools:
        return self.log_bayes_factor >= BIASED_FROM


@dataclass(frozen=True)
class FairnessCriteria:
    """This holds the prior and the tolerance by which a check judges a device."""

    prior: Prior
    tolerance: float
    tries_worn: bool
    """This is true if `worn` may find what the prior misses, as it may if the user chose none."""

    def prior_for(self, is_under_worn: bool) -> Prior:
        return Worn() if is_under_worn else self.prior

    def evidence_in(self, device: Device, counts: Ints) -> BiasEvidence:
        """Weigh the evidence for bias in N tallies, trying `worn` where the prior finds none."""
        model = model_of(self.prior, device)
        if model.is_fair.all():
            raise InputError(
                f"The prior {quoted(str(self.prior))} allows no bias, so it could never find one. "
                "Leave --prior out."
            )
        log_factors, p_fair = _evidence(model, counts)
        is_under_worn = np.zeros(len(counts), bool)
        missed = log_factors < BIASED_FROM
        is_under_worn[missed] = self.reach_under_worn(
            device, counts[missed], _BIASED_UNDER_WORN_FROM
        )
        if is_under_worn.any():
            figures = _evidence(model_of(Worn(), device), counts[is_under_worn])
            log_factors[is_under_worn], p_fair[is_under_worn] = figures
        return BiasEvidence(log_factors, p_fair, is_under_worn)

    def reach_under_worn(self, device: Device, counts: Ints, log_factor: float) -> Bools:
        """Mark the tallies whose log Bayes factor under `worn`, if allowed, reaches this one."""
        reaches = np.zeros(len(counts), bool)
        model = worn_model(device) if self.tries_worn else None
        if model is not None:
            rows = greatest_log_evidence(device, counts) >= log_factor
            reaches[rows] = _evidence(model, counts[rows])[0] >= log_factor
        return reaches


def _evidence(model: Model, counts: Ints) -> tuple[Floats, Floats]:
    log_factors, p_fair = np.zeros(len(counts)), np.zeros(len(counts))
    for rows in model.batches(len(counts)):
        belief = model.update(counts[rows])
        log_factors[rows] = belief.log_bayes_factor
        p_fair[rows] = belief.p_fair
    return log_factors, p_fair
