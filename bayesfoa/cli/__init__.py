"""This package is the command line. It reads arguments and shows views, with no arithmetic."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import typer

from bayesfoa.cli.binding import command
from bayesfoa.cli.commands import (
    backtest,
    check,
    compare,
    decide,
    examples,
    games,
    plan,
    pool,
    predict,
    screen,
    simulate,
    streak,
    tally,
    verify,
)
from bayesfoa.cli.help import GroupedCommand
from bayesfoa.cli.output import say
from bayesfoa.common.errors import InputError
from bayesfoa.common.option_syntax import command_line
from bayesfoa.common.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"bayesfoa {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Bet or no bet, from tallies of a device that was built to be fair.

    \b
    Example:
      bayesfoa check example:wolf_white_die
      bayesfoa decide --counts heads=140,tails=110 --odds 1.95
    """


for _function in (
    check.check,
    streak.streak,
    decide.decide,
    compare.compare,
    predict.predict,
    plan.plan,
    verify.verify,
    screen.screen,
    backtest.backtest,
    simulate.simulate,
    pool.pool,
    tally.tally,
    games.games,
    examples.examples,
):
    app.command(cls=GroupedCommand)(command(_function))


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a subcommand.

    The exit status is 0 for either verdict, 1 if the output cannot be written, 2 for bad input,
    and 130 after Ctrl-C.
    """
    given = list(sys.argv[1:] if arguments is None else arguments)
    if sys.stderr is None:  # it is closed, and print would fall back on standard output
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        _fail(1, "Standard output is closed. Send it to a file, or to /dev/null.")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding
    try:
        try:
            with command_line():
                app(args=given, prog_name="bayesfoa", obj=given)
        finally:
            sys.stdout.flush()
    except InputError as error:
        _fail(2, str(error))
    except MemoryError:
        _fail(
            2, "There is not enough memory. Keep fewer trials with --last, or give fewer devices."
        )
    except KeyboardInterrupt:
        _fail(130)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        _fail(1)
    except OSError as error:
        if error.filename is not None:  # not one of the streams
            raise
        _fail(1, f"Cannot write the output: {error.strerror or error}. Send it somewhere else.")


def _fail(status: int, message: str | None = None) -> NoReturn:
    if message:
        with suppress(OSError):
            say(*f"Error: {message}".split("\n"))
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again on leaving, complain, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)
