"""What each release offered and saved still works. The fixtures here are never rewritten."""

import json
import pickle
from pathlib import Path

import pytest
import sympy

from scalable_props import Proof, Rule, load
from szx.command import main
from szx.command.options import parser
from tests.released.surface import parameters, resolve

HERE = Path(__file__).parent
PICKLES = pickle.loads((HERE / "version1.pickle").read_bytes())
SECOND = pickle.loads((HERE / "version2.pickle").read_bytes())
COMMAND = json.loads((HERE / "version2_command.json").read_text())
DIVIDES = (sympy.Ne(sympy.Symbol("x", real=True), 0),)


@pytest.mark.parametrize("version", [1, 2])
def test_every_name_takes_the_calls_that_it_took(version):
    names = json.loads((HERE / f"version{version}_names.json").read_text())
    assert len(names) > 400 * version
    for path, old in names.items():
        new = parameters(resolve(path))
        if old is None:
            continue
        by_name = {name: rest for name, *rest in new}
        for i, (name, kind, is_optional, default) in enumerate(old):
            if kind.startswith("VAR"):
                assert kind in [x[1] for x in new], path
                continue
            assert by_name.pop(name)[1:] == [True, default] or not is_optional, (path, name)
            assert kind == "KEYWORD_ONLY" or new[i][:2] == [name, kind], (path, name)
        assert all(x or kind.startswith("VAR") for kind, x, _ in by_name.values()), path


@pytest.mark.parametrize("name", PICKLES)
def test_a_pickle_opens(name):
    shown, data = PICKLES[name]
    value = pickle.loads(data)
    if isinstance(value, Proof):
        assert value.check() and value.reverse().check() and value.exact is (name != "rounded")
    if name == "division":
        assert value.assumptions == DIVIDES
    elif isinstance(value, Proof):  # Its repr has since come to say more.
        count, _, assumed = shown.removesuffix(">").partition(", assuming ")
        assert repr(value).startswith(count) and len(value.assumptions) == bool(assumed)
        assert all(getattr(x, "name", str(x)) in assumed for x in value.assumptions)
    else:
        assert repr(value) == shown


def test_a_saved_proof_comes_to_say_what_it_left_unsaid():
    assert load(HERE / "version1_division.json").assumptions == DIVIDES
    assert not load(HERE / "version1_rounded.json").exact


def is_as_shown(value, shown):
    if not isinstance(value, Proof):
        return repr(value) == shown
    facts = [repr(x) if isinstance(x, Rule) else str(x) for x in value.assumptions]
    parts = [repr(value.start), repr(value.result), facts]
    return value.check() and parts == shown


@pytest.mark.parametrize("name", SECOND)
def test_a_pickle_of_version_2_opens(name):
    shown, data = SECOND[name]
    assert is_as_shown(pickle.loads(data), shown)


@pytest.mark.parametrize("path", sorted(HERE.glob("version2/*.json")), ids=lambda x: x.stem)
def test_a_file_of_version_2_opens(path):
    assert is_as_shown(load(path), SECOND[path.stem][0])


def test_the_command_takes_the_flags_that_it_took():
    commands = parser()._subparsers._group_actions[0].choices
    for name, flags in COMMAND["flags"].items():
        assert set(flags) <= {
            x for action in commands[name]._actions for x in action.option_strings
        }


@pytest.mark.parametrize("line, status, old", COMMAND["runs"], ids=[x[0] for x in COMMAND["runs"]])
def test_the_command_keeps_its_statuses_and_fields(
    line, status, old, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    for name, text in COMMAND["files"].items():
        Path(name).write_text(text)
    Path("proof.json").write_bytes((HERE / "version2" / "promise.json").read_bytes())
    assert main([*line.split(), "--json"]) == status
    new, prose = json.loads(capsys.readouterr().out), {"method", "error", "notes", "witness"}
    for key, value in old.items():
        assert type(new[key]) is type(value) and (key in prose or new[key] == value), key
