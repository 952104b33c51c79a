"""This module declares the options that subcommands share, so that each has one spelling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, make_dataclass
from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, Option

from bayesfoa.cli import values
from bayesfoa.cli.output import say
from bayesfoa.common.errors import InputError
from bayesfoa.games.odds import OddsLike
from bayesfoa.reading import readers, several
from bayesfoa.reading.options import OPTIONS, FlagForm, ReadOptions, checked, flag_of
from bayesfoa.reading.options import Option as ReadingOption
from bayesfoa.reading.times.period import Period
from bayesfoa.staking.terms import BettingOptions
from bayesfoa.tallies.collection import TallyCollection
from bayesfoa.tallies.tally import Log, Tally


def option(text: str, metavar: str | None = None, *names: str) -> Any:
    return Option(*names, help=text, metavar=metavar, show_default=bool(metavar))


File = Annotated[str, Argument(metavar="FILE", help="The file to read; - or example:NAME.")]
OnePrior = Annotated[str | None, option("The prior; almost-fair if not given.", "TEXT", "--prior")]
Priors = Annotated[list[str] | None, option("A prior; repeat it for several.", "TEXT", "--prior")]
EventText = Annotated[
    str | None,
    option(
        "As 'heads: best of 7', '6: at least 1 in 4' or 'red: 5 in a row in 20'.", "TEXT", "--event"
    ),
]
Json = Annotated[bool, option("Print JSON.", None, "--json")]
All = Annotated[bool, option("Show every row, column and line.", None, "--all")]
Report = Annotated[str | None, option("Also write an HTML report.", "PATH")]
Title = Annotated[str | None, option("The heading of that report.", "TEXT")]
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


_TYPES: dict[FlagForm, Any] = {
    FlagForm.TEXT: str | None,
    FlagForm.NUMBER: int | None,
    FlagForm.LIST: list[str] | None,
    FlagForm.PAIRS: list[str] | None,
    FlagForm.YES_OR_NO: bool | None,
}


def _flag(name: str, declared: ReadingOption, form: FlagForm) -> tuple[str, Any, Any]:
    """Return the dataclass field for a reading option."""
    flag = flag_of(name)
    spelling = f"{flag}/--no-{flag[2:]}" if form is FlagForm.YES_OR_NO else flag
    first_sentence = declared.about.partition(". ")[0].removesuffix(".") + "."
    annotation = Annotated[_TYPES[form], option(first_sentence, declared.metavar, spelling)]  # type: ignore[valid-type]
    return name, annotation, None


_FORMS = {name: declared.form for name, declared in OPTIONS.items() if declared.form}
_ReadingFlags: Any = make_dataclass(
    "_ReadingFlags",
    [_flag(name, OPTIONS[name], form) for name, form in _FORMS.items()],
    bases=(DeviceFlags,),
)


@dataclass
class Reading(_ReadingFlags):  # type: ignore[misc]
    """These options declare the device and say how to read a file."""

    def file_options(self) -> dict[str, Any]:
        """Return the options that were given and that only a file can use."""
        given = {}
        for name, form in _FORMS.items():
            value = getattr(self, name)
            if form is FlagForm.LIST:
                value = values.items(value)
            elif form is FlagForm.PAIRS:
                value = values.pairs(value, flag_of(name)) if value else None
            if value is not None:
                given[name] = value
        return given

    @property
    def period(self) -> Period:
        return checked(self.file_options()).period

    def options(self) -> ReadOptions:
        return cast(ReadOptions, self.declaration() | self.file_options())

    def _located(self, file: str) -> tuple[str | Path, ReadOptions]:
        """Return a file and how to read it.

        An example prints its credit, and may set the device.
        """
        if not file.startswith(_EXAMPLE):
            return file, self.options()
        from bayesfoa.reading.examples import example_named

        path, credit, device = example_named(file.removeprefix(_EXAMPLE))
        say(credit)
        is_declared = any(value is not None for value in self.declaration().values())
        return path, self.options() if is_declared else cast(ReadOptions, self.options() | device)

    def devices(self, files: Sequence[str]) -> TallyCollection:
        """Read a tally for each device in the files."""
        return several.one_collection(self._each(files, readers.read_collection), self.period, say)

    def _each(self, files: Sequence[str], reader: Callable[..., Any]) -> dict[str, Any]:
        """Read each file with `reader`. A tally is held to the outcomes of the first."""
        found: dict[str, Any] = {}

        def read(file: str) -> Any:
            (source, options), first = self._located(file), next(iter(found.values()), None)
            if isinstance(first, Tally) and not first.declared:
                options["outcomes"] = first.outcomes
            return reader(source, **options)

        for file, one in several.each_in_period(files, read, say):
            found[file] = one = one.tally if isinstance(one, Log) else one
            say(*(f"{file}: {note}" if len(files) > 1 else note for note in one.notes))
        return found


_EXAMPLE = "example:"


@dataclass
class Files(Reading):
    """These options add the files to read to the options for reading them."""

    files: Annotated[
        list[str] | None,
        Argument(metavar="FILE...", help="Files of one device, in order; - or example:NAME."),
    ] = None

    def read(self, *, in_order: bool = False) -> Tally:
        """Read all the files as one tally."""
        if not self.files:
            raise InputError("Give a file to read.")
        tallies = self._each(self.files, readers.read_sequence if in_order else readers.read_tally)
        return several.one_record(tallies, self.period, say)


@dataclass
class Source(Files):
    """These options give a tally, either in files or with `--counts`."""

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

    def tally_or_devices(self) -> Tally | TallyCollection:
        """Read one tally, or a collection if the files themselves tell several devices apart."""
        if not self.files or self.counts:
            return self.tally()
        found = self._each(self.files, readers.read_any)
        if all(isinstance(one, Tally) for one in found.values()):
            return several.one_record(found, self.period, say)
        return several.one_collection(found, self.period, say)


@dataclass
class Staking:
    """These options give the odds, the wagers and the terms of play."""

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
    """Refuse an option that would have no effect, instead of dropping it silently."""
    for name, value in options.items():
        if value is not None:
            raise InputError(f"{flag_of(name)} applies to {applies_to}.")
