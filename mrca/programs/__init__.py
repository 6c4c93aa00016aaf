"""The programs that mrca runs: a package for each regression program, and `fortran` for any other job.

Start at `contract.py`, which says what a program supplies, and then at any package's `program.py`, which
supplies it. `registry.py` lists the programs. No program imports another.
"""
