"""Structural types for arguments, so that a dict and a pandas Series both fit."""

from collections.abc import Hashable, Iterable
from typing import Any, Protocol, TypeGuard, TypeVar, runtime_checkable

Value_co = TypeVar("Value_co", covariant=True)


class Labelled(Protocol[Value_co]):
    """Values by label: a mapping or a Series."""

    def items(self) -> Iterable[tuple[Hashable, Value_co]]: ...


class Columnar(Protocol):
    """A Polars or Arrow frame or series."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


@runtime_checkable
class Distribution(Protocol):
    """A frozen continuous SciPy distribution."""

    def logpdf(self, x: Any, /) -> Any: ...


def is_labelled(value: object) -> TypeGuard[Labelled[Any]]:
    return hasattr(value, "items")
