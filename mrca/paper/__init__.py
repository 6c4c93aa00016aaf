"""From a PDF or a picture of paper to pages of text, with the place and the certainty of every character.

Start at `pages.read_pages`. `files`, `pdf` and `pictures` open a file, and `ocr` has the two steps of reading
a picture. The first is geometry: `marks` finds the ink, `cleaning` removes what is not print, `position` sets
the page upright, and `grid` cuts it into cells of one character each. The second is `learning`: a general OCR
model (`recogniser`) labels a sample of the cells (`lessons`), the printer's own shapes are learnt from those
(`typeface`), and `certainty` weighs the two. `prose` reads what is on no grid, and `words` makes the lines.

Only `files`, `limits`, `pages` and `words` can be imported without the libraries of the ocr extra.
"""
