"""This module provides a notebook panel for trying priors and odds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Unpack

import ipywidgets as widgets

from bayesfoa.common.errors import InputError
from bayesfoa.common.inputs import is_labelled
from bayesfoa.decisions.verdict.decision import Decision, decide
from bayesfoa.games.declaration import Declaration, device_options
from bayesfoa.games.odds import OddsLike, read_odds
from bayesfoa.numerics.stable import exact
from bayesfoa.priors.base import Prior, PriorLike
from bayesfoa.priors.description import Description, device_to_show
from bayesfoa.priors.discrete import Discrete
from bayesfoa.priors.families import AlmostFair, Favoured, Spread, with_fair
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.text import as_prior
from bayesfoa.priors.worn import Sector, Worn
from bayesfoa.reading.intake import as_tally
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.tally import Tally, TallyLike, empty_tally
from bayesfoa.views import plot
from bayesfoa.views.card import Card
from bayesfoa.views.cards import card
from bayesfoa.views.html import card_html
from bayesfoa.views.plot.style import as_png

_MIXTURES: dict[str, Callable[[float], Prior]] = {"almost fair": AlmostFair, "worn wheel": Worn}


_TYPED = "as typed above"
_PLOT_INCHES = 6.5
_REASON_STYLE = "margin-left:8.5em;font-size:90%;line-height:1.3;opacity:.75"


def _one_favoured(spread: float, places: int) -> Prior:
    """Return the `Favoured` prior whose factor gives the outcomes' probabilities this spread."""
    step = spread / (places - 1) ** 0.5
    return Favoured(float(f"{1 + places * step / (1 - step):.6g}"))


def _two_points(spread: float, places: int) -> Prior:
    return Discrete({float((1 + side * exact(spread)) / 2): 1 for side in (-1, 1)})


_FAMILIES: dict[str, Callable[[float, int], Prior]] = {
    "beta / Dirichlet": lambda spread, places: Spread(spread),
    "one outcome favoured": _one_favoured,
    "one outcome hot or cold": lambda spread, places: Sector(spread),
    "two points": _two_points,
}


def _starting_tally(
    tally: TallyLike | None, prior: PriorLike | None, options: BettingOptions
) -> Tally:
    """Read the tally. With none, the device is the one declared, or else a coin."""
    declared = device_options(options)
    if tally is not None:
        return as_tally(tally, **declared)
    shown = AlmostFair() if prior is None else as_prior(prior)
    return empty_tally(device_to_show(shown, Declaration.of(**declared)))


def _families_for(tally: Tally) -> list[str]:
    families = [*_MIXTURES, *_FAMILIES]
    if tally.device.wheel is None:
        families.remove("worn wheel")
    if tally.sizes != (1, 1):
        families.remove("two points")
    return families


class Explorer(widgets.VBox):  # type: ignore[misc]
    """This is the panel that `explore` returns.

    Read `.prior`, `.posterior` and `.decision` back, or set one of `.controls`.
    """

    def __init__(
        self,
        tally: TallyLike | None,
        odds: OddsLike | None,
        prior: PriorLike | None,
        options: BettingOptions,
    ) -> None:
        self._tally = _starting_tally(tally, prior, options)
        self._odds, self._options = odds, options
        self._odds_text = "" if odds is None or is_labelled(odds) else read_odds(odds).written
        self._needs_odds = False
        try:
            first = decide(self._tally, odds, prior=prior, **options)
        except InputError:
            if odds is not None:
                raise
            # There are no house odds. Any price will do to check the other arguments.
            first = decide(self._tally, "evens", prior=prior, **options)
            self._needs_odds = True
        self._first_prior = first.prior
        self.controls = self._controls(first, is_prior_given=prior is not None)
        self._reasons = {name: widgets.HTML() for name in ("spread", "p_fair", "kelly_fraction")}
        self._verdict = widgets.HTML()
        self._picture = widgets.Image(format="png")
        super().__init__([self._controls_beside_picture(), self._verdict])
        for name, control in self.controls.items():
            is_prior_slider = name in ("family", "spread", "p_fair")
            control.observe(self._write_prior if is_prior_slider else self._refresh, "value")
        self._refresh()

    def _controls(self, first: Decision, *, is_prior_given: bool) -> dict[str, widgets.Widget]:
        families = _families_for(self._tally)
        odds_hint = "such as 1.95 or 35/1" if self._needs_odds else first.odds
        look = {"style": {"description_width": "7em"}, "layout": {"width": "auto"}}
        slider = look | {"continuous_update": False}
        return {
            "prior": widgets.Text(str(first.prior), description="Prior", **slider),
            "family": widgets.Dropdown(
                options=[*families, _TYPED],
                value=_TYPED if is_prior_given else families[0],
                description="Prior family",
                **look,
            ),
            "spread": widgets.FloatLogSlider(
                0.03,
                min=-3,
                max=-0.1,
                step=0.05,
                readout_format=".3g",  # The slider would read a typed "5%" as 5.
                description="Spread",
                **slider,
            ),
            "p_fair": widgets.FloatSlider(
                0.5, min=0, max=1, step=0.01, description="P(fair)", **slider
            ),
            "odds": widgets.Text(
                self._odds_text, placeholder=odds_hint, description="Odds", **slider
            ),
            "kelly_fraction": widgets.FloatSlider(
                first.terms.kelly_fraction,
                min=min(0.01, first.terms.kelly_fraction),
                readout_format=".3g",
                max=1,
                step=0.01,
                description="Kelly fraction",
                **slider,
            ),
        }

    def _controls_beside_picture(self) -> widgets.HBox:
        """Lay the controls and the picture out in a row, which wraps on a narrow screen."""
        rows = []
        for name, control in self.controls.items():
            rows.append(control)
            if name in self._reasons:
                rows.append(self._reasons[name])
        panel = widgets.VBox(rows)
        panel.layout = {"flex": "0 1 25em", "min_width": "0", "padding": "0 1em 0 0"}
        self._picture.layout = {"width": "100%", "margin": "0"}
        frame = widgets.VBox([self._picture])
        frame.layout = {"flex": "1 1 24em", "min_width": "0", "max_width": "42em"}
        return widgets.HBox([panel, frame], layout={"flex_flow": "row wrap"})

    @property
    def prior(self) -> Prior:
        """Return the prior in the text box, which the family and its sliders write to."""
        text = self.controls["prior"].value
        # A density that was given as a function has no text to read back.
        return self._first_prior if text == str(self._first_prior) else as_prior(text)

    def _sliders_text(self) -> str | None:
        family, p_fair = self.controls["family"].value, round(self.controls["p_fair"].value, 12)
        if family == _TYPED:
            return None
        if family in _MIXTURES:
            return str(_MIXTURES[family](p_fair))
        spread = float(f"{self.controls['spread'].value:.3g}")
        return str(with_fair(p_fair, _FAMILIES[family](spread, self._tally.device.places)))

    def _write_prior(self, change: object) -> None:
        text = self._sliders_text()
        if text in (None, self.controls["prior"].value):
            self._disable_idle_sliders()
        else:
            self.controls["prior"].value = text

    def _disable_idle_sliders(self) -> None:
        """Disable each slider that would change nothing, and say beneath it what would wake it."""
        family = self.controls["family"].value
        reasons = dict.fromkeys(self._reasons, "")
        if family == _TYPED:
            reasons["spread"] = reasons["p_fair"] = "Choose a prior family to set this."
        elif family in _MIXTURES:
            reasons["spread"] = "This family mixes spreads. Choose another to set one."
        if not self._has_odds:
            reasons["kelly_fraction"] = "Type the odds to get a verdict and a stake."
        for name, reason in reasons.items():
            self.controls[name].disabled = bool(reason)
            self._reasons[name].value = f'<div style="{_REASON_STYLE}">{reason}</div>'
            self._reasons[name].layout.display = None if reason else "none"

    @property
    def _has_odds(self) -> bool:
        return not self._needs_odds or bool(self.controls["odds"].value.strip())

    @property
    def posterior(self) -> Posterior:
        """Return the posterior for the controls as they stand. It needs no odds."""
        return self.prior.update(self._tally)

    @property
    def decision(self) -> Decision:
        """Return the decision for the controls as they stand. With no odds, raise `InputError`."""
        if not self._has_odds:
            raise InputError("There is no decision without odds. Type them in, or read .posterior.")
        options = self._options.copy()
        options["kelly_fraction"] = float(f"{self.controls['kelly_fraction'].value:.15g}")
        typed = self.controls["odds"].value.strip()
        odds = self._odds if typed in ("", self._odds_text) else typed
        return decide(self._tally, odds, prior=self.prior, **options)

    def __repr__(self) -> str:
        return "<Explorer: run this in Jupyter to see the controls>"

    def _refresh(self, change: object = None) -> None:
        if self._sliders_text() != self.controls["prior"].value:
            self.controls["family"].value = _TYPED
        self._disable_idle_sliders()
        try:
            result = self.decision if self._has_odds else self.posterior
        except InputError as error:  # an old verdict must not stand beside new inputs
            self._verdict.value = card_html(Card("NO VERDICT", str(error), "marginal"))
            self._picture.layout.visibility = "hidden"
            return
        told = (
            Description(result)
            if isinstance(result, Posterior) and not self._tally.trials
            else result
        )
        self._verdict.value = card_html(card(told), card(told, True))
        self._picture.value = as_png(lambda ax: plot.posterior(result, ax=ax), 90, _PLOT_INCHES)
        self._picture.layout.visibility = "visible"


@takes_betting_options
def explore(
    tally: TallyLike | None = None,
    odds: OddsLike | None = None,
    *,
    prior: PriorLike | None = None,
    **options: Unpack[BettingOptions],
) -> Explorer:
    """Show controls for the prior, the odds and the Kelly fraction, with the plot and verdict.

    Args:
        tally: A `Tally`, or counts by label or in a list. Without one, the panel shows the
            prior before any trial, for a coin unless you name another device.
        odds: The odds to start from, written as for `decide`. Without any, and with no house
            wagers, the panel shows the posterior until you type some.
        prior: The prior to start from, or its text; `AlmostFair()` by default.

    Returns:
        A panel to show in a notebook. Its `prior`, `posterior` and `decision` follow the controls.

    Raises:
        InputError: If `decide` would refuse an argument given. A bad value that is typed later
            replaces the verdict with the reason.

    >>> panel = explore([140, 110], 1.95, prior="uniform")
    >>> panel.controls["prior"].value = "beta(5000)"
    >>> panel.decision.verdict
    'no bet'

    See also:
        `compare_priors`, for several priors side by side.
    """
    return Explorer(tally, odds, prior, options)
