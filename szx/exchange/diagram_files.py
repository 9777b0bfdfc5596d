"""Choosing the reader for a file: by its content if `save` wrote it, or else by its suffix."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from scalable_props import BadInput, Diagram, Proof
from scalable_props.files import is_saved, load
from scalable_props.files.envelope import Snapshot
from szx.exchange.openqasm.programs import check_phases, from_qasm
from szx.exchange.pyzx.json_files import from_pyzx_json
from szx.exchange.qc import from_qc
from szx.exchange.sources import Source, brief, opened
from szx.exchange.stim.circuits import check_dialect, from_stim

READERS: dict[str, Callable[[Source], Diagram]] = {
    ".qasm": from_qasm,
    ".qasm3": from_qasm,
    ".qc": from_qc,
    ".tfc": from_qc,
    ".stim": from_stim,
    ".zxg": from_pyzx_json,
    ".qgraph": from_pyzx_json,
    ".json": from_pyzx_json,
}
ZXLIVE = ".zxp", ".zxr"


def read_diagram(
    path: Source, *, dialect: str | None = None, noiseless: bool = False, phases: str = "qiskit"
) -> Diagram:
    """The diagram in a file that `save` wrote, or in one of another tool, by its suffix.

    The suffixes are .qasm, .qasm3, .qc, .tfc, .stim, .zxg, .qgraph and, for PyZX, .json.
    The file may be gzipped. The options are those of `from_stim` and `from_qasm`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "bell.qasm").write_text("qreg q[2]; h q[0]; cx q[0], q[1];")
    ...     print(read_diagram(Path(folder, "bell.qasm")).dom)
    [1] @ [1]
    """
    if not isinstance(path, str | os.PathLike):
        raise BadInput(f"Expected the path of a file, not {brief(path)}.")
    if not os.path.exists(path) and suffix(path) not in READERS:
        raise _unknown_format(path)
    if isinstance(found := read_file(path, dialect, noiseless, phases), Proof):
        raise BadInput(f"{path} holds a proof, not a diagram. Use load.")
    return found


def read_file(
    path: Source, dialect: str | None, noiseless: bool = False, phases: str = "qiskit"
) -> Diagram | Proof:
    """The diagram or the saved proof in a file. It is opened once, so it may be a pipe."""
    check_dialect(dialect)
    check_phases(phases)
    if is_saved(file := snapshot(path)):
        return load(file)
    if (reader := READERS.get(suffix(path))) is None:
        raise _unknown_format(path)
    if reader is from_stim:
        return from_stim(file, dialect=dialect, noiseless=noiseless)
    return from_qasm(file, phases=phases) if reader is from_qasm else reader(file)


def snapshot(path: Source) -> Snapshot:
    """A file with its content, for readers to share."""
    with opened(path) as data:
        return Snapshot(os.fspath(path), data)


def suffix(path: Source) -> str:
    """The suffix that tells the format, in lower case and without ``.gz``."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def _unknown_format(path: Source) -> BadInput:
    if suffix(path) in ZXLIVE:
        return BadInput(f"{path} holds a proof or a rule of ZXLive, not a diagram. Use szx check.")
    return BadInput(
        f"{path}: Cannot tell the format. It is not a file that save wrote, and the suffixes of "
        f"the others are {', '.join(READERS)}."
    )
