"""A printout as the lines that stood on paper. Start with `Printout`.

Its lines come from files of text (`TextFile`), once their markup is taken off, or from a scan (`Paper`).
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from email import message_from_string
from functools import cached_property
from html import unescape
from itertools import pairwise, product
from typing import NamedTuple

from mrca.compare.findings import Spot
from mrca.media.member import Member
from mrca.numerals.glyphs import plain, squeezed
from mrca.numerals.numbers import by_value, caption_of, form_of, has_words
from mrca.paper.pages import Page
from mrca.paper.words import Character
from mrca.printer.carriage import lines_on_paper, with_form_feeds


class Line(NamedTuple):
    """A line that is not blank. Its columns are the file's own, with a blank for carriage control."""

    text: str
    file: str
    page: int
    number: int


class Paper:
    """The ink behind a scan's lines: each character as it was read, and a second look at it on request.

    Second looks are remembered, since many listings may be compared with one scan.
    """

    def __init__(self, pages: Iterable[Page]) -> None:
        self._pages = list(pages)
        self._indices = {(page.file, page.number): k for k, page in enumerate(self._pages)}
        self._cells: dict[int, dict[int, dict[int, Character]]] = {}  # by page, line and column
        self._answers: dict[Line, dict[tuple[int, str], bool]] = defaultdict(dict)

    def cells(self, line: Line) -> dict[int, Character]:
        """Return a line's characters by column, with the dirt beside them; none if it is not on paper."""
        page = self._indices.get(line[1:3])
        if page is None:
            return {}
        if page not in self._cells:
            self._cells[page] = defaultdict(dict)
            for cell in self._pages[page].characters:
                self._cells[page][cell.line + 1][cell.column] = cell
        return self._cells[page][line[3]]

    def answers(self, line: Line) -> Mapping[tuple[int, str], bool]:
        """Return what second looks have found: whether the ink in a column could be a given character."""
        return self._answers[line]

    def look_again(
        self, confirmed: Mapping[Line, Iterable[int]], questions: Sequence[tuple[Line, int, str]]
    ) -> bool:
        """Ask of each line and column whether it could be that character. Return whether any could."""
        from mrca.paper import second_look  # late, since it loads the libraries of the ocr extra

        examples = defaultdict(list)
        for line, columns in confirmed.items():
            cells = (self.cells(line).get(column) for column in columns)
            for cell in (cell for cell in cells if cell and cell.on_grid and cell.text != " "):
                examples[self._indices[line[1:3]]].append(cell)
        asked = [
            second_look.Question(self._indices[line[1:3]], self.cells(line)[column], text)
            for line, column, text in questions
        ]
        answers = second_look.look_again(self._pages, examples, asked)
        for (line, column, text), could_be in zip(questions, answers, strict=True):
            self._answers[line][column, text] = could_be
        return any(answers)


# What a word processor, a web page, mail or an editor has put around a printout's text.

_SAMPLE = 20_000  # characters at the start of a file that tell its form
_LINE_NUMBER = re.compile(r"(?m)^ *([0-9]{1,8})(?:[\t:|]|[.)]?(?=\s|$))")
_FEWEST_LINES = 3  # quoted or numbered lines; fewer may be the printout's own

_RTF_TOKEN = r"\\([a-z]+)(?:-?[0-9]+)? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|([^\\{}\r\n]+)"
_RTF_NOT_SHOWN = {"*", "fonttbl", "colortbl", "stylesheet", "info", "pict", "header", "footer", "deleted"}
_RTF_CHARACTERS = {
    **dict.fromkeys(("par", "line", "row", "\n", "\r"), "\n"),
    **dict.fromkeys(("tab", "cell", "~"), " "),
    **{character: character for character in "\\{}"},
    "page": "\f",
    "_": "-",
}


def _from_rtf(text: str) -> str:
    pieces, hidden = [], [False]  # `hidden` has an entry for each open group
    for word, code, symbol, brace, run in re.findall(_RTF_TOKEN, text, re.DOTALL):
        if brace:
            hidden = [*hidden, hidden[-1]] if brace == "{" else hidden[:-1] or [False]
        elif (word or symbol) in _RTF_NOT_SHOWN:
            hidden[-1] = True
        elif not hidden[-1]:
            character = bytes.fromhex(code).decode("cp1252", "replace")
            pieces.append(run or character or _RTF_CHARACTERS.get(word or symbol, ""))
    return "".join(pieces).replace("\xa0", " ")


def _from_html(text: str) -> str:
    """Take the markup off, but keep the file's line ends, so that reported line numbers fit the file."""
    text = re.sub(r"(?i)<(?:br|/p|/div|/tr|/li|/h[1-6])\b[^<>]*>(?![ \t\r]*\n)", "\n", text)
    text = re.sub(r"(?i)</t[dh]>", " ", text)
    not_shown = r"(?is)<(head|script|style)\b.*?(?:</\1>|\Z)|<!--.*?(?:-->|\Z)|<[/!?]?[a-z][^<>]*>"
    return unescape(re.sub(not_shown, lambda tag: "\n" * tag[0].count("\n"), text)).replace("\xa0", " ")


def _from_mime(text: str) -> str:
    """Return the text of a mail message and of its attachments, decoded."""
    parts = (part for part in message_from_string(text).walk() if part.get_content_type() != "text/html")
    bodies = (part.get_payload(decode=True) for part in parts)
    texts = [
        body.decode(errors="replace") for body in bodies if isinstance(body, bytes) and b"\0" not in body
    ]
    return "\n".join(texts) or text


def _has_line_numbers(text: str) -> bool:
    """Tell whether even the lines of words start with rising numbers. A table may number its own rows."""
    worded = [line for line in text[:_SAMPLE].split("\n") if has_words(line.upper())]
    if not worded or sum(bool(_LINE_NUMBER.match(line)) for line in worded) < 0.9 * len(worded):
        return False
    numbers = list(map(int, _LINE_NUMBER.findall(text[:_SAMPLE])))
    rises = sum(a < b for a, b in pairwise(numbers))
    return len(numbers) >= _FEWEST_LINES and rises >= 0.9 * (len(numbers) - 1)


def _without_line_numbers(text: str) -> str:
    text = _LINE_NUMBER.sub("", text)
    indent = min((len(blanks) for blanks in re.findall(r"(?m)^ *(?=[^ \r\n])", text)), default=0)
    return re.sub(rf"(?m)^ {{{indent}}}", "", text)


def _without_wrappers(text: str) -> str:
    """Return the printout itself, without markup or quoting."""
    opening = text[:_SAMPLE].lstrip()
    if re.match(r"(?:From |[\w-]+: )", opening) and re.search(r"(?im)^Content-Transfer-Encoding:", opening):
        text = _from_mime(text)
    elif opening.startswith("{\\rtf"):
        text = _from_rtf(text)
    elif "<" in opening and re.search(r"(?i)<(?:!doctype html|(?:html|body|pre|br)(?: [^<>]*|/)?>)", opening):
        text = _from_html(text)
    if ">" in text and re.search(rf"(?m)(?:^ ?>.*\n){{{_FEWEST_LINES}}}", text):
        text = re.sub(r"(?m)^(?: ?>)+ ?", "", text)
    return text


# The printout.

_CAPTION_REACH = 200  # lines above a figure that are searched for its caption
_FAULT_MESSAGE = re.compile(
    r" *(?:IHC(?:2[0-9]{2}|900)I|STANDARD FIXUP TAKEN|SUMMARY OF ERRORS FOR THIS JOB)\b"
)


def lines_of(text: str, file: str, is_asa: bool | None = None) -> list[Line]:
    """`is_asa` says whether column 1 is carriage control, if it can be. By default its look decides."""
    return [Line(line, file, page, number) for line, page, number in lines_on_paper(text, is_asa)]


def is_fault_message(line: str) -> bool:
    """Tell whether a plain line is one in which IBM's FORTRAN G reported a fault of arithmetic."""
    return bool(_FAULT_MESSAGE.match(line))


class TextFile:
    """A file of text. `lines` is what it most likely printed, judging by its look alone.

    The look can deceive: a program may number its own rows, or start them with `>` or with a digit in
    column 1. So there are other `versions`, among which our listing can choose.
    """

    def __init__(self, member: Member) -> None:
        # HTML or RTF without line ends must not be cut into records, as other such text is.
        record_length = len(member.data) if member.data.startswith((b"<", b"{")) else None
        self.name, given = member.place.file, member.printed_text(record_length)
        unwrapped = _without_wrappers(given)
        self.has_last_line_end = given.rstrip(" ").endswith(("\n", "\r", "\f"))
        self._unwrapped, self._given = unwrapped, given
        likeliest = _without_line_numbers(unwrapped) if _has_line_numbers(unwrapped) else unwrapped
        self.lines = lines_of(with_form_feeds(likeliest), self.name)

    def versions(self) -> Iterator[list[Line]]:
        """Yield each way to read the file, the one to prefer first. Line numbers are first left in."""
        texts = [self._unwrapped, self._given]
        lines = [line for line in self._unwrapped[:_SAMPLE].split("\n") if line.strip()]
        if 2 * sum(bool(_LINE_NUMBER.match(line)) for line in lines) > len(lines):
            texts.insert(1, _without_line_numbers(self._unwrapped))
        for text, is_asa in product(dict.fromkeys(texts), (None, False, True)):
            yield lines_of(with_form_feeds(text), self.name, is_asa)


class Printout:
    """The lines of a printout. `texts` has them as `glyphs.plain` spells them, and `keys` without blanks.

    `turns` has each line's index in the file, which differs if the pages have been put in another order.
    `paper` has the ink of the lines that mrca has recognised. `files` has the files of text and the lines
    of paper from which the printout was put together.
    """

    is_respaced = False  # whether its lines were wrapped, which changes their columns

    def __init__(
        self,
        lines: Sequence[Line],
        turns: Sequence[int] = (),
        paper: Paper | None = None,
        files: Sequence[TextFile | list[Line]] = (),
    ) -> None:
        self.lines, self.turns, self.paper, self._files = lines, turns or range(len(lines)), paper, files
        text = plain("\n".join([line.text for line in lines]))
        self.texts = text.split("\n") if lines else []
        if lines and text.isascii():  # nearly always, and bytes lose their blanks several times as fast
            self.keys = text.encode().translate(None, b" ").decode().split("\n")
        else:
            self.keys = list(map(squeezed, self.texts))
        self._captions_above: dict[int, str] = {}

    def read_to_fit(self, ours: "Printout") -> "Printout":
        """Return the printout with each file of text read in the way that shows most of our lines."""
        known = set(ours.keys)
        if not self._files or known.issubset(self.keys):
            return self

        def shown(lines: list[Line]) -> int:
            return sum(key in known for key in Printout(lines).keys)

        chosen = (part if isinstance(part, list) else max(part.versions(), key=shown) for part in self._files)
        lines = [line for part in chosen for line in part]
        return self if lines == self.lines else Printout(lines, paper=self.paper, files=self._files)

    @cached_property
    def by_value(self) -> "Printout":
        """The same lines, with all real numbers in one notation."""
        lines = zip(self.lines, self.texts, strict=True)
        return Printout([line._replace(text=by_value(text)) for line, text in lines])

    @property
    def may_end_midline(self) -> bool:
        return not (self._files and isinstance(last := self._files[-1], TextFile) and last.has_last_line_end)

    @cached_property
    def forms(self) -> list[str]:
        return list(map(form_of, self.texts))

    @cached_property
    def page_tops(self) -> set[int]:
        steps = enumerate(pairwise(self.lines), 1)
        tops = {k for k, (above, line) in steps if line.page != above.page or line.file != above.file}
        return tops | {0} if self.lines else tops

    def on_one_page(self, j: int, k: int) -> bool:
        above, below = self.lines[j], self.lines[k]
        return (above.file, above.page) == (below.file, below.page)

    def cells(self, index: int) -> dict[int, Character]:
        return self.paper.cells(self.lines[index]) if self.paper else {}

    def spot(self, index: int, start: int = 0, length: int | None = None) -> Spot:
        """Locate `length` characters of a line for a report; by default, the whole line."""
        text, file, page, number = self.lines[index]
        if length is None:
            start, length = len(text) - len(text.lstrip()), len(text.strip())
        caption = caption_of(self.texts[index], start) or self._caption_above(index)
        return Spot(text[start : start + length], number, start + 1, caption, file, page)

    def _caption_above(self, index: int) -> str:
        if index not in self._captions_above:
            caption = ""
            for k in range(index - 1, max(-1, index - _CAPTION_REACH), -1):
                if has_words(self.texts[k]):
                    caption = caption_of(self.texts[k], len(self.texts[k]))
                    break
                if k in self._captions_above:
                    caption = self._captions_above[k]
                    break
            self._captions_above[index] = caption
        return self._captions_above[index]


# NAMELIST groups. Each site laid them out in its own way, so only their values are compared.

# A group starts with $ or, on an IBM machine, with &. `plain` has turned that & into +.
_OPENING = re.compile(r"\s*[$+] ?(?!END\b)([A-Z][A-Z0-9]*)")
_CLOSING = re.compile(r"[$+] ?END\b|[$/]\s*\Z")
_ITEM = re.compile(
    r"(?P<name>[A-Z][A-Z0-9]*) *(?:\((?P<subscripts>[0-9, ]{1,20})\))? *="
    r"|(?:(?P<repeat>[0-9]{1,4})\*)?(?P<value>[^\s,]+(?:(?<=[0-9][ED]) [0-9]+)?)"
)
_TRUTH = re.compile(r"\.?([TF])(?:RUE|ALSE)?\.?")


class PrintedGroup(NamedTuple):
    """`values` has, for each variable, its values with the indices of their lines."""

    name: str
    lines: range
    values: dict[str, list[tuple[str, int]]]


def _variable(item: re.Match[str], group: PrintedGroup) -> str:
    """Return the name of an assignment. An element that does not come in its turn keeps its subscripts."""
    name, subscripts = item["name"], [int(k) for k in re.findall("[0-9]+", item["subscripts"] or "1")]
    before = len(group.values.get(name, ()))
    if len(subscripts) == 1:
        is_next = subscripts == [before + 1]
    else:  # the array's bounds are not known, so only the first element and the first subscript are checked
        is_next = (set(subscripts) == {1}) == (not before) and subscripts[:1] <= [before + 1]
    return name if is_next else f"{name}({','.join(map(str, subscripts))})"


def groups_in(printout: Printout) -> Iterator[PrintedGroup]:
    group, variable = None, ""
    for index, text in enumerate(printout.texts):
        if opening := _OPENING.match(text):
            group = PrintedGroup(opening[1], range(index, index), {})
            variable, text = "", text[opening.end() :]
        if group is None:
            continue
        closing = _CLOSING.search(text)
        for item in _ITEM.finditer(text[: closing.start()] if closing else text):
            variable = _variable(item, group) if item["name"] else variable
            values = group.values.setdefault(variable, [])
            if value := item["value"]:
                truth = _TRUTH.fullmatch(value)
                values += [(truth[1] if truth else value, index)] * int(item["repeat"] or 1)
        if "" in group.values:
            group = None  # a value without a name, so this is no NAMELIST
        elif closing:
            yield group._replace(lines=range(group.lines.start, index + 1))
            group = None
