"""A notebook panel for trying priors and odds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Unpack

import ipywidgets as widgets

from bayesfoa.common.errors import InputError
from bayesfoa.common.inputs import is_labelled
from bayesfoa.decisions.verdict.decision import Decision, decide
from bayesfoa.games.declaration import device_options
from bayesfoa.games.odds import OddsLike, read_odds
from bayesfoa.numerics.stable import exact
from bayesfoa.priors.base import Prior, PriorLike
from bayesfoa.priors.discrete import Discrete
from bayesfoa.priors.families import AlmostFair, Favoured, Spread, with_fair
from bayesfoa.priors.text import as_prior
from bayesfoa.priors.worn import Sector, Worn
from bayesfoa.reading.intake import as_tally
from bayesfoa.staking.terms import BettingOptions, explains_options
from bayesfoa.tallies.tally import TallyLike
from bayesfoa.views import plot
from bayesfoa.views.card import Card
from bayesfoa.views.cards import card
from bayesfoa.views.html import card_html
from bayesfoa.views.plot.style import as_png

_MIXTURES: dict[str, Callable[[float], Prior]] = {"almost fair": AlmostFair, "worn wheel": Worn}


_TYPED = "as typed above"


def _one_favoured(spread: float, places: int) -> Prior:
    """The factor that gives the outcomes' probabilities this spread."""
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


class Explorer(widgets.VBox):  # type: ignore[misc]
    """The panel. Read `.prior` and `.decision` back, or set a value in `.controls`."""

    def __init__(
        self,
        tally: TallyLike,
        odds: OddsLike | None,
        prior: PriorLike | None,
        options: BettingOptions,
    ) -> None:
        self._tally = as_tally(tally, **device_options(options))
        first = decide(self._tally, odds, prior=prior, **options)
        self._odds, self._options, self._first_prior = odds, options, first.prior
        families = [*_MIXTURES, *_FAMILIES]
        if first.tally.device.wheel is None:
            families.remove("worn wheel")
        if first.tally.sizes != (1, 1):
            families.remove("two points")
        self._odds_text = "" if odds is None or is_labelled(odds) else read_odds(odds).written
        look = {"style": {"description_width": "7em"}, "layout": {"width": "auto"}}
        slider = look | {"continuous_update": False}
        self.controls = {
            "prior": widgets.Text(str(first.prior), description="Prior", **slider),
            "family": widgets.Dropdown(
                options=[*families, _TYPED],
                value=families[0] if prior is None else _TYPED,
                description="Prior family",
                **look,
            ),
            "spread": widgets.FloatLogSlider(
                0.03,
                min=-3,
                max=-0.1,
                step=0.05,
                readout_format=".1%",
                description="Spread",
                **slider,
            ),
            "p_fair": widgets.FloatSlider(
                0.5, min=0, max=1, step=0.01, description="P(fair)", **slider
            ),
            "odds": widgets.Text(
                self._odds_text, placeholder=first.odds, description="Odds", **slider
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
        self._verdict, self._picture = widgets.HTML(), widgets.Image(format="png")
        self._picture.layout = {"max_width": "100%", "width": "46em"}
        self._verdict.layout = {"flex": "1 1 22em", "min_width": "0", "max_width": "100%"}
        panel = widgets.VBox(list(self.controls.values()))
        panel.layout = {"flex": "0 1 25em", "min_width": "0", "padding": "0 1em 0 0"}
        top = widgets.HBox([panel, self._verdict], layout={"flex_flow": "row wrap"})
        super().__init__([top, self._picture])
        for name, control in self.controls.items():
            is_prior_slider = name in ("family", "spread", "p_fair")
            control.observe(self._write_prior if is_prior_slider else self._refresh, "value")
        self._refresh()

    @property
    def prior(self) -> Prior:
        """The prior in the text box, which the family and its sliders write to."""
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
        family = self.controls["family"].value
        self.controls["spread"].disabled = family not in _FAMILIES
        self.controls["p_fair"].disabled = family == _TYPED

    @property
    def decision(self) -> Decision:
        """The decision for the controls as they stand."""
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
            decision = self.decision
        except InputError as error:  # an old verdict must not stand beside new inputs
            self._verdict.value = card_html(Card("NO VERDICT", str(error), "marginal"))
            self._picture.layout.visibility = "hidden"
            return
        self._verdict.value = card_html(card(decision), card(decision, True))
        self._picture.value = as_png(lambda ax: plot.posterior(decision, ax=ax), dpi=90)
        self._picture.layout.visibility = "visible"


@explains_options
def explore(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    prior: PriorLike | None = None,
    **options: Unpack[BettingOptions],
) -> Explorer:
    """Controls for the prior, the odds and the Kelly fraction, with the verdict beside them.

    Args:
        tally: A `Tally`, or counts by label or in a list.
        odds: The odds to start from, written as for `decide`.
        prior: The prior to start from, or its text; `AlmostFair()` by default.

    Returns:
        A panel to show in a notebook. Its `prior` and `decision` follow the controls.

    Raises:
        InputError: If `decide` would refuse these arguments. A bad value that is typed later
            replaces the verdict with the reason.

    >>> panel = explore([140, 110], 1.95, prior="uniform")
    >>> panel.controls["prior"].value = "beta(5000)"
    >>> panel.decision.verdict
    'no bet'

    See also:
        `compare_priors`, for several priors side by side.
    """
    return Explorer(tally, odds, prior, options)
