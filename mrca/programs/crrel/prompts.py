"""The kinds of reply that CRREL's five BASIC programs share, and the `Session` that holds their data."""

import re
from collections.abc import Callable

from mrca.cards.options import NO_LIMITS_HINT
from mrca.cards.reading import Reading, RefusedError, whole
from mrca.foundation import limits
from mrca.programs.crrel.data import Data, Folder, Subfile

_LONGEST_NAME = 10  # a subfile's name may be this long, though the prompts say 5


def unquoted(reply: str) -> str:
    if reply.startswith('"') and (len(reply) < 2 or not reply.endswith('"')):
        raise RefusedError("the quotation mark is not closed")
    return reply[1:-1].strip() if reply.startswith('"') else reply


def letter(reply: str, choices: str) -> str:
    """Return which of two letters a reply chooses. Like the original, this goes by a word's first letter."""
    word = unquoted(reply).upper()
    if not re.fullmatch(rf"[{choices}][A-Z ]*", word):
        raise RefusedError(f'IMPROPER RESPONSE: "{reply}" is neither {choices[0]} nor {choices[1]}')
    return word[0]


class Session:
    def __init__(self, reading: Reading) -> None:
        self.replies, self.report = reading.replies, reading.report
        self.folder = Folder(
            reading.options.data_dir or reading.deck.folder, reading.rehearsal, reading.files, reading.loaded
        )
        self.data = Data(0)
        self.unsaved = self.edited = False
        unlimited = reading.options.no_limits
        self.most = limits.TERMS if unlimited else 20  # the most variables, subfiles or terms
        self.most_observations = limits.LINES if unlimited else 500
        self._longest = limits.EXPRESSION_LENGTH // 3 if unlimited else 0

    def yes(self, prompt: str, objection: Callable[[], object] = lambda: None) -> bool:
        """Ask for Y or N. If the answer is Y, call `objection`, which may refuse it with a `RefusedError`."""

        def understand(reply: str) -> bool:
            if letter(reply, "YN") == "N":
                return False
            objection()
            return True

        return self.replies.ask(prompt, understand)

    def count(self, prompt: str) -> int:
        return self.replies.whole(prompt, 1, self.most, NO_LIMITS_HINT)

    def new_subfile(self, prompt: str) -> Subfile:
        name = self.text(prompt, _LONGEST_NAME)
        self.data.subfiles.append(Subfile(name, [], self.replies.place))
        return self.data.subfiles[-1]

    def text(self, prompt: str, longest: int, accept: Callable[[str], object] = str) -> str:
        def understand(reply: str) -> str:
            text = unquoted(reply)
            if len(text) > (most := self._longest or longest):
                raise RefusedError(f"the text has {len(text)} characters, but there is room for {most}")
            accept(text)
            return text

        return self.replies.ask(prompt, understand)

    def variable(self, prompt: str, objections: dict[int, str] | None = None) -> int:
        def understand(reply: str) -> int:
            chosen = whole(reply, 1, self.data.variables)
            if objections and chosen in objections:
                raise RefusedError(objections[chosen])
            return chosen

        return self.replies.ask(prompt, understand)

    def subfile(self, prompt: str) -> int:
        return self.replies.whole(prompt, 1, len(self.data.subfiles))

    def subfiles(self, everything: bool, how_many: str, which: str) -> tuple[int, ...]:
        if everything:
            return tuple(range(1, len(self.data.subfiles) + 1))
        chosen: list[int] = []
        for k in range(self.subfile(how_many)):
            chosen.append(self.subfile(which.format(k + 1)))
            if chosen[-1] in chosen[:-1]:
                self.report.warn(self.replies.place, f"subfile {chosen[-1]} is named again, and counts again")
        return tuple(chosen)

    def check_room(self, observations: int = 0, subfiles: int = 0) -> None:
        if len(self.data) + observations > self.most_observations:
            raise RefusedError(
                f"MAXIMUM NUMBER OF OBSERVATIONS EXCEEDED: {self.most_observations}; {NO_LIMITS_HINT}"
            )
        if len(self.data.subfiles) + subfiles > self.most:
            raise RefusedError(f"MAXIMUM NUMBER OF SUBFILES EXCEEDED: {self.most}; {NO_LIMITS_HINT}")

    def another_subfile(self) -> bool:
        return self.yes("ANOTHER SUBFILE?", lambda: self.check_room(subfiles=1))

    def merge(self, reply: str) -> None:
        other = self.folder.load(unquoted(reply))
        if self.data.variables not in (0, other.variables):
            counts = f"{other.variables} against {self.data.variables}"
            raise RefusedError(f"VARIABLE NUMBER MISMATCH BETWEEN MERGED FILES: {counts}")
        if other.variables > self.most:
            raise RefusedError(f"the file has more than {self.most} variables; {NO_LIMITS_HINT}")
        self.check_room(len(other), len(other.subfiles))
        self.data = Data(other.variables, self.data.subfiles + other.subfiles)
