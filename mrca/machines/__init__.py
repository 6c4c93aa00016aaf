"""The arithmetic of each old computer, digit for digit, behind one interface.

Start with `machine.Machine`, which every engine is written against; `catalogue` finds a machine by its name.
`modern` has IEEE doubles, and the precise machine that gives an audit its true values. The old binary
machines are built on `chopped` where a double can hold their numbers, and on `dyadic` where it cannot.
`ibm360` has the routines of IBM's FORTRAN G: `ibm_library` and `ibm_conversion`, written in `hexadecimal`.
"""
