"""CRREL: "A Multivariable Regression Algorithm", CRREL Special Report 83-32, 1983.

It was five BASIC programs that prompted, so its deck is a file of replies. Start with `program`, which names
the parts. `reader` leads the dialogue, with `fitting`, `editor` and `prompts`, and keeps the observations in
`data`. Each `job` that the dialogue asks for is solved by `engine` and printed by `listing`. `errata` serves
`mrca audit`, and `tables` serves `export` and plots.
"""
