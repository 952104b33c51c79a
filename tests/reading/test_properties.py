"""Seeded round trips, and input of any kind at all."""

import contextlib
import gzip
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bayesfoa.common.errors import InputError
from bayesfoa.reading import LAYOUTS, read_sequence, read_tallies, read_tally
from tests.marks import slow
from tests.reading.helpers import as_file, read

DEVICES = {
    "coin": ["heads", "tails"],
    "d6": [str(face) for face in range(1, 7)],
    "d20": [str(face) for face in range(1, 21)],
    "american-roulette": ["0", "00", *map(str, range(1, 37))],
}


def respelled(label, rng):
    if label.isalpha():
        return rng.choice([label, label.upper(), label[0], label[0].upper()])
    return label if int(label) == 0 else rng.choice([label, label, f"0{label}", f"{label}.0"])


def rows_in_some_layout(labels, trials, rng):
    counts = Counter(trials)
    spelled = [respelled(trial, rng) for trial in trials]
    long = [[respelled(label, rng), counts[label]] for label in labels]
    wide = [counts[label] for label in labels]
    width = rng.randint(5, 60)
    layouts = [
        long,
        [["Outcome", "Count"], *long, ["Total", len(trials)]],
        [["count", "face"], *(row[::-1] for row in long)],
        [labels, wide],
        [["id", *labels, "total"], ["a", *wide, len(trials)]],
        [[trial] for trial in spelled],
        [["result"], *([trial] for trial in spelled)],
        [["date", "roll"], *([f"2024-05-{rng.randint(10, 28)}", trial] for trial in spelled)],
        [["trial", "outcome"], *enumerate(spelled, 1)],
        [spelled[i : i + width] for i in range(0, len(spelled), width)],
    ]
    return rng.choice(layouts)


def saved_in_some_way(rows, rng):
    separator = rng.choice([",", ", ", ";", "\t", " "])
    form = rng.choice(["{}", "{}", '"{}"'])
    text = [separator.join(map(form.format, row)) for row in rows]
    for extra in rng.sample(["", "  ", "# 1, 2 and 3 were checked"], rng.randint(0, 3)):
        text.insert(rng.randint(0, len(text)), extra)
    if rng.random() < 0.3:
        text.insert(0, "Kept by the night shift")
    content = rng.choice(["\n", "\r\n", "\r"]).join(text + [""] * rng.randint(0, 2))
    data = content.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return gzip.compress(data) if rng.random() < 0.2 else data


@pytest.mark.parametrize("seed", range(300))
def test_round_trip(seed):
    rng = random.Random(seed)
    game, labels = rng.choice(list(DEVICES.items()))
    trials = rng.choices(labels, k=len(labels) * rng.randint(50, 70))
    data = saved_in_some_way(rows_in_some_layout(labels, trials, rng), rng)
    assert read(data, game=rng.choice([game, None])) == Counter(trials)


FIGURES = "0 1 2 3 4 00 17 140 1.5 -1 1.000 9e99 999999999999 H T HTTH 0110 x red green d4"
WORDS = 'outcome count total heads tails trials die person roll n date cumulative # " ²'
CELLS = st.sampled_from(
    [*FIGURES.split(), *WORDS.split(), "", " ", "\u200b", "2024-01-01", "five or six"]
)
TABLES = st.builds(
    lambda rows, separator: "\n".join(separator.join(row) for row in rows),
    st.integers(1, 4).flatmap(
        lambda width: st.lists(st.lists(CELLS, min_size=width, max_size=width), max_size=6)
    ),
    st.sampled_from(",; \t"),
)
JSON = st.recursive(
    CELLS.map(lambda text: f'"{text}"') | st.sampled_from(["1", "20", "null", "true", "NaN"]),
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda items: f"[{','.join(items)}]")
        | st.dictionaries(CELLS, inner, max_size=3).map(
            lambda items: "{" + ",".join(f'"{key}":{value}' for key, value in items.items()) + "}"
        )
    ),
    max_leaves=8,
)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "game": st.sampled_from(["coin", "d4", "european-roulette"]),
        "layout": st.sampled_from(LAYOUTS),
        "header": st.booleans(),
        "column": st.sampled_from([1, 2, [1, 2]]),
        "by": st.sampled_from([1, 3]),
        "where": st.just({1: "1"}),
        "ignore": st.sampled_from(["x", ""]),
    },
)
SIGNED = st.builds(
    bytes.__add__, st.sampled_from([b"", b"\x1f\x8b", b"PK\x03\x04", b"\xff\xfe"]), st.binary()
)


@pytest.mark.parametrize("examples", [40, slow(400)])
@pytest.mark.parametrize(
    ("contents", "choices"),
    [(SIGNED | st.text() | JSON, st.just({})), (TABLES, OPTIONS)],
    ids=["anything", "any table and options"],
)
def test_any_input_gives_a_tally_or_an_input_error(contents, choices, examples):
    @settings(max_examples=examples)
    @given(contents, choices)
    def read_or_refuse(content, options):
        for reader in (read_tally, read_sequence, read_tallies):
            with contextlib.suppress(InputError):
                reader(as_file(content), **options)

    read_or_refuse()
