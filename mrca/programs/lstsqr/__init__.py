"""LSTSQR-1, a polynomial in one variable: "User's Manual for LSTSQR-1", VHTRC 76-R59, 1976.

Start with `program`, which names the parts. `reader` turns cards into a `job`, `engine` solves it, and
`listing` prints it. `errata` serves `mrca audit`, `tables` serves `export` and plots, `rebuild` serves
`recover`, and `punch` makes new decks.
"""
