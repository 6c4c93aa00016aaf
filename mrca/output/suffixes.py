"""The forms of a listing, with their suffixes. They stand alone so that `--help` need not import numpy."""

FORMATS = {"text": ".lst", "asa": ".asa", "json": ".json", "pdf": ".pdf"}
