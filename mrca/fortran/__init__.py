"""A FORTRAN IV interpreter on the emulated machines. The source is parsed, and never handed to Python.

    cards -> statements -> a tree -> closures over a Machine -> printed lines
             `syntax`                `compiler`                 `runtime`

Start with `syntax.routines.read_source`, which parses a job's cards. `compiler.loader.load` compiles the
result for one `runtime.process.Process`, and returns the main program, ready to run. `programs.fortran`
takes a job through these steps.
"""
