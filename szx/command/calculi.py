"""Bringing the diagrams of two files into a calculus in which they can be compared."""

from __future__ import annotations

from scalable_props import BadInput, Diagram, ScalableError
from szx.calculus import SZX
from szx.equality.channels.questions import Names, is_mixed
from szx.exchange.extensions import H_BOX_CALCULI, TRANSLATIONS, h_boxes


def in_one_calculus(a: Diagram, b: Diagram, names: Names) -> tuple[Diagram, Diagram, list[str]]:
    """The two as SZX or mixed diagrams, or else both in ZH; and notes that say what was done."""
    images = [_in_zx(a, names[0]), _in_zx(b, names[1])]
    is_zx, found, notes = all(x is not None for x in images), [], []
    for diagram, image, path in zip((a, b), images, names, strict=True):
        if image is None or not is_zx and _has_h_boxes(diagram):
            image = diagram
        elif not is_zx:
            image = _in_zh(image, path)
        if image is not diagram:
            source, target = diagram.theory.prop.name, "ZX" if is_zx else "ZH"
            notes.append(f"{path} is a {source} diagram, so it was translated to {target}.")
        found.append(image)
    return found[0], found[1], notes


def _has_h_boxes(diagram: Diagram) -> bool:
    offer = H_BOX_CALCULI.get(diagram.theory.prop.name)
    return offer is not None and offer.theory == diagram.theory


def _in_zx(diagram: Diagram, path: str) -> Diagram | None:
    """The diagram as an SZX or a mixed one, or ``None`` if it has to stay in ZH."""
    if diagram.theory == SZX or is_mixed(diagram):
        return diagram
    if (translate := TRANSLATIONS.get(name := diagram.theory.prop.name)) is None:
        raise BadInput(
            f"{path} holds a diagram of {name}, and only ZX can be compared, or a calculus with "
            f"an entry point in [{TRANSLATIONS.name}]."
        )
    try:
        image = translate(diagram)
        if not isinstance(image, Diagram) or image.theory not in (None, SZX):
            raise BadInput(f"Its entry point in [{TRANSLATIONS.name}] gives no SZX diagram.")
    except ScalableError as error:
        if _has_h_boxes(diagram):
            return None
        raise BadInput(f"{path}: Cannot translate this {name} diagram to ZX. {error}") from None
    return image if image.theory else SZX.id()


def _in_zh(diagram: Diagram, path: str) -> Diagram:
    cause = "It measures or resets."
    if not is_mixed(diagram):
        try:
            return h_boxes().from_zx(diagram)
        except ScalableError as error:
            cause = str(error)
    raise BadInput(f"{path}: The other file has H-boxes that ZX lacks, and this is not ZH. {cause}")
