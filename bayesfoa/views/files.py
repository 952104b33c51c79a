"""This module writes output files, each whole or not at all."""

from __future__ import annotations

import csv
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from bayesfoa.common.errors import InputError
from bayesfoa.common.results import strict_json
from bayesfoa.games.labels import FORMULA_STARTS
from bayesfoa.reading.saved import device_line
from bayesfoa.tallies.collection import device_name
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.card import printable

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_ONCE = 20_000


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """Write beside `path`, and move the result into place once it is complete."""
    target = Path(os.path.expanduser(path)).resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"Cannot write {os.fspath(path)!r}: it is not an ordinary file.")
    draft = target.with_name(f".bayesfoa-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="") as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {os.fspath(path)!r}: {error.strerror}.") from error
    finally:
        if draft.exists():
            draft.unlink()


def _flat(ranked: pd.DataFrame) -> pd.DataFrame:
    """Move the index into columns, renamed where it would clash with one of ours."""
    names = [name or "device" for name in ranked.index.names]
    return ranked.reset_index(names=[f"device_{x}" if x in ranked else x for x in names])


def _as_text(label: Any) -> Any:
    """Put an apostrophe before a label that a spreadsheet would take for a formula."""
    risky = isinstance(label, str) and (label[:1] + label.lstrip()[:1]).strip(" ")
    return f"'{label}" if risky and risky.startswith(FORMULA_STARTS) else label


def _as_shown(label: Any) -> Any:
    """Keep a label from being a formula, and spell out its control codes.

    This suits only a file that is not read back.
    """
    return printable(_as_text(label)) if isinstance(label, str) else label


def write_csv(ranked: pd.DataFrame, stream: TextIO) -> None:
    """Write a ranking as CSV.

    A label that begins like a spreadsheet formula gets an apostrophe, to stay text.
    """
    flat = _flat(ranked)
    for name in flat.select_dtypes(exclude="number"):
        flat[name] = flat[name].map(_as_shown)
    flat.rename(columns=_as_shown).to_csv(stream, index=False, lineterminator="\r\n")


def write_counts(tally: Tally, stream: TextIO) -> None:
    """Write a tally as `outcome,count`.

    The readers take off the apostrophe that keeps a label as text.
    """
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    stream.write(f"{device_line(tally.device)}outcome,count\r\n")
    writer.writerows(zip(map(_as_text, tally.outcomes), tally.counts.tolist(), strict=True))


def write_json(ranked: pd.DataFrame, stream: TextIO) -> None:
    """Write a ranking as JSON: the inputs, then a line for each device, with every digit kept."""
    flat = _flat(ranked)
    stream.write(json.dumps(strict_json(ranked.attrs))[:-1] + ', "devices": [\n')
    for start in range(0, len(flat), _ROWS_AT_ONCE):
        span = slice(start, start + _ROWS_AT_ONCE)
        named = zip(ranked.index[span], flat.iloc[span].to_dict("records"), strict=True)
        rows = [row | {"device": device_name(name)} for name, row in named]
        if start:
            stream.write(",\n")
        stream.write(",\n".join(json.dumps(strict_json(row)) for row in rows))
    stream.write("\n]}\n")
