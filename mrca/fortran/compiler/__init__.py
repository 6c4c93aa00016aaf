"""Turns the parse trees of a job's routines into closures that work on the storage of one process.

Start with `loader.load`. It gives the variables their storage and hands each routine to `statements`, which
uses `expressions`, `calls` and `transfers` (input and output). Compiling also adds up each statement's cost
in operations, by which an endless loop is stopped at the same point on every computer.
"""
