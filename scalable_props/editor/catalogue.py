"""The rules that a draft may use: the PROP's, those that are assumed, and the user's lemmas."""

from __future__ import annotations

from collections.abc import Iterable

from scalable_props.errors import BadInput
from scalable_props.proving.prover import Prover
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.kernel import Assumption


class Catalogue:
    """The PROP is asked each time, since a notebook may add to its rules."""

    def __init__(self, theory: Prover, facts: Iterable[Assumption], lemmas: Iterable[Rule]) -> None:
        if not isinstance(lemmas, Iterable):
            raise BadInput(f"Give lemmas as a list of rules, not {lemmas!r}.")
        self._theory, self._assumed = theory, [x for x in facts if isinstance(x, Rule)]
        self.lemmas = tuple(map(self._own, lemmas))

    def by_name(self) -> dict[str, Rule]:
        """All of them, with their mirror images. Of two namesakes, the later has its number too."""
        rules = list(dict.fromkeys([*self._theory.rules.values(), *self._assumed, *self.lemmas]))
        if self._theory.prop.dagger:
            rules += [x.dagger() for x in rules if x.status != "structural" and not x.is_own_mirror]
        table = dict[str, Rule]()
        for number, rule in enumerate(dict.fromkeys(rules)):
            table[f"{rule.name} #{number}" if rule.name in table else rule.name] = rule
        return table

    def searched(self) -> list[Rule]:
        """Those that need no person to place them."""
        own = (rule for rule in self._theory.rules.values() if rule.is_searched)
        return [*self.lemmas, *self._assumed, *own]

    def find(self, rule: Rule | str) -> Rule:
        """The rule itself, or the one of this name."""
        if not isinstance(rule, str):
            return self._own(rule)
        if rule not in (rules := self.by_name()) and rule.endswith("†") and rule[:-1] in rules:
            return rules[rule[:-1]].dagger()
        return rules.get(rule) or self._theory.rules[rule]

    def _own(self, rule: Rule) -> Rule:
        if not isinstance(rule, Rule):
            raise BadInput(f"Expected a rule, not {rule!r}. A proof becomes one by lemma(name).")
        if rule.theory != self._theory:
            raise BadInput(f"The rule {rule.name} belongs to {rule.theory.prop.name}.")
        return rule
