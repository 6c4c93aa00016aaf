"""A deck: the data cards of a file, with everything that merely surrounded them taken off."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mrca.cards.options import Options
from mrca.cards.wrappers import has_fortran, only_stores
from mrca.foundation.diagnostics import Diagnostic, Place


@dataclass(frozen=True)
class Deck:
    """The cards of one file. Only `name` and `cards` are public.

    `cards` lack the deck's sequence numbers, which `whole_cards` have. `lines` are the whole member as it
    was decoded, so card number n is `lines[n - 1]`. `units` has, by path, the files that *MRCA cards name
    and the same container holds. `as_written` has the file's own spelling of each line that has a character
    of several bytes. If there are more than data, `job` indexes the job's lines, and `source` has the others.
    """

    name: str
    cards: list[str] = field(repr=False)
    first_line: int = 1
    folder: str = "."
    options: Options = field(default_factory=Options)
    source: list[str] = field(default_factory=list, repr=False)
    warnings: tuple[Diagnostic, ...] = ()
    numbered_cards: list[str] | None = field(default=None, repr=False)
    lines: list[str] = field(default_factory=list, repr=False)
    length_guessed: bool = False
    job: range = field(default=range(0), repr=False)
    units: Mapping[str, "Deck"] = field(default_factory=dict, repr=False)
    as_written: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def whole_cards(self) -> list[str]:
        return self.numbered_cards or self.cards

    @property
    def has_fortran(self) -> bool:
        return bool(self.source) and has_fortran(self.source) and not only_stores(self.source)

    def place(self, index: int, role: str = "") -> Place:
        return Place(self.name, self.first_line + index, role, self.whole_cards[index])

    def digest(self) -> str:
        """Return a digest of all that a run takes from the deck, without the rest of its container."""
        import hashlib  # only a batch needs it

        units = {path: unit.digest() for path, unit in self.units.items()}
        digest = hashlib.sha256(ascii((self.first_line, self.options, self.warnings, units)).encode())
        for lines in (self.whole_cards, self.source):
            digest.update("\n".join(lines).encode(errors="replace") + b"\0")
        return digest.hexdigest()
