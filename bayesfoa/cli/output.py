"""Results go to standard output; notes and warnings go to standard error."""

import json
import os
import shlex
import shutil
import sys
from collections.abc import Collection, Sequence
from dataclasses import replace

from bayesfoa.common.errors import InputError
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.checking import Checks
from bayesfoa.decisions.comparison import Comparison
from bayesfoa.decisions.decision import Decision
from bayesfoa.decisions.fairness import Check
from bayesfoa.views.card import Card, printable
from bayesfoa.views.cards import card
from bayesfoa.views.text import card_text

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
    """Warnings come last, where the eye rests once the output has scrolled by."""
    plain = replace(shown, warnings=(), notes=())
    if sys.stdout.isatty():
        from rich.console import Console
        from rich.text import Text

        text = Text(card_text(plain, min(max(shutil.get_terminal_size().columns, 50), 100)))
        text.stylize(_STYLES.get(shown.tone, "bold"), 0, len(shown.headline))
        Console().print(text, soft_wrap=True)
    else:
        print(card_text(plain))
    say(*(note for note in shown.notes if note not in said))
    warn(*shown.warnings)


def protect_input(files: Sequence[str] | None, output: str | None) -> None:
    for file in files if files and output and os.path.exists(output) else ():
        try:
            read = os.fstat(sys.stdin.fileno()) if file == "-" else os.stat(file)
        except OSError:
            continue  # the reader will say what is wrong
        if os.path.samestat(read, os.stat(str(output))):
            raise InputError(f"{output!r} is the input file. Write the output somewhere else.")


def report_on(
    result: Decision | Comparison | Check | Checks,
    path: str | None,
    arguments: Sequence[str] | None,
) -> None:
    if path is not None:
        from bayesfoa.views.report import write_report

        write_report(result, path, command=shlex.join(["bayesfoa", *(arguments or ())]))
        say(f"Wrote {path}.")
