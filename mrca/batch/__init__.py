"""The `batch` command: run, compare and audit a whole archive of decks.

Start at `runner.run`. It finds the decks (`entries`) and their printouts (`pairing`), has a `pool` of
processes do each deck (`worker`), and writes the `summary` and the `index` page.
"""
