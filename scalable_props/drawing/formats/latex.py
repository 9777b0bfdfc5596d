"""LaTeX around TikZ pictures: whole documents, and proofs that break over lines and pages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from scalable_props.drawing.chains import in_line
from scalable_props.drawing.formats import tex, tikz
from scalable_props.drawing.layout import scenes_of
from scalable_props.drawing.legend import Section, pieces_of
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing.rows import rows_of
from scalable_props.drawing.scene import MARGIN, SMALL, Scene
from scalable_props.drawing.story import Chain
from scalable_props.drawing.text import Text, plain
from scalable_props.proving.statements.statement import CONCLUSION

LINE = 340
"""The points that fit in a line of an article."""

WIDEST = 480
"""A picture of more points than this is cut into rows, since it would be too small to read."""

_WIDEST_SIGN = 56
_SPACE = "\\ "

_CLASS = "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\usepackage{lmodern}\n"

# TeX measures the pictures, because only it knows how wide the line is. Each line is a paragraph,
# since a paragraph must fit in its memory.
_CHAIN = r"""\begin{flushleft}
\lineskiplimit=20pt \lineskip=20pt
\def\proofline{\par\def\proofused{0pt}}
\def\proofcase#1{\proofline\addvspace{14pt}#1\proofline\nobreak}
\def\proofchain#1#2{\proofline\def\proofmargin{#1}%
  \pgfmathsetmacro\proofscale{min(1, (\linewidth - #1 - 1pt) / #2)}}
\def\proofstep#1#2{%
  \sbox4{#1}\sbox2{\scalebox{\proofscale}{#2}}%
  \ifdim\wd2>\dimexpr\linewidth-\proofmargin\relax
    \sbox2{\resizebox{\dimexpr\linewidth-\proofmargin-1pt\relax}{!}{\usebox2}}\fi
  \ifdim\dimexpr\ht2+\dp2\relax>0.9\textheight
    \sbox2{\resizebox*{!}{0.9\textheight}{\usebox2}}\fi
  \ifdim\dimexpr\proofused+\wd4+\wd2+8pt\relax>\linewidth\proofline\fi
  \ifdim\proofused=0pt \sbox4{\makebox[\proofmargin]{\usebox4\hskip 8pt}}%
  \else\sbox4{\usebox4\hskip 8pt}\fi
  \edef\proofused{\the\dimexpr\proofused+\wd4+\wd2+8pt\relax}%
  \mbox{\usebox4\usebox2}\hskip 8pt\ignorespaces}
"""

_CLAUSES = r"""\def\proofclause#1#2{\proofline{\leftskip=5.5em \lineskiplimit=2pt \lineskip=6pt
  \noindent\llap{\makebox[5.5em][l]{#1}}#2\par}}
\def\proofwords#1{\fitlabel{\dimexpr\linewidth-7.5em\relax}{#1}}
\def\proofpicture#1{\,\proofwords{#1}\,\vadjust{\smallskip}}
"""


def preamble(scenes: Sequence[Scene]) -> str:
    """The packages, layers and styles that these scenes need."""
    return tikz.PACKAGES + tikz.styles(scenes)


def cropped(scene: Scene) -> str:
    """A document of one page, which is the size of the picture."""
    return (
        f"{_CLASS}{preamble([scene])}\\begin{{document}}\n"
        f"\\sbox0{{%\n{tikz.write(scene).rstrip()}}}\n"
        "\\ifdefined\\pdfpagewidth\\else\n"
        "  \\let\\pdfpagewidth\\pagewidth \\let\\pdfpageheight\\pageheight\\fi\n"
        f"\\pdfpagewidth=\\dimexpr\\wd0+{2 * MARGIN}pt\\relax\n"
        f"\\pdfpageheight=\\dimexpr\\ht0+\\dp0+{2 * MARGIN}pt\\relax\n"
        f"\\hoffset=\\dimexpr{MARGIN}pt-1in\\relax \\voffset=\\hoffset\n"
        "\\shipout\\box0\n\\end{document}\n"
    )


class Part(NamedTuple):
    """Some source, and the scenes whose styles it needs."""

    source: str
    scenes: Sequence[Scene]


def chain(chain: Chain, options: Options) -> Part:
    """The title, the statement and the steps. A picture that is too wide is cut into rows."""
    scenes = scenes_of(chain.panels, options)
    for i, panel in enumerate(chain.panels if scenes[1:] and options.steady else ()):
        if WIDEST < scenes[i].bounds.width < 2 * WIDEST:  # To move its boxes is better than a cut.
            [alone] = scenes_of([panel], options)
            has_same_gates = {x.nodes for x in alone.glyphs} == {x.nodes for x in scenes[i].glyphs}
            scenes[i] = alone if alone.bounds.width <= WIDEST and has_same_gates else scenes[i]
    title = f"\\proofcase{{{tex.source(chain.title)}:}}\n" * bool(chain.title)
    pictures = [
        rows_of(x, WIDEST - 40) if x.bounds.width > WIDEST else [x] for x in in_line(scenes)
    ]
    source, rows = steps(pictures, [panel.reason for panel in chain.panels[:-1]])
    statement = _statement(chain.sections)
    return Part(title + statement.source + source, [*statement.scenes, *rows])


def _statement(sections: Sequence[Section]) -> Part:
    """A paragraph for each line, in the document's own type, with its heading in the margin."""
    source, scenes = "", []
    for heading, lines in sections:
        for i, line in enumerate(lines):
            items = pieces_of(line, WIDEST - 40)
            scenes += [x for x in items if isinstance(x, Scene)]
            words = (
                f"\\proofpicture{{%\n{tikz.write(x).rstrip()}}}"
                if isinstance(x, Scene)
                else f"\\proofwords{{{tex.source(x)}}}" + "\\nobreak" * (x == plain("="))
                for x in items
            )
            source += f"\\proofclause{{{heading * (not i)}}}{{{_SPACE.join(words)}}}\n"
    conclusion = f"\\medskip\\proofclause{{{CONCLUSION}}}{{}}\\nobreak\n"
    return Part((_CLAUSES + source + conclusion) * bool(source), scenes)


def steps(pictures: Sequence[Sequence[Scene]], reasons: Sequence[Sequence[Text]] = ()) -> Part:
    """Pictures at one scale, with a sign between each two. Several rows take a line each."""
    scenes = [row for rows in pictures for row in rows]
    widths = [line.ink.width for reason in reasons for line in reason]
    room = min(_WIDEST_SIGN, 8 * bool(reasons) + SMALL * max(widths, default=0))
    widest = min(max(scene.bounds.width for scene in scenes) + 4, 2 * WIDEST)
    lines = [f"\\proofchain{{{room + 8 * bool(reasons):.0f}pt}}{{{widest:.0f}pt}}\n"]
    for reason, rows in zip([None, *reasons], pictures, strict=True):
        label = r"\\".join(rf"\fitlabel{{{room:.0f}pt}}{{{tex.source(x)}}}" for x in reason or ())
        sign = rf"$\overset{{\mbox{{\scriptsize\shortstack{{{label}}}}}}}{{=}}$" * (
            reason is not None
        )
        alone = "\\proofline" * (len(rows) > 1)
        for row in rows:
            lines.append(f"{alone}\\proofstep{{{sign}}}{{%\n{tikz.write(row).rstrip()}}}{alone}\n")
            sign = ""
    return Part("".join(lines), scenes)


def passage(parts: Sequence[Part], standalone: bool) -> str:
    """Titles and steps, alone or as a whole article."""
    body = f"{_CHAIN}{''.join(source for source, _ in parts)}\\end{{flushleft}}\n"
    if not standalone:
        return body
    styles = preamble([scene for _, scenes in parts for scene in scenes])
    return f"{_CLASS}{styles}\\begin{{document}}\n{body}\\end{{document}}\n"
