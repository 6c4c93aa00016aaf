"""Measure how our listing and the printout agree. Nothing here gives a verdict; `compare.rules` does.

Start with `figures.Figures`, and then the subclass for each kind of printout: `copies.Copy` for a faithful
copy, `ink.Ink` for pages that mrca itself has read, and `scans.Scan` for any other OCR text. The conditions
that the rules check stand beside the first two, and in `scan_rules` for the third.
"""
