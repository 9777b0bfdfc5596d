"""Variables for a program. DisCoPy spells out a box and its types each time that it is used."""

from __future__ import annotations

import ast
import keyword
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import reduce


def fresh(wish: str, taken: set[str]) -> str:
    """An identifier like this name, which is then taken too."""
    name = re.sub(r"\W", "", unicodedata.normalize("NFKC", wish))
    name = name if name.isidentifier() else "x"
    while name in taken or keyword.iskeyword(name):
        name += "_"
    taken.add(name)
    return name


def abbreviated(
    lines: Sequence[str], parts: Iterable[tuple[str, str]], taken: Iterable[str]
) -> list[str]:
    """Some statements, after those that give each part a variable.

    >>> abbreviated(["f(Ty(a, b))"], [("u", "Ty(a)"), ("f", "Ty(b)")], [])
    ['u = Ty(a)', 'f_ = Ty(b)', 'f(u @ f_)']
    """
    try:
        trees = [ast.parse(line) for line in lines]
        values = [(wish, ast.parse(text, mode="eval").body) for wish, text in parts]
    except SyntaxError:
        return list(lines)
    nodes = (x for tree in [*trees, *(value for _, value in values)] for x in ast.walk(tree))
    used, namer, heading = {*taken, *(x.id for x in nodes if isinstance(x, ast.Name))}, _Namer(), []
    for wish, value in values:
        key, name = ast.dump(value), fresh(wish, used)
        heading.append(f"{name} = {ast.unparse(namer.visit(value))}")
        namer.names[key] = name
    return heading + [ast.unparse(namer.visit(tree)) for tree in trees]


class _Namer(ast.NodeTransformer):
    def __init__(self) -> None:
        self.names: dict[str, str] = {}

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if name := self.names.get(ast.dump(node)):
            return ast.Name(name)
        letters = [self.names.get(ast.dump(ast.Call(node.func, [x], []))) for x in node.args]
        if letters and all(letters) and not node.keywords:  # A word of colours.
            names: list[ast.expr] = [ast.Name(str(x)) for x in letters]
            return reduce(lambda a, b: ast.BinOp(a, ast.MatMult(), b), names)
        return self.generic_visit(node)
