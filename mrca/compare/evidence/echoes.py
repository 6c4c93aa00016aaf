"""Work back from an echo to what its field held when the printout was made."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from mrca.cards.splicing import field_text
from mrca.compare.align.alignment import Alignment, FigureMatch
from mrca.foundation.diagnostics import Place
from mrca.numerals.glyphs import plain
from mrca.numerals.numbers import WITH_EXPONENT, in_style_of, last_place, value_of
from mrca.numerals.readings import value_seen

_MACHINE_DIGITS = 7  # every machine keeps this many digits of a datum
_ROUND_OFF = Decimal("1E-6")  # a function of one datum that is this close to ours does not accuse the datum


class EchoedField(NamedTuple):
    """A field that the printout echoes with another value than the `deck` has.

    `archived` is that value as it is reported. `punched` is the text that would give it, if that is known.
    """

    place: Place
    label: str
    deck: str
    archived: str
    punched: str | None
    worded: bool = False


def _as_punched(punched: str, value: Decimal, printed: Decimal, exact: bool) -> tuple[str, str | None]:
    """Convert a printed value into the field's terms, and return it as it is reported and as it is punched.

    `printed` is our own echo of the field, which reveals its implied decimals. The value is rounded to the
    field's decimals, unless it is `exact` and needs more.
    """
    own = value_of(plain(punched))
    if own is None:
        text = f"{value.normalize():f}"
        return text, text if "." in text else text + "."
    if with_exponent := WITH_EXPONENT.fullmatch(punched):
        mantissa, exponent, power = with_exponent[1], with_exponent[2], int(with_exponent[3])
        own_mantissa = printed.scaleb(-power)
        if value and printed and abs(shift := value.adjusted() - printed.adjusted()) > 1:
            exponent, power = f"{exponent[0]}{power + shift:+03d}", power + shift
        text, _ = _as_punched(mantissa, value.scaleb(-power), own_mantissa, exact)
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
    text = in_style_of(punched, f"{rounded:f}")
    if "." in punched:
        return text.removesuffix("."), text
    scaled = rounded.scaleb(implied)
    return text, f"{scaled:f}" if scaled == int(scaled) and last_place(scaled) >= 1 else text


def _echoed_field(match: FigureMatch, as_printed: str, has_noise: bool) -> EchoedField | None:
    """Work back to a figure's field. Return None if the printout has the deck's value, or is illegible."""
    figure = match.figure
    if figure.source is None or figure.source.card is None or not match.text:
        return None
    place, punched = figure.source, field_text(figure.source)
    if figure.worded or figure.kind != "echo":
        verbatim = figure.kind == "echo" and figure.text in plain(punched)
        start = plain(punched).find(figure.text)
        text = punched[:start] + as_printed + punched[start + len(figure.text) :] if verbatim else None
        return EchoedField(place, figure.label, punched, text or as_printed, text, figure.worded)
    ours = value_of(figure.text)
    theirs = value_seen(figure.text, match.text) if has_noise and ours is not None else value_of(match.text)
    if theirs is None:
        return None
    if ours is None:  # too wide for its field
        return EchoedField(place, figure.label, punched, *_as_punched("?", theirs, theirs, exact=True))
    try:
        archived, text = _as_punched(punched, theirs, ours, exact=not has_noise)
        if archived == _as_punched(punched, ours, ours, exact=not has_noise)[0]:
            return None
    except ArithmeticError:  # more digits than any field holds
        return None
    return EchoedField(place, figure.label, punched, archived, text)


def echoed_fields(
    alignment: Alignment, differing: Sequence[FigureMatch], has_noise: bool
) -> list[EchoedField]:
    """Return each field that the printout echoes otherwise, once for each value, in the order given."""
    found: dict[tuple[Place, str], EchoedField] = {}
    for match in differing:
        figure, line = match.figure, alignment.printout.lines[match.line_index].text
        if figure.kind == "result" and not figure.worded:
            ours, theirs = value_of(figure.text), value_of(match.text)
            if ours is None or theirs is None or abs(ours - theirs) <= abs(ours) * _ROUND_OFF:
                continue
        if field := _echoed_field(match, line[match.start : match.start + len(match.text)], has_noise):
            found.setdefault((field.place, field.archived), field)
    return list(found.values())
