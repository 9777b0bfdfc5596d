"""The TeX under pdflatex, and the page in Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib import image

from scalable_props.drawing import pictures
from szx import H, Id, Z
from tests.scalable_props.drawing import samples, test_legend

pytestmark = pytest.mark.external


def compiled(source, folder):
    """The log of a successful run of pdflatex, and the text of the PDF."""
    (folder / "a.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "a"]
    run = subprocess.run(command, cwd=folder, capture_output=True, timeout=300)
    log = run.stdout.decode(errors="replace")
    assert run.returncode == 0, log[-2000:]
    return log, subprocess.check_output(["pdftotext", "a.pdf", "-"], cwd=folder).decode()


@pytest.mark.parametrize("family", [samples.random_szx, samples.random_signals])
@pytest.mark.parametrize("seed", range(4))
def test_pictures_compile(family, seed, tmp_path):
    log, _ = compiled(family(seed).to_tikz(standalone=True), tmp_path)
    assert "(1 page" in log


@pytest.mark.parametrize("name", samples.AWKWARD)
def test_names_stay_text_in_tex(name, tmp_path):
    _, text = compiled(samples.named(name).to_tikz(standalone=True), tmp_path)
    expected = name.replace("ж", "U+0436").replace("中", "U+4E2D").replace(" ", "")
    assert expected in re.sub(r"\s", "", text).translate(str.maketrans("’‘", "'`"))


def test_fragments_compile_after_the_preamble(tmp_path):
    proof, diagram = samples.stand_in_proof(samples.AWKWARD), samples.random_szx(1)
    preamble = pictures.to_preamble(proof, highlight=True) + pictures.to_preamble(diagram)
    body = pictures.to_latex(proof, highlight=True) + f"\\[{diagram.to_tikz()}\\]"
    source = f"\\documentclass{{article}}{preamble}\\begin{{document}}{body}\\end{{document}}"
    assert "</script>" in compiled(source, tmp_path)[1]


def test_a_long_proof_breaks_over_lines_and_pages(tmp_path):
    proof = samples.stand_in_proof([f"rule{i}" for i in range(150)])
    log, text = compiled(pictures.to_latex(proof, standalone=True), tmp_path)
    assert "Overfull" not in log and text.count("\f") > 2
    assert len(set(re.findall(r"rule\d+", text))) == 150


def test_a_real_proof_compiles(tmp_path):
    proof = samples.real_proof()
    log, text = compiled(proof.to_latex(standalone=True, runs=False), tmp_path)
    assert "Overfull" not in log and text.count("=") == len(proof.steps)


@pytest.mark.parametrize(
    "subject",
    [samples.induction, samples.wide_proof, lambda: samples.random_circuit(0, 5, 120)],
)
def test_the_ink_stays_between_the_margins_of_an_article(subject, tmp_path):
    log, _ = compiled(pictures.to_latex(subject(), standalone=True), tmp_path)
    assert "Overfull" not in log
    subprocess.run(["pdftoppm", "-r", "72", "-png", "a.pdf", "page"], cwd=tmp_path, check=True)
    pages = [image.imread(path) for path in tmp_path.glob("page*.png")]
    inked = np.flatnonzero(np.vstack(pages).min(axis=(0, 2)) < 0.9)
    assert inked[0] >= 132 and 400 < inked[-1] <= 479  # The text is 345 pt wide.


def test_pictures_too_large_for_the_page_are_scaled_down(tmp_path):
    wide = Id(3).then(*[Z(1, 1, [0.1, 0.2, 0.3])] * 300)
    tall = Id().tensor(*[H()] * 60)
    log, _ = compiled(pictures.to_latex((wide, tall), standalone=True), tmp_path)
    assert "Overfull" not in log


class Browser:
    """Headless Chromium, driven over the pipe of its debugging protocol."""

    def __init__(self, profile):
        flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
        flags += " disable-component-update disable-sync remote-debugging-pipe"
        flags += " no-sandbox" * (os.geteuid() == 0)
        binary = shutil.which("chromium") or shutil.which("google-chrome") or "chromium"
        # The protocol runs on descriptors 3 and 4.
        launch = "import os, sys; os.dup2(0, 3); os.dup2(1, 4); os.dup2(2, 1); "
        launch += "os.execvp(sys.argv[1], sys.argv[1:])"
        arguments = [binary, f"--user-data-dir={profile}", *(f"--{x}" for x in flags.split())]
        self.process = subprocess.Popen(
            [sys.executable, "-c", launch, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.session, self.events = {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in "Page", "Runtime", "Network":
            self.call(f"{domain}.enable")

    def read(self):
        characters = iter(lambda: self.process.stdout.read(1).strip(b"\0"), b"")
        self.events.append(json.loads(b"".join(characters)))
        return self.events[-1]

    def call(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while "id" not in (reply := self.read()):
            pass
        return reply["result"]

    def value(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        return reply["result"].get("value")

    def open(self, path):
        self.call("Page.navigate", url=path.as_uri())
        while self.value("location.protocol + document.readyState") != "file:complete":
            pass

    def press(self, key):
        for kind in "keyDown", "keyUp":
            self.call("Input.dispatchKeyEvent", type=kind, key=key)

    def click(self, name):
        box = self.value(f"document.getElementById('{name}').getBoundingClientRect().toJSON()")
        where = {"x": box["x"] + 5, "y": box["y"] + 5, "button": "left", "clickCount": 1}
        for kind in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=kind, **where)

    def close(self):
        self.process.terminate()
        self.process.communicate(timeout=30)


@pytest.fixture
def browser(tmp_path):
    running = Browser(tmp_path / "profile")
    yield running
    running.close()


def test_the_page_steps_by_buttons_and_keys(browser, tmp_path):
    names, path = samples.AWKWARD, tmp_path / "proof.html"
    pictures.draw(samples.stand_in_proof(names), path)
    browser.open(path)

    def check(step):
        [(caption, matched)] = browser.value(
            "[...document.querySelectorAll('figure')].filter(x => x.offsetHeight).map(x =>"
            "[x.firstElementChild.textContent, x.querySelectorAll('.matched').length])"
        )
        assert (f"Next: {names[step]}" if step < len(names) else "End") in caption
        assert matched == 2 * (step % 2)
        assert browser.value("document.querySelector('output').value") == f"{step} / {len(names)}"

    check(0)
    clicks = [("next", 1), ("next", 2), ("previous", 1), ("last", 6), ("next", 6), ("first", 0)]
    for button, step in clicks:
        browser.click(button)
        check(step)
    keys = [("ArrowLeft", 0), *(("ArrowRight", i) for i in range(1, 6)), ("ArrowLeft", 4)]
    for key, step in [*keys, ("End", 6), ("Home", 0)]:
        browser.press(key)
        check(step)
    methods = [event.get("method") for event in browser.events]
    assert "Runtime.exceptionThrown" not in methods
    requests = [x for x in browser.events if x.get("method") == "Network.requestWillBeSent"]
    assert [x["params"]["request"]["url"] for x in requests] == [path.as_uri()]


def test_the_page_opens_a_lemma_and_jumps_to_a_case(browser, tmp_path):
    shown = "document.querySelector('figure:not([hidden])')"
    pictures.draw(samples.real_proof(), path := tmp_path / "lemma.html")
    browser.open(path)
    browser.click("next")
    counts = [browser.value(f"{shown}.querySelectorAll('svg').length")]
    for depth in "", "details ":  # A lemma, and then one that it cites.
        browser.value(f"{shown}.querySelector('{depth}details summary').click()")
        browser.call(
            "Runtime.evaluate", expression="new Promise(x => setTimeout(x, 200))", awaitPromise=True
        )
        counts.append(browser.value(f"{shown}.querySelectorAll('svg').length"))
    assert 1 == counts[0] < counts[1] < counts[2]

    pictures.draw(samples.induction(), path := tmp_path / "induction.html")
    browser.call("Page.navigate", url="about:blank")
    browser.open(path)
    browser.value("document.querySelector('#cases').lastElementChild.click()")
    assert browser.value(f"{shown}.querySelector('h2').textContent").startswith("The step")
    assert "Runtime.exceptionThrown" not in [event.get("method") for event in browser.events]


@pytest.mark.parametrize("write", [pictures.to_latex, pictures.to_tikz])
@pytest.mark.parametrize("name", samples.AWKWARD)
def test_a_statement_compiles_with_any_name(write, name, tmp_path):
    log, text = compiled(write(test_legend.named(name), standalone=True), tmp_path)
    assert "Overfull" not in log and "positive integer" in text
