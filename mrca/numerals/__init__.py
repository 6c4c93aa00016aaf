"""Characters and numbers as the old machines punched and printed them, and as OCR reads them.

Start with `spelling`, which has a pattern for each way of writing a number, and `glyphs`, which has every
table of characters that stand for others. `numbers` finds and reads the numbers of a printed line, and `ocr`
reads numbers that OCR has spoilt. Nothing here knows of decks, programs or listings.
"""
