"""Drive the explorer in JupyterLab, in headless Chromium, on this machine's loopback."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.marks import CHROMIUM, IN_A_BROWSER

CELL = 'import bayesfoa as bf\nbf.explore({"$x$ <b>heads</b>": 140, "tails": 110}, 1.95)'
MANUALS_CELL = 'import bayesfoa as bf\nbf.explore({"heads": 140, "tails": 110}, 1.95)'
pytestmark = IN_A_BROWSER


@pytest.fixture
def notebook_address(tmp_path, cell):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "explore.ipynb")
    token = secrets.token_hex()
    folders = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"]
    environment = os.environ | {name: str(tmp_path / name) for name in folders}
    environment |= {"JUPYTER_TOKEN": token, "PYTHONPATH": str(Path(__file__).parents[2])}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    options += [  # keep JupyterLab from looking anything up on the network
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=environment
    ) as server:
        try:
            for _ in range(600):
                found = list(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*-open.html"))
                if found or server.poll() is not None:
                    break
                time.sleep(0.2)
            time.sleep(1)
            port = json.loads(next(tmp_path.glob("*/jpserver-*.json")).read_text())["port"]
            yield f"http://127.0.0.1:{port}/lab/tree/explore.ipynb?token={token}"
        finally:
            server.terminate()


@pytest.fixture
def page(notebook_address):
    """The notebook, with its cell run."""
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        page = browser.new_page(viewport={"width": 1500, "height": 1100})
        page.set_default_timeout(120_000)
        page.goto(notebook_address)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        yield page
        browser.close()


@pytest.mark.parametrize("cell", [MANUALS_CELL], ids=["coin"])
def test_the_manuals_picture(page, tmp_path):
    """`docs/pictures/draw.py` keeps this screenshot."""
    page.set_viewport_size({"width": 1280, "height": 1100})
    expect(page.locator(".bayesfoa-card")).to_contain_text("NO BET")
    expect(page.get_by_text("This family mixes spreads")).to_be_visible()
    page.wait_for_timeout(1000)  # JupyterLab lays its panels out after the resize
    page.locator(".widget-vbox").first.screenshot(path=tmp_path / "explorer.png")


@pytest.mark.parametrize("cell", [CELL], ids=["awkward labels"])
def test_the_verdict_follows_the_controls_and_the_plot_is_beside_them(page, tmp_path):
    card, picture = page.locator(".bayesfoa-card"), page.locator("img.widget-image")
    expect(card).to_contain_text("NO BET")
    before = picture.get_attribute("src")
    prior = page.get_by_label("Prior", exact=True)
    expect(prior).to_have_value("almost-fair")
    box, plot = prior.bounding_box(), picture.bounding_box()
    assert plot["x"] >= box["x"] + box["width"]
    assert plot["y"] < box["y"] + box["height"]
    page.screenshot(path=tmp_path / "before.png")

    slider = page.locator(".widget-slider", has_text="P(fair)").locator(".noUi-base")
    slider.click(position={"x": slider.bounding_box()["width"] * 0.1, "y": 1})
    expect(card).to_contain_text("of the bankroll on '$x$ <b>heads</b>'")
    expect(picture).not_to_have_attribute("src", before)
    expect(prior).to_have_value(re.compile(r"almost-fair\(p_fair=0\.\d+\)"))

    for text, headline in [("no such prior", "NO VERDICT"), ("beta(5000)", "NO BET")]:
        prior.fill(text)
        prior.press("Enter")
        expect(card).to_contain_text(headline)

    page.evaluate(
        "jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})"
    )
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    expect(card).to_have_css("color", "rgb(255, 255, 255)")
    page.screenshot(path=tmp_path / "after.png")

    page.evaluate("jupyterapp.commands.execute('application:toggle-left-area')")
    page.set_viewport_size({"width": 390, "height": 1100})
    expect(card).to_be_visible()
    page.wait_for_timeout(1000)  # JupyterLab lays its panels out after the resize
    page.screenshot(path=tmp_path / "phone.png")
    box, verdict = prior.bounding_box(), card.bounding_box()
    assert verdict["y"] > box["y"] + box["height"]
    assert verdict["x"] + verdict["width"] <= 390
    assert picture.bounding_box()["y"] > box["y"] + box["height"]


@pytest.mark.parametrize("cell", [MANUALS_CELL], ids=["coin"])
def test_the_spread_accepts_what_it_shows(page):
    page.get_by_label("Prior family").select_option("beta / Dirichlet")
    prior = page.get_by_label("Prior", exact=True)
    expect(prior).to_have_value(re.compile(r"spread\(0\.03\)"))
    readout = page.locator(".widget-slider", has_text="Spread").locator(".widget-readout")
    readout.fill(readout.inner_text().replace("3", "5"))
    readout.press("Enter")
    expect(prior).to_have_value(re.compile(r"spread\(0\.05\)"))
