"""The editor and the shipped notebooks in a real JupyterLab, on loopback, in headless Chromium.

Screenshots are left in pytest's temporary folder; choose it with ``--basetemp``.
The manual's is ``move 3.png``.
"""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.external

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "docs" / "examples").glob("*.ipynb"))
FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
).split()
SETTINGS = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
}
THEMES = "@jupyterlab/apputils-extension/themes"
CNOTS = """
from sympy import MatrixSymbol, pi
from szx import *
m, n = size_symbols("m n")
A, B = (MatrixSymbol(name, m, n) for name in "AB")
editor = SZX.edit(cnot(A) >> cnot(B), goal=cnot(A + B))
editor
"""
VERDICT = 'print("verdict", editor.proof.check(), editor.proof.result == editor.draft.goal)'


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The folder that it serves, its address and its token."""
    pytest.importorskip("jupyterlab"), pytest.importorskip("anywidget")
    home, token = tmp_path_factory.mktemp("jupyter"), secrets.token_hex()
    for name, values in SETTINGS.items():
        (file := home / "settings" / f"{name}.jupyterlab-settings").parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "IPYTHONDIR": "ipython",
    }
    environment = {**os.environ, **{x: str(home / y) for x, y in folders.items()}}
    environment["PYTHONPATH"] = str(ROOT)
    (served := home / "served").mkdir()
    options = [
        "--no-browser",
        "--allow-root",
        "--expose-app-in-browser",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with (home / "log").open("w") as log:
        command = [sys.executable, "-m", "jupyterlab", *options]
        process = subprocess.Popen(command, cwd=served, env=environment, stdout=log, stderr=log)
    try:
        for _ in range(600):
            files = [x.read_text() for x in (home / "runtime").glob("jpserver-*.json")]
            if files and files[0].endswith("}") or process.poll() is not None:
                break
            time.sleep(0.2)
        assert files, (home / "log").read_text()
        yield served, f"http://127.0.0.1:{json.loads(files[0])['port']}", token
    finally:
        process.terminate()
        process.wait(60)


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not on the PATH.")
    api.expect.set_options(timeout=60_000)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


class Lab:
    """A page of JupyterLab with one notebook open."""

    def __init__(self, page, server, shots):
        from playwright.sync_api import expect

        self.page, self.server, self.shots, self.expect = page, server, shots, expect
        self.editor = page.locator(".spe").first

    def open(self, *sources, notebook=None):
        served, address, token = self.server
        cell = {"cell_type": "code", "metadata": {}, "execution_count": None, "outputs": []}
        kernel = {"name": "python3", "display_name": "Python 3"}
        cells = [{**cell, "source": source.strip()} for source in sources]
        made = {
            "cells": cells,
            "metadata": {"kernelspec": kernel},
            "nbformat": 4,
            "nbformat_minor": 4,
        }
        name = self.shots.name
        (served / f"{name}.ipynb").write_text(notebook or json.dumps(made), "utf-8")
        self.page.goto(f"{address}/lab/workspaces/{name}/tree/{name}.ipynb?token={token}")
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.status === 'idle'")
        self.page.evaluate("window.jupyterapp.shell.collapseLeft()")

    def command(self, name):
        self.page.evaluate("name => jupyterapp.commands.execute(name).then(() => null)", name)

    def run(self, index):
        self.page.evaluate(f"jupyterapp.shell.currentWidget.content.activeCellIndex = {index}")
        self.command("notebook:run-cell")
        return self.page.locator(".jp-Cell").nth(index).locator(".jp-OutputArea")

    def box(self, title):
        return (
            self.editor.locator(".spe-box")
            .filter(has_text=re.compile("^" + re.escape(title)))
            .first
        )

    def card(self, rule, backward=False):
        way = json.dumps(backward)
        return self.editor.locator(f'.spe-card[data-rule="{rule}"][data-backward="{way}"]').first

    def click(self, text):
        self.editor.get_by_role("button", name=text, exact=True).click()

    def sees(self, part, text):
        self.expect(self.editor.locator(part)).to_contain_text(text)

    def shoot(self, name):
        self.editor.screenshot(path=self.shots / f"{name}.png")


@pytest.fixture
def lab(server, browser, tmp_path):
    page, strays, faults = browser.new_page(viewport={"width": 1100, "height": 1100}), [], []
    page.set_default_timeout(90_000)

    def refuse(route):
        strays.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith((server[1], "blob:", "data:")), refuse)
    page.on("pageerror", lambda error: "blob:" in (error.stack or "") and faults.append(error))
    yield Lab(page, server, tmp_path)
    page.screenshot(path=tmp_path / "end.png")
    (server[0].parent / "settings" / f"{THEMES}.jupyterlab-settings").unlink(missing_ok=True)
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    page.close()
    assert not strays and not faults


def test_two_fusions_and_p_by_clicking(lab):
    lab.open(CNOTS, VERDICT)
    lab.run(0)
    for number, (box, rule) in enumerate([("Z(", "s1"), ("X(", "s1"), ("Matrix(A)", "p")], 1):
        lab.box(box).click()
        lab.card(rule).hover()
        lab.sees(".spe-aside h4", f"After {rule}")
        lab.shoot(f"move {number}")
        lab.card(rule).click()
        lab.expect(lab.editor.locator(".spe-moves button")).to_have_count(number + 1)
    lab.sees(".spe-state", "Goal reached in 3 moves")
    lab.click("Undo")
    lab.expect(lab.editor.locator(".spe-state")).to_have_text("2 moves")
    lab.click("Redo")
    lab.editor.get_by_text("Python that replays this").click()
    lab.sees("pre", "work.rewrite('p'")
    lab.shoot("reached")
    program = lab.editor.locator("pre").text_content() + "assert work.is_reached and proof.check()"
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
    lab.expect(lab.run(1)).to_contain_text("verdict True True")


def test_the_same_by_keyboard_alone(lab):
    lab.open(CNOTS, VERDICT)
    lab.page.keyboard.press("Control+Enter")
    canvas = lab.editor.locator(".spe-canvas")
    lab.expect(canvas).to_be_visible()
    for _ in range(30):
        lab.page.keyboard.press("Tab")
        if canvas.evaluate("x => x === document.activeElement"):
            break
    lab.expect(canvas).to_be_focused()
    for key in "ArrowRight", "Space", "Enter":
        lab.page.keyboard.press(key)
    lab.sees(".spe-aside h4", "After s1")
    lab.shoot("keyboard")
    # With no pause between them: a key waits for what the earlier ones bring.
    for key in "Enter ArrowLeft Space 1 u r ArrowRight ArrowRight Space 1".split():
        lab.page.keyboard.press(key)
    lab.sees(".spe-state", "Goal reached")
    lab.expect(lab.page.locator(".jp-CodeCell")).to_have_count(2)
    lab.expect(lab.run(1)).to_contain_text("verdict True True")


def test_arguments_cutting_and_finishing(lab):
    start = "H(n + 1) >> H(n + 1) >> Z(1, 2, pi / 2, n + 1)"
    source = CNOTS.replace("cnot(A) >> cnot(B)", start)
    lab.open(source.replace("cnot(A + B)", "Z(1, 2, pi / 2, n + 1)"), VERDICT)
    lab.run(0)
    lab.box("Z(").click()
    lab.card("s1", backward=True).click()
    quarter = "Z(1, {}, pi/4, size=n + 1)"
    typed = {"first": quarter.format(1), "second": "__import__('os')", "wires": "1"}
    for name, text in typed.items():
        lab.editor.get_by_label(name, exact=True).fill(text)
    lab.click("Apply")
    lab.sees(".spe-error", "In second: There is no function __import__")
    lab.shoot("bad argument")
    lab.expect(lab.editor.get_by_label("first", exact=True)).to_have_value(typed["first"])
    lab.editor.get_by_label("second", exact=True).fill(quarter.format(2))
    lab.page.keyboard.press("Enter")
    lab.sees(".spe-message", "Choose one")
    lab.shoot("outcomes")
    lab.page.keyboard.press("Enter")
    lab.sees(".spe-state", "1 move")
    for key in "ArrowRight", "Space", "c":
        lab.page.keyboard.press(key)
    lab.editor.get_by_label("sizes").fill("n, 1")
    lab.page.keyboard.press("Enter")
    lab.sees(".spe-moves", "cut n, 1")
    lab.page.evaluate(
        "jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})"
    )
    lab.expect(lab.page.locator("#jupyterlab-splash")).to_have_count(0)
    lab.box("H(n)").click()
    lab.card("HH").hover()
    lab.sees(".spe-aside h4", "After HH")
    lab.shoot("cut")
    lab.click("Finish")
    lab.sees(".spe-state", "Goal reached")
    lab.expect(lab.run(1)).to_contain_text("verdict True True")


def test_names_stay_text(lab):
    name = '</text><img src=x onerror="document.title=1"><b id=ours>'
    lab.open(f"""
from discopy.symmetric import Box, Id, Ty
from scalable_props import Prop, Scalable, size_symbols
import sympy
name = {name!r}
x = Ty(name)
f = Box(name, x, x)
S = Scalable(Prop(name, [x, Ty("y")], [f], {{name: (f >> f, Id(x))}}))
S.edit(S.lift(f >> f, sympy.Symbol(name, integer=True, positive=True)))
""")
    lab.run(0)
    lab.editor.locator(".spe-box").first.click()
    lab.sees(".spe-card b", name)
    lab.editor.locator(".spe-card").click()
    lab.sees(".spe-moves", name)
    lab.editor.get_by_text("Python that replays this").click()
    lab.sees("pre", "work.rewrite")
    lab.expect(lab.editor.locator("img, #ours")).to_have_count(0)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_shipped_notebooks_run(lab, path):
    text = path.read_text("utf-8")
    count = sum(cell["cell_type"] == "code" for cell in json.loads(text)["cells"])
    lab.open(notebook=text)
    lab.command("notebook:run-all-cells")
    lab.expect(lab.page.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(f"[{count}]:")
    errors = lab.page.locator('[data-mime-type$="stderr"], [data-mime-type$="error"]')
    lab.expect(errors).to_have_count(0)
    lab.expect(lab.page.locator(".spe")).to_have_count(text.count(".edit("))
    lab.expect(lab.page.locator(".jp-RenderedSVG img").first).to_be_visible()
    for number, editor in enumerate(lab.page.locator(".spe").all()):
        editor.locator(".spe-box").nth(1).click()
        lab.expect(editor.locator(".spe-selection code")).to_have_count(1)
        editor.screenshot(path=lab.shots / f"editor {number}.png")
