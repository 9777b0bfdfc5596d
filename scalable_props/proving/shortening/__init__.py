"""Making a proof shorter. Every new step goes through the kernel, and nothing here is trusted.

`passes` has the order of work. `detours` drops steps that lead nowhere and finds single rules for
stretches, `runs` puts one lemma in the place of a run of bookkeeping, and `legs` joins the parts.
"""
