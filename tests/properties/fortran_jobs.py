"""FORTRAN jobs that print as real ones did. Each reads a title, a level and pairs, and fits a line."""

from tests.fortran.random_programs import random_program
from tests.harness import cards, fields
from tests.properties.samples import punched

MACHINES = ("ibm-360", "univac-1108", "cdc-6400", "ibm-7030", "ieee")
FIELDS = ("F14.4", "F16.6", "E14.5", "E16.7", "G14.5", "1PE14.4")
FUNCTIONS = ("ALOG(1.+ABS(X(I)))", "EXP(-ABS(X(I))/(1.+ABS(XM)))", "SQRT(ABS(X(I)))", "SIN(X(I))")
MESSAGES = (
    ("THE EFFECT IS SIGNIFICANT", "THE EFFECT IS NEGLIGIBLE"),
    ("LOT ACCEPTED", "LOT RETURNED"),
    ("THE TREND IS UPWARD", "THE TREND IS DOWNWARD"),
    ("MEAN IS ABOVE THE LIMIT", "MEAN IS BELOW THE LIMIT"),
    ("SAMPLE IS OF CLASS A", "SAMPLE IS OF CLASS B"),
)
WARNINGS = ("CAUTION - CHECK THE GAUGE", "RESULTS ARE DOUBTFUL", "LEVEL EXCEEDED")

_OPENING = """\
      DIMENSION X(40),Y(40),R(40),TITLE(10),LINE(41)
      DOUBLE PRECISION DS
      NAMELIST /FIT/ N,A,B,XM,YM
      DATA IBLANK/1H /,ISTAR/1H*/
      READ(5,1) TITLE
    1 FORMAT(10A4)
{heading}      READ(5,3) NRUNS,LEVEL
    3 FORMAT(2I5)
      DO 99 IRUN=1,NRUNS
      READ(5,3) N
      READ(5,4) (Y(I),X(I),I=1,N)
    4 FORMAT(2F16.0)
      XM=0.
      YM=0.
      DO 5 I=1,N
      XM=XM+X(I)/FLOAT(N)
    5 YM=YM+Y(I)/FLOAT(N)
      SXX=0.
      SXY=0.
      DO 6 I=1,N
      SXX=SXX+(X(I)-XM)**2
    6 SXY=SXY+(X(I)-XM)*(Y(I)-YM)
      B=0.
      IF(SXX.GT.0.) B=SXY/SXX
      A=YM-B*XM
      DO 7 I=1,N
    7 R(I)=Y(I)-A-B*X(I)
"""
_HEADING = """\
      WRITE(6,2) TITLE
    2 FORMAT(1H1,10A4)
"""
_WORDED_ROWS = """\
      WRITE(6,8) (I,R(I),I=1,N)
    8 FORMAT(1H ,I3,13H  RESIDUAL IS,{field})
"""
_RESULTS = """\
      WRITE(6,10) N,A,B
   10 FORMAT(7H0POINTS,I4/10H INTERCEPT,{field}/6H SLOPE,4X,{field})
"""
SECTIONS = {
    "data": """\
      WRITE(6,20) (X(I),Y(I),I=1,N)
   20 FORMAT(11H0INPUT DATA/(1X,2F20.9))
""",
    "numbered rows": """\
      WRITE(6,25) (I,X(I),Y(I),R(I),I=1,N)
   25 FORMAT('0  NO.       X       Y       RESIDUAL'/(I6,2X,{field},
     1 1X,{field},1X,{field}))
""",
    "verdict": """\
      IF(LEVEL.GT.1) WRITE(6,30)
      IF(LEVEL.LE.1) WRITE(6,31)
   30 FORMAT('0{messages[0]}')
   31 FORMAT('0{messages[1]}')
""",
    "warning": """\
      IF(LEVEL.GT.1.AND.YM.GT.0.) WRITE(6,35)
   35 FORMAT(' {warning}')
""",
    "plot": """\
      TOP=1.E-20
      DO 40 I=1,N
   40 TOP=AMAX1(TOP,ABS(Y(I)))
      DO 42 I=1,N
      DO 41 J=1,41
   41 LINE(J)=IBLANK
      J=21.+ABS(Y(I))/TOP*FLOAT(25-10*LEVEL)
      LINE(J)=ISTAR
   42 WRITE(6,43) LINE
   43 FORMAT(5X,1HI,41A1)
""",
    "underlined": """\
      WRITE(6,45) XM,YM
   45 FORMAT(13H0SAMPLE MEANS/13H+____________/1X,{field},1X,{field})
""",
    "overprinted": """\
      WRITE(6,50) SXX,SXY
   50 FORMAT(5H0SUMS/5H+SUMS/8H SQUARES/1H+,9X,{field}/9H PRODUCTS,
     1 1X,{field})
""",
    "namelist": """\
      WRITE(6,FIT)
""",
    "function": """\
      S=0.
      DO 55 I=1,N
   55 S=S+Y(I)*{function}
      WRITE(6,56) S
   56 FORMAT(15H0WEIGHTED TOTAL,{field})
""",
    "double": """\
      DS=0.D0
      DO 60 I=1,N
   60 DS=DS+DBLE(R(I))**2
      WRITE(6,61) DS
   61 FORMAT(24H0RESIDUAL SUM OF SQUARES,D20.10)
""",
}
_ENDING = """\
   99 CONTINUE
      STOP
      END
"""


def settings(draw):
    """One job in eight is a tangle of random statements, which reads no data. As many have no sections."""
    if draw.random() < 1 / 8:
        return {"tangle": draw.randrange(10**6)}
    return {
        "sections": draw.sample(sorted(SECTIONS), draw.randint(2, 5)),
        "field": draw.choice(FIELDS),
        "function": draw.choice(FUNCTIONS),
        "messages": draw.choice(MESSAGES),
        "warning": draw.choice(WARNINGS),
        "level": draw.choice([1, 2]),
        "runs": draw.choice([1, 1, 2]),
    } | ({"sections": []} if draw.random() < 1 / 8 else {})


def deck(title, rows, settings):
    if "tangle" in settings:
        return random_program(settings["tangle"])
    sections = [SECTIONS[name] for name in settings["sections"]]
    body = [sections[0], _RESULTS, *sections[1:]] if sections else [_WORDED_ROWS]  # with no heading at all
    source = "".join([_OPENING, *body, _ENDING]).format(heading=_HEADING if sections else "", **settings)
    data = [title, fields(settings["runs"], settings["level"], width=5)]
    for run in range(settings["runs"]):  # each run leaves out one more point
        points = rows[run:] or rows
        data += [f"{len(points):5d}", *(fields(*map(punched, row), width=16) for row in points)]
    return source + cards(*data)
