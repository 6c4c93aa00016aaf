"""REGRES: "Multiple Regression Technique for Pth Degree Polynomials With and Without Linear Cross Products",
NASA TN D-7422, 1973. Its two programs take the same input.

Start with `program`, which names the parts. `reader` turns NAMELIST cards into a `job`, `engine` solves it,
and `listing` prints it. `original` runs a user's own FORTRAN driver. `errata` serves `mrca audit`, `tables`
serves `export` and plots, and `punch` makes new decks.
"""
