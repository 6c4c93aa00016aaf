"""Who answers for a job with FORTRAN: a driver or FUNCT with a built-in program, or the source itself."""

import csv
import io

import numpy as np
import pytest

import mrca
from mrca.foundation import limits
from tests.fortran.programs import source
from tests.harness import cards, case, command, example, results, run
from tests.media import writers as write

Z = np.array([[1, 2], [2, 1], [3, 5], [4, 3], [5, 8], [6, 4], [7, 9], [8, 6]])
Y = np.array([3.1, 3.9, 8.2, 7.8, 14.5, 11.9, 22.0, 19.6])
READ, CALL = "      READ(5,NAM1)\n", "      CALL REGRES(Z,YO,LN,N,IP)\n"


def least_squares(y, *columns):
    return np.linalg.lstsq(np.column_stack([y**0, *columns]), y, rcond=None)[0]


def driven(*replacements):
    return case("regres-driver.job", *replacements)


def fitted(deck, **options):
    fits = (problem["fit"] for problem in results(deck, machine="ieee", **options))
    return [pytest.approx([fit["intercept"], *fit["coefficients"]], rel=1e-8) for fit in fits]


def before_the_call(*statements):
    return CALL, source(*statements) + CALL


@pytest.mark.parametrize(
    ("replacements", "expected"),
    [
        (before_the_call("DO 1 I=1,LN", "1 YO(I)=ALOG(YO(I))"), least_squares(np.log(Y), *Z.T)),
        (before_the_call("IP=2"), least_squares(Y, Z[:, 0], Z[:, 0] ** 2, Z[:, 1], Z[:, 1] ** 2)),
        (("NAM1", "INPUT"), least_squares(Y, *Z.T)),
        (("N=2,IP=1,LN=8,", "", READ, source("DATA N,IP,LN/2,1,7/") + READ), least_squares(Y[:7], *Z[:7].T)),
        (
            (
                "      DIMENSION Z(2,8),",
                source("PARAMETER NV=2") + "      DIMENSION Z(NV,4*NV),",
                "N=2,",
                "N=1,",
            ),
            least_squares(Y, Z[:, 0]),
        ),
    ],
)
def test_the_driver_makes_the_problem(replacements, expected):
    assert fitted(driven(*replacements)) == [expected.tolist()]


def test_each_call_is_a_problem_and_the_drivers_lines_stand_between_them():
    deck = driven(
        CALL, source("DO 1 LN=6,8,2", "PRINT 2,LN", "2 FORMAT(' UP TO',I2)", f"1 {CALL.strip()}", "PRINT 2,0")
    )
    assert fitted(deck) == [least_squares(Y[:k], *Z[:k].T).tolist() for k in (6, 8)]
    lines = [line[:7] for line in run(deck).out.replace("\f", "").splitlines() if line[:2] in ("UP", "AO")]
    assert [line if line[0] == "U" else "AO" for line in lines] == [
        "UP TO 6",
        "AO",
        "UP TO 8",
        "AO",
        "UP TO 0",
    ]


def card_driver():
    reading = source("5 READ(5,7)LN,N,IP,(YO(K),Z(1,K),Z(2,K),K=1,LN)", "7 FORMAT(3I2/(3F5.1))")
    data = cards(" 8 2 1", *(f"{y:5.1f}{u:5.1f}{v:5.1f}" for y, (u, v) in zip(Y, Z, strict=True)))
    return (
        driven(READ, reading, "      STOP\n", source("GO TO 5")).partition(" $NAM1")[0] + 2 * data + "@FIN\n"
    )


def test_a_driver_may_read_cards_until_they_end():
    assert fitted(card_driver()) == 2 * [least_squares(Y, *Z.T).tolist()]
    assert run(card_driver()).status == 0
    assert "this READ finds no more data" in run(card_driver().replace(" 19.6  8.0  6.0\n@FIN", "@FIN")).err


def test_a_driver_does_not_give_way_where_only_it_can_read_the_data():
    ran = run(card_driver().replace("(3I2/(3F5.1))", "(3I2/(3I5))"))
    assert (ran.status, "meets the field I5" in ran.err, "NAMELIST" in ran.err) == (2, True, False)


def test_diff_blames_the_card_that_a_driver_read(tmp_path):
    (printout := tmp_path / "old.lst").write_text(run(card_driver()).out)
    ran = command("diff", "-", printout, stdin=card_driver().replace(" 14.5", " 14.6", 1))
    assert (ran.status, "card 28, columns 1-5" in ran.out) == (1, True)


def test_audit_and_export_take_what_the_driver_passed():
    deck = driven(*before_the_call("YO(1)=2*YO(2)"))
    rows = list(csv.DictReader(io.StringIO(command("export", "-", stdin=deck).out)))
    assert [float(row["YO"]) for row in rows[:2]] == [pytest.approx(7.8, rel=1e-7), 3.9]
    assert mrca.audit(deck.encode()).verdict == mrca.audit(driven().encode()).verdict


@pytest.mark.parametrize(
    ("replacements", "warning"),
    [
        (
            before_the_call("CALL SMOOTH(YO)"),
            "SMOOTH is not an array, nor a routine of the job or of the library; so",
        ),
        (
            before_the_call("1 GO TO 1"),
            "operations; if it is no endless loop, --no-limits allows more; so the driver",
        ),
        ((CALL, ""), "never calls REGRES"),
        ((READ, ""), "LN is 0, but must be from 1 to 1,000,000; so the driver is not followed"),
        ((READ, READ.replace("5", "8")), "a --unit file; so the driver is not followed"),
        ((CALL, CALL.replace(",IP", "")), "takes the arguments Z, YO, LN, N, IP; so the driver"),
        (
            (CALL, CALL + source("PRINT 3,N", "3 FORMAT(F5.1)")),
            "FORMAT; the rest of the driver is not followed",
        ),
        (
            (CALL, CALL + source("READ(9)YO") + CALL),
            "--device 9=reader; the rest of the driver is not followed",
        ),
        ((READ, source("DOUBLE PRECISION YO") + READ), "YO is DOUBLE PRECISION, but the built-in"),
        (
            ("@MAP", "@ASM,IS IOWR\nIOWR*     L         A0,0,X11\n          END\n@MAP"),
            "assembler routine is not run",
        ),
        (("@MAP", "@FOR,US MAIN\n-4,4\n      IP=3\n@MAP"), "correction cards are not applied"),
        ((), "REGRES is not whole; the built-in regres runs instead"),
        (("@FIN", " $NAM1 IP=2 $\n@FIN"), "not read the cards from here on"),
    ],
)
def test_what_is_not_followed_is_named_and_the_rest_runs(replacements, warning, monkeypatch):
    monkeypatch.setattr(limits, "BRIEF_OPERATIONS", 10_000)
    ran = run(driven(*replacements))
    assert (ran.status, ran.out, warning in ran.err) == (0, run(driven()).out, True)


def test_an_endless_loop_of_calls_ends_within_the_limit_of_lines(monkeypatch):
    monkeypatch.setattr(limits, "BRIEF_OPERATIONS", limits.BRIEF_OPERATIONS // 100)
    ran = run(driven(CALL, source(f"1 {CALL.strip()}", "GO TO 1")))
    assert (ran.status, "has reached the limit" in ran.err) == (2, True)
    assert 0 < ran.out.count("\n") < limits.PRINTED_LINES // 100


def test_a_fault_of_the_driver_is_an_error():
    ran = run(driven(*before_the_call("YO(1)=ALOG(-YO(1))")))
    assert (ran.status, ran.out, "<stdin>:7:7: FORTRAN source" in ran.err) == (2, "", True)


def test_a_later_group_may_change_the_number_of_points():
    changed = np.where(np.arange(8) == 2, 9.0, Y)
    expected = [least_squares(Y[:6], *Z[:6].T).tolist(), least_squares(changed, *Z.T).tolist()]
    assert fitted(case("regres-carry.deck"))[2:] == expected


FUNCTION = "      FZ(I)=THETA(1)*(1.0-EXP(-THETA(2)*X(I,J1)))\n"
X, CURVE = np.array([1, 2, 3, 5, 7, 10]), np.array([4.1, 6.5, 8, 9.4, 9.7, 10.1])


def with_funct(*statements, equation="    6\n    2\n"):
    head, _, rest = case("nwc-patched.deck", "    6\n    2\n", equation).partition("  106 CONTINUE\n")
    return head + source(*statements, "END") + rest[rest.index("@XQT") :]


def test_a_changed_equation_of_the_reports_is_fitted_as_written():
    line = ["DO 1 I=1,NOBS", "FZ(I)=THETA(1)+THETA(2)*X(I,J1)", "DFZ(I,1)=1.", "1 DFZ(I,2)=X(I,J1)"]
    deck = with_funct(*line, equation="    1\n")
    assert results(deck)[0]["final"]["coefficients"] == pytest.approx(least_squares(CURVE, X), rel=3e-3)
    assert "equation 1 has been changed" in run(deck).err


def test_only_assignments_to_other_than_derivatives_make_an_equations_text():
    line = ["DO 1 I=1,NOBS", "FZ(I)=THETA(1)+THETA(2)*X(I,J1)", "IF(I.GT.0)DFZ(I,1)=1.", "1 DFZ(I,2)=X(I,J1)"]
    deck = with_funct(*line, "WRITE(6,2)(FZ(K),K=1,2)", "2 FORMAT(2F9.2)", equation="    1\n")
    assert "FUNCT, to THETA(1)+THETA(2)*X(I,J1)\n" in run(deck).err


def test_audit_finds_the_true_optimum_through_tests_and_calls():
    hinge = ["DO 1 I=1,NOBS", "U=X(I,J1)", "IF(U.GT.3.)U=CAP(U)", "FZ(I)=THETA(1)+THETA(2)*U", "DFZ(I,1)=1."]
    deck = with_funct(*hinge, "1 DFZ(I,2)=U", "END", "FUNCTION CAP(U)", "CAP=3+U/10")
    (run_review,) = command("audit", "-", "--format", "json", stdin=deck).json()["reviews"][0]["runs"]
    true = [coefficient["true"] for coefficient in run_review["coefficients"]]
    assert true == pytest.approx(least_squares(CURVE, np.where(X > 3, 3 + X / 10, X)), rel=1e-12)


@pytest.mark.parametrize("statement", ["CALLS=CALLS+1E-6", "Y(1)=4."])
def test_audit_says_when_it_cannot_find_the_derivatives(statement):
    deck = case("nwc-patched.deck", FUNCTION, source(statement) + FUNCTION.rstrip() + "+CALLS\n")
    found = mrca.audit(deck.encode())
    assert (found.verdict, "the true derivatives and optimum cannot be found" in found.text) == (
        "doubtful",
        True,
    )


@pytest.mark.parametrize(
    ("statement", "warning"),
    [
        ("THETA(2)=.45", "FUNCT changes THETA"),
        ("X(1,1)=1.1", "FUNCT changes X"),
        ("NOBS=5", "FUNCT changes NOBS"),
        ("K=2**40", "an integer overflows here"),
    ],
)
def test_what_funct_does_in_a_later_call_draws_a_warning(statement, warning):
    deck = case("nwc-patched.deck", FUNCTION, source(f"IF(THETA(2).GT..45){statement}") + FUNCTION)
    assert warning not in command("check", "-", stdin=deck).err
    assert warning in run(deck).err


def test_funct_is_not_given_the_main_programs_cards():
    reading = source("IF(K.EQ.0)READ(5,7)C", "7 FORMAT(F5.0)", "K=1")
    ran = run(case("nwc-patched.deck", FUNCTION, reading + FUNCTION))
    assert (ran.status, "FUNCT reads the job's cards" in ran.err) == (2, True)


def test_a_fragment_of_funct_is_entered_at_its_equation():
    deck = case("nwc-patched.deck", "  106 CONTINUE", source("IF(NEQUAT-6)105,106,107") + "  106 CONTINUE")
    ran = run(deck)
    assert (ran.out, "no statement 105 to go to; FUNCT is run all the same" in ran.err) == (
        run(case("nwc-patched.deck")).out,
        True,
    )


@pytest.mark.parametrize(
    ("replacements", "cause"),
    [
        (("DFZ(I,2)", "D"), "DFZ(I,2) is never assigned"),
        ((FUNCTION, "      FZ(I)=BESSEL(THETA(1))\n"), "BESSEL is not an array"),
        ((FUNCTION, "      FZ(I)=1.0+\n     1 SQRT(1.,2.)\n"), "this statement could not be compiled"),
        ((FUNCTION, FUNCTION.replace("1.0", "THETA(3)")), "FUNCT uses THETA(3)"),
        ((FUNCTION, source("LOGICAL Y") + FUNCTION), "Y is LOGICAL in FUNCT"),
        ((FUNCTION, "      FZ(I)=SQRT(2.5-X(I,J1))\n"), "negative number, with I = 3"),
    ],
)
def test_an_equation_that_cannot_be_run_is_refused_unless_the_flag_replaces_it(replacements, cause):
    ran = run(deck := case("nwc-patched.deck", *replacements))
    assert (ran.status, cause in ran.err, "FINAL" in ran.out) == (2, True, False)
    assert run(deck, "--equation", f"6={FUNCTION.strip()}").status == 0


def test_a_funct_that_is_cut_off_before_its_first_action_is_refused():
    ran = run(with_funct("F(U)=U").replace("F(U)=U\n      END\n", "F(U)=U\n"))
    assert (ran.status, "FZ(I) is never assigned" in ran.err) == (2, True)


def test_funct_may_call_a_routine_that_is_cut_off_after_its_common():
    callee = source("SUBROUTINE S", "COMMON X(30,7)")
    ran = run(case("nwc-patched.deck", FUNCTION, source("CALL S") + FUNCTION, "@XQT", callee + "@XQT"))
    assert (ran.out, "has no END card" in ran.err) == (run(case("nwc-patched.deck")).out, True)


def test_an_equation_that_funct_lacks_is_the_reports():
    deck = case("nwc-patched.deck", "    6\n    2\n", "    2\n")
    ran = run(deck)
    assert ran.out == run(deck[deck.index("@XQT") :]).out != ""
    assert "so the report's equation 2 is fitted" in ran.err


HILBERT = example("fortran-hilbert")
PROGRAM, DATA = HILBERT.split("HILBERT MATRICES")[0], "HILBERT MATRICES\n    3\n    6\n"
JOBS = {
    "univac-1108": f"@RUN A\n@FOR,IS MAIN\n{PROGRAM}@MAP\n IN MAIN\n@XQT\n{DATA}@FIN\n",
    "ibm-360": f"//A JOB\n// EXEC FORTGCLG\n//FORT.SYSIN DD *\n{PROGRAM}/*\n//GO.SYSIN DD *\n{DATA}/*\n//\n",
    "cdc-6400": f"JOB,T10.\nFTN.\nLGO.\n7/8/9\n{PROGRAM}7/8/9\n{DATA}6/7/8/9\n",
    "ibm-7030": f"T        SUBTYPE,FORTRAN\n{PROGRAM}{DATA}",
}


@pytest.mark.parametrize("machine", JOBS)
def test_any_program_runs_on_the_machine_of_its_control_cards(machine):
    assert run(JOBS[machine]) == run(HILBERT, "--machine", machine)
    assert run(JOBS[machine]).out != run(HILBERT).out == run(JOBS[machine], "--machine", "ieee").out
    assert "so the program runs on ieee" in run(HILBERT).err


def test_the_example_solves_its_system():
    (result,) = results(HILBERT, machine="precise")
    solution = [figure for figure in result["figures"] if figure["label"].startswith("X(")]
    assert {figure["text"] for figure in solution} == {"1.00000000000000"}
    assert solution[-1]["label"] == "X(6) at card 19"


def test_a_program_whose_data_look_like_a_built_in_ones_is_still_run():
    echo = source(
        "NAMELIST/NAM1/Z,YO,LN,N,IP", "DIMENSION Z(16),YO(8)", "READ(5,NAM1)", "PRINT 1,LN", "1 FORMAT(I3)"
    )
    data = driven()[driven().index("@XQT") :]
    assert run(f"@RUN A\n@FOR,IS MAIN\n{echo}      END\n{data}")[:2] == (0, " 8\n")


def test_diff_and_batch_take_any_program(tmp_path):
    for folder, name, text in (("decks", "h.deck", HILBERT), ("prints", "h.lst", run(JOBS["ibm-360"]).out)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).write_text(text)
    deck, printout = tmp_path / "decks" / "h.deck", tmp_path / "prints" / "h.lst"
    assert command("diff", deck, printout, "--machine", "ibm-360").status == 0
    ran = command("diff", deck, printout)
    assert (ran.status, "WORST at card 19" in ran.out, "--machine ibm-360" in ran.out) == (1, True, True)
    flags = "--against", printout.parent, "--machine", "ibm-360", "--audit", "--jobs", 1
    assert command("batch", deck.parent, "-o", tmp_path / "out", *flags).status == 0
    (row,) = csv.DictReader((tmp_path / "out" / "summary.csv").open())
    assert (row["program"], row["verdict"], row["audit"]) == ("fortran", "same", "")


@pytest.mark.parametrize("name", ["audit", "export", "subsets", "recover"])
def test_commands_that_need_a_regression_refuse_in_one_line(name, tmp_path):
    (deck := tmp_path / "job").write_text(JOBS["ibm-360"])
    (printout := tmp_path / "old.lst").write_text(run(JOBS["ibm-360"]).out)
    ran = command(name, *([printout, "--deck"] if name == "recover" else []), deck)
    assert (ran.status, ran.out, ran.err.count("\n"), "fortran" in ran.err.lower()) == (2, "", 1, True)


def test_bare_source_in_an_archive_is_passed_over_unless_it_is_asked_for():
    archive = write.zipped({"a.f": HILBERT, "b.deck": example("regres-cross")})
    assert run(archive).out == run(example("regres-cross")).out
    assert run(archive, "--member", "a.f").out == run(archive, "--program", "fortran").out == run(HILBERT).out


def test_a_hoppers_only_regression_is_still_taken_without_member():
    regression = f"@RUN B\n@XQT\n{example('lstsqr-virginia')}@FIN\n"
    assert run(JOBS["univac-1108"] + regression).out == run(regression).out


def test_the_7030s_data_follow_its_program_deck():
    job = case("damrca-whole.job")
    expected = run(job.partition("SUBTYPE,DATA\n")[2]).out
    assert run(job).out == run(job.replace("T        SUBTYPE,DATA\n", "")).out == expected != ""


@pytest.mark.parametrize("opening", ["C", "      K=1"])
def test_a_long_program_is_known_by_its_end(opening):
    assert run(cards(*[opening] * 600) + source("PRINT 1", "1 FORMAT(3H OK)", "END"))[:2] == (0, "OK\n")


def test_data_may_follow_the_source_within_a_job():
    job = f"//A JOB\n// EXEC WATFIV\n//SYSIN DD *\n$JOB\n{PROGRAM}$ENTRY\n{DATA}/*\n"
    assert run(job) == run(JOBS["ibm-360"])


def test_source_that_update_only_files_away_is_run():
    assert run(JOBS["cdc-6400"].replace("7/8/9\n", "7/8/9\n*DECK MAIN\n", 1)).out == run(JOBS["cdc-6400"]).out
