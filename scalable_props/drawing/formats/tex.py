"""Labels as TeX source, in which every character of a name stays text."""

from __future__ import annotations

import re
import unicodedata
from itertools import groupby

from scalable_props.drawing.text import Label, Span, Table, Text

MACROS = r"""\providecommand{\unicodeor}[2]{\ifdefined\Umathcode #1\else
  \ifcsname u8:\detokenize{#1}\endcsname #1\else\texttt{U+#2}\fi\fi}
\providecommand{\fitlabel}[2]{\resizebox{\ifdim\width>#1 #1\else\width\fi}{!}{#2}}"""
"""One sets a character if TeX has it, and otherwise its code point. The other shrinks to fit."""

_TEXT = {
    **{x: "\\" + x for x in "#$%&_{}"},
    **{x: f"{{{x}}}" for x in "-`',!?[]"},  # Braces stop ligatures.
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\texttt{\char34}",
}
_MATH = {
    **{
        x: "\\" + unicodedata.name(x).split()[-1].lower().replace("lamda", "lambda")
        for x in "αβγδζηθικλμνξπρστυχψω"
    },
    **{
        x: "\\" + unicodedata.name(x).split()[-1].title().replace("Lamda", "Lambda")
        for x in "ΓΔΘΛΞΠΣΥΦΨΩ"
    },
    **{"ε": r"\varepsilon", "φ": r"\varphi", "ς": r"\varsigma", "ο": "o", "ᵀ": "{}^T"},
    **{"∘": r"{\circ}", "¬": r"\neg", "∧": r"\wedge", "∨": r"\vee"},
    **{"−": "-", "×": r"{\times}", "·": r"{\cdot}", "…": r"\ldots", "†": r"\dagger", "√": r"\surd"},
    **{"≠": r"\neq", "≤": r"\leq", "≥": r"\geq"},
    **{"⊗": r"\otimes", "⊕": r"\oplus", "⟨": r"\langle", "⟩": r"\rangle", "∞": r"\infty"},
}


def source(label: Label) -> str:
    r"""A label, for use in text mode.

    >>> from scalable_props.drawing.text import name
    >>> print(source(name("a_b").sup("2")))
    $\textrm{a\_b}^{2}$
    """
    if isinstance(label, Table):
        cells = r" \\ ".join(" & ".join(f"{{{_math(x)}}}" for x in row) for row in label.rows)
        return rf"$\left[\begin{{smallmatrix}}{cells}\end{{smallmatrix}}\right]$"
    return f"${_math(label)}$" if label else ""


def _math(text: Text) -> str:
    result, previous = "", 0
    for level, spans in groupby(text.spans, key=lambda span: span.level):
        body = "".join(map(_span, spans))
        result += f"{'{}' * abs(previous)}{' ^_'[level]}{{{body}}}" if level else body
        previous = level
    return result


def _span(span: Span) -> str:
    is_prose = ": " in span.string  # Mathematics would lose the space.
    if span.italic or not is_prose and re.fullmatch(r"[0-9 +−×∘·…†/=≠≤≥<>.,:()\[\]]*", span.string):
        body = "".join(_MATH[x] + " " if x in _MATH else x for x in span.string).replace(":", "{:}")
        body = body if span.string.strip() else r"\ "
    else:
        body = rf"\textrm{{{''.join(map(_character, span.string))}}}"
    return rf"\sqrt{{{body}}}" if span.radical else body


def _character(character: str) -> str:
    if character in _MATH:
        return f"${_MATH[character]}$"
    if character.isascii():
        return _TEXT.get(character, character)
    return rf"\unicodeor{{{character}}}{{{ord(character):04X}}}"
