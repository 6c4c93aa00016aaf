"""Recover the deck that made a printout. This is the `recover` command.

Since mrca repeats the round-off, a printout is a checksum of its deck: the right value makes nearly every
result agree at once, and a wrong one almost none. Start with `recovering.py`. Its search (`search.py`) takes
a draft through the steps that `passes` lists, and `evaluator.py` runs and scores each draft. When one agrees
with the printout, `checks.py` decides whether it can be trusted.
"""
