"""The Python that gives a result again."""

from typing import Any, TypeAlias

from bayesfoa.decisions.fairness.one_device import Check, standard_of
from bayesfoa.decisions.fairness.several_devices import Checks
from bayesfoa.decisions.verdict.comparison import Comparison
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.tallies.tally import Tally

Reportable: TypeAlias = Decision | Comparison | Check | Checks


def as_python(result: Reportable) -> str:
    if isinstance(result, Checks):
        first = next(iter(result.devices.values()))
        return _call("check", "bf.read_tallies(...)", _standard(first))
    if isinstance(result, Check):
        options = _standard(result) | _device(result.tally)
        return _call("check", _data(result.tally, result.withheld), options)
    if isinstance(result, Decision):
        options = {"prior": str(result.prior)} | _offer(result) | _device(result.tally)
        return _call(
            "decide", _data(result.tally, result.prior.changes or result.withheld), options
        )
    priors = dict(zip(result.names, (str(one.prior) for one in result.posteriors), strict=True))
    offer = {} if result.averaged is None else _offer(result.averaged)
    options = {"priors": priors} | offer | _device(result.tally)
    needs_history = result.withheld or any(one.prior.changes for one in result.posteriors)
    return _call("compare_priors", _data(result.tally, needs_history), options)


def _call(function: str, data: str, options: dict[str, Any]) -> str:
    arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return f"import bayesfoa as bf\nbf.{function}({data}, {arguments})"


def _standard(found: Check) -> dict[str, Any]:
    """Naming the default prior would close the route to a verdict through `worn`."""
    standard = standard_of(found)
    prior = {} if standard.tries_worn else {"prior": str(standard.prior)}
    return {"tolerance": standard.tolerance, **prior}


def _data(tally: Tally, needs_history: bool) -> str:
    """The counts, unless the answer depends on the history, which is too long to write out."""
    return "bf.read_tally(...)" if needs_history and len(tally.history) > 1 else f"bf.{tally!r}"


def _device(tally: Tally) -> dict[str, Any]:
    if game := tally.device.game:
        return {"game": game.path or game.name}
    return {"outcomes": tally.outcomes} if tally.declared and not tally.device.has_sizes else {}


def _offer(decision: Decision) -> dict[str, Any]:
    offer, outcomes = decision.strategy.offer, decision.tally.outcomes
    odds: dict[str, Any] = {}
    for name, price, is_plain, returns in zip(
        offer.names, offer.odds, offer.is_plain, offer.returns, strict=True
    ):
        if price and is_plain:
            odds[name] = price.decimal if price.notation == "decimal" else price.written
        else:
            odds[name] = dict(zip(outcomes, returns.tolist(), strict=True))
    is_one_price = offer.one_per_outcome and len(set(odds.values())) == 1
    return {"odds": odds[offer.names[0]] if is_one_price else odds, **decision.terms.given()}
