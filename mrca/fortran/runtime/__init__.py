"""What a running FORTRAN program uses: storage, arithmetic, library functions, and input and output.

Start with `process`, which holds the state of one run and has the loop that executes a routine. `dialects`
has what differs from site to site, `units` the files, and `formatted` READ and WRITE.
"""
