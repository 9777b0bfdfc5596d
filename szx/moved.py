"""The module paths of earlier releases, which their pickles and programs refer to."""

from scalable_props.moved import moved


def install() -> None:
    """Make each old path resolve."""
    moved("szx.equality", "scalable_props.deciding", "verdicts")
    moved("szx.proving", "szx.proving", "glance:readable")
    moved(
        "szx.exchange",
        "szx.exchange.openqasm",
        "qasm:programs qasm_calls:calls qasm_gates:gates qasm_plain:plain qasm_registers:registers",
    )
    moved(
        "szx.exchange",
        "szx.exchange.stim",
        "stim_circuits:circuits stim_detectors:detectors stim_gates:gates "
        "stim_instructions:instructions stim_records:records tsim",
    )
    moved(
        "szx.exchange",
        "szx.exchange.pyzx",
        "pyzx_export:export pyzx_graphs:graphs pyzx_json:json_files pyzx_phases:phases "
        "pyzx_scalars:scalars open_graphs spelling zxlive json_fields",
    )
    moved("szx.exchange", "szx.exchange.qiskit", "qiskit_circuits:circuits")
    moved(
        "szx.exchange",
        "szx.exchange.recording",
        "channels circuits controls definitions operations radians",
    )
    moved(
        "szx.exchange",
        "szx.equality.channels",
        "distributions final_measurements layouts questions shortcuts",
    )
    moved(
        "szx.equality",
        "szx.equality.clifford",
        "pathsum quadratic reading reduced polynomial enumeration interference residue "
        "by_reduction",
    )
    moved("szx.equality", "szx.equality.circuits", "by_blocks by_cancelling by_simulating")
