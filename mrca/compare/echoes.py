"""From a figure that echoes a field to what that field held when the printout was made."""

import re
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from mrca.cards.splicing import field_text
from mrca.compare.collation import Sighting
from mrca.compare.glyphs import MARKS, folded, plain, squeezed
from mrca.compare.numbers import WITH_EXPONENT, last_place, value_of
from mrca.compare.readings import BLOT, reading
from mrca.foundation.diagnostics import Place

_MACHINE_DIGITS = 7  # that every machine keeps of a datum


class Mending(NamedTuple):
    """`archived` is the printout's value, spelled like the deck's. `punched` would go into the field."""

    place: Place
    label: str
    deck: str
    archived: str
    punched: str | None
    worded: bool = False


def value_seen(our_text: str, their_text: str) -> Decimal | None:
    """What a scan shows. Where it shows nothing clearly, it is taken to agree with our figure."""
    ours, text = value_of(our_text), squeezed(their_text)
    if ours is None:
        return None
    seen = reading(our_text, text)
    if seen.size == "another":
        lead = text[: len(text) - len(text.lstrip(MARKS))]
        starts_with_point = lead.endswith(".") or (lead and our_text.lstrip("-").startswith("."))
        point = "." if starts_with_point and "." not in text[len(lead) :] else ""
        size = value_of(point + folded(text[len(lead) :]))
    elif seen.ragged:
        return None
    else:
        digits = "".join(a if b in ("", BLOT) else b for a, b in (*seen.digits, *seen.padding) if a)
        size = int(digits) * last_place(ours) if digits else None
    negative = {"minus": True, "none": False}.get(seen.sign, ours < 0)
    return None if size is None else -size if negative else size


def _spelled_like(punched: str, value: Decimal, printed: Decimal, exact: bool) -> tuple[str, str | None]:
    """The value with the decimals of the deck's, and the same as it would be punched."""
    own = value_of(plain(punched))
    if own is None:
        text = f"{value.normalize():f}"
        return text, text if "." in text else text + "."
    if with_exponent := WITH_EXPONENT.fullmatch(punched):
        mantissa, exponent, power = with_exponent[1], with_exponent[2], int(with_exponent[3])
        own_mantissa = printed.scaleb(-power)
        if value and printed and abs(shift := value.adjusted() - printed.adjusted()) > 1:
            exponent, power = f"{exponent[0]}{power + shift:+03d}", power + shift
        text, _ = _spelled_like(mantissa, value.scaleb(-power), own_mantissa, exact)
        return text + exponent, text + ("" if "." in text else ".") + exponent
    implied = 0 if "." in punched or not (own and printed) else own.adjusted() - printed.adjusted()
    unit = last_place(own).scaleb(-implied)
    while (
        exact
        and unit > last_place(value)
        and abs(value - value.quantize(unit)) > abs(value).scaleb(-_MACHINE_DIGITS)
    ):
        unit /= 10
    rounded = value.quantize(unit, ROUND_HALF_UP)
    text = f"{rounded:f}"
    if re.match(r"-?\.", punched):
        text = re.sub(r"^(-?)0\.", r"\1.", text)
    if "." in punched:
        return text, text if "." in text else text + "."
    scaled = rounded.scaleb(implied)
    return text, f"{scaled:f}" if scaled == int(scaled) and last_place(scaled) >= 1 else text


def mending(sighting: Sighting, as_printed: str, scan: bool) -> Mending | None:
    """None if the printout shows the deck's own value, or nothing legible. `as_printed` keeps its case."""
    figure = sighting.figure
    if figure.source is None or figure.source.card is None or not sighting.text:
        return None
    place, punched = figure.source, field_text(figure.source)
    if figure.worded or figure.kind != "echo":
        verbatim = figure.kind == "echo" and figure.text in plain(punched)
        start = plain(punched).find(figure.text)
        text = punched[:start] + as_printed + punched[start + len(figure.text) :] if verbatim else None
        return Mending(place, figure.label, punched, text or as_printed, text, figure.worded)
    ours = value_of(figure.text)
    theirs = value_seen(figure.text, sighting.text) if scan and ours is not None else value_of(sighting.text)
    if theirs is None:
        return None
    if ours is None:  # too wide for its field
        return Mending(place, figure.label, punched, *_spelled_like("?", theirs, theirs, exact=True))
    try:
        archived, text = _spelled_like(punched, theirs, ours, exact=not scan)
        if archived == _spelled_like(punched, ours, ours, exact=not scan)[0]:
            return None
    except ArithmeticError:  # more digits than any field holds
        return None
    return Mending(place, figure.label, punched, archived, text)
