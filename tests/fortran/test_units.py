"""Whatever a job's control cards or the user's flags say about units, the program finds its cards."""

import pytest

import mrca
from tests.fortran.programs import ran, source
from tests.harness import cards, command, run


def copying(reader, printer):
    """A program that prints the number on each card, up to the end of the cards."""
    read, write = f"2 READ({reader},1,END=3) K", f"WRITE({printer},1) K"
    return source("1 FORMAT(I5)", read, write, "GO TO 2", "3 STOP", "END").splitlines()


DATA = ["   41", "   42"]
DOS = ["// JOB A", "// OPTION LINK", "// EXEC FORTRAN", *copying(1, 3), "/*", "// EXEC LNKEDT", "// EXEC"]
OS = ["//A JOB", "//S EXEC FORTGCLG", "//FORT.SYSIN DD *", *copying(1, 3), "/*"]
PRINTS_3 = "//GO.FT03F001 DD SYSOUT=A"
WATFIV = ["$JOB           A", *copying(5, 6), "$ENTRY", *DATA]
UNDER_OS = ["//A JOB", "//S EXEC WATFIV", "//SYSIN DD *"]
JOBS = {
    "DOS": [*DOS, *DATA, "/*", "/&"],
    "DOS without /*": [*DOS, *DATA, "/&"],
    "DOS with comments": ["* MY JOB", *DOS, *DATA, "/*", "* THAT WAS ALL", "/&"],
    "POWER": ["* $$ JOB JNM=A", "* $$ LST CLASS=A", *DOS, *DATA, "/*", "/&", "* $$ EOJ"],
    "DOS with linker cards": [
        *("// JOB A", "// OPTION CATAL", " PHASE A,*", "// EXEC FFORTRAN", "// FTC NAME=A", *copying(1, 3)),
        *("/*", " INCLUDE B", "// EXEC LNKEDT", "// ASSGN SYS001,X'181'", "// EXEC A", *DATA, "/*", "/&"),
    ],
    "DOS with 5 and 6": ["// JOB A", "// EXEC FFORTRAN", *copying(5, 6), "/*", "// EXEC", *DATA, "/&"],
    "DD *": [*OS, PRINTS_3, "//GO.FT01F001 DD *", *DATA, "/*", "//"],
    "DDNAME": [*OS, "//FT01F001 DD DDNAME=SYSIN", PRINTS_3, "//GO.SYSIN DD *", *DATA],
    "continued DD": [
        *(*OS, "//GO.FT03F001 DD DCB=(RECFM=FA,  A COMMENT", "//  BLKSIZE=133),", "//  SYSOUT=A"),
        *("//GO.FT01F001 DD DATA", *DATA, "/*"),
    ],
    "continued DD *": [*OS, PRINTS_3, "//GO.FT01F001 DD *,", "//  DCB=(RECFM=F,", "//  BLKSIZE=80)", *DATA],
    "continued DD for the linker": [
        *(*OS, "//LKED.SYSIN DD *,", "//  DCB=BLKSIZE=80", " ENTRY MAIN", "/*", PRINTS_3),
        *("//GO.FT01F001 DD DDNAME=SYSIN", "//GO.SYSIN DD *", *DATA),
    ],
    "WATFIV": [*WATFIV, "$STOP"],
    "WATFIV without $JOB": [*WATFIV[1:], "$STOP"],
    "WATFIV under OS": [*UNDER_OS, *WATFIV, "$IBSYS", "$STOP", "/*", "//"],
}


@pytest.mark.parametrize("name", JOBS)
def test_a_job_reads_its_cards_and_no_others(name):
    outcome = run(cards(*JOBS[name]), "--machine", "ibm-360")
    assert (outcome.status, outcome.out.split(), outcome.err) == (0, ["41", "42"], "")


@pytest.mark.parametrize("name", JOBS)
def test_jobs_in_one_file_are_told_apart(name):
    first = JOBS[name if "without $JOB" not in name and "comments" not in name else "WATFIV"]
    hopper = cards(*first, *(card.replace("42", "43") for card in first))
    assert [run(hopper, "--member", number).out.split()[1] for number in "12"] == ["42", "43"]


def test_every_job_of_a_watfiv_batch_has_the_machine_and_units_of_the_step():
    job = ["$JOB", *copying(5, 3), "$ENTRY"]
    batch = cards(*UNDER_OS[:2], PRINTS_3, UNDER_OS[2], *job, "   41", *job, "   42", "$STOP", "/*")
    assert [run(batch, "--member", number)[1:] for number in "12"] == [("  41\n", ""), ("  42\n", "")]


@pytest.mark.parametrize("other", ["SYSIN", "FT05F001", "FT02F001"])
def test_each_dd_card_keeps_its_own_cards(other, tmp_path):
    program = source(
        "1 FORMAT(2I5)", "READ(1,1) I", f"READ({2 if '2' in other else 5},1) J", "PRINT 1,I,J", "END"
    )
    job = cards(*OS[:3]) + program + cards(f"//GO.{other} DD *", "    7", "//GO.FT01F001 DD *", "    8", "/*")
    assert (run(job).out.split(), run(job).err) == (["8", "7"], "")
    (tape := tmp_path / "tape").write_text("    9\n")
    assert run(job, "--unit", f"1={tape}").out.split() == ["9", "7"]
    assert run(job.replace("    8", "    X")).err.startswith("<stdin>:12:1:")


def test_a_dd_card_without_cards_does_not_take_anothers():
    outcome = run(cards(*OS, PRINTS_3, "//GO.FT01F001 DD *", "//GO.SYSIN DD *", *DATA))
    assert (outcome.out, "--device 1=reader" in outcome.err) == ("", True)


def test_the_punch_is_not_the_printer():
    outcome = run(cards(*OS, "//GO.FT03F001 DD SYSOUT=B", "//GO.FT01F001 DD *", *DATA))
    assert (outcome.out, "--device 3=printer" in outcome.err) == ("", True)


def test_a_flag_a_card_or_a_keyword_assigns_any_unit():
    deck, listing = cards(*copying(8, 9), *DATA), "  41\n  42\n"
    assert run(deck, "--device", "8=reader", "--device", "9=PRINTER").out == listing
    assert run("*MRCA --device 8=reader --device=9=printer\n" + deck).out == listing
    assert mrca.run(deck, devices={8: "reader", 9: "printer"}).listing == listing
    assert run("*MRCA --device 8=printer --device 9=printer\n" + deck, "--device", "8=reader").out == listing


def test_the_messages_suggest_the_flag():
    assert "--device 3=printer" in ran("1 FORMAT(I5)", "WRITE(3,1) 1").err
    assert "--device 1=reader" in ran("1 FORMAT(I5)", "READ(1,1) K", data=DATA).err
    assert "--device" not in ran("1 FORMAT(I5)", "PUNCH 1,1").err


def test_the_usual_reader_can_be_made_a_tape():
    program = source(
        "1 FORMAT(I5)", "WRITE(5) 7", "READ(1,1) J", "REWIND 5", "READ(5) I", "PRINT 1,I,J", "END"
    )
    job = cards(*DOS[:3]) + program + cards("/*", "// EXEC", "    8", "/&")
    assert "the cards from here on are lost" in run(job).err
    assert run(job, "--device", "5=scratch").out.split() == ["7", "8"]


@pytest.mark.parametrize(
    ("card", "flags", "cause"),
    [
        ("", ["--device", "3=plotter"], "choose from reader, printer, scratch"),
        ("*MRCA --device 3=plotter\n", [], "choose from reader, printer, scratch"),
        ("", ["--device", "printer"], "NUMBER=VALUE"),
        ("", ["--device", "3=printer", "--unit", "3=tape"], "both --unit and --device"),
    ],
)
def test_a_bad_device_is_refused(card, flags, cause):
    outcome = run(card + cards(*copying(5, 3), *DATA), *flags)
    assert (outcome.status, cause in outcome.err) == (2, True)


def test_a_bad_device_is_refused_in_python():
    with pytest.raises(ValueError, match=r"devices\[3\]"):
        mrca.run(cards(*copying(5, 3), *DATA), devices={3: "plotter"})


def test_check_compiles_for_the_machine():
    program = source("DIMENSION K(1)", "DATA K/6HABCDEF/", "PRINT 1,K", "1 FORMAT(A6)", "END")
    warnings = [
        command("check", "-", "--machine", name, stdin=program).err for name in ("ibm-360", "cdc-6400")
    ]
    assert ("the text is longer" in warnings[0], warnings[1]) == (True, "")
