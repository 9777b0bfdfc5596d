"""The package installs into a fresh environment, and works away from the checkout."""

import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CHECK = """
import pathlib, sys
import scalable_props, scalable_props.calculi, szx, zh_example
for package in scalable_props, szx, zh_example:
    folder = pathlib.Path(package.__file__).parent
    assert folder.is_relative_to(sys.prefix), folder
    assert (folder / "py.typed").exists(), folder
for name in "widget.js", "widget.css":
    assert (pathlib.Path(scalable_props.__file__).parent / "editor" / name).exists(), name
"""


def run(*command, cwd):
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def wheel(folder):
    """Built from a clone, so that nothing left over in the checkout can slip into it."""
    run("git", "clone", "--quiet", ROOT, "clone", cwd=folder)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "./clone", cwd=folder)
    (path,) = folder.glob("scalable_props-*.whl")
    return path


def repository(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.external
@pytest.mark.parametrize("source", [wheel, repository])
def test_the_last_commit_installs_and_runs_the_demo(source, tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    python = tmp_path / "env" / "bin" / "python"
    run(python, "-m", "pip", "install", "--quiet", "--no-compile", source(tmp_path), cwd=tmp_path)
    run(python, "-I", "-c", CHECK, cwd=tmp_path)
    demo = tmp_path / "demo.py"
    demo.write_text(run("git", "show", "HEAD:docs/examples/demo.py", cwd=ROOT))
    assert "ok: IIIZZZZ stabilises it" in run(python, "-I", demo, cwd=tmp_path)
