"""What differs among the sites' FORTRANs, apart from real arithmetic. docs/fortran.md has the evidence."""

from collections.abc import Mapping
from typing import NamedTuple

from mrca.fortran.runtime.editing import BARE_G, Spelling
from mrca.fortran.runtime.words import ASCII, DISPLAY_CODE, EBCDIC, FIELDATA, Words
from mrca.printer import cdc6400, ibm7030


class Dialect(NamedTuple):
    """With `one_trip`, a DO from 1 to 0 is executed once. With `widens`, the right side of an assignment to
    a double is worked out in double precision throughout. With `loose_exponent`, blanks after an exponent
    on a card are not zeros. `controls` maps each of the site's own carriage controls to the ASA
    characters that do the same.
    """

    words: Words
    spelling: Spelling
    one_trip: bool = True
    widens: bool = False
    loose_exponent: bool = False
    controls: Mapping[str, str] = {}


_THREE_LINES = {"-": " 0"}
_MODERN = Dialect(
    Words(32, "two's", (4, 8, 8), ASCII), Spelling({}, leading_zero=True, halves_to_even=True), one_trip=False
)
DIALECTS = {
    "ibm-7030": Dialect(
        Words(64, "two's", (8, 8, 16), ASCII, product_bits=48),
        Spelling({"F": ibm7030.fixed, "E": ibm7030.scientific, BARE_G: ibm7030.general}),
        loose_exponent=True,
        controls={"2": "1", "4": "0", "L": "0", "A": "0"},
    ),
    "cdc-6400": Dialect(
        Words(60, "ones'", (10, 10, 20), DISPLAY_CODE, product_bits=48),
        Spelling({"G": cdc6400.general}),
        controls=_THREE_LINES,
    ),
    "univac-1108": Dialect(
        Words(36, "ones'", (6, 6, 12), FIELDATA), Spelling({}, letters=("", "")), widens=True
    ),
    "ibm-360": Dialect(
        Words(32, "two's", (4, 4, 8), EBCDIC), Spelling({}, leading_zero=True), controls=_THREE_LINES
    ),
}


def dialect_of(machine: str, site: str | None) -> Dialect:
    """`ieee` and `precise` are only arithmetic, so they keep the words of the job's `site`, if it has one."""
    if machine in DIALECTS:
        return DIALECTS[machine]
    return _MODERN._replace(words=DIALECTS[site].words) if site else _MODERN
