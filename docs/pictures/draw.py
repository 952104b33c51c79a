"""Redraw the manual's pictures from its own examples: `python docs/pictures/draw.py [NAME...]`."""

import io
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

import bayesfoa as bf

HERE = Path(__file__).parent
COIN = {"heads": 140, "tails": 110}


def shown(name, **options):
    """The tally in a file that a page of the manual shows."""
    manual = "".join(page.read_text(encoding="utf-8") for page in HERE.parent.glob("*.md"))
    text = re.search(rf'title="{re.escape(name)}"\n(.*?)```', manual, re.DOTALL)[1]
    return bf.read_tally(io.StringIO(text), **options)


def worn_wheel():
    counts = dict.fromkeys(range(37), 130) | dict.fromkeys([4, 21, 2, 25, 17], 160)
    return bf.decide(counts, game="european-roulette", prior="worn")


def replay():
    log = np.random.default_rng(0).choice(["heads", "tails"], 2000, p=[0.56, 0.44])
    return bf.backtest(log, 1.95, prior=["almost-fair", "uniform"])


def explorer():
    """The screenshot that the browser test takes in JupyterLab."""
    test = "tests/views/test_explorer_in_browser.py::test_the_manuals_picture"
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pytest", "-q", test, f"--basetemp={folder}"]
        subprocess.run(command, cwd=HERE.parents[1], check=True)
        return Image.open(next(Path(folder).glob("*/explorer.png"))).copy()


def report():
    """The first screen of the report on the README's die."""
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "die.html")
        bf.write_report(bf.decide(shown("die.csv"), 5.7, bankroll=1000), path)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1100, "height": 800})
        page.goto(path.as_uri())
        answer = page.locator(".answer").bounding_box()
        top = {"x": 0, "y": 0, "width": 1100, "height": answer["y"] + answer["height"]}
        return Image.open(io.BytesIO(page.screenshot(clip=top)))


PICTURES = {
    "craps": lambda: bf.plot.outcomes(
        bf.decide(shown("shooter.csv", game="craps"), wagers="place")
    ),
    "die": lambda: bf.plot.outcomes(bf.decide(shown("die.csv"), 5.7)),
    "explorer": explorer,
    "fair": lambda: bf.plot.deviations(bf.check(bf.example("wolf_white_die"))),
    "means": lambda: bf.plot.posterior_means(
        ["beta(50)", "0.9*fair + 0.1*beta(50)", "discrete(0.45:1, 0.5:8, 0.55:1)"], 100, odds=1.95
    ),
    "planning": lambda: bf.plot.convergence([0.55, 0.53], trials=800, target=110 / 210),
    "pooled": lambda: bf.plot.pooled(bf.pool(bf.example("same_side_by_person"), seed=0)),
    "posterior": lambda: bf.plot.posterior(bf.decide(COIN, 1.95, prior="spread(10%)")),
    "priors": lambda: bf.plot.comparison(bf.compare_priors(COIN, odds=1.95)),
    "report": report,
    "tosses": lambda: bf.plot.leader(bf.decide(shown("tosses.txt"), 1.95)),
    "wealth": lambda: bf.plot.wealth(replay()),
    "weeks": lambda: bf.plot.leader(bf.decide(shown("weeks.csv"), 1.95)),
    "wheel": lambda: bf.plot.wheel(worn_wheel()),
    "wolf": lambda: bf.plot.outcomes(bf.decide(bf.example("wolf_white_die"), 5.7)),
}


def rendered(figure):
    full = io.BytesIO()
    figure.savefig(full, dpi=100, facecolor="white")
    plt.close(figure)
    return Image.open(full)


def save(picture, path):
    """With a palette, which makes the file about a third of the size."""
    image = picture if isinstance(picture, Image.Image) else rendered(picture.figure)
    image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path)


if __name__ == "__main__":
    plt.switch_backend("agg")
    for name in sys.argv[1:] or PICTURES:
        save(PICTURES[name](), HERE / f"{name}.png")
