import pytest

from mrca.formats import FIELDS, Format, FormatError
from mrca.fortran.runtime.formatted import _WORD_FIELDS


def test_literals_are_listed_once_however_long_the_format_runs():
    assert Format("(900(1X,'A'),3Hb c/*D*)").literals == ["A", "b c", "D"]


def test_a_walk_takes_each_value_only_when_the_last_has_been_dealt_with():
    events = []

    def values():
        for value in "ab":
            events.append(f"take {value}")
            yield value

    for edit, value, column, scale in Format("(2X,1PF5.0,T20,I2)").walk(values()):
        if value:
            events.append((edit.kind, column, scale))
    assert events == ["take a", ("F", 2, 1), "take b", ("I", 19, 1)]


@pytest.mark.parametrize(
    ("text", "uses"), [("(G18)", "program listing"), ("(A)", "listing"), ("(I2,:)", "listing")]
)
@pytest.mark.parametrize("use", ["cards", "program", "listing"])
def test_extensions_are_refused_outside_their_uses(text, uses, use):
    if use in uses:
        assert Format(text, use).length == len(text)
    else:
        with pytest.raises(FormatError):
            Format(text, use)


def test_each_word_field_that_is_accepted_can_be_read_and_written():
    accepted = {letter for letter, kind in FIELDS.items() if "word" in kind.contents}
    assert accepted == set(_WORD_FIELDS)
