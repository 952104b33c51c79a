"""Parquet and Feather are read in batches, and only in the columns that are needed."""

import io
from uuid import UUID

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

import bayesfoa as bf
from bayesfoa.reading.sources import columnar_files

ROLLS = np.random.default_rng(0).integers(1, 7, 9000)
pytestmark = pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])


def saved(write, table):
    file = io.BytesIO()
    write(table, file)
    return io.BytesIO(file.getvalue())


def test_only_what_is_needed_is_read_past_the_first_rows(write, monkeypatch):
    monkeypatch.setattr(columnar_files, "_CELLS_AT_ONCE", 1500)
    asked, as_stored = [], columnar_files._Source._as_stored

    def spy(source, fields, size):
        asked.append(fields)
        return as_stored(source, fields, size)

    monkeypatch.setattr(columnar_files._Source, "_as_stored", spy)
    table = pa.table({"trial": np.arange(9000), "meta": [{"a": 1}] * 9000, "roll": ROLLS})
    log = bf.read_sequence(saved(write, table))
    assert list(log) == ROLLS.astype(str).tolist()
    assert asked[1:] == [["roll"]]
    assert "'meta'" in log.tally.notes[-1]
    with pytest.raises(bf.InputError, match="'meta' holds lists"):
        bf.read_tally(saved(write, table), column="meta")


def test_a_blank_row_is_skipped_but_a_missing_roll_is_refused(write):
    rolls, trials = [*ROLLS.tolist(), None], list(range(9000))
    blank, missing = (pa.table({"trial": [*trials, x], "roll": rolls}) for x in (None, 9000))
    assert bf.read_tally(saved(write, blank)).trials == 9000
    with pytest.raises(bf.InputError, match="row 9,001, column 'roll' is empty"):
        bf.read_tally(saved(write, missing))


def test_a_date_past_the_year_9999_is_one_that_cannot_be_read(write):
    table = pa.table(
        {"date": pa.array(np.arange(9000) * 10**12, pa.timestamp("ms")), "roll": ROLLS}
    )
    assert bf.read_tally(saved(write, table), column="roll").trials == 9000
    with pytest.raises(bf.InputError, match="cannot be read"):
        bf.read_tally(saved(write, table), column="roll", last=5)


def test_what_pandas_saved_keeps_its_index_and_categories(write):
    counts = pd.DataFrame({"count": [30, 20, 25, 25]}, pd.RangeIndex(1, 5))
    assert bf.read_tally(saved(write, pa.table(counts))).by_label == {
        "1": 30,
        "2": 20,
        "3": 25,
        "4": 25,
    }
    log = pd.DataFrame({"result": pd.Categorical(list("aab"), list("abc"))})
    assert bf.read_tally(saved(write, pa.table(log))).by_label == {"a": 2, "b": 1, "c": 0}


@pytest.mark.parametrize("extra", [[UUID(int=i) for i in range(600)], pd.interval_range(0, 600)])
def test_a_column_of_an_extension_type_does_no_harm(write, extra):
    days = pd.period_range("2024-01-01", periods=600, freq="D")
    table = pa.Table.from_pandas(pd.DataFrame({"extra": extra, "date": days, "roll": ROLLS[:600]}))
    assert bf.read_tally(saved(write, table), game="d6", until="2024-01-31").trials == 31


@pytest.mark.parametrize("kind", [pl.Categorical, pl.Enum(["heads", "tails"])])
def test_categories_that_polars_saved(write, kind):
    frame = pl.DataFrame({"toss": pl.Series(["heads", "tails", None] * 1000, dtype=kind)})
    by_polars = (
        pl.DataFrame.write_ipc if write is feather.write_feather else pl.DataFrame.write_parquet
    )
    assert bf.read_tally(saved(by_polars, frame)).counts.tolist() == [1000, 1000]
