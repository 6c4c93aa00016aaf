"""Find our run in the printout, and what stands in the place of each of its figures.

"Ours" is the listing that mrca printed, and "theirs" the archived printout. Start with `alignment.Alignment`.
It has `lines` pair the lines, outward from the sure pairs of `anchors`, and `cutting` cut each pair into
figures. `layout`, `data_rows` and `displaced` deal with printouts whose lines or figures have moved.
"""
