"""Options that several subcommands share, so that each has one spelling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument, Option

from bayesfoa.cli import values
from bayesfoa.cli.output import say
from bayesfoa.common.errors import InputError
from bayesfoa.games.odds import OddsLike
from bayesfoa.staking.terms import BettingOptions
from bayesfoa.tallies.fleet import as_frame
from bayesfoa.tallies.tally import Log, Tally

if TYPE_CHECKING:
    import pandas as pd

    from bayesfoa.reading import ReadOptions


def option(text: str, metavar: str | None = None, *names: str) -> Any:
    return Option(*names, help=text, metavar=metavar, show_default=bool(metavar))


File = Annotated[str, Argument(metavar="FILE", help="The file to read; - or example:NAME.")]
OnePrior = Annotated[str | None, option("The prior; almost-fair if not given.", "TEXT", "--prior")]
Priors = Annotated[list[str] | None, option("A prior; repeat it for several.", "TEXT", "--prior")]
Json = Annotated[bool, option("Print JSON.", None, "--json")]
All = Annotated[bool, option("Show every row, column and line.", None, "--all")]
Report = Annotated[str | None, option("Also write an HTML report.", "PATH")]
Seed = Annotated[int, option("Seed of the random numbers.", "N")]
Watch = Annotated[int, option("Trials to watch before any bet.", "N")]


@dataclass
class DeviceFlags:
    game: Annotated[
        str | None,
        option("d6, 2d6, craps and so on (see bayesfoa games), or a .toml file.", "NAME"),
    ] = None
    outcomes: Annotated[
        str | None, option("Every outcome, seen or not; or how many.", "A,B,...")
    ] = None
    slots: Annotated[str | None, option("Equally likely places on each outcome.", "A=18,B=1")] = (
        None
    )
    shares: Annotated[str | None, option("Fair probabilities, if no slots.", "A=45%,B=55%")] = None

    def declaration(self) -> dict[str, Any]:
        slots = values.numbers(self.slots, "--slots")
        return {
            "game": self.game,
            "outcomes": self.outcomes,
            "slots": slots,
            "shares": values.texts(self.shares, "--shares"),
        }


@dataclass
class Reading(DeviceFlags):
    column: Annotated[list[str] | None, option("The column(s) with the outcomes.", "NAME")] = None
    by: Annotated[list[str] | None, option("The column(s) that name the device.", "NAME")] = None
    where: Annotated[list[str] | None, option("Keep only these rows.", "COLUMN=VALUE")] = None
    ignore: Annotated[list[str] | None, option("The label of void trials.", "LABEL")] = None
    sheet: Annotated[str | None, option("The sheet of a workbook.", "NAME")] = None
    layout: Annotated[
        str | None, option("counts, wide, successes, log, runs or running-totals.", "NAME")
    ] = None
    header: Annotated[
        bool | None, option("Whether the first row is a header.", None, "--header/--no-header")
    ] = None
    delimiter: Annotated[str | None, option("What separates the columns.", "TEXT")] = None
    encoding: Annotated[str | None, option("The text encoding.", "NAME")] = None
    since: Annotated[str | None, option("Use only the trials from this date on.", "DATE")] = None
    until: Annotated[str | None, option("Use only the trials up to this date.", "DATE")] = None
    last: Annotated[int | None, option("Use only the latest trials.", "N")] = None
    dates: Annotated[list[str] | None, option("The column(s) with the dates.", "NAME")] = None
    newest_first: Annotated[bool, option("The log runs backwards.", None, "--newest-first")] = False

    def file_options(self) -> dict[str, Any]:
        """The options that were given and that only a file can use."""
        lists = {
            name: values.items(getattr(self, name)) for name in ("column", "by", "ignore", "dates")
        }
        plain = {name: getattr(self, name) for name in _PLAIN_FILE_OPTIONS}
        plain["newest_first"] = self.newest_first or None
        where = {"where": self.where and values.pairs(self.where, "--where")}
        return {name: x for name, x in (lists | plain | where).items() if x not in (None, [])}

    def options(self) -> "ReadOptions":
        return cast("ReadOptions", self.declaration() | self.file_options())

    def _located(self, file: str) -> tuple[str | Path, "ReadOptions"]:
        """A file and how to read it. An example brings its credit, and perhaps its device."""
        if not file.startswith(_EXAMPLE):
            return file, self.options()
        from bayesfoa.reading.examples import example_named

        path, credit, device = example_named(file.removeprefix(_EXAMPLE))
        say(credit)
        is_declared = any(value is not None for value in self.declaration().values())
        return path, self.options() if is_declared else cast("ReadOptions", self.options() | device)

    def devices(self, files: Sequence[str]) -> "pd.DataFrame":
        """A row for each device in the files."""
        from bayesfoa.reading import read_tallies, several

        return several.one_frame(self._each(files, read_tallies), self.last, say)

    def _each(self, files: Sequence[str], reader: Callable[..., Any]) -> dict[str, Any]:
        """What a reader makes of each file. A tally is held to the outcomes of the first."""
        from bayesfoa.reading.several import each_in_period

        found: dict[str, Any] = {}

        def read(file: str) -> Any:
            (source, options), first = self._located(file), next(iter(found.values()), None)
            if isinstance(first, Tally) and not first.declared:
                options["outcomes"] = first.outcomes
            return reader(source, **options)

        for file, one in each_in_period(files, read, say):
            found[file] = one = one.tally if isinstance(one, Log) else one
            notes = one.notes if isinstance(one, Tally) else one.attrs["notes"]
            say(*(f"{file}: {note}" if len(files) > 1 else note for note in notes))
        return found


_EXAMPLE = "example:"
_PLAIN_FILE_OPTIONS = (
    "sheet",
    "layout",
    "header",
    "delimiter",
    "encoding",
    "since",
    "until",
    "last",
)


@dataclass
class Files(Reading):
    files: Annotated[
        list[str] | None,
        Argument(metavar="[FILE]...", help="Files of one device, in order; - or example:NAME."),
    ] = None

    def read(self, *, in_order: bool = False) -> Tally:
        """All the files as one tally."""
        from bayesfoa.reading import read_sequence, read_tally, several

        if not self.files:
            raise InputError("Give a file to read.")
        tallies = self._each(self.files, read_sequence if in_order else read_tally)
        return several.one_record(tallies, self.last, say)


@dataclass
class Source(Files):
    counts: Annotated[list[str] | None, option("The tally, in place of a file.", "A=140,B=110")] = (
        None
    )

    @property
    def given(self) -> bool:
        return bool(self.files or self.counts)

    def tally(self) -> Tally:
        if self.files and not self.counts:
            return self.read()
        if not self.counts or self.files:
            raise InputError("Give the tally once: as a file, or as --counts heads=140,tails=110.")
        refuse_unused(self.file_options(), "a file, not to --counts")
        if len(self.counts) > 1 and not all("=" in text for text in self.counts):
            raise InputError("Give --counts once, or name each outcome: --counts heads=140.")
        counts = values.counts(",".join(self.counts))
        tally = Tally(counts, **self.declaration())
        say(*tally.notes)
        if isinstance(counts, list):
            first, last = tally.outcomes[0], tally.outcomes[-1]
            say(f"Took the {len(counts)} counts as those of the outcomes {first} to {last}.")
        return tally

    def tally_or_devices(self) -> "Tally | pd.DataFrame":
        """One tally, unless the files themselves tell several devices apart."""
        from bayesfoa.reading import readers, several

        if not self.files or self.counts:
            return self.tally()
        found = self._each(self.files, readers.read_any)
        if all(isinstance(one, Tally) for one in found.values()):
            return several.one_record(found, self.last, say)
        frames = {
            file: as_frame({Path(file).stem: one}) if isinstance(one, Tally) else one
            for file, one in found.items()
        }
        return several.one_frame(frames, self.last, say)


@dataclass
class Staking:
    odds: Annotated[
        list[str] | None,
        option("1.95, 9/2, +150, -110, 52% and so on; or repeat it as WAGER=ODDS.", "ODDS"),
    ] = None
    pays: Annotated[
        list[str] | None, option("A wager's pay table: 'banker: banker=1.95; tie=push'.", "TABLE")
    ] = None
    wagers: Annotated[
        list[str] | None, option("Wagers to offer: 1+2+3, red, dozens, place-6, all.", "NAME")
    ] = None
    bankroll: Annotated[float | None, option("Your funds, to show amounts.", "AMOUNT")] = None
    kelly_fraction: Annotated[float | None, option("0.5 for half Kelly.", "X")] = None
    min_confidence: Annotated[float | None, option("The least P(favourable) to stake on.", "P")] = (
        None
    )
    commission: Annotated[float | None, option("Share of winnings kept, as 0.05.", "X")] = None
    table_min: Annotated[float | None, option("The least stake on a wager.", "AMOUNT")] = None
    table_max: Annotated[float | None, option("The most on a wager.", "AMOUNT")] = None
    chip: Annotated[float | None, option("Stakes are multiples of this.", "AMOUNT")] = None
    drawdown_floor: Annotated[float | None, option("Share of the bankroll to keep.", "X")] = None
    drawdown_risk: Annotated[float | None, option("Chance allowed of falling below.", "P")] = None

    @property
    def prices(self) -> OddsLike | None:
        return values.offer(self.odds, self.pays)

    @property
    def options(self) -> BettingOptions:
        given = vars(self) | {"odds": None, "pays": None, "wagers": values.items(self.wagers)}
        return cast(BettingOptions, {name: x for name, x in given.items() if x is not None})


def refuse_unused(options: dict[str, Any], applies_to: str) -> None:
    """An option that would have no effect is an error, not something to drop."""
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} applies to {applies_to}.")
