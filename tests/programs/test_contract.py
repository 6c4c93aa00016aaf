import subprocess
import sys

from tests.harness import ROOT

MISMATCH = """
from mrca.programs.lstsqr.program import LSTSQR
from mrca.programs.lstsqr.job import Result
from mrca.programs.regres.program import REGRES


def print_both(result: Result) -> None:
    LSTSQR.listing([result])
    REGRES.listing([result])
"""


def test_mypy_refuses_one_programs_result_in_anothers_listing():
    ran = subprocess.run(
        [
            sys.executable,
            "-m",
            "mypy",
            "--config-file=",
            "--strict",
            "--ignore-missing-imports",
            "-c",
            MISMATCH,
        ],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    (error,) = (line for line in ran.stdout.splitlines() if ": error:" in line)
    assert error.startswith("<string>:9:")
    assert "mrca.programs.regres.job.Result" in error
