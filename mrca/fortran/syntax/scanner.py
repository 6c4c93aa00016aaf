"""A position in one statement, and the small things that can be taken from there."""

import re
from collections.abc import Callable
from typing import TypeVar

from mrca.fortran.syntax.statements import LITERAL, SourceError, Statement
from mrca.fortran.syntax.tree import Label, Name

T = TypeVar("T")
_NAME = re.compile(r"[A-Z][A-Z0-9_]*")
_LABEL = re.compile(r"[0-9]{1,5}(?![0-9])")


class Scanner:
    def __init__(self, statement: Statement) -> None:
        self.statement, self.text, self.at = statement, statement.text, 0
        self.nesting = 0

    @property
    def done(self) -> bool:
        return self.at >= len(self.text)

    @property
    def next(self) -> str:
        return self.text[self.at : self.at + 1]

    def sees(self, *texts: str) -> bool:
        return self.text.startswith(texts, self.at)

    def accept(self, *texts: str) -> str:
        """Move past the first of these texts that comes next, and return it. If none does, return ""."""
        found = next((text for text in texts if self.sees(text)), "")
        self.at += len(found)
        return found

    def match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.text, self.at)
        return self.accept(found[0]) if found else ""

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f'"{text}"')

    def expect_end(self) -> None:
        if not self.done:
            raise self.unexpected("the end of the statement")

    def unexpected(self, wanted: str) -> SourceError:
        if self.done:
            found = "the statement ends"
        elif self.sees(LITERAL):
            found = "a text stands"
        else:
            found = f'"{self.statement.punched[self.statement.offsets[self.at]]}" stands'
        return SourceError(f"{found} where {wanted} should be", (self.at, self.at + 1))

    def unsupported(self, what: str, length: int = 1) -> SourceError:
        return SourceError(f"{what} is not supported", (self.at, self.at + length))

    def name(self, wanted: str = "a name") -> Name:
        start = self.at
        if not (name := self.match(_NAME)):
            raise self.unexpected(wanted)
        return Name((start, self.at), name)

    def label(self) -> Label:
        start = self.at
        if not (digits := self.match(_LABEL)):
            raise self.unexpected("a label")
        return Label((start, self.at), int(digits))

    def listed(self, item: "Callable[[Scanner], T]") -> list[T]:
        items = [item(self)]
        while self.accept(","):
            items.append(item(self))
        return items

    def bracketed(self, item: "Callable[[Scanner], T]") -> list[T]:
        self.expect("(")
        items = self.listed(item)
        self.expect(")")
        return items

    def outline(self, start: int) -> str:
        """Return the text up to and with an unmatched ")", with each pair of parentheses cut down to "("."""
        depth, kept = 0, ""
        for character in self.text[start:]:
            if not depth:
                kept += character
            depth += (character == "(") - (character == ")")
            if depth < 0:
                break
        return kept
