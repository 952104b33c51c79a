"""A small recursive-descent parser reads priors from text. Nothing is ever evaluated."""

import inspect
import re
from collections.abc import Callable
from typing import Any, NoReturn

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.inputs import Distribution
from bayesfoa.common.results import Result
from bayesfoa.priors.base import Prior, PriorLike, leaves_of
from bayesfoa.priors.changing import Changing
from bayesfoa.priors.density import Density
from bayesfoa.priors.discrete import Discrete
from bayesfoa.priors.elicit import elicit
from bayesfoa.priors.families import AlmostFair, Beta, Dirichlet, Fair, Favoured, Spread
from bayesfoa.priors.worn import Sector, Worn

MAX_LENGTH = 200_000
MAX_NESTING = 20

_NUMBER = r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|[a-z][a-z0-9_-]*|\S")


def _within(
    low: float, high: float, mass: float = 0.95, p_fair: float = 0, outcomes: int = 2
) -> Prior:
    return elicit(within=(low, high), mass=mass, p_fair=p_fair, outcomes=outcomes)


def _discrete(*atoms: Any, symmetric: bool = True) -> Prior:
    if not all(isinstance(atom, dict) for atom in atoms):
        raise InputError("Write each atom of a discrete prior as value:weight, such as 0.45:1.")
    weights = {value: weight for atom in atoms for value, weight in atom.items()}
    if len(weights) < len(atoms):
        raise InputError("An atom of the discrete prior is repeated. Give each one once.")
    return Discrete(weights, symmetric=symmetric)


_FAMILIES: dict[str, Callable[..., Prior]] = {
    "fair": Fair,
    "almost-fair": AlmostFair,
    "beta": Beta,
    "dirichlet": Dirichlet,
    "uniform": lambda: Dirichlet(1),
    "jeffreys": lambda: Dirichlet(0.5),
    "spread": Spread,
    "favoured": Favoured,
    "sector": Sector,
    "worn": Worn,
    "discrete": _discrete,
    "within": _within,
    "density": Density,
    "changing": Changing,
}


def parse_prior(text: str) -> Prior:
    """Read a prior from its text, as `str(prior)` writes it. Nothing is evaluated as Python.

    Args:
        text: A family, or a weighted sum of them. The families are `fair`, `almost-fair`, `worn`,
            `uniform`, `jeffreys`, `beta(50)`, `dirichlet(50)`, `spread(3%)`, `favoured(1.2)`,
            `sector(0.2, width=5)`, `discrete(0.45:1, 0.5:8, 0.55:1)`, `within(0.49, 0.51)`,
            `density(norm(0.5, 0.01))` and `changing(worn, lasts=5000)`, with numbers of your own.

    Returns:
        The `Prior`.

    Raises:
        InputError: If the text cannot be read, or a family refuses its arguments.

    >>> parse_prior("0.9*fair + 0.1*uniform")
    <Prior 0.9*fair + 0.1*dirichlet(1)>

    See also:
        `Mixture`, for weighted sums, and `elicit`, which `within` stands for.
    """
    if not isinstance(text, str):
        raise InputError(f"Expected a prior or its text, not {quoted(text)}.")
    if len(text) > MAX_LENGTH:
        raise InputError(f"The prior has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    if "<python " in text:
        raise InputError("A density given as a Python function has no text form. Pass the object.")
    return _Parser(text).whole()


def as_prior(prior: PriorLike | None) -> Prior:
    """Accept a prior, its text, a SciPy distribution, or None for the default."""
    if prior is None:
        return AlmostFair()
    if isinstance(prior, Distribution):
        return Density(prior)
    if isinstance(prior, Result) and hasattr(prior, "prior"):
        raise InputError(
            f"A {type(prior).__name__} is not a prior, but it has one. Give its .prior, as in "
            "prior=fit.prior. To go on from a posterior, add the new trials to its tally."
        )
    return prior if isinstance(prior, Prior) else parse_prior(prior)


def names_a_family(text: object) -> bool:
    """Return whether this is text that is meant as a prior, even if it has a mistake."""
    return isinstance(text, str) and not _FAMILIES.keys().isdisjoint(_TOKEN.findall(text.lower()))


class _Parser:
    """This parser reads a prior's text token by token, with a method for each rule of grammar."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_TOKEN.finditer(text.lower()))
        self.at = self.depth = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead][0] if self.at + ahead < len(self.tokens) else ""

    def accept(self, token: str) -> bool:
        found = self.peek() == token
        self.at += found
        return found

    def fail(self, expected: str) -> NoReturn:
        found = "the end"
        if self.peek():
            found = f"{quoted(self.peek())} at character {self.tokens[self.at].start() + 1}"
        raise InputError(
            f"Cannot read the prior {quoted(self.text)}: expected {expected}, but found {found}."
        )

    def enclosed(self, read: Callable[[], Any], closing: str) -> list[Any]:
        """Read comma-separated items up to the closing bracket. The opening one is already read."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"The prior is nested more than {MAX_NESTING} brackets deep.")
        items = [] if self.peek() == closing else [read()]
        while self.accept(","):
            items.append(read())
        if not self.accept(closing):
            self.fail(f"',' or '{closing}'")
        self.depth -= 1
        return items

    def whole(self) -> Prior:
        prior = self.sum()
        if self.peek():
            self.fail("'+' or the end")
        leaves_of(prior)  # refuses weights that are all zero
        return prior

    def sum(self) -> Prior:
        prior = self.term()
        while self.accept("+"):
            prior += self.term()
        return prior

    def term(self) -> Prior:
        if not re.fullmatch(_NUMBER, self.peek()):
            return self.prior()
        weight = self.number()
        if not self.accept("*"):
            self.fail("'*' after a weight")
        return weight * self.prior()

    def prior(self) -> Prior:
        if self.accept("("):
            inside: list[Prior] = self.enclosed(self.sum, ")")
            if len(inside) != 1:
                self.at -= 1
                self.fail("one prior in the brackets")
            return inside[0]
        name = self.peek().replace("_", "-").replace("favored", "favoured")
        if name not in _FAMILIES:
            self.fail(f"one of {', '.join(_FAMILIES)}")
        values, options = self.arguments(self.prior_or_option if name == "changing" else None)
        try:
            inspect.signature(_FAMILIES[name]).bind(*values, **options)
        except TypeError as error:
            raise InputError(f"Wrong arguments to {name} in the prior: {error}.") from None
        return _FAMILIES[name](*values, **options)

    def arguments(
        self, read: Callable[[], tuple[str, Any]] | None = None
    ) -> tuple[list[Any], dict[str, Any]]:
        """Step past the current name, and read its positional and keyword arguments."""
        self.at += 1
        items = self.enclosed(read or self.argument, ")") if self.accept("(") else []
        named = [(name, value) for name, value in items if name]
        if len(dict(named)) < len(named):
            raise InputError(f"An option is repeated in the prior {quoted(self.text)}.")
        return [value for name, value in items if not name], dict(named)

    def argument(self) -> tuple[str, Any]:
        name = ""
        if self.peek(1) == "=":
            name = self.peek().replace("-", "_")
            self.at += 2
        value = self.value()
        return name, {value: self.number()} if self.accept(":") else value

    def prior_or_option(self) -> tuple[str, Any]:
        return self.argument() if self.peek(1) == "=" else ("", self.sum())

    def value(self) -> Any:
        if self.accept("["):
            return tuple(self.enclosed(self.number, "]"))
        for word, truth in (("true", True), ("false", False)):
            if self.accept(word):
                return truth
        return self.distribution() if self.peek(1) == "(" else self.number()

    def distribution(self) -> Any:
        from scipy import stats

        name = self.peek()
        family = vars(stats).get(name)
        if not isinstance(family, stats.rv_continuous):
            self.fail("the name of a continuous SciPy distribution")
        values, options = self.arguments()
        try:
            if all(type(value) is float for value in (*values, *options.values())):
                return family(*values, **options)
        except TypeError:
            pass
        raise InputError(f"Wrong arguments to SciPy's {name} in the prior {quoted(self.text)}.")

    def number(self) -> float:
        value = self.plain_number()
        if self.accept("/"):
            divisor = self.plain_number()
            return value / divisor if divisor else float("nan")
        return float(f"{value / 100:.15g}") if self.accept("%") else value

    def plain_number(self) -> float:
        token = self.peek()
        if not re.fullmatch(_NUMBER, token):
            self.fail("a number")
        self.at += 1
        return float(token)
