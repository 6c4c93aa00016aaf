"""Each code and form is named rightly, or is said to be unknown."""

import random
import subprocess
import sys

import pytest

from mrca.media.containers import members
from tests.harness import EXAMPLES, command, example, run
from tests.media import writers as write

DECK, CRREL = example("lstsqr-virginia"), example("crrel-snow")
LINES = DECK.splitlines()
FIELDATA = {c: k for k, c in enumerate(" ABCDEFGHIJKLMNOPQRSTUVWXYZ)-+<=>&$*(%:?!,\\0123456789';/.", 5)}
CHANCE = random.Random(1)
MOVES = {" ": 1, "0": 2, "-": 3, "+": 0, "1": 17}


def listed(*blocks):
    return command("check", "-", stdin=write.simh(write.unlabelled(blocks))).out


@pytest.mark.parametrize("caret", [b"\xb0", b"\x5f", b"\x9a"], ids=["cp037", "IBM1047", "dd"])
def test_a_power_in_each_ebcdic_page(caret, tmp_path):
    def encoded(text):
        return text.encode("cp037").replace(b"\xb0", caret)

    assert run(encoded(CRREL)) == run(CRREL)
    assert run(write.simh(write.unlabelled([encoded(line.ljust(80)) for line in CRREL.splitlines()]))) == run(
        CRREL
    )
    (tmp_path / "printout").write_bytes(encoded(run(CRREL).out))
    assert command("diff", "-", tmp_path / "printout", stdin=CRREL).status == 0


def test_a_power_and_quotes_in_bcd_and_in_holes(monkeypatch):
    monkeypatch.setitem(write.BCD, '"', 0o37)
    monkeypatch.setitem(write.BCD, "^", 0o35)
    monkeypatch.setitem(write.KEYPUNCHES, "029", write.KEYPUNCHES["029"] | {'"': "7-8", "^": "11-7-8"})
    lines = CRREL.splitlines()
    assert run(write.simh(write.unlabelled(write.fixed(lines, "bcd with parity")))) == run(CRREL)
    assert run(write.column_binary(lines)) == run(CRREL)


def test_column_binary_with_no_blank_column():
    lines = ["".join(CHANCE.choices("0123456789AB", k=80)) for _ in range(3)]
    assert members(write.column_binary(lines), "f")[0].lines == lines


def test_fieldata_is_named():
    assert "Fieldata, which is not read" in listed(
        *(bytes(map(FIELDATA.get, line.ljust(84))) for line in LINES)
    )


@pytest.mark.parametrize(
    "block",
    [
        bytes(CHANCE.choices(range(64), k=800)),
        write.odd_frames(CHANCE.choices(range(64), k=800)),
        bytes(CHANCE.choices([0, 0, 0, 0, 1, 2, 4, 8, 16, 32], k=800)),
        CHANCE.randbytes(800),
        bytes(range(32, 48)).ljust(8000, b"\0"),
    ],
    ids=["six bits", "odd parity", "sparse", "eight bits", "nearly all zeros"],
)
def test_binary_records_have_no_code_and_no_damage(block):
    assert "binary records, or records in an unknown code; SIMH tape\n" in listed(block, block[:333])


def test_a_cut_simh_image_of_six_bit_frames_is_not_p7b():
    (member,) = members(write.simh(write.i_format(LINES[:2] * 2 + LINES[4:9], frames=bytes))[:300], "f")
    assert "P7B" not in member.form


def test_a_column_of_fives_is_not_fieldata():
    assert "SIMH tape, BCD" in listed(*write.fixed(["5" * 60] * 3, "bcd"))


def test_binary_cards_are_not_damaged_text():
    cards = b"".join(
        (CHANCE.getrandbits(12) << 4).to_bytes(2, "little") * (k % 2) or bytes(2) for k in range(160)
    )
    (member,) = members(cards + bytes(160), "f")
    assert (member.refused_for, member.is_damaged) == ("binary", False)


def test_only_damage_is_called_damage():
    blocks = write.fixed(LINES)
    assert "ASCII; may be incomplete" in command("check", "-", stdin=write.simh(blocks)).out
    assert "ASCII; DAMAGED" in command("check", "-", stdin=write.simh(blocks, flagged=[2])).out


def with_machine_control(asa, immediate):
    """A line's ASA character acts before it, so it becomes the previous line's command, or a record alone."""
    for line, following in zip(asa, [*asa[1:], " "], strict=True):
        move = MOVES[following[:1] or " "] << 3
        yield bytes([1 if immediate else move | 1]).decode("cp037") + line[1:]
        if immediate:
            yield bytes([move | 3]).decode("cp037") + "NOT PRINTED 99.5"


@pytest.mark.parametrize("immediate", [False, True])
@pytest.mark.parametrize("name", ["lstsqr-virginia", "da-mrca-anova"])
def test_machine_carriage_control(name, immediate, tmp_path):
    records = list(with_machine_control(run(example(name), "--format", "asa").out.splitlines(), immediate))
    fixed, variable = write.fixed(records, "cp037", 133, 10), write.variable(records, factor=10)
    for image in (
        write.simh(write.unlabelled(fixed)),
        write.aws(write.unlabelled(variable)),
        b"".join(fixed),
    ):
        (tmp_path / "printout").write_bytes(image)
        assert command("diff", EXAMPLES[name], tmp_path / "printout").status == 0
    assert (
        command(
            "diff",
            "-",
            tmp_path / "printout",
            stdin=example(name).replace("21.5", "21.6").replace("59.49", "59.48"),
        ).status
        == 1
    )


def test_machine_control_turns_pages_and_prints_over():
    records = [b"\x01A", b"\x89_", b"\x0bX", b"\x09B"]
    blocks = [record[:1] + record[1:].decode().ljust(20).encode("cp037") for record in records]
    (member,) = members(write.simh(write.unlabelled(blocks)), "f")
    assert member.printed_text().replace(" " * 19, "") == " A\r _\n\n\n\fB\n"


def test_a_plain_deck_imports_no_reader():
    script = "import sys, mrca; mrca.run(sys.argv[1]); print(*sys.modules)"
    ran = subprocess.run(
        [sys.executable, "-c", script, EXAMPLES["lstsqr-virginia"]], capture_output=True, text=True
    )
    imported = {name.removeprefix("mrca.media.") for name in ran.stdout.split()}
    readers = "archives blocking card_images cdc codes expansion tapes volumes tarfile"
    assert imported & {"containers", *readers.split()} == {"containers"}


def test_a_sparse_object_deck_of_odd_parity_is_not_bcd():
    card = write.odd_frames([0o40, 5, 4, 0o20, 0o20, 1, 3, 7] * 3 + [0] * 144)
    assert "binary records" in run(write.p7b(write.unlabelled([card] * 5))).err
