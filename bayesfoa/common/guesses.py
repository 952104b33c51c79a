"""A wrong guess at a name is answered with the right one."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_SUGGESTED = 3
_MOST_LISTED = 15
# For each of our names, this lists what pandas, SciPy, ArviZ and PreliZ call the same thing.
_OTHER_NAMES = {
    "distribution": "pdf pmf ppf cdf sf rvs mean std var median quantile frozen dist",
    "interval": "hdi eti ci credible_interval confidence_interval conf_int",
    "to_frame": "to_pandas to_dataframe df frame table head",
    "to_dict": "to_json json dict",
    "describe": "summary",
    "plot": "plot_pdf show hist draw",
    "read_tally": "read_csv read_excel read load load_tally",
    "write_report": "to_html save",
    "decide": "bet kelly",
    "elicit": "maxent",
    "update": "posterior fit",
    "total_stake": "stake",
    "odds": "price",
    "posterior": "distribution interval mean p_fair",
}


def nearest(name: str, names: Iterable[str]) -> list[str]:
    """Return the few of `names` that `name` is likeliest to have meant, best first."""
    known = [one for one in names if not one.startswith("_")]
    guess = name.casefold()
    respelled = [one for one in known if one.casefold() == guess]
    translated = [one for one in known if guess in _OTHER_NAMES.get(one, "").split()]
    longer = [one for one in known if guess in one.casefold().split("_")]
    alike = get_close_matches(name, known, cutoff=0.7)
    return list(dict.fromkeys([*respelled, *translated, *longer, *alike]))[:_MOST_SUGGESTED]


def no_such_attribute(owner: str, name: str, names: Sequence[str]) -> AttributeError:
    """Make the error for a missing attribute. It says what was meant, or else where to look."""
    message = f"{owner} has no attribute {name!r}."
    if name.startswith("_"):  # notebooks and pickle probe for these all the time
        return AttributeError(message)
    if meant := nearest(name, names):
        return AttributeError(f"{message} Did you mean {' or '.join(meant)}?")
    public = [one for one in names if not one.startswith("_")]
    if len(public) <= _MOST_LISTED:
        return AttributeError(f"{message} It has {', '.join(public)}.")
    return AttributeError(f"{message} help() lists those that it has.")


def _missing(self: object, name: str) -> object:
    if hasattr(type(self), name):  # a property failed within, and that is the error to see
        return object.__getattribute__(self, name)
    raise no_such_attribute(f"This {type(self).__name__}", name, dir(self))


class SuggestsNames:
    """This base class makes an `AttributeError` suggest the name that was probably meant."""


# Set from outside, so that type checkers still refuse a name that does not exist.
SuggestsNames.__getattr__ = _missing  # type: ignore[attr-defined]
