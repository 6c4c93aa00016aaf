"""What differs among the sites' FORTRANs, apart from real arithmetic.

docs/reference/fidelity.md has the evidence.
"""

from collections.abc import Mapping
from typing import NamedTuple

from mrca.fortran.runtime import spelling
from mrca.fortran.runtime.spelling import Spelling
from mrca.fortran.runtime.words import (
    ASCII,
    DISPLAY_CODE,
    EBCDIC,
    FIELDATA,
    CoefficientForm,
    FractionForm,
    Words,
)


class Dialect(NamedTuple):
    """One site's FORTRAN.

    With `one_trip`, a DO from 1 to 0 is executed once. With `widens`, the right side of an assignment to a
    double is worked out in double precision throughout. With `loose_exponent`, blanks after an exponent on a
    card are not zeros. `controls` maps the site's own carriage controls to ASA characters that do the same.
    With `keeps_last_index`, a finished DO leaves its variable at the last value, not a step beyond it. With
    `has_monitor`, arithmetic faults go to FORTRAN G's error monitor, and are not errors. With
    `entry_shares_arguments`, an ENTRY without a list has the arguments and the value of its routine, as on
    the CDC. With `stores_constants`, a routine that assigns to an argument can change its caller's constant.
    """

    words: Words
    spelling: Spelling
    one_trip: bool = True
    widens: bool = False
    loose_exponent: bool = False
    keeps_last_index: bool = False
    has_monitor: bool = False
    entry_shares_arguments: bool = True
    stores_constants: bool = False
    has_cdc_namelist: bool = False
    controls: Mapping[str, str] = {}


_THREE_LINES = {"-": " 0"}
_MODERN = Dialect(Words(32, "two's", (4, 8, 8), ASCII), spelling.MODERN, one_trip=False)
DIALECTS = {
    "ibm-7030": Dialect(
        Words(64, "two's", (8, 8, 16), ASCII, product_bits=48),
        spelling.IBM_7030,
        loose_exponent=True,
        controls={"2": "1", "4": "0", "L": "0", "A": "0"},
    ),
    "cdc-6400": Dialect(
        Words(60, "ones'", (10, 10, 20), DISPLAY_CODE, product_bits=48, reals=CoefficientForm(), true=-1),
        spelling.CDC,
        has_cdc_namelist=True,
        controls=_THREE_LINES,
    ),
    "univac-1108": Dialect(
        Words(36, "ones'", (6, 6, 12), FIELDATA, reals=FractionForm((8, 11))),
        spelling.UNIVAC,
        widens=True,
        entry_shares_arguments=False,
    ),
    "ibm-360": Dialect(
        Words(32, "two's", (4, 4, 8), EBCDIC, reals=FractionForm((7, 7), digit_bits=4)),
        spelling.FORTRAN_G,
        keeps_last_index=True,
        has_monitor=True,
        entry_shares_arguments=False,
        stores_constants=True,
        controls=_THREE_LINES,
    ),
}


def dialect_of(machine: str, site: str | None) -> Dialect:
    """`ieee` and `precise` are only arithmetic, so they keep the words of the job's `site`, if it has one."""
    if machine in DIALECTS:
        return DIALECTS[machine]
    return _MODERN._replace(words=DIALECTS[site].words) if site else _MODERN
