"""Take off what a word processor, a web page, mail or an editor has put around a printout's text."""

import re
from itertools import pairwise

from mrca.numerals.numbers import has_words

_SAMPLE = 20_000  # characters at the start of a file that tell its form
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
    from html import unescape

    text = re.sub(r"(?i)<(?:br|/p|/div|/tr|/li|/h[1-6])\b[^<>]*>(?![ \t\r]*\n)", "\n", text)
    text = re.sub(r"(?i)</t[dh]>", " ", text)
    not_shown = r"(?is)<(head|script|style)\b.*?(?:</\1>|\Z)|<!--.*?(?:-->|\Z)|<[/!?]?[a-z][^<>]*>"
    return unescape(re.sub(not_shown, lambda tag: "\n" * tag[0].count("\n"), text)).replace("\xa0", " ")


def _from_mime(text: str) -> str:
    """Return the text of a mail message and of its attachments, decoded."""
    from email import message_from_string

    parts = (part for part in message_from_string(text).walk() if part.get_content_type() != "text/html")
    bodies = (part.get_payload(decode=True) for part in parts)
    texts = [
        body.decode(errors="replace") for body in bodies if isinstance(body, bytes) and b"\0" not in body
    ]
    return "\n".join(texts) or text


def without_line_numbers(text: str) -> str:
    """Take line numbers off, if even the lines of words have them. A table may number its own rows."""
    prefix = re.compile(r"(?m)^ *([0-9]{1,8})(?:[\t:|]|[.)]?(?=\s|$))")
    worded = [line for line in text[:_SAMPLE].split("\n") if has_words(line.upper())]
    if not worded or sum(bool(prefix.match(line)) for line in worded) < 0.9 * len(worded):
        return text
    numbers = list(map(int, prefix.findall(text[:_SAMPLE])))
    if len(numbers) < _FEWEST_LINES or sum(a < b for a, b in pairwise(numbers)) < 0.9 * (len(numbers) - 1):
        return text
    text = prefix.sub("", text)
    indent = min((len(blanks) for blanks in re.findall(r"(?m)^ *(?=[^ \r\n])", text)), default=0)
    return re.sub(rf"(?m)^ {{{indent}}}", "", text)


def without_wrappers(text: str) -> str:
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


def with_form_feeds(text: str) -> str:
    """Put back the form feeds that a program has spelled out, as `^L`."""
    if "^" in text or "<" in text or "\u240c" in text:
        text = re.sub(r"(?m)^ ?(?:\^L|<FF>|\u240c)", "\f", re.sub(r"(?m)\^M$", "", text))
    return text
