import re

import pytest

from mrca.cards.splicing import field_text
from mrca.compare.listings import DeckListing, TextListing
from mrca.programs.registry import PROGRAMS
from tests.harness import EXAMPLES, cards, example, execution_of, run


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_listing_file_shows_its_program_and_its_captions(name):
    program = PROGRAMS[run(example(name), "--format", "json").json()["program"]].load()
    parts = list(program.listing(execution_of(example(name)).results()))
    labelled = DeckListing(parts, "", program, name)
    text = TextListing(labelled.lines, "")
    assert text.program.name in (program.name, program.variant)
    for index, line in enumerate(labelled.texts):
        words = [f.text for f in labelled.figures_on(index) if f.worded and f.kind != "furniture"]
        if not words:
            assert text.is_caption(index), line
        elif re.search("[A-Z]{5}", " ".join(words)):
            assert not text.is_caption(index), line


def test_each_of_crrels_values_is_one_field():
    replies = [
        "Y",
        "N",
        "2",
        "A",
        "1.5E3,2",
        "+, 3",
        "7,-4.",
        "K0",
        "N",
        "N",
        "K1",
        "N",
        "1",
        "1",
        '"X(A,2)"',
    ]
    execution = execution_of(cards(*replies, "Y", "N", "K6"))
    rows = [row for job in execution.jobs() for row in execution.program.profile.data_fields(job)]
    assert [list(map(field_text, row)) for row in rows] == [["1.5E3", "2"], ["+", "3"], ["7", "-4."]]
