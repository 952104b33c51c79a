"""This module defines a plan for reading a table, and the clues and refusals that rules share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from bayesfoa.common.errors import UnclearReading
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, NAMES_OF_A_LISTING, Role, is_vague
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field, Sample, listed


@dataclass(frozen=True)
class Plan:
    """A plan says which columns hold what. Every layout fills in some of the same few parts."""

    layout: str
    labels: list[Field] = field(default_factory=list)
    """These columns hold outcomes: they are those of a log, or the one beside the counts."""
    counts: list[tuple[str, Field]] = field(default_factory=list)
    """These columns hold counts. Each comes with its outcome, unless `labels` gives that."""
    total: Field | None = None
    remainder: str | None = None
    """This outcome takes what the counts leave of the total."""
    is_flat: bool = False
    """This is true if every cell is a trial, whatever column it is in."""

    faces: int | None = None
    """This is the number of faces of each die, if the columns are dice to be added up."""

    @property
    def is_log(self) -> bool:
        return not self.counts

    @property
    def numeric(self) -> list[Field]:
        return [column for _, column in self.counts] + ([self.total] if self.total else [])

    @property
    def used(self) -> list[Field]:
        return self.labels + self.numeric


@dataclass(frozen=True)
class CandidateColumns:
    """This holds what a plan is made from: the sampled columns and the user's options."""

    sample: Sample
    free: list[Field]
    """These are the columns that --by and --where have not taken."""
    chosen: list[Field]
    """These are the columns that --column names."""
    options: Options


def informative_columns(columns: CandidateColumns) -> list[Field]:
    """Return the free columns that are neither empty nor asides, like percentages and notes."""
    return [field for field in columns.free if field.cells and not field.is_named(Role.ASIDE)]


def first_plan(
    rules: Iterable[Callable[[CandidateColumns], Plan | None]], columns: CandidateColumns
) -> Plan | None:
    """Return the first plan that a rule makes. A rule may also refuse, or pass with None."""
    for rule in rules:
        plan = rule(columns)
        if plan is not None:
            return plan
    return None


def may_be_counts(field: Field) -> bool:
    is_outcome = field.is_named(Role.OUTCOME) and not is_vague(field.name)
    return field.is_numeric and not is_outcome and not is_bookkeeping(field)


def is_bookkeeping(field: Field) -> bool:
    """Return whether a column's name says that it describes the rows, as `player` or `note` do."""
    is_device = field.is_named(Role.DEVICE) and field.is_label
    return is_device or field.is_named(Role.OWNER, Role.POSITION, Role.ASIDE, Role.RUNNING)


def outcome_columns(fields: list[Field], *, may_be_serial: bool = False) -> list[Field]:
    named = [f for f in fields if f.is_named(Role.OUTCOME) and f.cells and not f.is_date_or_time]
    return [f for f in named if may_be_serial or not (f.is_serial or f.counts_down)]


def lists_outcomes(field: Field) -> bool:
    """Return whether a column plainly gives each outcome once, so that counts stand beside it."""
    is_named = key_of(field.name) in NAMES_OF_A_LISTING
    is_familiar = field.keys <= FAMILIAR_LABELS and not field.names_devices
    return len(field.cells) > 1 and field.is_unique and (is_named or is_familiar)


def unclear(fields: list[Field]) -> UnclearReading:
    return UnclearReading(f"The columns {listed(fields)} can be read in more than one way.")


def like_running_totals(fields: list[Field]) -> UnclearReading:
    return UnclearReading(
        f"The columns {listed(fields)} look like running totals, which are not counts."
    )
