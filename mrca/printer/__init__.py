"""The line printer: how the programs' results become printed lines.

Start with `records`. A program declares each of its FORMATs as a `Record`, and calls it to get a
`listing.Block`: the text, with a mark on each figure that says what it means. `editing` spells a number as
each machine did, and `tables` does so for whole arrays. `carriage` obeys the control character that starts
each line.
"""
