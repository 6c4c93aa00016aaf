"""Every form in which a deck survives gives the clean deck's listing, or a message that names the cause."""

import gzip
from functools import cache

import pytest

from mrca.foundation import limits
from tests.cards.test_containers import SOURCE
from tests.harness import cards, command, edited, example, run

NAMES = [
    "da-mrca-duncan",
    "lstsqr-virginia",
    "regres-plain",
    "regres-cross",
    "nwc-cost",
    "nwc-basic-cost",
    "crrel-edit",
]


def padded(text, end=""):
    return "".join(line.ljust(80) + end for line in text.splitlines())


def numbered(text, pattern):
    return cards(*(line.ljust(72) + pattern.format(10 * k) for k, line in enumerate(text.splitlines(), 1)))


def lower_case(text):
    return text if "K0" in text else text.lower()


FORMS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no final newline": lambda text: text[:-1],
    "Ctrl-Z": lambda text: text + "\x1a",
    "blank lines at the end": lambda text: text + "\n   \n\n",
    "trailing blanks": lambda text: padded(text, "\n"),
    "UTF-8 BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without BOM": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.replace("  ", " \xa0").encode("cp1252"),
    "Unicode minus": lambda text: text.replace("-1", "\u22121"),
    "lower case": lower_case,
    "ASCII tape": padded,
    "EBCDIC tape": lambda text: padded(text).encode("cp037"),
    "gzip": lambda text: gzip.compress(padded(text).encode("cp037")),
    "named sequence numbers": lambda text: numbered(
        text.replace("VIRGINIA INTERSTATE SYSTEM 65 THROUGH 73", "T"), "JOB{:05d}"
    ),
    "bare sequence numbers": lambda text: numbered(
        text.replace("VIRGINIA INTERSTATE SYSTEM 65 THROUGH 73", "T"), "{:08d}"
    ),
    **{
        f"CDC {mark}": lambda text, mark=mark: (
            f"JOB,T10.\nFTN(L=0)\nLGO.\n{mark}\n{SOURCE}{mark}\n{text}{mark}\n"
        )
        for mark in ("~eor", "/EOR", "*EOR", "7/8/9")
    },
    "UNIVAC": lambda text: f"@RUN JOB,1\n@FOR,IS MAIN\n{SOURCE}@MAP,I AA\n  LIB SYS\n@XQT AA\n{text}@FIN\n",
    "JCL": lambda text: (
        f"//J JOB 1\n// EXEC FORTGCLG\n//FORT.SYSIN DD *\n{SOURCE}/*\n//GO.SYSIN DD *\n{text}/*\n//\n"
    ),
}


@cache
def clean(text):
    return run(text).out


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", NAMES)
def test_same_listing(name, form):
    text = example(name)
    reference = text.replace("VIRGINIA INTERSTATE SYSTEM 65 THROUGH 73", "T") if "sequence" in form else text
    ran = run(FORMS[form](text))
    assert (ran.status, ran.out) == (0, clean(reference))
    assert ran.out


def test_a_source_deck_tells_the_two_regres_programs_apart():
    data = example("regres-cross").partition("\n")[2]
    ran = run(f"@RUN J\n@FOR,IS REGRES\n      SUBROUTINE REGRES\n      BHAT=YBAR\n@XQT\n{data}@FIN\n")
    assert (ran.out, "both REGRES programs" in ran.err) == (clean(example("regres-cross")), False)


def test_tabs_are_expanded_with_a_warning():
    ran = run(edited("da-mrca-duncan", "         927", "\t 927"))
    assert ran.out == clean(example("da-mrca-duncan"))
    assert ":11:1: warning" in ran.err


def test_a_blank_card_is_a_point_of_zeros():
    ran = run(edited("lstsqr-virginia", "70  ", "\n70  "))
    assert "10 DATA POINTS" in ran.out
    assert ":12: warning: data point 6: the card is blank" in ran.err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b" \n\n", "the file is empty"),
        (bytes(range(256)) * 8, "binary"),
        (b"%PDF-1.4\n", "PDF"),
        (gzip.compress(b"DEG 1\n" * 99, mtime=0)[:-12], "cut short"),
        (b"DEG 1" + b" " * 100 + b"NEW", "80-column records"),
        (b"hello\nworld\n", "nearest guess"),
        (b"*MRCA --unit 5=../secret\nA\n", "outside the deck's folder"),
        (b"*MRCA --plot here\nA\n", "only --program"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    (tmp_path / "job.deck").write_bytes(content)
    ran = command("run", tmp_path / "job.deck")
    assert (ran.status, ran.out) == (2, "")
    assert "job.deck" in ran.err
    assert cause in ran.err


def test_the_decompressed_size_is_limited_even_without_limits(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    assert "decompressed, the file is larger" in run(gzip.compress(b" " * 2**21), "--no-limits").err


def test_the_command_line_wins_over_the_deck():
    assert "AO=" in run(example("regres-cross"), "--program", "regres").out


def test_a_misfit_names_the_nearest_program_and_its_card():
    ran = run(edited("nwc-cost", "    6    2 .001", "    6    X .001"))
    assert "nearest guess is nwc, which stops fitting at card 3" in ran.err
