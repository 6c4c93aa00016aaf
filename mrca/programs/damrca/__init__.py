"""DA-MRCA, multiple linear regression: "A FORTRAN IV Program for Multiple Linear Regression", NWL Report
2035, 1966.

Start with `program`, which names the parts. `reader` turns cards into a `job`, `engine` solves it one run at
a time with `runs`, and `listing` prints it with `run_pages` and `formats`. `errata` serves `mrca audit`,
`tables` serves `export` and plots, `rebuild` serves `recover`, and `punch` makes new decks.
"""
