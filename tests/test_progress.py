import sys

import nbformat
import pytest
from nbclient import NotebookClient

from bayesfoa.common.progress import progress_bar

POOL = "_ = bf.pool([[50, 50], [60, 40]], draws=20, tune=10, chains=1, progress={})"


class Recorder(NotebookClient):
    """A client that keeps what was shown on the way, and not only at the end."""

    def process_message(self, msg, cell, cell_index):
        if "display_data" in msg["msg_type"]:
            self.shown.append((cell_index, str(msg["content"]["data"])))
        return super().process_message(msg, cell, cell_index)


@pytest.mark.slow
def test_pool_shows_a_bar_in_a_notebook_unless_told_not_to():
    sources = ["import bayesfoa as bf", POOL.format(None), POOL.format(False)]
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)])
    client = Recorder(notebook, timeout=600)
    client.shown = []
    client.execute()
    assert {cell for cell, _ in client.shown} == {1}
    assert any("Sampling <progress value=" in data for _, data in client.shown)
    assert "progress" not in str(notebook.cells[1].outputs)
    assert notebook.cells[2].outputs == []


def test_no_bar_appears_inside_work_that_was_told_to_show_none(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("Outer", 1, False), progress_bar("Inner", 1, None) as advance:
        advance(1)
    assert capsys.readouterr().err == ""
    with progress_bar("Later", 1, None) as advance:
        advance(1)
    assert "Later" in capsys.readouterr().err
