import ast
import subprocess
import sys
from pathlib import Path

import pytest

import bayesfoa as bf

PACKAGE = Path(bf.__file__).parent
# A module may import from its own folder and from those before it.
LAYERS = [
    *("common", "numerics", "games", "tallies", "reading", "inference", "priors", "prediction"),
    *("staking", "decisions", "play", "pooling", "views", "plot", "cli", "__init__", "__main__"),
]
RANK = {name: rank for rank, name in enumerate(LAYERS)}
RANK["cli"] = RANK["__init__"]  # the command line calls the front door
MODULES = sorted(PACKAGE.rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_point_up_the_table(path):
    own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    for name in imports(path):
        top, inner, *_ = [*name.split("."), "__init__"]
        if top in ("pymc", "arviz"):
            assert own == "pooling"
        # The one exception: `Tally(...)` hands what it is given to the door.
        if path.name == "tally.py" and name.startswith("bayesfoa.reading.intake."):
            continue
        if top == "bayesfoa":
            assert RANK[inner] <= RANK[own], name
            if inner == "reading" and own != "reading" and RANK[own] < RANK["views"]:
                assert name.split(".")[2] in ("intake", "keywords"), name


def test_the_rooms_of_decisions_import_one_way():
    rooms = ["evidence", "doubts", "verdict", "many", "fairness"]
    for rank, room in enumerate(rooms):
        later = tuple(f"bayesfoa.decisions.{other}." for other in rooms[rank + 1 :])
        for path in (PACKAGE / "decisions" / room).glob("*.py"):
            assert [name for name in imports(path) if name.startswith(later)] == [], path.name


def test_heavy_libraries_load_on_first_use():
    script = (
        "import sys, bayesfoa as bf; bf.decide([140, 110], 1.95).to_dict();"
        "heavy = 'pandas matplotlib scipy.stats pymc arviz ipywidgets numba'.split();"
        "print([name for name in heavy if name in sys.modules])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=PACKAGE.parent
    )
    assert done.stdout == "[]\n"


def test_every_public_name_exists_and_is_in_the_reference():
    reference = (PACKAGE.parent / "docs" / "api.md").read_text(encoding="utf-8")
    for module in (bf, bf.prediction, bf.plot):
        for name in module.__all__:
            assert getattr(module, name)
            assert f"`{name}" in reference or f".{name}" in reference, name


@pytest.mark.parametrize("folder", ["views", "cli"])
def test_views_do_not_reach_into_results(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
                is_private = node.attr.startswith("_") and not node.attr.endswith("__")
                assert node.attr == "_asdict" or not is_private, (path.name, node.attr)
                assert node.attr != "belief", path.name


def test_no_test_module_imports_from_another():
    for path in (PACKAGE.parent / "tests").rglob("*.py"):
        assert [name for name in imports(path) if ".test_" in name] == [], path.name
