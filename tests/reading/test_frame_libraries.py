"""pandas, Polars and Arrow hand over the same counts, each in its own way."""

import io
import sys
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bayesfoa as bf
from tests.reading.helpers import DIE_COUNTS, DIE_ROLLS, counts_of, read


def test_an_unused_category_is_an_outcome_in_every_library():
    seen, faces = list("abcde") * 40, list("abcdef")
    enum = pl.Series("face", seen, pl.Enum(faces))
    dictionary = pa.DictionaryArray.from_arrays([faces.index(x) for x in seen], faces)
    for data in (enum, enum.value_counts(), dictionary, dictionary.value_counts()):
        for make in (bf.Tally, bf.read_tally):
            assert counts_of(make(data)) == dict.fromkeys("abcde", 40) | {"f": 0}


def test_a_list_of_sizes_cannot_follow_rows_in_any_order():
    counts = pl.Series("colour", ["x"] * 90 + ["y"] * 80 + ["z"] * 5).value_counts()
    for make in (bf.Tally, bf.read_tally):
        with pytest.raises(bf.InputError, match="any order"):
            make(counts, slots=[18, 18, 1])
        assert make(counts, slots={"x": 18, "y": 18, "z": 1})["z"] == 5


@pytest.mark.parametrize("name", [None, "roll"])
def test_proportions_are_not_counts(name):
    proportions = pd.Series(DIE_ROLLS, name=name).value_counts(normalize=True)
    in_order = proportions.sort_index()
    for data in (proportions, in_order, in_order.reset_index()):
        with pytest.raises(bf.InputError, match="how often each outcome came up"):
            bf.read_tally(data, game="d6")


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0], [3, 0, 5, 1, 4, 2]])
def test_the_order_of_rows_from_polars_does_not_matter(order):
    """Polars gives them in a new order each time, and faces in order look like row numbers."""
    rolls = pl.Series("roll", DIE_ROLLS)
    counts = rolls.value_counts().sort("roll")
    proportions = rolls.value_counts(normalize=True).sort("roll")
    assert counts_of(bf.read_tally(counts[order])) == DIE_COUNTS
    with pytest.raises(bf.InputError, match="how often each outcome came up"):
        bf.read_tally(proportions[order], game="d6")


def test_wide_and_exact_numbers_are_counts():
    for kind in (pl.Int128, pl.Decimal(10, 3)):
        frame = pl.DataFrame(
            {"face": list(DIE_COUNTS), "count": pl.Series(DIE_COUNTS.values()).cast(kind)}
        )
        assert counts_of(bf.read_tally(frame)) == counts_of(bf.Tally(frame)) == DIE_COUNTS
    exact = pd.DataFrame(
        {"face": list(DIE_COUNTS), "count": [Decimal(f"{n}.000") for n in DIE_COUNTS.values()]}
    )
    assert counts_of(bf.read_tally(exact)) == DIE_COUNTS


@pytest.mark.parametrize(
    "write",
    [
        pd.DataFrame.to_parquet,
        pd.DataFrame.to_feather,
        lambda frame, file: pl.from_pandas(frame).write_parquet(file),
    ],
)
def test_each_librarys_parquet_and_feather_files_are_read(write, monkeypatch):
    saved = io.BytesIO()
    write(pd.DataFrame({"roll": DIE_ROLLS}), saved)
    assert read(saved.getvalue()) == DIE_COUNTS
    with pytest.raises(bf.InputError, match="cannot be read"):
        read(saved.getvalue()[:-20])
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(bf.InputError, match="Install pyarrow"):
        read(saved.getvalue())


def test_a_missing_value_does_not_stand_in_for_an_unused_category():
    faces = pd.Series(["a", "b"] * 20 + [None], dtype=pd.CategoricalDtype(["a", "b", "c"]))
    assert counts_of(bf.read_tally(faces)) == {"a": 20, "b": 20, "c": 0}


def test_a_list_of_sizes_follows_the_declared_outcomes_whatever_the_order_of_rows():
    counts = pl.Series("colour", ["x"] * 90 + ["y"] * 80 + ["z"] * 5).value_counts()
    tally = bf.Tally(counts, outcomes=["z", "x", "y"], slots=[1, 18, 18])
    assert (tally.counts.tolist(), tally.device.slots) == ([5, 90, 80], (1, 18, 18))
