"""The manual's examples run, and print what it says that they print."""

import doctest
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import bayesfoa as bf

ROOT = Path(__file__).parent.parent
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)


def save_files(page, folder):
    """Do as a reader would: save each block that has a file's name for its title."""
    titled = r'^```\w+ title="(.+?)"\n(.*?)^```'
    for name, text in re.findall(titled, PAGES[page], re.MULTILINE | re.DOTALL):
        (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_examples(page, monkeypatch, tmp_path):
    save_files(page, tmp_path)
    monkeypatch.chdir(tmp_path)  # they must not need a clone, or another page
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page, None, 0
    )
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    plt.close("all")
    assert attempted
    assert not failed


SESSIONS = [
    (page, *session.split("\n", 1))
    for page in PAGES
    for block in blocks(page, "console")
    for session in re.split(r"^\$ bayesfoa ", block, flags=re.MULTILINE)[1:]
]


@pytest.mark.parametrize(
    ("page", "command", "shown"), SESSIONS, ids=[f"{page}: {line}" for page, line, _ in SESSIONS]
)
def test_command_examples(run, monkeypatch, tmp_path, page, command, shown):
    save_files(page, tmp_path)
    monkeypatch.chdir(tmp_path)
    done = run(*shlex.split(command))
    status, printed = (2, done.err) if shown.startswith("Error:") else (0, done.out)
    assert done.status == status, done.err
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def test_the_readme_links_to_files_that_exist():
    targets = re.findall(r"\]\((?!https:)([^)#]+)", PAGES["README.md"])
    assert targets
    assert [target for target in targets if not (ROOT / target).exists()] == []


def test_every_picture_is_shown_and_can_be_redrawn():
    folder = ROOT / "docs" / "pictures"
    shown = set(re.findall(r"pictures/(\w+)\.png", "".join(PAGES.values())))
    assert shown == {path.stem for path in folder.glob("*.png")}
    assert shown == set(runpy.run_path(str(folder / "draw.py"))["PICTURES"])


@pytest.mark.parametrize("example", ["same_side_over_time", "trained_tossers"])
def test_every_json_key_of_a_check_is_in_the_reference(run, example):
    found = run("check", f"example:{example}", "--json").json
    keys = {*found, *(found.get("change") or ()), *(found.get("outcomes") or found["devices"])[0]}
    assert [key for key in keys if f"`{key}`" not in PAGES["docs/commands.md"]] == []


def test_the_manual_builds_without_a_warning(tmp_path):
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(build, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not list(tmp_path.rglob("*.py"))
    pages = {
        x.parent.relative_to(tmp_path).as_posix(): x.read_text(encoding="utf-8")
        for x in tmp_path.rglob("index.html")
    }
    assert "<msub" in pages["method"]
    assert "arithmatex" not in pages["method"]
    assert "Say whether to bet on the next trial" in pages["api"]
    assert "<blockquote>" not in pages["api"]
    assert "0.5 is half Kelly" in pages["api"]
    assert not re.search(
        r'<(script|link|img)[^>]*(src|href)="(https?:)?//', "".join(pages.values())
    )


def test_the_manuals_game_file(tmp_path):
    save_files("docs/games.md", tmp_path)
    edges = bf.load_game(tmp_path / "baccarat.toml").to_frame()["house_edge"]
    assert edges.tolist() == pytest.approx([0.01057985, 0.01235, 0.143596])


def test_the_citation_is_of_this_version():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {bf.__version__}\n" in citation
