"""What ZH is made of: the rules, derivations and tactics that `zh_example.calculus` is given.

The other modules only define these.
"""

from scalable_props import Strategy
from szx.equality.deciders import QubitDecider
from szx.exchange import extensions  # The package first, or two importing threads can deadlock.
from zh_example import derivations
from zh_example.calculus import MATRICES, RULES, ZH
from zh_example.exchange import H_BOXES
from zh_example.proving import forms, pivoting, strategy
from zh_example.translations import PARITIES, with_phases

__all__ = ["ZH"]

ZH.rules.add(*RULES, refine=True)
ZH.rules.add(*forms.LEMMAS, pivoting.HYPER_PIVOT)

ZH.rules["loop"].procedure = derivations.loop
ZH.prove_laws(MATRICES, derivations.boolean_law)
ZH.prove_laws(PARITIES, derivations.parity_law)

ZH.spiders = forms.WhiteSpiders()
ZH.strategy = Strategy(strategy.TACTICS, strategy.LIMIT)
ZH.judge = QubitDecider(ZH)
ZH.judge.is_complex = True

# For a checkout that was not installed, and so has no entry points.
extensions.H_BOX_CALCULI.imported[ZH.prop.name] = H_BOXES
extensions.TRANSLATIONS.imported[ZH.prop.name] = with_phases
