"""What every other package uses, and which knows nothing of decks' contents or programs.

Start at `diagnostics`, whose `Place`, `DeckError` and `Report` carry every error and warning. `limits` has
the bounds on input, `decimals` exact numbers, `files` safe writing, and `extras` the optional libraries.
"""
