"""A theorem about linear relations is proved from the axioms, and is true, over any field."""

from itertools import islice

from scalable_props.calculi.ih import from_name
from scalable_props.proving.refuting.samples import samples
from tests.scalable_props.calculi.ih_theorems import MORE, THEOREMS

QUICK = 2

FIELDS = "QQ", "GF(2)", "GF(3)", "GF(7)", "GF(2^2) mod x^2 + x + 1"


def attack(rng):
    ih = from_name(f"IH over {rng.choice(FIELDS)}")
    theorem = rng.choice([*THEOREMS.values(), *MORE.values()])(ih)
    proof = theorem.prove(ih)
    assert proof.check() and len(proof.assumptions) == len(theorem.assume)
    assert {ih.rules[name].status for name in proof.axioms} <= {"axiom", "structural"}
    values = rng.choice(list(islice(samples(theorem[:2], proof.assumptions), 20)))
    left, right = (ih.relation(side.subs(values)) for side in theorem[:2])
    assert left <= right if theorem.is_inclusion else left == right
