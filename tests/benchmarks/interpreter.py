"""Time a 60 by 60 inversion on ibm-360 against forterp in native doubles, as a ratio of processor times.

Usage: python -m tests.benchmarks.interpreter FORTERP, where FORTERP is the path of its command.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.harness import PROCESS

INVERSION = """\
      PROGRAM INVERT
      DIMENSION A(60,60)
      N=60
      DO 10 I=1,N
      DO 10 J=1,N
      A(I,J)=1.0/FLOAT(I+J)
      IF(I.EQ.J) A(I,J)=A(I,J)+2.0
   10 CONTINUE
      CALL JORDAN(A,N)
      WRITE(6,20) A(1,1),A(N,N)
   20 FORMAT(1X,2F8.3)
      STOP
      END
      SUBROUTINE JORDAN(A,N)
      DIMENSION A(N,N)
      DO 40 K=1,N
      PIVOT=A(K,K)
      A(K,K)=1.0
      DO 10 J=1,N
   10 A(K,J)=A(K,J)/PIVOT
      DO 30 I=1,N
      IF(I.EQ.K) GO TO 30
      T=A(I,K)
      A(I,K)=0.0
      DO 20 J=1,N
   20 A(I,J)=A(I,J)-T*A(K,J)
   30 CONTINUE
   40 CONTINUE
      RETURN
      END
"""
ROUNDS = 5


def timed(command):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, printed.split()


def main(forterp):
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "invert.for"
        source.write_text(INVERSION)
        commands = [*PROCESS, "run", source, "--machine", "ibm-360"], [forterp, source]
        rounds = [list(map(timed, commands)) for _ in range(ROUNDS)]  # in turn, so both meet the same load
    ours, theirs = map(min, zip(*rounds, strict=True))
    assert list(map(float, ours[1])) == list(map(float, theirs[1])), (ours, theirs)
    print(f"mrca {ours[0]:.2f} s, forterp {theirs[0]:.2f} s, ratio {ours[0] / theirs[0]:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
