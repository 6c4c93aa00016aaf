"""Take a deck from its file to its program's results.

Start at `pipeline.prepare`, through which every command runs a deck. `contents` finds the deck in a file,
`detection` tells its program, `sources` decides what to do with FORTRAN in it, and `checking` is `check`.
"""
