"""The FORTRAN that came with a job, apart from its control cards, and the site that those cards show."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from mrca.cards import wrappers
from mrca.cards.deck import Deck
from mrca.foundation.diagnostics import Diagnostic, Place
from mrca.media.keypunches import mended

_ROLE = "FORTRAN source"
_ASSEMBLER = re.compile(
    r"@M?ASM\b|//ASM\w*\.\w+ +DD| +IDENT +\w+ *\Z|(?!C )\w* +(?:CSECT|START +0)\b", re.IGNORECASE
)
_LINKS = re.compile(r"@MAP\b|//LKED\.", re.IGNORECASE)
_CORRECTION = re.compile(
    r"-[0-9]+(?:,[0-9]+)? *\Z|\*(?:[DIB]|DELETE|INSERT|BEFORE)[ ,]+\w+\.[0-9]|\*(?:CALL|YANK|PURGE) +\w+ *\Z"
    r"|\./ +(?:CHANGE|DELETE)\b",
    re.IGNORECASE,
)
_DEVICE = re.compile(r"B +([0-9]{1,2}) *IOD,\$(READER|PRINTER)", re.IGNORECASE)


class JobSource(NamedTuple):
    """`assembler` and `corrections` warn of the cards that cannot be followed. `site` names a machine.

    `devices` has the units that the control cards make the "reader" or the "printer".
    """

    compilations: list[list[Place]]
    assembler: list[Diagnostic]
    corrections: list[Diagnostic]
    site: str | None
    devices: dict[int, str]


def _sections(deck: Deck) -> Iterator[tuple[str, list[Place]]]:
    """Yield each run of cards that are neither data nor control cards, with the control card before it."""
    data = range(deck.first_line - 1, deck.first_line - 1 + len(deck.cards))
    indices = [k for k in deck.job if k not in data]
    texts = mended([deck.lines[k] for k in indices])
    cards = {k: Place(deck.name, k + 1, _ROLE, text) for k, text in zip(indices, texts, strict=True)}
    control = ""
    for is_control, group in groupby(indices, lambda k: wrappers.is_control(deck.lines[k])):
        run = list(group)
        section = [cards[k] for k in run]
        if is_control:
            control = deck.lines[run[-1]]
        elif any(card.text for card in section):
            yield control, section


def job_source(deck: Deck) -> JobSource:
    compilations, assembler, corrections = [], [], []
    for control, cards in _sections(deck):
        texts = [card.text[:72].rstrip() for card in cards]
        if correction := next(
            (card for card, text in zip(cards, texts, strict=True) if _CORRECTION.match(text)), None
        ):
            message = "correction cards are not applied, so the result may not be the job's"
            corrections.append(Diagnostic("warning", correction.named(""), message))
        elif any(map(_ASSEMBLER.match, [control, *texts[:1]])):
            assembler.append(Diagnostic("warning", cards[0].named(""), "this assembler routine is not run"))
        elif wrappers.COMPILES.match(control) or (wrappers.has_fortran(texts) and not _LINKS.match(control)):
            compilations.append(cards)
    lines = deck.lines[deck.job.start : deck.job.stop]
    devices = {int(found[1]): found[2].lower() for found in map(_DEVICE.match, lines) if found}
    return JobSource(compilations, assembler, corrections, wrappers.site_of(lines), devices)
