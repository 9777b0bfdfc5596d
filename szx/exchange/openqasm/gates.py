"""The gates that OpenQASM files use without defining them. Each is parsed when first used.

In version 2 a diagonal gate has 1 as its first entry, so that ``rz`` is ``u1``, as in
``qelib1.inc`` and PyZX. Every other gate, and every gate of version 3, has Qiskit's matrix.
"""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache, lru_cache

from szx.exchange.openqasm.calls import Scope
from szx.exchange.recording.definitions import CLIFFORDS, GLOBAL, PHASES, Definition, controlled

_PRIMITIVES = CLIFFORDS | {
    "p": PHASES["Z"],
    "rzz": PHASES["ZZ"],
    "_px": PHASES["X"],
    "_py": PHASES["Y"],
    "_pxx": PHASES["XX"],
    "_gphase": PHASES[""],
    "_phase": replace(PHASES[""], n_qubits=1),
}

_QELIB = """
gate id a { }
gate u0(t) a { }
gate z a { p(pi) a; }
gate s a { p(pi/2) a; }
gate sdg a { p(-pi/2) a; }
gate t a { p(pi/4) a; }
gate tdg a { p(-pi/4) a; }
gate x a { _px(pi) a; }
gate y a { z a; x a; _phase(pi/2) a; }
gate sx a { _px(pi/2) a; }
gate sxdg a { _px(-pi/2) a; }
gate rx(t) a { _px(t) a; _phase(-t/2) a; }
gate ry(t) a { _py(t) a; _phase(-t/2) a; }
gate u3(t, f, l) a { p(l - pi/2) a; rx(t) a; p(f + pi/2) a; }
gate u2(f, l) a { p(l + pi) a; h a; p(f) a; }
gate rxx(t) a, b { _pxx(t) a, b; _phase(-t/2) a; }

gate cy a, b { sx b; cz a, b; sxdg b; }
gate ch a, b { _py(-pi/4) b; cz a, b; _py(pi/4) b; }
gate crz(t) a, b { p(t/2) b; rzz(-t/2) a, b; }
gate cp(t) a, b { p(t/2) a; crz(t) a, b; }
gate crx(t) a, b { h b; crz(t) a, b; h b; }
gate cry(t) a, b { sx b; crz(t) a, b; sxdg b; }
gate csx a, b { h b; cp(pi/2) a, b; h b; }
gate cu3(t, f, l) a, b { cp(l) a, b; cry(t) a, b; cp(f) a, b; }
gate cu(t, f, l, g) a, b { p(g) a; cu3(t, f, l) a, b; }

gate _ccp(t) a, b, c { cp(t/2) b, c; cp(t/2) a, c; cx a, b; cp(-t/2) b, c; cx a, b; }
gate _c3p(t) a, b, c, d {
    _ccp(t/2) a, c, d; _ccp(t/2) b, c, d; cx a, b; _ccp(-t/2) b, c, d; cx a, b;
}
gate ccz a, b, c {
    t a; t b; t c; rzz(-pi/4) a, b; rzz(-pi/4) a, c; rzz(-pi/4) b, c;
    cx a, b; rzz(pi/4) b, c; cx a, b;
}
gate ccx a, b, c { h c; ccz a, b, c; h c; }
gate cswap a, b, c { cx c, b; ccx a, b, c; cx c, b; }
gate c3x a, b, c, d { h d; _c3p(pi) a, b, c, d; h d; }
gate c3sqrtx a, b, c, d { h d; _c3p(pi/2) a, b, c, d; h d; }
gate c4x a, b, c, d, e {
    h e; _c3p(pi/2) a, c, d, e; _c3p(pi/2) b, c, d, e;
    cx a, b; _c3p(-pi/2) b, c, d, e; cx a, b; h e;
}

gate rccx a, b, c { cz a, c; ccx a, b, c; cp(pi/2) a, b; }
gate rc3x a, b, c, d {
    cp(pi/2) a, b; _ccp(pi) a, b, d; c3x a, b, c, d; _ccp(pi/2) a, b, c;
}
"""

_FURTHER = """
gate _rz(t) a { p(t) a; _phase(-t/2) a; }
gate _rzz(t) a, b { rzz(t) a, b; _phase(-t/2) a; }
gate _spec_U(t, f, l) a { u3(t, f, l) a; _phase(t/2) a; }
gate _spec_u3(t, f, l) a { u3(t, f, l) a; _phase(-(f + l)/2) a; }
gate _spec_u2(f, l) a { u2(f, l) a; _phase(-(f + l)/2) a; }
gate _zz a, b { rzz(pi/2) a, b; }
gate _r(t, f) a { p(-f) a; rx(t) a; p(f) a; }
gate _cs a, b { cp(pi/2) a, b; }
gate _csdg a, b { cp(-pi/2) a, b; }
gate _ryy(t) a, b { sx a; sx b; _rzz(t) a, b; sxdg a; sxdg b; }
gate _rzx(t) a, b { h b; _rzz(t) a, b; h b; }
gate _rxxyyzz(t, f, l) a, b { rxx(t) a, b; _ryy(f) a, b; _rzz(l) a, b; }
gate _iswap a, b { s a; s b; cz a, b; swap a, b; }
gate _iswapdg a, b { sdg a; sdg b; cz a, b; swap a, b; }
gate _dcx a, b { cx a, b; cx b, a; }
gate _ecr a, b { _rzx(pi/2) a, b; x a; }
gate _xx_plus_yy(t, f) a, b { p(f) a; rxx(t/2) a, b; _ryy(t/2) a, b; p(-f) a; }
gate _xx_minus_yy(t, f) a, b { p(-f) b; rxx(t/2) a, b; _ryy(-t/2) a, b; p(f) b; }
"""

_ALIASES = {"U": "u3", "u": "u3", "CX": "cx", "u1": "p", "rz": "p", "cu1": "cp", "cphase": "cp"}
_ALIASES |= {"phase": "p", "c3sx": "c3sqrtx"}
_ALIASES |= {x: f"_{x}" for x in "r cs csdg ryy rzx iswap iswapdg dcx ecr".split()}
_ALIASES |= {x: f"_{x}" for x in ("gphase", "xx_plus_yy", "xx_minus_yy")}
_ALIASES["mcx"] = "x"  # A call adds as many controls as it has further qubits.

_NAMES = {
    "qelib1.inc": _ALIASES,
    "hqslib1.inc": _ALIASES
    | {"Rz": "p", "RZZ": "rzz", "ZZ": "_zz", "U1q": "_r", "Rxxyyzz": "_rxxyyzz"},
    "stdgates.inc": _ALIASES | {"rz": "_rz", "rzz": "_rzz"},
}
"""For each file, the names that stand for others. Files cannot use those with a ``_``."""

_CONTROLLED = {f"c{x}": x for x in "y h p rx ry sx u3 swap".split()}
_CONTROLLED |= {"crz": "_rz", "ccz": "z", "c3sqrtx": "sx", "_cs": "s", "_csdg": "sdg"}
_CONTROLLED |= {"ccx": "x", "c3x": "x", "c4x": "x"}


@lru_cache(maxsize=1024)
def library(file: str, name: str) -> Definition | None:
    """The gate of this name in one of the standard files, if there is one.

    >>> library("qelib1.inc", "ccx").n_controls
    2
    """
    if name.startswith("_"):
        return None
    gate = _gate(_NAMES[file].get(name, name))
    if gate is None and file == "qelib1.inc" and (base := name.lstrip("c")) not in (name, "mcx"):
        # MQT writes a c for each control, and its gates have the phases of version 3.
        gate = library("stdgates.inc", base)
        return gate and controlled(gate, [1] * (len(name) - len(base)))
    return gate


@lru_cache(maxsize=1024)
def version3(phases: str, name: str) -> Definition | None:
    """A gate of version 3. Qiskit and the specification give three of them different phases."""
    if name not in ("U", "u2", "u3"):
        return library("stdgates.inc", name)
    gate = _defined(f"_spec_{name}" if phases == "specification" else _ALIASES.get(name, name))
    return replace(gate, disputed=GLOBAL)


@cache
def _texts() -> dict[str, str]:
    return {x[2]: x[1] for x in re.finditer(r"gate ((\w+)[^}]*})", _QELIB + _FURTHER)}


def _gate(name: str) -> Definition | None:
    return _defined(name) if name in _texts() else _PRIMITIVES.get(name)


@cache
def _defined(name: str) -> Definition:
    gate = Scope(_texts()[name], 2, _gate).define()
    if name not in _CONTROLLED:
        return gate
    base = _gate(_CONTROLLED[name])
    assert base is not None
    return replace(gate, base=base, n_controls=gate.n_qubits - base.n_qubits)
