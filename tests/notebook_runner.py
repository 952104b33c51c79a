"""Run a notebook. As a script, save every notebook's outputs, and the README's picture."""

import base64
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def executed(path):
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        timeout=900,
        record_timing=False,
        store_widget_state=False,
        resources={"metadata": {"path": path.parent}},
    )
    return client.execute()


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


if __name__ == "__main__":
    for path in NOTEBOOKS:
        print(path.name)
        nbformat.write(executed(path), path)
    first = outputs(nbformat.read(NOTEBOOKS[0], as_version=4))
    picture = next(one.data["image/png"] for one in first if "image/png" in one.get("data", {}))
    (ROOT / "docs" / "wolf.png").write_bytes(base64.b64decode(picture))
