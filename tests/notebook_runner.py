"""Run a notebook. As a script, save every notebook's outputs, and draw the manual's pictures."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

import bayesfoa as bf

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


def draw_pictures():
    sector = dict.fromkeys(range(37), 130) | dict.fromkeys([4, 21, 2, 25, 17], 160)
    pictures = {
        "wolf": bf.plot.outcomes(bf.decide(bf.example("wolf_white_die"), 5.7)),
        "priors": bf.plot.comparison(bf.compare_priors({"heads": 140, "tails": 110}, odds=1.95)),
        "wheel": bf.plot.wheel(bf.decide(sector, game="european-roulette", prior="worn")),
    }
    for name, ax in pictures.items():
        ax.figure.savefig(ROOT / "docs" / "pictures" / f"{name}.png", metadata={"Software": None})


if __name__ == "__main__":
    for path in NOTEBOOKS:
        print(path.name)
        nbformat.write(executed(path), path)
    draw_pictures()
