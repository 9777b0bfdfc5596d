"""Every example in the README, the manual and the notebook runs, and the manual builds."""

import ast
import json
import multiprocessing
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from szx import SZX
from szx.command import main

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
BLOCK = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)
STEPS = "define", "evaluate", "conjecture", "prove", "publish"
PAGES = {
    **{page.name: [page] for page in (ROOT / "README.md", *sorted(DOCS.glob("*.md")))},
    "tutorial": [DOCS / "tutorial" / f"{step}.md" for step in STEPS],
}
SCRIPTS = {
    name: "\n".join(block for page in pages for block in BLOCK.findall(page.read_text("utf-8")))
    for name, pages in PAGES.items()
}

HAS_FORK = "forkserver" in multiprocessing.get_all_start_methods()
FRESH = multiprocessing.get_context("forkserver" if HAS_FORK else "spawn")
if HAS_FORK:  # The dependencies take most of the time of a short page.
    FRESH.set_forkserver_preload(["discopy.symmetric", "sympy", "pytest"])


@pytest.mark.parametrize("name", [name for name, code in SCRIPTS.items() if code])
def test_examples(name, tmp_path):
    """In a new process, so that what a page declares or imports helps no other."""
    script = tmp_path / "page.py"
    script.write_text(f"import os; os.chdir({str(tmp_path)!r})\n{SCRIPTS[name]}", "utf-8")
    process = FRESH.Process(target=runpy.run_path, args=(str(script), None, "__main__"))
    process.start()
    process.join()
    assert process.exitcode == 0


def test_the_commands_print_what_the_manual_shows(monkeypatch, capsys):
    page, scope = (DOCS / "command.md").read_text("utf-8"), {}
    exec(BLOCK.findall(page)[0], scope)
    examples = re.findall(r"^\$ szx (.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE)
    assert len(examples) == page.count("$ szx")
    with scope["folder"], monkeypatch.context() as patch:
        patch.chdir(scope["here"])
        for arguments, output in examples:
            assert main(arguments.split()) == 0
            assert capsys.readouterr().out == output


def test_the_notebook_runs_and_draws():
    scope, pictures = {}, []
    for cell in json.loads((DOCS / "examples" / "paper.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            tree = ast.parse("".join(cell["source"]))
            last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
            exec(compile(tree, "cell", "exec"), scope)
            value = last and eval(ast.unparse(last), scope)
            if type(value).__module__.startswith(("szx", "scalable_props")):
                pictures.append(value._repr_svg_())
    assert len(pictures) > 10 and all("<svg" in picture for picture in pictures)


def test_the_demo(capsys):
    runpy.run_path(str(DOCS / "examples" / "demo.py"), run_name="__main__")
    assert "[[144,12,12]]" in capsys.readouterr().out


def test_the_figures_are_those_that_the_manual_holds(tmp_path):
    runpy.run_path(str(DOCS / "examples" / "figures.py"))["draw_all"](tmp_path)
    assert {x.name for x in tmp_path.iterdir()} == {x.name for x in (DOCS / "images").iterdir()}


def test_the_manual_builds_and_its_gallery_has_every_rule(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    gallery = (tmp_path / "rules" / "index.html").read_text("utf-8")
    for name, rule in SZX.rules.items():
        assert rule.status == "structural" or f"<b>{name}</b>: {rule.status}" in gallery
