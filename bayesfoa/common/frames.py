"""Polars and Arrow data become pandas here, which is all that the rest of the package knows."""

import datetime
import sys
from typing import Any

import numpy as np

_COUNT_NAMES = ("count", "counts", "len", "count_all")


def is_foreign(data: object) -> bool:
    """Return whether the data come from Polars, Arrow or Narwhals."""
    return type(data).__module__.partition(".")[0] in ("polars", "pyarrow", "narwhals")


def as_pandas(data: Any) -> Any:
    """Convert a Polars or Arrow frame or series to pandas. Return anything else as it is."""
    if not is_foreign(data):
        return data
    import narwhals as nw
    import pandas as pd

    if type(data).__module__.startswith("pyarrow"):
        data = _arrow_for_narwhals(data)
    found = nw.from_native(data, allow_series=True, pass_through=True)
    if isinstance(found, nw.Series):
        return _series(found)
    if not isinstance(found, nw.DataFrame | nw.LazyFrame):
        return data
    frame = found.collect() if isinstance(found, nw.LazyFrame) else found
    converted = pd.DataFrame({name: _series(frame[name]) for name in frame.columns})
    last = converted.columns[-1:].intersection(_COUNT_NAMES)
    converted = converted.rename(columns=dict.fromkeys(last, "count"))
    if len(last) and converted.shape[1] == 2 and converted.dtypes.iloc[0] == "category":
        # pandas lists a category that never came up, and so it must be here.
        labels = converted.columns[0]
        return converted.groupby(labels, observed=False, dropna=False)["count"].sum().reset_index()
    return converted


def is_counted(data: Any) -> bool:
    """Return whether this is a Series that `value_counts` made, with or without `normalize`."""
    return getattr(data, "name", None) in ("count", "proportion") and hasattr(data, "index")


def is_pandas(data: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.DataFrame | pandas.Series)


def is_default_index(index: Any) -> bool:
    """Return whether an index is the 0, 1, 2, ... that pandas supplies where none is given."""
    if index.name is not None or index.dtype.kind != "i":
        return False
    return bool((index == np.arange(len(index))).all())


def categories_of(data: Any) -> Any:
    return getattr(getattr(data, "dtype", None), "categories", None)


def by_labels(data: Any) -> Any:
    """Turn any form of `value_counts` output into a Series with the labels as its index."""
    columns = list(getattr(data, "columns", ()))
    if len(columns) > 1 and columns[-1] == "count":
        data = data.set_index(columns[:-1])["count"]
    index = getattr(data, "index", None)
    if getattr(index, "levels", None) is not None and data.index.nlevels == 1:
        return data.set_axis(data.index.get_level_values(0))
    return data


def _arrow_for_narwhals(data: Any) -> Any:
    """Convert Arrow data to a table or a chunked array, which are the forms that Narwhals takes.

    Arrow's `value_counts`, for one, gives a struct array.
    """
    import pyarrow as pa

    if isinstance(data, pa.StructArray | pa.RecordBatch):
        return pa.table(
            pa.RecordBatch.from_struct_array(data) if isinstance(data, pa.Array) else data
        )
    return pa.chunked_array([data]) if isinstance(data, pa.Array) else data


def _series(series: Any) -> Any:
    import narwhals as nw
    import pandas as pd

    name, kind = series.name or None, series.dtype
    if kind == nw.Enum:
        return pd.Series(pd.Categorical(series.to_list(), kind.categories), name=name)
    # An Arrow dictionary is the column's own, but Polars shares one among all its categoricals.
    if kind == nw.Categorical and series.implementation.is_pyarrow():
        categories = series.to_native().combine_chunks().dictionary.drop_null().unique().to_pylist()
        return pd.Series(pd.Categorical(series.to_list(), categories), name=name)
    if kind in (nw.Decimal, nw.Int128, nw.UInt128):  # NumPy has no such types
        series = series.cast(nw.Float64)
    if kind in (nw.Date, nw.Datetime) and (series.dt.year().max() or 0) > datetime.MAXYEAR:
        series = series.cast(nw.String)
    return pd.Series(series.to_numpy() if kind.is_numeric() else series.to_list(), name=name)
