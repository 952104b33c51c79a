"""This module groups a command's options in its help, and lists the prior families there."""

from typing import Any

from typer.core import TyperCommand

from bayesfoa.common.errors import InputError
from bayesfoa.reading.keywords import NO_EVENT
from bayesfoa.reading.options import OPTIONS


def _reading_options(*, is_about_time: bool) -> str:
    return " ".join(name for name, x in OPTIONS.items() if x.is_about_time == is_about_time)


_GROUPS = {
    "The tally": f"counts {_reading_options(is_about_time=True)}",
    "The device": "game outcomes slots shares",
    "The offer": "odds pays wagers commission",
    "The prior": "prior priors max_bias",
    "How much to stake": "bankroll kelly_fraction min_confidence drawdown_floor drawdown_risk",
    "The table": "table_min table_max chip",
    "Reading a file": _reading_options(is_about_time=False),
    "Output": "everything as_json report title output help",
}
_FAMILIES = {
    "almost-fair": "The default: half exactly fair, else a small bias.",
    "worn": "Also one outcome that is off, or a sector.",
    "changing(lasts=5000)": "For a log: the device may be replaced at any time.",
    "fair": "Exactly fair, whatever the tally.",
    "beta(50), dirichlet(50)": "As if each outcome had come up 50 times.",
    "uniform, jeffreys": "Any bias at all; too credulous for real devices.",
    "spread(3%)": "Probabilities stray by about 3% of their value.",
    "within(0.49, 0.51)": "95% sure that a coin lies in this range.",
    "favoured(1.2)": "One unknown outcome is 1.2 times as likely.",
    "sector(0.2, width=5)": "One unknown run of pockets is hot or cold.",
    "discrete(0.45:1, 0.55:1)": "One of these values, with these weights.",
    "density(norm(0.5, 0.01))": "Any SciPy density, for two outcomes.",
    "0.9*fair + 0.1*beta(50)": "A mixture of any of these.",
}


def _name_of(argument: Any) -> str:
    """Return an argument's bare name. Typer would add brackets, and the argument's Python type."""
    return str(argument.metavar or argument.name.upper()).strip("[]")


class GroupedCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        is_given = any(argument.partition("=")[0] == "--event" for argument in args)
        if is_given and "event" not in [parameter.name for parameter in self.params]:
            others = NO_EVENT.format("decide, compare and predict")
            raise InputError(f"{self.name} takes no --event. {others}")
        return super().parse_args(ctx, args)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [one for one in self.get_params(ctx) if one.param_type_name == "argument"]
        names = [_name_of(one) if one.required else f"[{_name_of(one)}]" for one in arguments]
        return ["[OPTIONS]", *names]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        group_of = {name: group for group, names in _GROUPS.items() for name in names.split()}
        records: dict[str, list[Any]] = {group: [] for group in ("Arguments", "Options", *_GROUPS)}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record and parameter.param_type_name == "argument":
                records["Arguments"].append((_name_of(parameter), record[1]))
            elif record:
                records[group_of.get(parameter.name or "", "Options")].append(record)
        if records["The prior"]:
            records["Prior families"] = list(_FAMILIES.items())
        for group, rows in records.items():
            if rows:
                with formatter.section(group):
                    formatter.write_dl(rows)
