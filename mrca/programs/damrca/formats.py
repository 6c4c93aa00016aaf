"""DA-MRCA's FORMATs, in the order in which it prints. The first character of a line moves the carriage."""

from functools import partial

from mrca.printer import editing
from mrca.printer.records import Record

_record = partial(Record, editing=editing.EDITING_7030)

# The echo of the input
BANNER = _record("('1DA-MRCA ... OUTPUT FROM PROGRAM VERSION 2/ 1/66')")
PAGE = _record("('1',A)")
CONTROL = _record(
    "('0IR IS  NR MVP NDR MVPL NPE NDPO TAPE IVORGO NFD IBID    TOLI1     TOLI2    ',"
    "'FORM - INPUT DATA DESCRIPTION -CARD TYPE 2'/'0',I2,I3,5I4,2I5,2I6,I4,2X,E9.3,1X,E9.3,2X,A)"
)
PRODUCTS_HEADING = _record("('0PRODUCT TERM DESCRIPTIONS -CARD TYPE 3'/)")
PRODUCTS = _record("(1X,4(10I3,'/'))")
FORWARD_GROUPS = _record("('0IQ MI  NJ(I),I=1,2,....,MI  -CARD TYPE 4'/'0',I2,999I3)")
BACKWARD_GROUPS = _record("('0MB  LOT(I),I=1,2,....,MB    -CARD TYPE 5'/'0',I2,99I3)")
SELECTED = _record("('0NUMBERS OF SELECTED INPUT DESIGN POINTS -CARD TYPE 6'/(20I5))")
BAD_CONTROL = _record("('0CARD TYPE 2 IS INCORRECT.')", message="refusal")
BAD_POINTS = _record("('1TOO FEW OR TOO MANY DATA POINTS')", message="refusal")


def data(number_width: int, in_e_format: bool) -> Record:
    """Return the FORMAT of a data point. Its number has four columns in the original, but may need more."""
    values = "7E17.8" if in_e_format else "9F13.6"
    return _record(f"(1X,I{number_width},2X,{values}/({number_width + 3}X,{values}))")


SUMS_HEADING = _record("('0SUMMATION MATRIX')")
MATRIX = _record("('0',7E17.8/(1X,7E17.8))")

# A run
SELECTION = _record("('0INDEPENDENT VARIABLE SELECTION ',A8,1X,A)")
INVERSION = _record("('0MATRIX INVERSION  ',I4,' ...EVALUATION TIME =',F13.8,' SECONDS.')")
DETERMINANT = _record("('0DETERMINANT=',G18/'0INVERSE OF MATRIX A AND SOLUTION TO SIMULTANEOUS EQUATIONS')")
INVERSE = _record("(7E17.8)")
FAILURES = {
    "not inverted": _record("('0MATRIX FAILED TO INVERT.')", message="failure"),
    "negative r squared": _record(
        "('0THE SQUARE OF THE CORRELATION COEFFICIENT IS NEGATIVE.')", message="failure"
    ),
    "negative variance": _record("('0VARIANCE IS NEGATIVE.')", message="failure"),
    "negative diagonal": _record(
        "('0AN ELEMENT OF THE MAIN DIAGONAL OF THE INVERSE MATRIX IS NEGATIVE.')", message="failure"
    ),
    "bad card": _record("('0A RERUN CARD IS MADE UP INCORRECTLY')", message="failure"),
}
IDENTITY_HEADING = _record("('0IDENTITY MATRIX')")
_DIAGONAL = "'0DEVIATION OF A MAIN DIAGONAL ELEMENT IN THE IDENTITY MATRIX LARGER THAN '"
IDENTITY_CHECKS = {
    "clean": _record(
        "('0DEVIATIONS OF ALL ELEMENTS OF THE IDENTITY MATRIX SMALLER THAN I(1)= ',G9,' .RUN ACCEPTED.')",
        message="identity check",
    ),
    "diagonal": _record(
        f"({_DIAGONAL},'I(1)=',G9,' BUT LESS THAN I(2)= ',G9,' .RUN ACCEPTED.')", message="identity check"
    ),
    "off diagonal": _record(
        "('0DEVIATIONS OF ALL MAIN DIAGONAL ELEMENTS IN THE IDENTITY MATRIX SMALLER THAN I(1)= ',G9/"
        "' DEVIATION OF AN OFF-DIAGONAL ELEMENT LARGER THAN I(1).RUN ACCEPTED.')",
        message="identity check",
    ),
    "rejected": _record(f"({_DIAGONAL},'I(2)= ',G9,' .RUN REJECTED.')", message="identity check"),
}
NO_MORE_CHECKS = _record(
    "('0NO IDENTITY MATRIX CHECKS WILL BE MADE ON SUBSEQUENT BIVOR RUNS.')", message="end of identity checks"
)
DEVIATIONS_HEADING = _record("('0STANDARD DEVIATION OF COEFFICIENTS')")
NUMBERED = _record("(6(I3,E17.8))")
STATISTICS = _record(
    "('0',G18,'  RESIDUAL OR ERROR SUM OF SQUARES.'/"
    "1X,G18,'  TOTAL SUM OF SQUARES ADJUSTED FOR THE MEAN.'/"
    "1X,G18,'  REGRESSION SUM OF SQUARES ADJUSTED FOR THE MEAN.'/"
    "1X,G18,'  CORRELATION COEFFICIENT (R).'/"
    "1X,G18,'  SQUARE ROOT OF RESIDUAL VARIANCE.')"
)
ERRORS_HEADING = _record("('0ITEM NUMBER PREDICTED VALUE AND PREDICTION ERROR')")
ERRORS_IN_F = _record("(3(I5,2F15.6))")
ERRORS_IN_E = _record("(3(I5,2E15.6))")
CHECK_SUM = _record("('0CHECK ERROR SUM OF SQUARES'/1X,G18)")
_DISTRIBUTION = (
    "('0PREDICTION ERROR FREQUENCY DISTRIBUTION'/' RANGE = ',{}/"
    "6X,'UPPER BOUND  FREQUENCY  BAR CHART',61X,'CHI   OBS FR   EXPD FR')"
)
DISTRIBUTION_IN_F = _record(_DISTRIBUTION.format("F15.4"))
DISTRIBUTION_IN_E = _record(_DISTRIBUTION.format("E15.6"))
INTERVAL_IN_F = _record("(2X,F15.4,2X,I5,6X,'I',A65,1X,F8.3,1X,I5,2X,F9.3)")
INTERVAL_IN_E = _record("(2X,E15.8,2X,I5,6X,'I',A65,1X,F8.3,1X,I5,2X,F9.3)")
NO_CHI_SQUARE = _record("(' CHISQUARE COULD NOT BE COMPUTED')", message="no chi-square")
CHI_SQUARE = _record("(' CHISQUARE =',F15.3,' DEGREES OF FREEDOM = ',I5)")
AVERAGES_HEADING = _record("('0AVERAGES OF INDEPENDENT VARIABLES AND DEPENDENT VARIABLE')")
SELECTED_HEADING = _record("('0SELECTED INPUT DESIGN POINTS...')", message="kind of design points")
SYNTHETIC_HEADING = _record("('0SYNTHETIC DESIGN POINTS...')", message="kind of design points")
DESIGN_POINT = _record("(' (',I3,')',9(1X,E12.6)/(3X,9(1X,E12.6)))")
PREDICTIONS_HEADING = _record("('0ITEM NUMBER,PREDICTED VALUE,AND PREDICTION STANDARD DEVIATION FOR ',A)")
PREDICTIONS = _record("(3(I5,2E17.8))")
RUN_TIME = _record("('0RUN',I5,' TOOK',F13.8,' SECONDS.')")

# IVOR and BIVOR
BEGIN_RANKING = _record("('1'/' B E G I N  ',A,'  R E G R E S S I O N  C A L C U L A T I O N S')")
REFUSED_MODEL = _record("(' IVS= ',A)")
PERFECT_FIT = _record("('0PERFECT FIT.IVS= ',A)", message="ending")
NO_CANDIDATE = _record("('0NO VALID ASSRS WERE COMPUTED.')", message="ending")
RANKING_TIME = _record("('0',A,' EXECUTION TIME ',F11.5,' SECONDS.')")

# The closing tables
BEGIN_TABLES = _record("('1'/'0B E G I N  ',A,'  A N A L Y S I S  O F  V A R I A N C E  T A B L E S')")
BLANK_LINE = _record("(' ')")
BETWEEN_TABLES = _record("(/////)")
MAIN_RUN = _record("('0MAIN RUN')")
VARIANCE_TABLE = _record(
    "('0',33X,'DF',13X,'SS',19X,'MS',19X,'F'/' REGRESSION',20X,I5,3(1X,F20.9)/'0REGRESSION'/'0REGRESSION'/"
    "'0ERROR',25X,I5,2(1X,F20.9)/'0CORRELATION',4X,F10.9)"
)
EQUATION = _record("('0Y = ',E20.14,3(:,' + ',E20.14,' X(',I2,')'),:/(3X,4(:,' + ',E20.14,' X(',I2,')')))")
NO_COMPREHENSIVE = _record(
    "('0NO FINAL COMPREHENSIVE PRINTOUT SINCE MATRIX FOR MAIN RUN COULD NOT BE INVERTED')", message="ending"
)
COMPREHENSIVE = _record(
    "('0DEGREES OF FREEDOM OF ERROR VARIANCE = ',I4/"
    "'0COEFFICIENT OF',T23,'NO (DF) OF',T45,'F FOR REGRESSION ON',T70,'INDEPENDENT'/"
    "' DETERMINATION',T20,'DELETED VARIABLES',T46,'DELETED VARIABLES',T68,'VARIABLE SELECTION'//"
    "'0',F9.7,' - MAIN RUN')"
)
RANKING_COMPREHENSIVE = {
    "IVOR": _record("('0***   I V O R  F I N A L  C O M P R E H E N S I V E ***'/)", message="ranking"),
    "BIVOR": _record("('0*** B I V O R  F I N A L  C O M P R E H E N S I V E ***'/)", message="ranking"),
}
DELETION = _record("(1X,F9.7,13X,I2,22X,F14.3,7X,A)")
COMPREHENSIVE_TIME = _record("('0COMPREHENSIVE PRINTOUTS',F13.9,' SECONDS.')")
TOTAL_TIME = _record("('0TOTAL PROBLEM RUNNING TIME(HRS./MIN./SEC.)=',A8)")
