"""This module turns a hierarchical fit back into ordinary priors, posteriors and decisions."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.results import PlottedResult, Row
from bayesfoa.decisions.many.doubts_by_device import DoubtsByDevice
from bayesfoa.decisions.many.screened import ScreenInputs
from bayesfoa.decisions.verdict.decision import Decision, decide
from bayesfoa.games.labels import ByLabel
from bayesfoa.games.odds import OddsLike
from bayesfoa.numerics.stable import Floats, Ints, normalised
from bayesfoa.priors.base import Mixture, Prior, model_of
from bayesfoa.priors.families import Fair, Spread
from bayesfoa.priors.posterior import INTERVAL, Posterior
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.collection import TallyCollection, TallyGroup

if TYPE_CHECKING:
    import pandas as pd

MAX_R_HAT = 1.01
MIN_ESS = 400
_WARNINGS_SHOWN = 3
# The draws of the spread are summarised in these quantile bins, finest in the tails.
_BIN_EDGES = (0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99)


@dataclass(frozen=True, repr=False, eq=False)
class Pooled(PlottedResult):
    """What `pool` returns. `to_frame` has a shrunken estimate for each device and outcome.

    Attributes:
        prior: The prior for the next device of this kind.
        spread: The posterior mean of the biased devices' spread.
        posteriors: Each device's `Posterior` by name, shrunk by what the others show.
        idata: The ArviZ object, with log likelihood and posterior predictive.
        trusted: Whether R-hat is at most 1.01, the effective sample size is at least 400, and no
            transition diverged.
        r_hat: R-hat for the spread, or for the fair share if that is worse.
        ess: The effective sample size for the spread, or for the fair share if that is smaller.
        divergences: The number of transitions that diverged.
        devices: The devices' names.
        notes: What was found and left out in reading them.
        seed: The seed of the random numbers.
        warnings: Reasons to doubt the input, the model or the fit.

    >>> import bayesfoa as bf
    >>> fit = bf.pool(bf.example("same_side_by_person"))  # doctest: +SKIP
    >>> decision = bf.decide([140, 110], 1.95, prior=fit.prior)  # doctest: +SKIP

    See also:
        `plot.pooled`, which draws the shrinkage.
    """

    devices: tuple[str, ...]
    group: TallyGroup
    has_fair_share: bool
    seed: int
    idata: Any
    r_hat: float
    ess: float
    divergences: int
    notes: tuple[str, ...] = ()

    @property
    def _collection(self) -> TallyCollection:
        import pandas as pd

        return TallyCollection(pd.Index(self.devices), [self.group])

    def _draws(self, name: str) -> Floats:
        return np.asarray(self.idata["posterior"][name]).ravel()

    def summary(self, name: str) -> Row:
        draws = self._draws(name)
        low, high = np.quantile(draws, [0.025, 0.975]).tolist()
        mean, deviation = float(draws.mean()), float(draws.std())
        error = deviation / math.sqrt(self.ess) if self.ess > 0 else math.nan
        return {"mean": mean, "sd": deviation, "low": low, "high": high, "error": error}

    @property
    def spread(self) -> float:
        """Return the posterior mean of the biased devices' spread."""
        return float(self._draws("spread").mean())

    @property
    def fair_share(self) -> float:
        """Return the posterior mean of the share of devices that are exactly fair."""
        return float(self._fair_shares.mean())

    @property
    def _faults(self) -> list[str]:
        checks = (
            (self.r_hat <= MAX_R_HAT, f"R-hat is {self.r_hat:.3f}, not at most {MAX_R_HAT}"),
            (self.ess >= MIN_ESS, f"the effective sample size is {self.ess:.0f}, not {MIN_ESS}"),
            (not self.divergences, f"{self.divergences} transitions diverged"),
        )
        return [fault for passed, fault in checks if not passed]

    @property
    def trusted(self) -> bool:
        """Return whether R-hat, the effective sample size and the divergences all pass."""
        return not self._faults

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        found = []
        if not self.trusted:
            found.append(
                Doubt(
                    f"This fit cannot be trusted: {'; '.join(self._faults)}.",
                    "Run it again with more draws and tuning, in at least two chains.",
                )
            )
        if len(self.devices) < 5:
            found.append(Doubt("With so few devices, the spread owes much to its own prior."))
        device, counts = self.group.device, self.group.counts
        ahead = counts > counts.sum(axis=1, keepdims=True) * device.fair * (1 + 1e-15)
        leaning, size = int(ahead.sum(axis=0).max()), len(self.devices)
        if leaning - size / 2 > math.sqrt(size * math.log(100 * len(device)) / 2):
            found.append(
                Doubt(
                    f"{leaning} of {size} devices lean towards "
                    f"{device.outcomes[ahead.sum(axis=0).argmax()]!r}. The symmetric model learns "
                    "the size of the bias but not this shared direction, so it shrinks towards "
                    "fair."
                )
            )
        return (*found, *DoubtsByDevice.of_records(self._collection).doubts)

    @cached_property
    def _fair_shares(self) -> Floats:
        if self.has_fair_share:
            return self._draws("fair_share")
        return np.zeros_like(self._draws("spread"))

    @cached_property
    def _bins(self) -> tuple[Ints, list[Spread]]:
        """Return each draw's bin, and for each bin a prior with its root mean square spread."""
        draws = self._draws("spread")
        edges = np.quantile(draws, _BIN_EDGES)
        _, index = np.unique(np.searchsorted(edges, draws), return_inverse=True)
        spreads = np.sqrt(np.bincount(index, draws**2) / np.bincount(index))
        return index, [Spread(float(f"{spread:.4g}")) for spread in spreads]

    def _mixture(self, log_factors: Floats, digits: int) -> Prior:
        """Return the prior that the fit implies without the device that has these Bayes factors.

        Dividing out its likelihood lets it be updated like any other, counted just once.
        """
        index, spreads = self._bins
        with np.errstate(divide="ignore"):
            fair, biased = np.log(self._fair_shares), np.log1p(-self._fair_shares)
        draws = normalised(-np.logaddexp(fair, biased + log_factors[index]))
        weights = [draws @ self._fair_shares, *np.bincount(index, draws * (1 - self._fair_shares))]
        pairs = zip(weights, [Fair(), *spreads], strict=True)
        return Mixture([(float(f"{w:.{digits}g}"), part) for w, part in pairs if w > 1e-300])

    @property
    def prior(self) -> Prior:
        """Return the prior for the next device. Its text can be passed to `--prior`."""
        return self._mixture(np.zeros(len(self._bins[1])), digits=3)

    @cached_property
    def posteriors(self) -> ByLabel[Posterior]:
        """Return each device's posterior, shrunk by what the others show."""
        device, counts = self.group.device, self.group.counts
        factors = [model_of(s, device).update(counts).log_evidence for s in self._bins[1]]
        return ByLabel(
            self.devices,
            [
                self._mixture(own, digits=10).update(tally)
                for tally, own in zip(
                    self._collection.tallies(), np.transpose(factors), strict=True
                )
            ],
        )

    @takes_betting_options
    def decisions(
        self, odds: OddsLike | None = None, **options: Unpack[BettingOptions]
    ) -> ByLabel[Decision]:
        """Decide for each device, under what the others show.

        Args:
            odds: One price for all, or a price or pay table by wager, written as for `decide`. A
                house game brings its own.

        Returns:
            Each device's `Decision`, by name.

        Raises:
            InputError: If the fit is not `trusted`, or `decide` would refuse the arguments.
        """
        if not self.trusted:
            raise InputError(f"No decisions are given. {self.warnings[0]}")
        found = [decide(p.tally, odds, prior=p.prior, **options) for p in self.posteriors.values()]
        return ByLabel(self.devices, found)

    @takes_betting_options
    def screen(
        self, odds: OddsLike | None = None, **options: Unpack[BettingOptions]
    ) -> pd.DataFrame:
        """Decide for each device, under what the others show, and rank the devices by growth.

        Args:
            odds: One price for all, or a price or pay table by wager, written as for `decide`. A
                house game brings its own.

        Returns:
            A pandas frame with a row for each device, and the columns that `bayesfoa.screen` gives.

        Raises:
            InputError: If the fit is not `trusted`, or `decide` would refuse the arguments.
        """
        import pandas as pd

        from bayesfoa.decisions.many.ranked_frame import with_headline

        decisions = self.decisions(odds, **options)
        strategy = next(iter(decisions.values())).strategy
        ranked = pd.DataFrame(decision_rows(decisions)).set_index("device")
        warnings = list(dict.fromkeys([*self.warnings, *_warnings_by_device(decisions)]))
        ranked.attrs = strategy.record() | {"prior": str(self.prior), "p_best": None}
        ranked.attrs |= {"warnings": warnings, "notes": list(self.notes)}
        pooled_with = {"fair_share": self.has_fair_share, "seed": self.seed}
        return with_headline(ranked, ScreenInputs(self._collection, [strategy], pooled_with))

    def rows(self) -> list[Row]:
        return [
            {"device": device, "trials": posterior.tally.trials}
            | row
            | {"p_fair": posterior.p_fair}
            for device, posterior in self.posteriors.items()
            for row in posterior.rows()
        ]

    def _record(self) -> Row:
        return {
            name: getattr(self, name) for name in ("trusted", "r_hat", "ess", "divergences")
        } | {
            "seed": self.seed,
            "interval": INTERVAL,
            "spread": self.summary("spread"),
            "fair_share": self.summary("fair_share") if self.has_fair_share else None,
            "prior": str(self.prior),
            "devices": self.rows(),
            "warnings": self.warnings,
            "notes": self.notes,
        }


def _warnings_by_device(decisions: ByLabel[Decision]) -> list[str]:
    """List once the warnings that every device has, and then the first few of the others."""
    first, *others = decisions.values()
    shared = [text for text in first.warnings if all(text in one.warnings for one in others)]
    own = [
        f"Device {quoted(name)}: {text}"
        for name, one in decisions.items()
        for text in one.warnings
        if text not in shared
    ]
    more = ["Other devices have warnings too; see 'doubtful'."] if own[_WARNINGS_SHOWN:] else []
    return [*shared, *own[:_WARNINGS_SHOWN], *more]


def decision_rows(decisions: ByLabel[Decision]) -> list[Row]:
    """Return rows with the columns of `screen`, for decisions that each have their own prior."""
    ranked = sorted(decisions.items(), key=lambda x: (-x[1].growth, -x[1].best.expected_value))
    names = ("wager", "odds", "probability", "expected_value", "p_favourable", "stake")
    return [
        {"device": device, "verdict": one.verdict}
        | {name: getattr(one.best, name) for name in names}
        | {"total_stake": one.total_stake, "growth": one.growth, "p_fair": one.posterior.p_fair}
        | {"withheld": one.withheld}
        | {"p_push": one.p_push[one.best.wager]}
        | {"expected_value_decided": one.expected_value_decided[one.best.wager]}
        | {"trials": one.tally.trials, "marginal": one.marginal, "doubtful": bool(one.warnings)}
        | ({"amount": one.best.amount} if one.terms.bankroll else {})
        for device, one in ranked
    ]
