"""`save` and `load`."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from scalable_props.errors import BadInput, InvalidProof, OutOfTime, ScalableError, TooLarge
from scalable_props.files import atomic, bounds, envelope, instances
from scalable_props.files.reader import Reader
from scalable_props.files.rows import READERS, WRITERS
from scalable_props.files.rows.proofs import check_assumptions, replay
from scalable_props.files.writer import Writer
from scalable_props.limits import tick, time_limit
from scalable_props.proving.proof import Proof
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory, theory_of

_KINDS = {"diagram": Diagram, "proof": Proof}


def save(x: Diagram | Proof, path: str | os.PathLike[str]) -> None:
    """Write a diagram or a proof as JSON, replacing any file there in one step.

    Whatever this accepts, `load` gives back. The rest is refused before the file is touched.

    >>> import tempfile
    >>> from szx import H, Z
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(Z(1, 1, size=1000) >> H(1000), f"{folder}/d.json")
    ...     load(f"{folder}/d.json")
    Z(1, 1, size=1000) >> H(1000)
    """
    with _naming(f"Cannot save {_name(path)}"):
        if not isinstance(x, Diagram | Proof):
            raise BadInput(f"Expected a scalable diagram or a proof, not {type(x).__name__}.")
        kind = "proof" if isinstance(x, Proof) else "diagram"
        theory = theory_of(x.start if isinstance(x, Proof) else x)
        if theory is None:
            raise BadInput("This empty diagram belongs to no PROP. Use S.id() in its place.")
        writer = Writer(Reader(theory, READERS), WRITERS)
        writer(x)
        if kind == "proof":
            check_assumptions(writer.reader.values[-1])
            replay(writer.reader.values[-1])
        colours = instances.colours_of(theory)
        contents = envelope.Contents(kind, theory.prop.name, colours, writer.rows)
        atomic.replace(path, envelope.seal(contents))


def load(
    path: str | os.PathLike[str], theory: Theory | None = None, seconds: float = bounds.SECONDS
) -> Any:
    """The diagram or the proof in a file. A proof is checked against ``theory.rules``.

    The file names its PROP. Without ``theory``, that is a `Scalable` of this name that the program
    has made, or one that ships with the library. Raises `BadInput` for a file that is malformed,
    `TooLarge` for one past the limits, and `InvalidProof` for a proof that does not check.
    Loading may take ``seconds`` of processor time, ten minutes by default; then it is `OutOfTime`.

    >>> import tempfile
    >>> from szx import SZX, H, Id, prove
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(prove(H(3) >> H(3), Id(3)), f"{folder}/p.json")
    ...     load(f"{folder}/p.json", SZX).result
    Id(3)
    """
    with _naming(_name(path)), time_limit(seconds):
        contents = envelope.unseal(path)
        if contents.kind not in _KINDS:
            raise BadInput(f"Its kind is {contents.kind[:40]!r}, and not diagram or proof.")
        reader = Reader(instances.theory_for(contents, theory), READERS)
        try:
            for row in contents.rows:
                tick()
                reader.read(row)
        except ScalableError:
            with _naming(f"Row {len(reader.values)}"):
                raise
        if not isinstance(subject := reader.values[-1], _KINDS[contents.kind]):
            raise BadInput(f"Its last row is not a {contents.kind}.")
        if isinstance(subject, Proof):
            check_assumptions(subject)
            replay(subject)
        return subject


def _name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise BadInput(f"A path is a string or a pathlib.Path, not {type(path).__name__}.")
    return os.fsdecode(path)


@contextmanager
def _naming(where: str) -> Iterator[None]:
    """Say where an error arose, and make it one of those that are documented."""
    try:
        yield
    except ScalableError as error:
        cls = next(
            (x for x in (InvalidProof, OutOfTime, TooLarge) if isinstance(error, x)), BadInput
        )
        raise cls(f"{where}: {error}") from error.__cause__
    except RecursionError:
        raise TooLarge(f"{where}: It is nested too deeply.") from None
