"""These structural types describe arguments, so that a dict and a pandas Series both fit."""

from collections.abc import Hashable, Iterable
from typing import Any, Protocol, TypeGuard, TypeVar, runtime_checkable

Value_co = TypeVar("Value_co", covariant=True)


class Labelled(Protocol[Value_co]):
    """This type matches anything that holds values by label, such as a mapping or a Series."""

    def items(self) -> Iterable[tuple[Hashable, Value_co]]: ...


class Columnar(Protocol):
    """This type matches a Polars or Arrow frame or series."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


@runtime_checkable
class Distribution(Protocol):
    """This type matches a frozen continuous SciPy distribution."""

    def logpdf(self, x: Any, /) -> Any: ...


def is_labelled(value: object) -> TypeGuard[Labelled[Any]]:
    return hasattr(value, "items")
