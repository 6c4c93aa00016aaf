"""The parser of FORTRAN IV: from cards to routines, each with its declared names and a tree per statement.

Start at `routines.read_source`. `statements` joins continuation cards and drops blanks; `declarations`,
`actions` and `expressions` are the grammar; `tree` has the nodes. Whoever needs to know what a statement
means asks its tree, not its text.
"""
