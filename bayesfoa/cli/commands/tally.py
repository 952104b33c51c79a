"""This module defines `bayesfoa tally`."""

from typing import Annotated

from bayesfoa.cli.options import All, Json, Source, option
from bayesfoa.cli.output import protect_input, say, show
from bayesfoa.common.doubt import doubts_from
from bayesfoa.common.errors import InputError
from bayesfoa.tallies.doubts.rules import MISREADINGS, refuse_unsound
from bayesfoa.views.files import replacing, write_counts


def tally(
    source: Source,
    output: Annotated[str | None, option("Write clean counts to a .csv file.", "PATH")] = None,
    everything: All = False,
    as_json: Json = False,
) -> None:
    """Show what was read, with no decision.

    \b
    Example:
      bayesfoa tally --counts heads=140,tails=110 --output counts.csv
    """
    if output is not None and not output.lower().endswith(".csv"):
        raise InputError(f"The output {output!r} must end in .csv.")
    protect_input(source.files, output)
    found = source.tally()
    say(*(text for text in map(str, doubts_from(MISREADINGS, found)) if text not in found.notes))
    if output is not None:
        refuse_unsound(found)
        with replacing(output) as stream:
            write_counts(found, stream)
        game = found.device.game
        say(f"Wrote {len(found.outcomes):,} counts to {output}.")
        if game and game.path:
            say("For the game's wagers, give --game again.")
    show(found, as_json, everything)
