"""From a PDF or a picture of paper to pages of text, with the place and the certainty of every character.

Start at `pages.read_pages`. `files`, `pdf` and `pictures` open a file, and `ocr` has the two steps of reading
a picture. The first is geometry: `marks` finds the ink, `cleaning` removes what is not print, `position` sets
the page upright, `regions` divides it, and `grid` cuts each region into cells of one character. The second is
`learning`: a general OCR model (`recogniser`) labels a sample of the cells (`lessons`), `look_alikes` keeps
those labels apart, `typeface` learns the printer's own shapes from them, and `certainty` weighs shapes and
model. `prose` reads what is on no grid, `words` makes the lines, and `corrections` matches a user's text.

Only `corrections`, `files`, `limits`, `pages` and `words` can be imported without the ocr extra.
"""
