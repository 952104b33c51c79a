"""The command line: arguments in, views out, and no arithmetic."""

import os
import sys
from collections.abc import Sequence

import typer

from bayesfoa.cli.binding import command
from bayesfoa.cli.commands import (
    backtest,
    compare,
    decide,
    games,
    plan,
    pool,
    screen,
    simulate,
    tally,
    verify,
)
from bayesfoa.cli.output import say
from bayesfoa.common.errors import InputError
from bayesfoa.common.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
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
      bayesfoa decide --counts heads=140,tails=110 --odds 1.95
    """


for _function in (
    decide.decide,
    compare.compare,
    plan.plan,
    verify.verify,
    screen.screen,
    backtest.backtest,
    simulate.simulate,
    pool.pool,
    tally.tally,
    games.games,
):
    app.command()(command(_function))


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a subcommand. The exit status is 0 for either verdict, and 2 for bad input."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding
    try:
        try:
            app(args=given, prog_name="bayesfoa", obj=given)
        finally:
            sys.stdout.flush()
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(2)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
