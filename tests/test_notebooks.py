import re

import nbformat
import pytest

from tests.notebook_runner import NOTEBOOKS, ROOT, executed, outputs

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def complaints(notebook):
    return [one for one in outputs(notebook) if one.get("name") == "stderr" or "traceback" in one]


def verdicts(notebook):
    """The capitals that open each card, such as NO BET or BIASED."""
    texts = (one.get("data", {}).get("text/plain", "") for one in outputs(notebook))
    return re.findall(r"^[A-Z]{2,}(?:,? [A-Z]{2,})*\b", "\n".join(texts), re.MULTILINE)


def test_there_are_eight():
    assert len(NOTEBOOKS) == 8


@each_notebook
@pytest.mark.slow
def test_it_runs_to_the_verdicts_that_its_prose_reads(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = executed(path)
    assert not complaints(notebook)
    assert verdicts(notebook) == verdicts(nbformat.read(path, as_version=4))


@pytest.mark.slow
def test_the_first_runs_on_a_readers_own_log(tmp_path):
    log, copy = tmp_path / "mine.txt", tmp_path / "mine.ipynb"
    log.write_text("\n".join(["résultat", *"123456" * 20]), encoding="cp1252")
    text = NOTEBOOKS[0].read_text(encoding="utf-8")
    copy.write_text(text.replace("made-up-rolls.csv", log.as_posix()), encoding="utf-8")
    notebook = executed(copy)
    assert not complaints(notebook)
    assert verdicts(notebook)[0] == "TOO EARLY TO TELL"


@each_notebook
def test_it_is_saved_small_and_clean_with_its_outputs(path):
    notebook, text = nbformat.read(path, as_version=4), path.read_text(encoding="utf-8")
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
    assert "image/png" in text
    assert not complaints(notebook)
    assert not re.search(r"site-packages|[ \"'(]/(home|root|tmp|Users)/", text)
    assert f"{ROOT}/" not in text
    assert len(text) < 400_000
