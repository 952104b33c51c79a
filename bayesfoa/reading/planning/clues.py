"""What a column's name and first cells suggest, and the refusal when they do not settle it."""

from bayesfoa.common.errors import InputError
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field, listed
from bayesfoa.reading.vocabulary import Role


def may_be_counts(field: Field) -> bool:
    # In `label,value` and `face,rolls`, the second column counts.
    is_vague = key_of(field.name) in ("value", "number") or field.is_named(Role.TOTAL)
    is_outcome = field.is_named(Role.OUTCOME) and not is_vague
    return field.is_numeric and not is_outcome and not is_bookkeeping(field)


def is_bookkeeping(field: Field) -> bool:
    is_device = field.is_named(Role.DEVICE) and field.is_label
    return is_device or field.is_named(Role.OWNER, Role.POSITION, Role.ASIDE, Role.RUNNING)


def outcome_columns(fields: list[Field], *, may_be_serial: bool = False) -> list[Field]:
    named = [f for f in fields if f.is_named(Role.OUTCOME) and f.cells and not f.is_moment]
    return [f for f in named if may_be_serial or not f.is_serial]


def unclear(fields: list[Field], options: Options) -> InputError:
    ways = [] if options.column else ["For a log, name its column with --column."]
    if options.layout is None:
        ways.append(
            f"Give --layout log if every {'such ' * bool(options.column)}cell is a trial, --layout "
            "counts for outcomes beside their counts, or --layout wide for a column of counts "
            "per outcome."
        )
    elif options.layout == "counts":
        ways = ["Name both the outcomes' column and the counts', in that order, in --column."]
    return InputError(
        f"The columns {listed(fields)} can be read in more than one way. {' '.join(ways)}"
    )
