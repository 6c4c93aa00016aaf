"""Tell the program from its printout, and have its deck rebuilt."""

from collections import Counter

from mrca.cards.options import Options
from mrca.compare.archived import Archived
from mrca.compare.printout import Printout
from mrca.foundation.diagnostics import DeckError, Place
from mrca.recovery.rebuild import damrca, lstsqr, nwc
from mrca.recovery.rebuild.nwc import LostEquationError
from mrca.recovery.rebuild.scraps import Guess, NotEchoedError, Rebuilt, caption_in

_PROGRAMS = {
    "SUMMATION MATRIX": "da-mrca",
    "RESIDUAL OR ERROR SUM OF SQUARES": "da-mrca",
    "INPUT DATA DESCRIPTION -CARD TYPE 2": "da-mrca",
    "DATA POINTS WERE USED TO FIT THE EQUATION": "lstsqr",
    "AVERAGE SQUARED REGRESSION ERROR": "lstsqr",
    "INITIAL ESTIMATES OF THETA": "nwc",
    "NUMBER(S) OF THE INDEPENDENT VARIABLE(S) FITTED": "nwc",
    "MAXIMUM PERCENT ERROR=": "regres",
    "MULTIPLE CORRELATION COEFFICIENT=": "regres",
    "GOODNESS-OF FIT IS": "crrel",
    "FX=A*": "crrel",
}
_TITLES = {
    "regres": "REGRES, which prints no independent variable",
    "crrel": "CRREL's program, which prints no data with its fit",
}


def _of_program(program: str, printout: Printout, scan: bool, options: Options) -> Rebuilt:
    match program:
        case "da-mrca":
            return damrca.rebuilt(printout, scan)
        case "lstsqr":
            return lstsqr.rebuilt(printout, scan)
        case "nwc":
            return nwc.rebuilt(printout, scan, options)
    raise NotEchoedError(f"this is a printout of {_TITLES[program]}")


def rebuilt(archived: Archived, scan: bool, options: Options) -> Rebuilt:
    place = Place(archived.name)
    captions = list(filter(None, (caption_in(text, _PROGRAMS) for text in archived.printout.texts)))
    votes = Counter(_PROGRAMS[caption] for caption in captions)
    if not votes and not options.program:
        raise DeckError(place, "this is not a printout of any program that mrca knows, or it cannot be read")
    likeliest = votes.most_common(1)[0][0] if votes else ""
    program = options.program.removesuffix("-cross").removesuffix("-basic") if options.program else likeliest
    if votes and not votes[program]:
        raise DeckError(
            place, f"this seems to be a printout of {likeliest}, not of --program {options.program}"
        )
    try:
        found = _of_program(program, archived.printout, scan, options)
    except LostEquationError as error:
        raise DeckError(place, str(error)) from None
    except (NotEchoedError, ArithmeticError) as error:
        cause = error if isinstance(error, NotEchoedError) else "its figures are beyond any machine's range"
        raise DeckError(
            place,
            f"{cause}, so it does not echo enough to rebuild a deck; give what is left of it with --deck",
        ) from None
    # One caption may be common to two programs.
    distinct = Counter(_PROGRAMS[caption] for caption in dict.fromkeys(captions))
    for other in (other for other, count in distinct.items() if other != program and count > 1):
        message = f"the printout also has output of {other}, which this deck does not make; see --program"
        found.guesses.append(Guess(message, 0, (1, 1)))
    return found
