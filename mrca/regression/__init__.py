"""The mathematics that the programs and their audits share.

Engines use `gauss_jordan` to solve normal equations, and `formulas` and `formula_parser` for a user's own
equations. An audit starts from `true_fit`, the fit without round-off, and `accuracy` holds the printed
figures against it.
"""
