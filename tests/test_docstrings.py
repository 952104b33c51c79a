"""`help()` explains every public function, class and result."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import bayesfoa as bf
from bayesfoa.common.results import Result

PUBLIC = {
    name: getattr(module, name)
    for module in (bf, bf.prediction, bf.plot)
    for name in module.__all__
}
FUNCTIONS = [one for one in PUBLIC.values() if inspect.isfunction(one)]
CLASSES = [one for one in PUBLIC.values() if inspect.isclass(one)]
RESULTS = [one for one in CLASSES if issubclass(one, Result)]
FOR_ANNOTATIONS = (bf.BettingOptions, bf.ReadOptions, bf.Wager)
BUILT_BY_USERS = [
    one
    for one in CLASSES
    if one is bf.Tally or not (issubclass(one, Result | Exception) or one in FOR_ANNOTATIONS)
]
# Fields that other modules of the package use, but that are no promise to users.
INTERNAL = {
    "Backtest": {"strategy"},
    "Decision": {"strategy"},
    "Evidence": {"order"},
    "Game": {"dice", "payout", "groups", "wagers", "families", "offered", "path"},
    "Pooled": {"group", "has_fair_share"},
    "Simulation": {"tally", "checkpoints", "log_bands", "strategy"},
    "Tally": {"device", "history", "unlisted", "flaws", "stated"},
}
REFERENCE = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")


def each(things):
    return pytest.mark.parametrize("thing", things, ids=lambda thing: thing.__name__)


def entries(thing, *headings):
    """The names that these sections of a docstring explain."""
    text = inspect.cleandoc(thing.__doc__)
    sections = re.findall(rf"^(?:{'|'.join(headings)}):\n((?:    .*\n?)+)", text, re.MULTILINE)
    return set(re.findall(r"^    \*?(\w+): \S", "\n".join(sections), re.MULTILINE))


def parameters(thing):
    """Its parameters, with `**options` spelled out."""
    found = dict(inspect.signature(thing).parameters)
    if options := found.pop("options", None):
        is_reader = "ReadOptions" in str(options.annotation)
        found |= (bf.ReadOptions if is_reader else bf.BettingOptions).__annotations__
    return set(found)


def members_in_reference(kind):
    listed = re.search(rf"^::: \S+\.{kind.__name__}\n.*\n +members: \[(.*)\]", REFERENCE, re.M)
    return set(re.findall(r"\w+", listed[1])) if listed else set()


def is_method(kind, name):
    found = getattr(kind, name, None)
    return inspect.isfunction(found) or inspect.ismethod(found)


@each([*FUNCTIONS, *BUILT_BY_USERS])
def test_the_parameters_explained_are_those_taken(thing):
    assert entries(thing, "Args", "Other parameters") == parameters(thing)


@each(FUNCTIONS)
def test_a_function_says_what_it_returns(thing):
    returns_nothing = inspect.signature(thing).return_annotation in (None, "None")
    assert returns_nothing or "\nReturns:\n" in inspect.cleandoc(thing.__doc__)


@each([*FUNCTIONS, *BUILT_BY_USERS])
def test_there_is_an_example_and_somewhere_to_go_next(thing):
    assert ">>> " in thing.__doc__
    assert "See also:" in thing.__doc__


@each(RESULTS)
def test_a_result_explains_its_public_fields(thing):
    fields = {field.name for field in dataclasses.fields(thing)}
    public = {name for name in fields if name[0] != "_"} - INTERNAL.get(thing.__name__, set())
    public |= {name for name in members_in_reference(thing) if not is_method(thing, name)}
    explained = entries(thing, "Attributes")
    assert public - explained == set()
    assert explained - fields - set(dir(thing)) == set()


@each(CLASSES)
def test_each_method_in_the_reference_has_a_docstring(thing):
    methods = [name for name in members_in_reference(thing) if is_method(thing, name)]
    assert [name for name in methods if not getattr(thing, name).__doc__] == []


@pytest.mark.parametrize(
    ("written", "decimal"),
    [
        *[(text, 36) for text in ("35/1", "35:1", "35 to 1", "36 for 1")],
        *[(text, 2.5) for text in ("+150", "40%", "40c")],
        *[("-200", 1.5), ("evens", 2), ("1,95", 1.95)],
    ],
)
def test_decide_shows_how_odds_are_written(written, decimal):
    assert f'"{written}"' in bf.decide.__doc__
    assert bf.decide([1, 1], written).best.odds == decimal
