"""Reading text as if it were a file."""

import io

import numpy as np

from bayesfoa.reading import read_tally

DIE_ROLLS = np.random.default_rng(0).integers(1, 7, 600).tolist()
DIE_COUNTS = {str(face): DIE_ROLLS.count(face) for face in range(1, 7)}


def as_file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def counts_of(tally):
    return dict(zip(tally.outcomes, tally.counts.tolist(), strict=True))


def read(content, **options):
    return counts_of(read_tally(as_file(content), **options))


def notes(content, **options):
    return " ".join(read_tally(as_file(content), **options).notes)


def lines(values):
    return "".join(f"{value}\n" for value in values)
