"""Damage that looks like a sound deck, and sound decks that look like damage."""

import pytest

from tests.cards.test_containers import held
from tests.harness import cards, damrca_deck, example, fields, run
from tests.media import writers as write

FORMAT = "FMT" + " " * 37 + "(2F10.0)"
POINTS = [fields(float(k), float(k * k % 7)) for k in range(1, 13)]
ROWS = [(2.5, 1.0), (3.9, 2.0), (6.4, 3.0), (7.7, 4.0), (10.6, 5.0)]


def titled(title):
    return cards(title, *damrca_deck(ROWS).splitlines()[1:])


@pytest.mark.parametrize(("length", "name"), [(20, ""), (40, ""), (40, "  S1")])
def test_short_records_kept_as_lines_of_80(tmp_path, length, name):
    text = "".join((point + name).ljust(length) for point in POINTS)
    (tmp_path / "packed").write_text(cards(*(text[at : at + 80] for at in range(0, len(text), 80))))
    (tmp_path / "plain").write_text(cards(*POINTS))
    deck = cards(FORMAT, "NEW 9")
    assert f"--record-length {length}" in run(deck, "--unit", f"9={tmp_path}/packed").err
    mended = run(deck, "--unit", f"9={tmp_path}/packed", "--record-length", str(length))
    assert mended.out == run(deck, "--unit", f"9={tmp_path}/plain").out


def test_variables_that_the_job_leaves_out_are_no_short_records():
    table = [point + fields(*(float(k * j % 5) for j in range(6))) for k, point in enumerate(POINTS)]
    assert run(cards(FORMAT, "NEW", *table, "END")).err == ""


@pytest.mark.parametrize("name", ["", "  S1"])
def test_several_lost_line_ends(name):
    points = [point + name for point in POINTS]
    joined = [points[k] + points[k + 1] for k in (0, 2, 4)]
    assert run(cards(FORMAT, "NEW", *joined, *points[6:], "END")).err.count("is a line end lost?") == 3


@pytest.mark.parametrize(
    "title",
    [
        *(
            "YIELD 5% & COST, SEE FIG3.2[A] RUN #4",
            "%WET VS DEPTH[CM] @ SITE #2",
            "%FINES FOR SIZE<2 MM, R&D",
        ),
        *("R&D RUN #3 @ 5% F1 < 2", "%CHANGE < 5 [MG]", "1 & 2"),
    ],
)
def test_a_sound_title_is_not_taken_for_the_026(title):
    ran = run(titled(title))
    assert (title in ran.out, ran.err) == (True, "")


def test_a_title_that_reads_like_a_statement():
    deck = titled("      PROGRAM KILN DATA")
    assert run(f"//A JOB 1\n//GO.SYSIN DD *\n{deck}/*\n").out == run(deck).out != ""


def test_a_unit_file_from_an_026(tmp_path):
    (tmp_path / "026").write_text(cards(*(point.replace(" 1", "&1") for point in POINTS)))
    (tmp_path / "plain").write_text(cards(*POINTS))
    listings = [
        run(cards(FORMAT, "NEW 9"), "--unit", f"9={tmp_path}/{name}").out for name in ("026", "plain")
    ]
    assert listings[0] == listings[1] != ""


def test_a_member_named_like_another_members_job():
    deck = example("lstsqr-virginia")
    names = [
        h.name for h in held(write.tarred({"h": f"{deck}~\n{deck}~\n".encode(), "h/job-1": deck.encode()}))
    ]
    assert len(set(names)) == len(names) == 3


@pytest.mark.parametrize("damaged", ["first length", "second length"])
@pytest.mark.parametrize("record", ["first", "last"])
def test_a_damaged_simh_record_does_not_merge_two_files(damaged, record):
    lines = example("lstsqr-virginia").splitlines()
    image = bytearray(write.simh(write.unlabelled(write.fixed(lines), write.fixed(lines))))
    start = 88 * (len(lines) - 1 if record == "last" else 1 if damaged == "first length" else 0)
    image[start + (0 if damaged == "first length" else 84)] = 77
    first, second = held(bytes(image))
    assert first.damage
    assert not second.damage
    assert second.content.cards == [line.rstrip() for line in lines]
