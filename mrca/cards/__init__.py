"""From a file's bytes to cards, and from cards to fields, with errors that point at columns.

Nothing here knows a program. Start at `files.holdings`, which decodes each member of a file (`lines`) and
takes off what surrounds its data (`unwrapping`, `jobs`), to give a `Deck`. The sites' control cards are one
table, in `control_cards`. A program's reader is then given a `Reading`, and takes cards from its `Hopper`.
"""
