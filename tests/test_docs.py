"""The manual's examples run, and print what it says that they print."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import bayesfoa as bf

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def blocks(page, language):
    text = PAGES[page].read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_examples(page, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)  # they must not need a clone
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page, None, 0
    )
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted
    assert not failed


SESSIONS = [
    session.split("\n", 1)
    for page in PAGES
    for block in blocks(page, "console")
    for session in re.split(r"^\$ bayesfoa ", block, flags=re.MULTILINE)[1:]
]


@pytest.mark.parametrize(("command", "shown"), SESSIONS, ids=[command for command, _ in SESSIONS])
def test_command_examples(run, command, shown):
    done = run(*shlex.split(command))
    assert done.status == 0, done.err
    assert doctest.OutputChecker().check_output(shown, done.out, doctest.ELLIPSIS), done.out


def test_the_manual_builds_without_a_warning(tmp_path):
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(build, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    pages = {x.parent.name: x.read_text(encoding="utf-8") for x in tmp_path.rglob("index.html")}
    assert "<msub" in pages["method"]
    assert "arithmatex" not in pages["method"]
    assert "Say whether to bet on the next trial" in pages["api"]
    assert "<blockquote>" not in pages["api"]
    assert "0.5 is half Kelly" in pages["api"]
    assert not re.search(
        r'<(script|link|img)[^>]*(src|href)="(https?:)?//', "".join(pages.values())
    )


def test_the_manuals_game_file(tmp_path):
    (tmp_path / "baccarat.toml").write_text(blocks("games.md", "toml")[0])
    edges = bf.load_game(tmp_path / "baccarat.toml").to_frame()["house_edge"]
    assert edges.tolist() == pytest.approx([0.01057985, 0.01235, 0.143596])
