"""NWC: "Nonlinear Regression Theory and Computer Programs", NWC TM 2786, 1976.

`nwc` is its FORTRAN program, which read cards; `nwc-basic` is the HP 9830A one, which prompted.

Start with `program`, which names the parts. `reader` turns cards into a `job`, and `dialogue` does so for
replies. `engine` fits one of the `equations`, or the job's own FORTRAN in `funct`, and `listing` or
`basic_listing` prints the fit. `errata` and `optimum` serve `mrca audit`, `tables` serves `export` and plots,
`rebuild` serves `recover`, and `punch` makes new decks.
"""
