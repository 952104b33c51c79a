"""Reading text as if it were a file."""

import io

from bayesfoa.reading import read_tally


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
