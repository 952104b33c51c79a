"""Results go to standard output; notes and warnings go to standard error."""

import json
import os
import shutil
import sys
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from bayesfoa.common.errors import InputError
from bayesfoa.common.option_syntax import shell_word
from bayesfoa.common.results import Result, Row
from bayesfoa.views.card import Card, printable
from bayesfoa.views.cards import card
from bayesfoa.views.text import WIDTH, sections

if TYPE_CHECKING:
    import pandas as pd

    from bayesfoa.views.report.reproduction import Reportable

_STYLES = {"bet": "bold green", "marginal": "bold yellow"}


def say(*lines: str) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)


def warn(*warnings: str) -> None:
    sys.stdout.flush()
    say(*(f"Warning: {warning}" for warning in warnings))


def show(result: Result, as_json: bool, everything: bool = False) -> None:
    if as_json:
        show_json(result.to_dict())
    else:
        tally = getattr(result, "tally", result)
        show_card(card(result, everything), said=getattr(tally, "notes", ()))


def show_json(record: Row) -> None:
    print(json.dumps(record, indent=2, allow_nan=False))
    warn(*record.get("warnings", ()))


def show_card(shown: Card, said: Collection[str] = ()) -> None:
    """Print a card. Warnings and notes go to standard error, each in its place on the card."""
    shown = replace(shown, notes=[note for note in shown.notes if note not in said])
    is_terminal = sys.stdout.isatty()
    width = min(max(shutil.get_terminal_size().columns, 50), 100) if is_terminal else WIDTH
    for place, (is_result, text) in enumerate(sections(shown, width)):
        if is_terminal and not place:
            from rich.console import Console
            from rich.text import Text

            styled = Text(text)
            styled.stylize(_STYLES.get(shown.tone, "bold"), 0, len(shown.headline))
            Console().print(styled, soft_wrap=True)
        else:
            print(text, file=sys.stdout if is_result else sys.stderr, flush=True)


def protect_input(files: Sequence[str] | None, output: str | None) -> None:
    """Refuse to write the output over one of the input files."""
    # The reader and the writer both expand `~`, which a shell leaves in `--output=~/a.csv`.
    target = os.path.expanduser(output or "")
    for file in files if files and os.path.exists(target) else ():
        try:
            source = os.path.expanduser(file)
            read = os.fstat(sys.stdin.fileno()) if file == "-" else os.stat(source)
        except OSError:
            continue  # the reader will say what is wrong
        if os.path.samestat(read, os.stat(target)):
            raise InputError(f"{output!r} is the input file. Write the output somewhere else.")


def report_on(
    result: "Reportable | pd.DataFrame",
    path: str | None,
    title: str | None,
    arguments: Sequence[str] | None,
) -> None:
    if path is None and title is not None:
        raise InputError("--title is the heading of a report. Give --report too.")
    if path is not None:
        from bayesfoa.views.report import write_report

        command = " ".join(map(shell_word, ["bayesfoa", *(arguments or ())]))
        write_report(result, path, title=title, command=command)
        say(f"Wrote {path}.")
