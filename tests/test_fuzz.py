"""Damaged input gets a diagnostic, never a traceback. MRCA_FUZZ_ROUNDS=5000 makes a long run of it."""

import os
import random
import re
from contextlib import suppress

import pytest

from mrca.cards.fields import card_layout
from mrca.formats import FormatError
from mrca.foundation.diagnostics import DeckError
from mrca.media.containers import members
from tests.harness import EXAMPLES, cards, command, example, fields, run
from tests.media.writers import FORMS

ROUNDS = int(os.environ.get("MRCA_FUZZ_ROUNDS", 12))
SCRAPS = [
    *'0123456789 .-+,$&*()=/"E\t\x1bé',
    *(
        "1E99",
        "1E-99",
        "9E300",
        "1E-320",
        "1E9999",
        "-0",
        "99",
        "    ",
        "\n",
        "\n\n",
        "END",
        "K0",
        "RUN",
        "Y",
        "N",
    ),
]
WITH_ROW_NAMES = '"x","y"\n"1",1.5,2\n"2",2,3.5\n"3",3,7\n"4",4,1\n"5",5,9\n"Total",15.5,22.5\n'


def damaged(text, generator):
    for _ in range(generator.choice([1, 1, 1, 2, 4])):
        lines, spot, scrap = text.split("\n"), generator.randrange(len(text) + 1), generator.choice(SCRAPS)
        first, second = generator.randrange(len(lines)), generator.randrange(len(lines))
        figure = generator.choice(list(re.finditer(r"[0-9.]+|\Z", text)))
        extreme = generator.choice(["0", "1", "-1", "1E30", "1E-30", "9E98", "1E160", "1E-170"])
        text = generator.choice(
            [
                text[:spot] + scrap + text[spot + len(scrap) :],
                text[:spot] + scrap + text[spot:],
                text[:spot] + text[spot + 1 :],
                text[:spot],
                "\n".join(lines[:first] + lines[first + 1 :]),
                "\n".join([*lines[:first], lines[second], *lines[first:]]),
                *[
                    text[: max(0, figure.end() - max(len(extreme), len(figure[0])))]
                    + extreme.rjust(len(figure[0]))
                    + text[figure.end() :]
                ]
                * 3,
            ]
        )
    return text


def check(ran, text):
    assert ran.status in (0, 2), text
    assert ran.status == 0 or ran.err, text
    assert not re.search(
        r"\b(nan|inf|infinity)\b|\x1b", ran.out + "\x1b" * ("\x1b" in ran.err), re.IGNORECASE
    ), text


@pytest.mark.parametrize("name", EXAMPLES)
def test_damaged_decks(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    generator = random.Random(name)
    others = [["check"], ["audit"], ["audit", "--format", "json"], ["run", "--format", "json"]]
    others += [["run", "--machine", machine] for machine in ("ieee", "precise")]
    others += [
        ["audit", "--format", "html"],
        ["export"],
        ["export", "--coefficients"],
        ["export", "--residuals"],
    ]
    others += [["subsets"]] * name.startswith("da-mrca")
    for _ in range(ROUNDS):
        text = damaged(example(name), generator)
        check(run(text), text)
        check(command(*generator.choice(others), "-", stdin=text), text)


def damaged_bytes(data, generator):
    for _ in range(generator.choice([1, 1, 2, 8])):
        # Headers and trailers lie near the ends, and are worth more blows than the data between.
        near = generator.randrange(min(len(data), 200) + 1)
        spot = generator.choice([near, len(data) - near, generator.randrange(len(data) + 1)])
        scrap = generator.choice([b"\0" * 4, b"\xff" * 4, b"\x8f", b"\x80", b"\n~\n", generator.randbytes(1)])
        data = generator.choice(
            [
                *[data[:spot] + scrap + data[spot + len(scrap) :]] * 3,
                data[:spot] + scrap + data[spot:],
                data[:spot] + data[spot + generator.randrange(200) :],
                data[:spot],
                data[:spot] + data,
            ]
        )
    return data


@pytest.mark.parametrize("form", FORMS)
def test_damaged_media(form):
    generator = random.Random(form)
    image = FORMS[form](example("lstsqr-virginia").splitlines()[:16])
    for _ in range(ROUNDS):
        data = damaged_bytes(image, generator)
        flags = generator.choice(
            [[], [], ["--member", "1"], ["--record-length", generator.randrange(1, 200)]]
        )
        check(command(generator.choice(["run", "check"]), "-", *flags, stdin=data), data)
        for member in members(data, "image"):
            with suppress(DeckError):
                assert member.printed_text()


def test_formats():
    generator, pieces = random.Random(1), [*"()(),,/XTPHFEIDG'*.-0123 ", "F10.0", "2X", "I2", "9999"]
    accepted = 0
    for _ in range(100 * ROUNDS):
        text = "(" + "".join(generator.choices(pieces, k=generator.randrange(9))) + "F5.0)"
        with suppress(FormatError):
            layout = card_layout(text, "FFF")
            assert all(field.start >= 0 and field.record < layout.records for field in layout.fields), text
            accepted += 1
    assert accepted > ROUNDS


def test_expressions():
    generator = random.Random(2)
    leaves = ["THETA(1)", "T(2)", "X(I,J1)", "X(I,1)", "0", "1", "2", ".5", "1E30", "PI"]
    shapes = [
        "{}+{}",
        "{}-{}",
        "{}*{}",
        "{}/{}",
        "({})**({})",
        "{}^{}",
        "-{}",
        "MAX({},{})",
        "({}>{})",
        "{} MOD {}",
    ]
    shapes += [
        f"{name}({{}})" for name in ("EXP", "ALOG", "SQRT", "TAN", "ASIN", "SINH", "TANH", "ABS", "INT")
    ]

    def expression(depth):
        return (
            generator.choice(shapes).format(expression(depth - 1), expression(depth - 1))
            if depth
            else generator.choice(leaves)
        )

    data = [fields(x, y) for x, y in ((1, 2.1), (2, 3.9), (3, 6.5), (4, 7.9), (5, 11))]
    deck = cards(
        "    0", "    1", "    5    1 .001", *data, "    6", "    2", "    1", fields(1.5, 0.5), "    0"
    )
    for _ in range(3 * ROUNDS):
        text = f"T(1)+T(2)*{expression(generator.randrange(4))}"
        text = damaged(text, generator) if generator.random() < 0.3 else text
        action = generator.choice(
            [["run"], ["run", "--machine", "ieee"], ["run", "--machine", "precise"], ["audit"]]
        )
        check(command(*action, "-", "--equation", f"6={text}", stdin=deck), text)


def test_damaged_printouts(tmp_path):
    generator, ours = random.Random(3), tmp_path / "ours.lst"
    for _ in range(ROUNDS):
        listing = command(
            "run", EXAMPLES[generator.choice(["regres-plain", "lstsqr-virginia", "crrel-snow"])]
        ).out
        ours.write_text(listing)
        text = damaged(damaged(listing, generator), generator)
        for flags in ([], ["--scan", "--ulps", "2"], ["--format", "json"]):
            assert command("diff", ours, "-", *flags, stdin=text).status in (0, 1, 2), text


@pytest.mark.parametrize("name", ["da-mrca-uncoded", "lstsqr-options", "nwc-full-print", "regres-plain"])
def test_recovery_from_damaged_printouts_and_decks(name, tmp_path):
    generator, printout = random.Random(name), tmp_path / "printout.txt"
    for _ in range(ROUNDS // 3):
        printout.write_text(damaged(damaged(run(example(name)).out, generator), generator))
        deck, flags = damaged(example(name), generator), generator.choice([[], ["--scan"]])
        for arguments in (
            ["diff", "-", printout],
            ["recover", printout],
            ["recover", printout, "--deck", "-"],
        ):
            limit = ["--tries", "20"] if arguments[0] == "recover" else []
            assert command(*arguments, *flags, *limit, stdin=deck).status in (0, 1, 2), (
                deck,
                printout.read_text(),
            )


def test_damaged_spreadsheets():
    generator = random.Random(4)
    for _ in range(3 * ROUNDS):
        text = generator.choice(["x,y\n1.5,2\n2.25,3.5\n3,7\n4,-1.5\n5,9.125\n", WITH_ROW_NAMES])
        text = damaged(text.replace(",", generator.choice(",;| \t")), generator)
        flags = generator.choice(
            [
                "da-mrca --ivor",
                "lstsqr --drop-missing",
                "regres --transform code",
                "nwc --equation 1 --start 1,.1",
            ]
        )
        ran = command("punch", "-", "--y", "y", "--x", "x", "--program", *flags.split(), stdin=text)
        assert ran.status in (0, 2), text
        assert ran.status or command("check", "-", stdin=ran.out).status == 0, text
