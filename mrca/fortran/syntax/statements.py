"""Cards joined into statements, every character of which remembers its card and column.

Blanks mean nothing in FORTRAN, except inside a Hollerith constant or a quoted text. So a statement's `text`
is in capitals and has no blanks, and each such literal is replaced in it by the one character `LITERAL`.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place, Report

Span: TypeAlias = tuple[int, int]  # a slice of a statement's text
LITERAL = "\0"
FORMAT_KEYWORD = "FORMAT"
NAME = r"[A-Z$][A-Z0-9_$]*"  # IBM counted $ as a letter
_FIRST_COLUMN = 7
_WIDTH = TEXT_COLUMNS - _FIRST_COLUMN + 1
_COMMENT = re.compile(r"[Cc*]| {0,4}!| {6,}!|\s*\Z")
_TAB_FORM = re.compile(r"\A([ 0-9]{0,5})\t([1-9]?)")
_CUT_OFF = re.compile(r"\S.{0,7}[-+*/(),=.]|.{8}.*\S")
_FORMAT = re.compile(r" *F *O *R *M *A *T *(?=\()(?!\([ A-GI-Z0-9,+-]*\) *=)", re.IGNORECASE)
_HOLLERITH = re.compile(r"([0-9][0-9 ]{0,8})[HLRhlr]")
_QUOTED = re.compile(r"""(?:'[^']*')+|(?:"[^"]*")+""")
_TYPE_WITH_LENGTH = re.compile(r"(?:REAL|INTEGER|LOGICAL|COMPLEX|CHARACTER)\*")


class SourceError(Exception):
    """A fault of the statement that is being parsed or compiled. `span` defaults to all of its text."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.span = span


class Fortran77Error(SourceError):
    def __init__(self, feature: str) -> None:
        super().__init__(f"{feature} is FORTRAN 77 or later, which mrca does not run; try gfortran")


@dataclass(eq=False)
class Statement:
    """One statement. `punched` joins columns 7-72 of its cards.

    `offsets` says where each character of `text` is in `punched`. `literals` are keyed by their index in
    `text`. A `label` of 0 means none. The `text` of a FORMAT is the keyword and one literal.
    """

    cards: list[Place]
    label: int = 0
    punched: str = ""
    text: str = ""
    offsets: list[int] = field(default_factory=list)
    literals: dict[int, str] = field(default_factory=dict)

    def place(self, span: Span | None = None) -> Place:
        """Return the card on which the span starts, with its columns there."""
        start, end = span or (0, len(self.text))
        offsets = self.offsets or [0]
        last = min(max(start, end - 1), len(offsets) - 1)
        return self.punched_place(offsets[min(start, last)], offsets[last])

    def punched_place(self, first: int, last: int) -> Place:
        index, column = divmod(min(first, len(self.punched) - 1), _WIDTH)
        card = self.cards[index]
        end = min(last - index * _WIDTH + _FIRST_COLUMN, len(card.text[:TEXT_COLUMNS].rstrip()))
        return card.at(column + _FIRST_COLUMN, max(end, column + _FIRST_COLUMN))

    def error(self, fault: SourceError) -> DeckError:
        return DeckError(self.place(fault.span), str(fault))

    def part(self, start: int, end: int) -> "Statement":
        """Return a stretch of the text as a statement of its own. The label stays with the first."""
        return replace(
            self,
            label=0 if start else self.label,
            text=self.text[start:end],
            offsets=self.offsets[start:end],
            literals={at - start: text for at, text in self.literals.items() if start <= at < end},
        )

    def letter_of(self, literal: int) -> str:
        """Return the H, L or R after the count of the literal at this index. Quotes count as H."""
        count = _HOLLERITH.match(self.punched, self.offsets[literal])
        return count[0][-1].upper() if count else "H"


def card_groups(cards: Iterable[Place]) -> Iterator[list[Place]]:
    """Yield each statement's first card with its continuation cards. Comments are left out."""
    group: list[Place] = []
    for card in cards:
        text = _TAB_FORM.sub(lambda tab: f"{tab[1]:5}{tab[2]:1}", card.text).replace("\t", " ")
        if _COMMENT.match(text[:TEXT_COLUMNS]):
            continue
        if group and (text[5:6] in " 0" or text[:5].strip(" 0123456789")):
            yield group
            group = []
        group.append(Place(card.file, card.card, card.role, text))
    if group:
        yield group


def statement_on(cards: list[Place], report: Report) -> Statement:
    first = cards[0]
    label = first.text[:5].replace(" ", "")
    if label and not (label.isascii() and label.isdigit()):
        raise DeckError(first.at(1, 5), "columns 1-5 are for a label, and a statement starts in column 7")
    if first.text[5:6] not in " 0":
        raise DeckError(first.at(6, 6), "this continuation card follows no statement")
    if len(cards) > limits.CONTINUATION_CARDS + 1:
        raise DeckError(first, f"more than the limit of {limits.CONTINUATION_CARDS} continuation cards")
    for card in cards:
        if card.text[TEXT_COLUMNS - 1 : TEXT_COLUMNS].strip() and _CUT_OFF.match(card.text, TEXT_COLUMNS):
            place = card.at(TEXT_COLUMNS + 1, len(card.text))
            report.warn(place, "the statement seems to run on past column 72, and this is not read")
    punched = "".join(card.text[_FIRST_COLUMN - 1 : TEXT_COLUMNS].ljust(_WIDTH) for card in cards)
    statement = Statement(cards, int(label or 0), punched)
    if keyword := statement.label and _FORMAT.match(punched):
        statement.text = FORMAT_KEYWORD + LITERAL
        statement.offsets = [len(punched) - len(punched.lstrip())] * len(FORMAT_KEYWORD) + [keyword.end()]
        statement.literals[len(FORMAT_KEYWORD)] = punched[keyword.end() :]
    else:
        _squeeze(statement)
    return statement


def _squeeze(statement: Statement) -> None:
    punched, at = statement.punched, 0
    while at < len(punched):
        character, following = punched[at], at + 1
        if character == "!":
            following = (at // _WIDTH + 1) * _WIDTH
        elif character != " ":
            if literal := _literal_at(statement, at):
                statement.literals[len(statement.text)], following = literal
            plain = character.upper() if character.isascii() and character.isprintable() else "?"
            statement.text += LITERAL if literal else plain
            statement.offsets.append(at)
        at = following


def _literal_at(statement: Statement, at: int) -> tuple[str, int] | None:
    """Return the literal that starts here, if one does, and where it ends."""
    punched, before = statement.punched, statement.text
    if (quote := punched[at]) in "'\"":
        if not (quoted := _QUOTED.match(punched, at)):
            raise DeckError(statement.punched_place(at, at), "the quoted text is not closed")
        return quoted[0][1:-1].replace(quote * 2, quote), quoted.end()
    may_start = before.endswith(tuple("(,/=*.+-")) and not _TYPE_WITH_LENGTH.fullmatch(before)
    if not (count := may_start and _HOLLERITH.match(punched, at)):
        return None
    end = count.end() + int(count[1].replace(" ", ""))
    if not count.end() < end <= len(punched):
        place = statement.punched_place(at, count.end() - 1)
        raise DeckError(place, "the count of this Hollerith constant is zero, or runs past the statement")
    return punched[count.end() : end], end
