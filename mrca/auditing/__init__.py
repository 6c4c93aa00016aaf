"""`mrca audit`: was the old result right?

Start with `reviews`, which has each job solved again without round-off by its program's `errata.review`.
`verdicts` judges what that found, `report` words it as text or HTML, and `tables` gives it to `mrca export`.
"""
