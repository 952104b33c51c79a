"""A message names flags on the command line, and keywords in Python.

Messages are written once, with flags. One that comes with a value stands in backticks, as in
"give `--game d6`", which Python reads as: give game="d6".
"""

import json
import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
# A user's own words are quoted, and are matched only so that they can be left alone.
_TOKEN = re.compile(
    r"""(?<!\w)(?P<quote>['"])(?:(?!(?P=quote))[^\\]|\\.)*(?P=quote)"""
    r"|`--(?P<option>[a-z-]+) (?P<value>[^`]+)`"
    r"|(?<![\w-])--(?P<flag>[a-z][a-z-]*)(?P<subject> must)?"
)
_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`!]|\\(\\|\n|$)')  # in a Unix shell
_SWITCHES = {
    "header": "header=True",
    "no-header": "header=False",
    "newest-first": "newest_first=True",
    "no-newest-first": "newest_first=False",
    "pays": "odds=",
}
_LEADING_KEYWORD = re.compile(
    r"(bankroll|chip|commission|kelly_fraction|min_confidence|table_min|table_max|drawdown_floor"
    r"|drawdown_risk|max_bias|max_trials|rounds|runs|watch|trials|draws|tune|chains|seed|theta"
    r"|advantage|outcomes|tolerance|chance)(?= must)"
)


@contextmanager
def command_line() -> Iterator[None]:
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def either(on_command_line: str, in_python: str) -> str:
    """Choose the wording that suits the caller, where more than an option's spelling differs."""
    return on_command_line if _ON_COMMAND_LINE.get() else in_python


def shell_word(text: str) -> str:
    """Quote one word of a command that is shown to be copied.

    Double quotes work in every shell, where cmd.exe would keep single ones. Only a word that a
    Unix shell would alter inside them is quoted for this machine's shell alone.
    """
    if shlex.quote(text) == text:
        return text
    if not _ACTIVE_IN_DOUBLE_QUOTES.search(text):
        return f'"{text}"'
    if sys.platform != "win32":
        return shlex.quote(text)
    # Windows reads a backslash as an escape only before a quotation mark.
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""')
    return f'"{escaped}"'


def in_callers_syntax(message: str) -> str:
    """Rewrite the options in a message as the caller would type them: as flags or as keywords."""
    if not _ON_COMMAND_LINE.get():
        return _TOKEN.sub(_as_keyword, message) if "--" in message else message
    if checked := _LEADING_KEYWORD.match(message):  # the checks on numbers know only keywords
        return f"--{checked[0].replace('_', '-')}{message[checked.end() :]}"
    return _TOKEN.sub(lambda found: found[0].strip("`"), message)


def _as_keyword(found: re.Match[str]) -> str:
    if found["option"]:
        return f"{found['option'].replace('-', '_')}={_as_value(found['value'])}"
    if not found["flag"]:
        return found[0]
    keyword = found["flag"].replace("-", "_")
    return (
        keyword + found["subject"]
        if found["subject"]
        else _SWITCHES.get(found["flag"], f"{keyword}=")
    )


def _as_value(text: str) -> str:
    def plain(word: str) -> str | float:
        if re.fullmatch(r"0\.[0-9]+", word):
            return float(word)
        return int(word) if re.fullmatch("[1-9][0-9]*", word) else word

    if text[0] in "'\"":
        text = shlex.split(text)[0]
    if "(" in text:  # a prior
        return json.dumps(text, ensure_ascii=False)
    pairs = [item.rpartition("=") for item in text.split(",")]
    if all(equals for _, equals, _ in pairs):
        return json.dumps({name: plain(value) for name, _, value in pairs}, ensure_ascii=False)
    values = [plain(item) for item in text.split(",")]
    return json.dumps(values if len(values) > 1 else values[0], ensure_ascii=False)
