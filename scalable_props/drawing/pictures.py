"""Pictures of a subject: a diagram, a normal form, an equation or a proof.

An equation is a pair of diagrams, or anything with ``lhs`` and ``rhs`` such as a rule.
Every function takes the keywords of `scalable_props.drawing.options.Options`.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from scalable_props.drawing.chains import lines_of, stacked
from scalable_props.drawing.formats import latex, page, svg, tikz
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing.rows import rows_of
from scalable_props.drawing.scene import Scene
from scalable_props.drawing.subjects import Sheet, chains_of, is_proof
from scalable_props.errors import BadInput
from scalable_props.files import atomic


def draw(subject: object, path: str | os.PathLike[str] | None = None, **options: object) -> None:
    """Show the picture, or save it in the format that the suffix of ``path`` names.

    The suffixes are ``.svg``, ``.png``, ``.pdf``, ``.tikz``, ``.tikzstyles``, ``.tex`` for a
    whole document, and ``.html``. An old file is replaced only once the new one is complete.
    """
    if path is None:
        scene = to_scene(subject, **options)
        return _plot().show(scene)
    if not isinstance(path, str | os.PathLike):
        raise BadInput(f"A path is a string or a pathlib.Path, not {path!r}.")
    file = Path(path)
    suffix = file.suffix.lower()
    if suffix not in SUFFIXES:
        raise BadInput(
            f"Cannot draw to {file.name!r}: its suffix is none of {', '.join(SUFFIXES)}."
        )
    if suffix in _WRITERS:
        data = _WRITERS[suffix](subject, **options).encode("utf-8")
    else:
        data = _plot().encoded(to_scene(subject, **options), suffix[1:])
    atomic.write(file, data)


def to_scene(subject: object, **options: object) -> Scene:
    """The picture as plain geometry, for a backend of your own.

    >>> from szx import H
    >>> [glyph.shape for glyph in to_scene(H()).glyphs]
    ['square']
    """
    chosen = Options.read(options)
    if isinstance(subject, Sheet):
        return stacked(subject.rows(chosen))
    return stacked([line for x in chains_of(subject, chosen) for line in lines_of(x, chosen)])


def to_svg(subject: object, **options: object) -> str:
    """The picture as the text of an SVG file.

    >>> from szx import H
    >>> ">5000</text>" in to_svg(H(5000))
    True
    """
    return svg.write(to_scene(subject, **options))


def to_tikz(subject: object, standalone: bool = False, **options: object) -> str:
    """A ``tikzpicture`` that needs `to_preamble`, or with ``standalone`` a whole document."""
    scene = to_scene(subject, **{"width": latex.LINE, **options})
    return latex.cropped(scene) if standalone else tikz.write(scene)


def to_latex(subject: object, standalone: bool = False, **options: object) -> str:
    """A chain of equalities, labelled by rules, that TeX breaks over lines and pages.

    It needs `to_preamble`, unless ``standalone`` makes it a whole document.
    """
    return latex.passage(_passage(subject, options), standalone)


def to_preamble(subject: object, **options: object) -> str:
    """The packages, layers and styles that a LaTeX document needs for this subject's pictures."""
    return latex.preamble(_styled(subject, options))


def to_html(subject: object, **options: object) -> str:
    """One self-contained page that steps through a proof, and opens its lemmas."""
    chosen = Options.read({"highlight": True, **options})
    if isinstance(subject, Sheet):
        return page.of_scene(stacked(subject.rows(chosen)))
    return page.write(chains_of(subject, chosen), chosen)


def _passage(subject: object, options: dict[str, object]) -> list[latex.Part]:
    chosen = Options.read({"width": latex.WIDEST, **options})
    if isinstance(subject, Sheet):
        return [latex.steps([subject.rows(chosen)])]
    return [latex.chain(x, chosen) for x in chains_of(subject, chosen)]


def _styled(subject: object, options: dict[str, object]) -> list[Scene]:
    """Scenes with every style that `to_tikz` or `to_latex` uses."""
    scene = to_scene(subject, **options)
    return [scene, *(rows_of(scene, latex.WIDEST) if scene.bounds.width > latex.WIDEST else ())]


def _to_document(subject: object, standalone: bool = True, **options: object) -> str:
    has_pages = is_proof(subject) or isinstance(subject, Sheet)
    return (to_latex if has_pages else to_tikz)(subject, standalone, **options)


def _to_styles(subject: object, **options: object) -> str:
    return tikz.styles(_styled(subject, options))


def _plot() -> ModuleType:
    from scalable_props.drawing.formats import plot

    return plot


_WRITERS: dict[str, Callable[..., str]] = {
    ".svg": to_svg,
    ".tikz": to_tikz,
    ".tikzstyles": _to_styles,
    ".tex": _to_document,
    ".html": to_html,
}
SUFFIXES = (".png", ".pdf", *_WRITERS)
"""The kinds of file that `draw` writes."""
