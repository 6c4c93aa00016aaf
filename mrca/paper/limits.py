"""Bounds on what one file of pages may ask of the user's computer."""

PAGES = 2000
PIXELS = 120_000_000  # of one picture; a fanfold sheet at 600 dots to the inch has half as many
PAGE_INCHES = 200  # of either side of a PDF page
WORKING_SIDE = 5000  # pixels; a larger picture is reduced before it is read
MARKS = 60_000  # on one page; a full sheet of a line printer has 8,712 characters
CHARACTERS = 200_000  # in the text layer of one page


class UnreadablePage(Exception):
    """Why a file or a page cannot be read, in words for the user."""
