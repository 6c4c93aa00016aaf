"""Which sure readings of a job's own line may still be our text."""

import pytest

from mrca.compare.evidence.repairs import OurLine, ScannedLine, repaired
from mrca.compare.listings import OurFigure
from mrca.paper.words import Candidate, Character


def after_repairs(ours, theirs, figures=()):
    """Every character of theirs is sure, but for a ~, which is a blank that the reader doubted."""
    readings = {"~": [Candidate(" ", 0.6), Candidate("=", 0.4)]}
    cells = {
        k: Character(0, k, True, False, readings.get(text, [Candidate(text, 1.0)]), 0.1, 0.1, 0.2, 0.2)
        for k, text in enumerate(theirs)
        if text != " "
    }
    line = list(theirs.replace("~", " "))
    for column, text in repaired(
        OurLine(ours, figures, False), ScannedLine("".join(line), cells, ())
    ).repairs:
        line[column] = text
    return "".join(line)


@pytest.mark.parametrize(
    ("ours", "theirs", "is_ours"),
    [
        ("SUM  8.850+02", "SUM .8.850+02", True),
        ("SUM 8.850", "SUM 8.850.", True),
        ("     6  1.5", ".    6  1.5", True),
        ("     6  1.5", "   . 6  1.5", False),
        ("SUM  850", "SUM .850", False),
        ("THE BEST FIT", "THE EEST FIT", True),
        ("THE BEST FIT", "THE TEST FIT", False),
        ("FIT OF BAR", "FIT OF EAR", False),
        ("SUM (FROM FIT)", "SUM CEROM FIT)", True),
        ("B(2) = C", "B12) = C", True),
        ("B(2) = C", "B32) = C", False),
        ("=" * 120, "=" * 60 + "~" + "=" * 59, True),
        ("=" * 120, "=" * 60 + "X" + "=" * 59, False),
    ],
)
def test_only_dirt_and_wear_are_repaired(ours, theirs, is_ours):
    assert (after_repairs(ours, theirs).split() == ours.split()) == is_ours


def test_numbers_in_another_notation_are_left_alone_beside_dirt():
    ours, theirs = "3  .00000000  .23339000+04", "3  0.   0.23339000E 04        '"
    assert after_repairs(ours, theirs).split() == ["3", "0.", "0.23339000E", "04"]


@pytest.mark.parametrize(("theirs", "repaired_to"), [("1.CCCC0", "1.00000"), ("1.C8000", "1.08000")])
def test_a_letter_in_a_number_may_be_the_digit_that_it_looks_like(theirs, repaired_to):
    figure = OurFigure("1.00000", "R", "the run", "result", None, False, 0, 0)
    assert after_repairs(figure.text, theirs, [figure]) == repaired_to


@pytest.mark.parametrize(("theirs", "repaired_to"), [("TFST RUN", "TEST RUN"), ("BEST RUN", "BEST RUN")])
def test_a_title_may_have_a_worn_letter_but_not_another(theirs, repaired_to):
    title = OurFigure("TEST RUN", "title", "the run", "echo", None, True, 0, 0)
    assert after_repairs(title.text, theirs, [title]) == repaired_to
