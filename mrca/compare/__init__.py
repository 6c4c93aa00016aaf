"""Tell whether a deck made a printout. This is the `diff` command.

Start with `diff.py`, which reads the two sides, and then `diagnose.py`, which lists the steps. One comparison
(`comparison.py`) pairs the lines (`align`), gathers what they show (`evidence`), and takes its verdict from
the table in `rules.py`. `runnable.py` runs the deck again with a change, so that `blame.py` can name the
wrong cards. `report.py` and `page.py` write the result.

Other packages use only `diff`, `archived`, `comparison`, `findings`, `runnable` and `report`.
"""
