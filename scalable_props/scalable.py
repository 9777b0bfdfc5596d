"""The scalable version of a PROP, with everything that can be done in it."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, cast
from uuid import uuid4

from scalable_props.deciding.deciders import Decider, Declared
from scalable_props.deciding.images import Interpreted
from scalable_props.deciding.questions import Question
from scalable_props.deciding.scheduling import Method
from scalable_props.deciding.verdicts import Comparison
from scalable_props.drawing.looks import Look
from scalable_props.errors import BadInput, TooLarge, TypeMismatch
from scalable_props.normaliser.form import NormalForm
from scalable_props.proving.proof import Proof
from scalable_props.proving.prover import Prover
from scalable_props.proving.refuting.samples import samples
from scalable_props.semantics.checking.judges import Model
from scalable_props.semantics.extension import Extension
from scalable_props.semantics.models import ModelReport, check_model
from scalable_props.semantics.tensors import Interpretation
from scalable_props.semantics.translation import Composite, Translation, declare_unzip
from scalable_props.syntax.bialgebra import Matrices
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Box, Diagram, check_parallel
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.theory import ALIVE, Theory

if TYPE_CHECKING:
    from os import PathLike
    from types import ModuleType

    import numpy as np
    import sympy
    from discopy import cat, monoidal, tensor

    from scalable_props.algebra.literals import Parameter
    from scalable_props.editor.draft import Draft
    from scalable_props.editor.widget import Editor
    from scalable_props.proving.rule import Rule
    from scalable_props.rewriting.kernel import Assumption


class Scalable(Prover):
    """The scalable version of a PROP: its wires carry whole registers.

    ``interpretation`` gives its diagrams ``to_matrix`` and ``eval``. ``looks`` maps the names of
    generators and families to how they are drawn. ``name`` is what ``repr`` calls this object,
    and ``notation`` may give a shorter ``repr`` for a box or an identity.
    ``home`` tells pickle where to find this object again: ``"module:attribute"``, or a function
    and its arguments. ``methods`` are its own ways to `compare`, besides the general ones.

    >>> from discopy.symmetric import Box, Ty
    >>> bit, real = Ty("bit"), Ty("real")
    >>> f = Box("f", bit @ real, real)
    >>> S = Scalable(Prop("Signals", [bit, real], [f]))
    >>> print((S.lift(f, 8) >> S.divide(S.wire(3, real), S.wire(5, real))).cod)
    [real^3] @ [real^5]
    """

    judge: Decider

    def __init__(
        self,
        prop: Prop,
        *,
        interpretation: Interpretation | None = None,
        looks: Mapping[str, Look] | None = None,
        name: str = "S",
        notation: Callable[[Diagram], str | None] | None = None,
        home: str | tuple[Callable[..., Scalable], tuple[object, ...]] | None = None,
        methods: Iterable[Method[Any]] = (),
    ) -> None:
        super().__init__(prop, name, notation)
        self.interpretation, self._home, self._token = interpretation, home, uuid4().hex
        self.looks, self.methods, self.judge = dict(looks or {}), list(methods), Decider(self)
        ALIVE[self._token] = self
        declare_unzip(self)

    def compare(
        self,
        a: Diagram,
        b: Diagram,
        up_to_scalar: bool = False,
        assume: Iterable[Assumption] = (),
        *,
        tolerance: float | None = None,
        seconds: float | None = None,
    ) -> Comparison:
        """The verdict on two diagrams of one type, with its method, scalar ratio and witness.

        With symbols, equal means defined at the same values, and equal at all of those.
        ``up_to_scalar`` allows any factor but zero. ``assume`` leaves only the values at which some
        side conditions hold, as in `prove`. With a ``tolerance``, equal means at most that far
        apart, entry by entry against the largest. ``seconds`` bounds the processor time, which is
        otherwise 60 seconds. Raises `Undecided` rather than guess. In a calculus with no meaning,
        only a proof gives a verdict.

        >>> from scalable_props import size_symbols
        >>> from szx import SZX, H, Id
        >>> n = size_symbols("n")
        >>> print(SZX.compare(H(n), Id(n)))
        different (Clifford, exactly); with n = 1: <0|.|1> is sqrt(2)/2 against 0
        """
        return self._ask(Question(bool(up_to_scalar), assume, tolerance, seconds), a, b)

    def equal(
        self,
        a: Diagram,
        b: Diagram,
        up_to_scalar: bool = False,
        assume: Iterable[Assumption] = (),
        *,
        tolerance: float | None = None,
        seconds: float | None = None,
    ) -> bool:
        """Whether two diagrams mean the same: the truth of `compare`, with no time on a witness."""
        return self._ask(Question(bool(up_to_scalar), assume, tolerance, seconds, True), a, b).equal

    def _ask(self, question: Question, a: Diagram, b: Diagram) -> Comparison:
        check_parallel(a, b)
        if (given := a.theory or b.theory or self) != self:
            raise TypeMismatch(
                f"Only {self.name} diagrams are compared here, and these are of {given.prop.name}."
            )
        return self.judge.compare(question, *(x if x.theory else self.id() for x in (a, b)))

    def interpret(self, G: Translation | Composite) -> Self:
        """Make the meaning of this calculus that of its image under a map, and return the calculus.

        Its matrices, `compare` and counterexamples are then those of the images, in place of any
        that it had. ``G`` is what `map` returns, or several such maps joined by ``>>``.
        """
        first = last = G
        while isinstance(first, Composite):
            first = cast(Translation, first.first)
        while isinstance(last, Composite):
            last = cast(Translation, last.second)
        target = getattr(last, "target", None)
        if getattr(first, "source", None) is not self or not isinstance(target, Scalable):
            raise BadInput(f"Expected a map that {self.name}.map returns, not {G!r}.")
        further = target
        while further is not self and isinstance(further.judge, Interpreted):
            further = further.judge.target
        if further is self:
            raise BadInput(f"The meaning of {self.prop.name} would be defined by itself.")
        self.interpretation = None
        self.judge = Interpreted(self, cast("Callable[[Diagram], Diagram]", G), target)
        return self

    def interacting(
        self,
        matrices: Matrices,
        *,
        loop: object = 1,
        unfold: Callable[[Big], Proof | None] | None = None,
        equal: Callable[[Diagram, Diagram], bool] | None = None,
    ) -> None:
        """Declare that a bialgebra over a field and its mirror image are interacting Hopf algebras.

        `prove` then tries block elimination before it searches. The laws that this takes are
        proved as those of the bialgebra are, and one that is not found is shown as an assumption.

        ``loop`` is the number that the mirror image of discarding, and then discarding, is worth.
        ``unfold(box)`` may return a proof that some other generator is a diagram of simpler ones.
        ``equal(a, b)`` decides diagrams with no symbols, so that `prove` can give counterexamples.
        """
        from scalable_props.proving.hopf import forms, strategy, structure  # Few PROPs need these.

        if not isinstance(matrices, Matrices) or matrices.theory is not self:
            raise BadInput(f"Expected what {self.name}.matrices returns, not {matrices!r}.")
        hopf = structure.Hopf(self._derivations[matrices.name], loop, unfold)
        if (lemma := forms.system_lemma(hopf)).name not in self.rules:
            self.rules.add(lemma)
        self.strategy = strategy.Elimination(hopf)
        if equal is not None and not isinstance(self.judge, Interpreted):
            self.judge = Declared(self, Method.of("the calculus's own test", equal))

    def check_model(
        self,
        F: Model | None = None,
        *,
        sizes: Sequence[int] = (1, 2),
        equal: Callable[[cat.Arrow, cat.Arrow], bool] | None = None,
    ) -> ModelReport:
        """Whether a functor satisfies all that a proof may use, as far as samples can tell.

        That is each equation at each of these sizes, the other rules, their mirror images, what
        the PROP declares, and a map's own images of macros and boxes. The report is true if all
        was tested and held, and otherwise names what was not, with the values. With no functor,
        the interpretation is checked. ``equal`` compares arrows that are not arrays.
        """
        is_own = getattr(self.equal, "__func__", None) is not Scalable.equal  # As a subclass has.
        equal = self.equal if is_own and F is None and equal is None else equal
        return check_model(self, F, sizes=sizes, equal=equal)

    samples = staticmethod(samples)

    def extend(self, F: monoidal.Functor) -> Extension:
        """Extend a DisCoPy functor out of the PROP to scalable diagrams and types.

        It need only know the boxes that the PROP lists. Their daggers and half turns go to those
        of their images.
        """
        return Extension(self, F)

    def map(
        self,
        F: monoidal.Functor,
        T: Scalable,
        macros: Mapping[str, Callable[[Parameter], Diagram]] | None = None,
        *,
        boxes: Callable[[Box], Diagram | None] | None = None,
        apart: bool = False,
    ) -> Translation:
        """Turn a functor between two PROPs into one between their scalable versions.

        Registers stay big. A register-level generator is expanded, unless ``macros`` has a
        function under its name that takes its parameter to its image. ``boxes`` is asked first,
        and may give the image of a whole box, which is quicker than going through DisCoPy.
        Both are taken at their word here: `check_model` compares each such image with that of
        the expansion, or of the parts.

        Where a colour goes to a word ``u v``, a register of ``n`` goes to one register ``(u v)^n``;
        or with ``apart``, to the two registers ``u^n`` and ``v^n``.
        """
        return Translation(self, F, T, macros, boxes, apart)

    def to_matrix(self, diagram: Diagram, exact: bool = False) -> np.ndarray | sympy.Matrix:
        """See `Diagram.to_matrix`."""
        tables, image = self._standard(diagram)
        return tables.to_matrix(image, exact)

    def eval(self, diagram: Diagram) -> tensor.Tensor:
        """See `Diagram.eval`."""
        tables, image = self._standard(diagram)
        return tables.eval(image)

    def draw(
        self, subject: object, path: str | PathLike[str] | None = None, **options: object
    ) -> None:
        """See `Diagram.draw`."""
        self.pictures.draw(subject, path, **options)

    def edit(
        self,
        d: Diagram | Draft,
        goal: Diagram | None = None,
        assume: Iterable[Assumption] = (),
        lemmas: Iterable[Rule] = (),
        **options: object,
    ) -> Editor:
        """A notebook widget in which to rewrite a diagram by hand, towards a ``goal``.

        Its ``proof`` is what has been done so far, and its ``python`` does that again. ``assume``
        is as for `prove`, ``lemmas`` are further rules to offer, and ``options`` are those of
        pictures. In place of a diagram, it takes the ``Draft`` that such Python leaves.

        >>> from szx import SZX, H, Id
        >>> editor = SZX.edit(H(5) >> H(5), goal=Id(5))
        >>> editor.draft.rewrite("HH", boxes=[0])  # Or click on a Hadamard, and then on HH.
        >>> editor.is_reached, editor.proof.check()
        (True, True)
        """
        from scalable_props.editor import Draft, widget  # Late, since it needs an extra.

        if not isinstance(d, Draft):
            d = Draft(self._own(d), goal, assume, lemmas)
        elif goal is not None or assume or lemmas:
            raise BadInput("A draft has its goal, assumptions and lemmas already.")
        self._own(d.start)
        return widget.Editor(d, options)

    def inline(self, subject: object) -> str | None:
        """The SVG that a notebook shows, or ``None`` if the picture would be too large."""
        try:
            return str(self.pictures.to_svg(subject))
        except TooLarge:
            return None

    def to_tikz(self, subject: object, **options: object) -> str:
        """See `Diagram.to_tikz`."""
        return str(self.pictures.to_tikz(subject, **options))

    @property
    def pictures(self) -> ModuleType:
        """The drawing module, imported late to keep importing quick."""
        from scalable_props.drawing import pictures

        return pictures

    def _standard(self, diagram: Diagram) -> tuple[Interpretation, Diagram]:
        """The tables that give a diagram its matrix, and its image in their calculus."""
        if self.interpretation is None and isinstance(self.judge, Interpreted):
            return self.judge.target._standard(self.judge.image(diagram))
        if self.interpretation is None:
            raise BadInput(
                f"{self.prop.name} has no matrix semantics of its own. Use S.extend with a "
                "tensor.Functor, S.interpret with a map, or give Scalable an interpretation."
            )
        return self.interpretation, diagram

    def __reduce__(self) -> tuple[object, ...]:
        if isinstance(self._home, str):
            return pkgutil.resolve_name, (self._home,)
        return self._home or (_restore, (self._token, self.prop, self.name))


def _restore(token: str, prop: Prop, name: str) -> Theory:
    """The object that was pickled, or else the newest one for the same PROP, or else a new one."""
    alive = (reference() for reference in reversed(ALIVE.valuerefs()))  # Threads may add to it.
    alike = (theory for theory in alive if theory is not None and theory.prop == prop)
    return ALIVE.get(token) or next(alike, None) or Scalable(prop, name=name)


def normalise(d: Diagram) -> NormalForm:
    """Factor a diagram into dividers, a core on thin wires, and gatherers.

    The result's ``proof`` is the derivation, by expansion, distribution and elimination.

    >>> from szx import Divide, Gather, H, Id
    >>> normalise(Divide(2, 3) >> H(2) @ H(3) >> Gather(2, 3)) == normalise(H(5))
    True
    """
    return NormalForm(d)
