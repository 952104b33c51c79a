"""This module writes the Python code that reproduces a result."""

from typing import Any, TypeAlias

from bayesfoa.decisions.fairness.one_device import Check, criteria_of
from bayesfoa.decisions.fairness.several_devices import Checks, collection_of_checks
from bayesfoa.decisions.many.screened import Screening
from bayesfoa.decisions.verdict.comparison import Comparison
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.games.device import Device
from bayesfoa.games.events import YES_OR_NO
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.collection import TallyCollection, TallyGroup
from bayesfoa.tallies.tally import Tally

Reportable: TypeAlias = Decision | Comparison | Check | Checks | Screening

MOST_COUNTS_WRITTEN = 50_000
_IMPORT = "import bayesfoa as bf"
_COUNTS_ONLY = (
    "# These are the counts alone. A change, or anything else in the order of the trials, shows\n"
    "# only if you read the log in their place."
)
_FILL_IN = "# In place of the dots, put the name of the file and the options that it was read with."
_READ_ONE, _READ_MANY = "bf.read_tally(...)", "bf.read_tallies(...)"


def as_python(result: Reportable) -> str:
    if isinstance(result, Checks | Screening):
        return "\n".join([_IMPORT, *_of_many(result)])
    if isinstance(result, Check):
        options = _criteria(result) | _game_of(result.tally.device)
        call = _call("bf.check", _data(result.tally, result.withheld), options)
    elif isinstance(result, Decision):
        options = {"prior": str(result.prior)} | _offer(result.strategy) | _event(result)
        data = _data(result.tally, result.prior.changes or result.withheld)
        call = _call("bf.decide", data, options | _game_of(result.tally.device))
    else:
        call = _of_comparison(result)
    if len(result.tally.history) < 2:
        return f"{_IMPORT}\n{call}"
    return f"{_IMPORT}\n{_FILL_IN if _READ_ONE in call else _COUNTS_ONLY}\n{call}"


def _of_comparison(result: Comparison) -> str:
    priors = dict(zip(result.names, (str(one.prior) for one in result.posteriors), strict=True))
    offer = {} if result.averaged is None else _offer(result.averaged.strategy)
    options = {"priors": priors} | offer | _event(result) | _game_of(result.tally.device)
    needs_history = result.withheld or any(one.prior.changes for one in result.posteriors)
    return _call("bf.compare_priors", _data(result.tally, needs_history), options)


def _of_many(result: Checks | Screening) -> list[str]:
    """Write the counts and a call for each group of like devices, as a call takes only one."""
    collection = (
        collection_of_checks(result) if isinstance(result, Checks) else result.inputs.collection
    )
    has_histories = collection.has_records and any(
        len(one.history) > 1 for one in collection.tallies()
    )
    lines = [_COUNTS_ONLY] if has_histories else []
    for place, group in enumerate(collection.groups):
        device = _game_of(group.device) | _sizes_of(group.device)
        if isinstance(result, Checks):
            first = next(iter(result.devices.values()))
            call = _call("bf.check", "counts", _criteria(first) | device)
        else:
            call = _screen_call(result, result.inputs.strategies[place], device)
        lines += [f"counts = {_counts_by_device(collection, group)}", call]
    return lines


def _screen_call(result: Screening, strategy: Strategy, device: dict[str, Any]) -> str:
    if (pooled_with := result.inputs.pooled_with) is None:
        options = {"prior": str(strategy.prior)} | _offer(strategy) | device
        return _call("bf.screen", "counts", options)
    fit = _call("bf.pool", "counts", pooled_with | device)
    return _call(f"{fit}.screen", "", _offer(strategy))


def _counts_by_device(collection: TallyCollection, group: TallyGroup) -> str:
    if sum(own.counts.size for own in collection.groups) > MOST_COUNTS_WRITTEN:
        return f"{_READ_MANY}  # too many to write out\n{_FILL_IN}"
    listed = [label not in group.unlisted for label in group.device.outcomes]
    lines = []
    for row, counts in zip(group.rows.tolist(), group.counts.tolist(), strict=True):
        pairs = zip(group.device.outcomes, counts, listed, strict=True)
        by_label = {label: count for label, count, is_listed in pairs if is_listed}
        lines.append(f"    {collection.name(row)!r}: {by_label!r},")
    return "\n".join(["{", *lines, "}"])


def _call(function: str, data: str, options: dict[str, Any]) -> str:
    arguments = [data, *(f"{name}={value!r}" for name, value in options.items())]
    return f"{function}({', '.join(filter(None, arguments))})"


def _criteria(found: Check) -> dict[str, Any]:
    """Return the options of a check, leaving out the default prior.

    Naming that prior would stop the check from also trying `worn`.
    """
    criteria = criteria_of(found)
    prior = {} if criteria.tries_worn else {"prior": str(criteria.prior)}
    return {"tolerance": criteria.tolerance, **prior}


def _data(tally: Tally, needs_history: bool) -> str:
    """Write the counts, or a call to read the file if the answer needs the lengthy history."""
    return _READ_ONE if needs_history and len(tally.history) > 1 else f"bf.{tally!r}"


def _event(result: Decision | Comparison) -> dict[str, Any]:
    return {"event": str(result.event)} if result.event else {}


def _game_of(device: Device) -> dict[str, Any]:
    if game := device.game:
        return {"game": game.path or game.name}
    return {"outcomes": device.outcomes} if device.declared and not device.has_sizes else {}


def _sizes_of(device: Device) -> dict[str, Any]:
    if not device.has_sizes or device.game:
        return {}
    by_label = dict(zip(device.outcomes, device.sizes, strict=True))
    return {"slots" if device.slots else "shares": by_label}


def _offer(strategy: Strategy) -> dict[str, Any]:
    """Return the keyword arguments that reproduce a strategy's odds and terms."""
    offer = strategy.offer
    outcomes = (YES_OR_NO if strategy.event else strategy.device).outcomes
    odds: dict[str, Any] = {}
    for name, price, is_plain, returns in zip(
        offer.names, offer.odds, offer.is_plain, offer.returns, strict=True
    ):
        if price and is_plain:
            odds[name] = price.decimal if price.notation == "decimal" else price.written
        else:
            odds[name] = dict(zip(outcomes, returns.tolist(), strict=True))
    is_one_price = offer.one_per_outcome and not strategy.event and len(set(odds.values())) == 1
    return {"odds": odds[offer.names[0]] if is_one_price else odds, **strategy.terms.given()}
