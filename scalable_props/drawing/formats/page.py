"""A proof as one HTML page that needs nothing else, and shows a step at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from scalable_props.drawing.formats import markup, svg
from scalable_props.drawing.formats.markup import escape
from scalable_props.drawing.layout import MADE, MATCHED, scenes_of
from scalable_props.drawing.legend import Section
from scalable_props.drawing.options import Options
from scalable_props.drawing.scene import Scene, overlay
from scalable_props.drawing.story import Argument, Chain, Panel, is_spelt_out
from scalable_props.drawing.subjects import chains_of
from scalable_props.drawing.text import plain
from scalable_props.errors import ScalableError
from scalable_props.proving.statements.statement import CONCLUSION
from scalable_props.rewriting.induction import ByCases

DEEPER = 8
"""The lemmas that only other lemmas cite have this many times less room than ``lemma_boxes``."""

_LEFT_OUT = "<p>Left out, to keep this page small. Raise <code>lemma_boxes</code> to see it.</p>"

_HEAD = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Proof</title>
<link rel="icon" href="data:,">
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; margin: 0 1.5rem }}
nav {{ display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; padding: 1rem 0;
  position: sticky; top: 0; background: #fff; border-bottom: 1px solid #ddd }}
button {{ font: inherit; padding: .2rem .9rem }}
input {{ flex: 1 }}
output {{ min-width: 5em; text-align: right; font-variant-numeric: tabular-nums }}
figure {{ margin: 1rem 0; text-align: center }}
figcaption {{ margin-bottom: 1.5rem }}
svg {{ max-width: 100%; height: auto }}
mark {{ color: inherit; padding: .1em .5em; border-radius: .5em; background: {MATCHED} }}
mark.last {{ background: {MADE} }}
h2 {{ font-size: 1.1em; margin: .5rem 0 }}
#cases {{ flex-basis: 100% }}
#cases:empty {{ display: none }}
#cases button {{ margin-right: .5rem }}
details {{ text-align: left; margin: .5rem 0 }}
summary {{ cursor: pointer; color: #0060a8 }}
details > div {{ border-left: 3px solid #ddd; padding-left: 1rem; margin-left: .3rem }}
header {{ padding: .5rem 0; border-bottom: 1px solid #ddd }}
{markup.STYLE}@media print {{ nav {{ display: none }}
  figure {{ display: block; break-inside: avoid }} }}
</style>
</head>
<body>
"""

_NAVIGATION = """<nav>
<button id="first">First</button>
<button id="previous">&larr; Previous</button>
<button id="next">Next &rarr;</button>
<button id="last">Last</button>
<input id="slider" type="range" min="0" value="0" aria-label="Steps taken">
<output id="position" aria-live="polite"></output>
<div id="cases"></div>
</nav>
"""

# The script holds nothing of the proof's, so no name can break out of it.
_TAIL = """<script>
const figures = [...document.querySelectorAll("figure")], end = figures.length - 1;
const element = id => document.getElementById(id);
let current = 0;
function show(index) {
  current = Math.max(0, Math.min(end, index));
  figures.forEach((figure, i) => { figure.hidden = i !== current; });
  element("first").disabled = element("previous").disabled = current === 0;
  element("next").disabled = element("last").disabled = current === end;
  element("slider").value = current;
  element("position").textContent = `${current} / ${end}`;
}
const moves = {
  first: () => 0, previous: () => current - 1, next: () => current + 1, last: () => end,
};
const keys = { Home: "first", ArrowLeft: "previous", ArrowRight: "next", End: "last" };
for (const id in moves) element(id).onclick = () => show(moves[id]());
document.onkeydown = event => {
  if (!(event.key in keys) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(moves[keys[event.key]]());
};
element("slider").max = end;
element("slider").oninput = event => show(Number(event.target.value));
figures.forEach((figure, i) => {
  if (!figure.querySelector("h2.first")) return;
  const button = element("cases").appendChild(document.createElement("button"));
  button.textContent = figure.querySelector("h2").textContent;
  button.onclick = () => show(i);
});
document.addEventListener("toggle", ({ target }) => {
  if (target.children.length > 1) return;
  target.append(element(`lemma-${target.dataset.lemma}`).content.cloneNode(true));
}, true);
show(0);
</script>
</body>
</html>
"""


def of_scene(scene: Scene) -> str:
    """A page with one picture."""
    head = _HEAD.replace("<title>Proof", "<title>Picture")
    return f"{head}<figure>\n{svg.write(scene)}</figure>\n</body>\n</html>\n"


def write(chains: Sequence[Chain], options: Options) -> str:
    """The page. Without JavaScript, and in print, it lists every step."""
    figures, lemmas = [], _Lemmas(options)
    for panels, title, _, sections in chains:
        scenes = scenes_of(panels, options)
        room = overlay(scenes).bounds  # One frame for all, so that nothing jumps.
        heading = escape(str(title) or "The statement" * (len(chains) > 1))
        for i, (panel, scene) in enumerate(zip(panels, scenes, strict=True)):
            before = f'Made by <mark class="last">{_rules(panels[i - 1])}</mark>' if i else "Start"
            after = f"Next: <mark>{_rules(panel)}</mark>" if i + 1 < len(panels) else "End"
            caption = f"<figcaption>{before} &emsp; {after}</figcaption>" * (len(panels) > 1)
            top = f'<h2 class="{"later" if i else "first"}">{heading}</h2>' * bool(heading)
            top += markup.table(sections) * bool(title)
            body = svg.write(scene, room) + lemmas.links(panel)
            figures.append(f"<figure>\n{top}{caption}\n{body}</figure>\n")
    header = _header(chains[0], options) if options.statement else ""
    return _HEAD + header + _NAVIGATION + "".join([*figures, *lemmas.templates()]) + _TAIL


def _header(chain: Chain, options: Options) -> str:
    """The statement, which stays on the page at every step. A rule's sides are its steps."""
    sections = list(chain.sections)
    if chain.argument is not None:
        lhs, rhs = (scenes_of([Panel(chain.panels[i].diagram)], options)[0] for i in (0, -1))
        sections.append(Section(CONCLUSION if sections else "Claim", [[lhs, plain("="), rhs]]))
    return f"<header>\n{markup.table(sections)}</header>\n" * bool(sections)


class _Lemmas:
    """The derivations that a page can open. Each is stored once, the outermost first."""

    def __init__(self, options: Options) -> None:
        self.options, self.boxes = options, options.lemma_boxes
        self.numbers: dict[int, int] = {}
        self.waiting: list[Argument] = []

    def links(self, panel: Panel) -> str:
        """Something to open for each lemma that leads on from a panel."""
        links = {}
        for reason in panel.reasons:
            if reason.argument is not None and not is_spelt_out(reason):
                if id(reason.argument) not in self.numbers:
                    self.numbers[id(reason.argument)] = len(self.waiting)
                    self.waiting.append(reason.argument)
                links[self.numbers[id(reason.argument)]] = escape(reason.rule)
        return "".join(
            f'<details data-lemma="{number}"><summary>Proof of {rule}</summary></details>\n'
            for number, rule in links.items()
        )

    def templates(self) -> Iterator[str]:
        """An HTML template for each lemma, level by level of citation, and the short ones first."""
        done = 0
        while level := range(done, len(self.waiting)):
            for number in sorted(level, key=lambda i: _n_steps(self.waiting[i])):
                content = self._content(self.waiting[number]) or _LEFT_OUT
                yield f'<template id="lemma-{number}"><div>{content}</div></template>\n'
            done, self.boxes = level.stop, min(self.boxes, self.options.lemma_boxes // DEEPER)

    def _content(self, argument: Argument) -> str:
        if self.boxes <= _n_steps(argument):
            return ""
        try:
            chains = chains_of(argument, self.options)
            boxes = sum(1 + x.diagram.n_boxes for chain in chains for x in chain.panels)
            lines = (x for chain in chains for section in chain.sections for x in section.lines)
            boxes += sum(len(x.glyphs) for line in lines for x in line if isinstance(x, Scene))
            if boxes > self.boxes:
                self.boxes -= _n_steps(argument)  # Looking has a cost too.
                return ""
            self.boxes -= boxes
            return "".join(line for chain in chains for line in self._lines(chain))
        except ScalableError as error:
            return f"<p>Not drawn. {escape(str(error))}</p>"

    def _lines(self, chain: Chain) -> Iterator[str]:
        yield f"<h2>{escape(str(chain.title))}</h2>" * bool(chain.title)
        yield markup.table([*chain.sections, Section(CONCLUSION, [])]) * bool(chain.sections)
        scenes = scenes_of(chain.panels, self.options)
        for i, (panel, scene) in enumerate(zip(chain.panels, scenes, strict=True), 1):
            yield svg.write(scene)
            yield f"<p>= <mark>{_rules(panel)}</mark></p>{self.links(panel)}" * (i < len(scenes))


def _n_steps(argument: Argument) -> int:
    parts = argument.proofs if isinstance(argument, ByCases) else [argument]
    return sum(len(part.steps) for part in parts)


def _rules(panel: Panel) -> str:
    uses = Counter(reason[:2] for reason in panel.reasons if reason.rule)
    names = (
        escape(rule) + ", right to left" * backward + f" ({n} times)" * (n > 1)
        for (rule, backward), n in uses.items()
    )
    return "; ".join(names) or "="
