"""Run a notebook. As a script, save every notebook's outputs, and draw the manual's pictures."""

import runpy
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def executed(path):
    """Run it in a copy of the folders that it reads, so that what it writes is thrown away."""
    with TemporaryDirectory() as scratch:
        for folder in ("notebooks", "data"):
            shutil.copytree(ROOT / folder, Path(scratch, folder))
        client = NotebookClient(
            nbformat.read(path, as_version=4),
            timeout=900,
            record_timing=False,
            store_widget_state=False,
            resources={"metadata": {"path": Path(scratch, "notebooks")}},
        )
        return client.execute()


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


if __name__ == "__main__":
    for path in NOTEBOOKS:
        print(path.name)
        nbformat.write(executed(path), path)
    runpy.run_path(str(ROOT / "docs" / "pictures" / "draw.py"), run_name="__main__")
