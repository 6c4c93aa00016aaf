from hypothesis import given
from hypothesis import strategies as st

from mrca.printer.carriage import Carriage, as_asa, as_text, lines_on_paper

LINES = st.lists(st.builds(str.__add__, st.sampled_from(" 01+"), st.text("AB", min_size=1, max_size=3)))


@given(LINES)
def test_a_listing_lands_on_the_same_places_however_it_is_followed(lines):
    block = "\n".join(["1TOP", *lines])
    from_text = list(lines_on_paper("".join(as_text([block])), is_asa=False))
    from_asa = list(lines_on_paper("".join(as_asa([block])), is_asa=True))
    assert [(page, line) for _, page, line in from_text] == sorted(set(Carriage().advance(block)))
    assert [(text.strip(), page) for text, page, _ in from_text] == [
        (text.strip(), page) for text, page, _ in from_asa
    ]
