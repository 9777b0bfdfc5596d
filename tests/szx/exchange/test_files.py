import gzip
import subprocess
import sys

import pytest
from sympy import pi

from scalable_props import BadInput, ScalableError, TooLarge, save
from scalable_props.limits import memory_limit
from szx import SZX, Z
from szx.exchange import from_pyzx, from_qasm, from_stim, read_diagram, to_pyzx, to_pyzx_json

S = Z(1, 1, pi / 2)
TEXTS = {".qasm": "// é\nqreg q[1];\ns q;\n", ".stim": "# é\nS 0\n"}
TEXTS |= dict.fromkeys([".zxg", ".qgraph", ".JSON"], to_pyzx_json(S))


@pytest.mark.parametrize("suffix", TEXTS)
def test_every_format_in_every_encoding(tmp_path, suffix):
    path = tmp_path / f"gate{suffix}"
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252":
        for newline in "\n", "\r\n", "\r":
            path.write_text(TEXTS[suffix], encoding, newline=newline)
            assert read_diagram(path) == read_diagram(str(path)) == S
    (zipped := tmp_path / f"gate{suffix}.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert read_diagram(zipped) == S


@pytest.mark.parametrize("suffix", TEXTS)
def test_an_empty_file_is_not_the_empty_diagram(tmp_path, suffix):
    (path := tmp_path / f"empty{suffix}").touch()
    with pytest.raises(BadInput, match=f"empty{suffix}: "):
        read_diagram(path)


def test_saving_json(tmp_path):
    to_pyzx_json(S, tmp_path / "gate.zxg")
    assert read_diagram(tmp_path / "gate.zxg") == S
    with pytest.raises(BadInput, match="Cannot write"):
        to_pyzx_json(S, tmp_path / "missing" / "gate.zxg")


def test_errors_name_the_file(tmp_path):
    (path := tmp_path / "bad.qasm").write_text("qreg q[1];\nmagic q;")
    with pytest.raises(BadInput, match="bad.qasm: Line 2"):
        from_qasm(str(path))
    path.write_bytes(b"qreg\0\1\2")
    for source, cause in (
        (path, "binary data"),
        (tmp_path / "none.qasm", "No such file"),
        (tmp_path / "gate.txt", "Cannot tell the format"),
        (None, "Expected the path"),
    ):
        with pytest.raises(BadInput, match=cause):
            read_diagram(source)


def test_the_limit_counts_what_a_file_unpacks_to(tmp_path):
    (path := tmp_path / "gate.qasm.gz").write_bytes(gzip.compress(b" " * 2**23))
    with memory_limit(2**23), pytest.raises(TooLarge):
        read_diagram(path)


@pytest.mark.parametrize(
    ("package", "call"), [("pyzx", from_pyzx), ("pyzx", to_pyzx), ("stim", from_stim)]
)
def test_a_missing_extra_says_how_to_install_it(monkeypatch, package, call):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ScalableError, match=f"pip install {package}"):
        call(S)


def test_importing_loads_no_heavy_package():
    code = "import sys, szx.exchange; print(*{'pyzx', 'stim', 'scipy', 'galois'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_a_saved_diagram_is_known_by_its_content(tmp_path):
    for name in "gate.json", "gate.qasm", "gate":
        save(Z(1, 2, size=5), tmp_path / name)
        assert read_diagram(tmp_path / name) == Z(1, 2, size=5)
    (zipped := tmp_path / "gate.gz").write_bytes(gzip.compress((tmp_path / "gate").read_bytes()))
    assert read_diagram(zipped) == Z(1, 2, size=5)
    (path := tmp_path / "s.qasm").write_text('// "format": "scalable-props"\n' + TEXTS[".qasm"])
    assert read_diagram(path) == S
    save(SZX.derive(S), path)
    with pytest.raises(BadInput, match="s.qasm holds a proof"):
        read_diagram(path)
