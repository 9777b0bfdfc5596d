"""Exchange with PyZX, ZXLive, Stim, Qiskit, OpenQASM and .qc, and matrices from files.

What cannot be carried over is refused by name. The tools are imported only when needed.
"""

from szx.equality.channels.questions import compare_circuits
from szx.exchange.diagram_files import read_diagram
from szx.exchange.matrices import read_matrix
from szx.exchange.openqasm.programs import from_qasm
from szx.exchange.pyzx.graphs import from_pyzx, to_pyzx
from szx.exchange.pyzx.json_files import from_pyzx_json, to_pyzx_json
from szx.exchange.pyzx.zxlive import check_zxlive
from szx.exchange.qc import from_qc
from szx.exchange.qiskit.circuits import from_qiskit
from szx.exchange.stim.circuits import from_stim
from szx.exchange.stim.detectors import check_detectors

__all__ = [
    "check_detectors",
    "check_zxlive",
    "compare_circuits",
    "from_pyzx",
    "from_pyzx_json",
    "from_qasm",
    "from_qc",
    "from_qiskit",
    "from_stim",
    "read_diagram",
    "read_matrix",
    "to_pyzx",
    "to_pyzx_json",
]
