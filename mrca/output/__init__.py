"""The forms in which results leave mrca, whichever program made them.

Start at `forms.py`, which writes what `run` prints. `documents` makes JSON, `exports` CSV, `html` the frame
of every page, `plots` the pictures, and `transcripts` what `read` prints.
"""
