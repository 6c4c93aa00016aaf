"""Text from an 026 keypunch that was read with the 029's code, which shows five characters as others."""

import re
from itertools import islice

from mrca.foundation.patterns import pattern

_CLOSING = "<[\u00a4\u2311\u25ca\u25a1"  # the last four are spellings of the lozenge
_MEANT = str.maketrans({"%": "(", "#": "=", "@": "'"} | dict.fromkeys(_CLOSING, ")"))
_CLOSES = rf"[{re.escape(_CLOSING)}](?![\w.]|.*\])"  # not "less than", nor an opening bracket
_PLUS = pattern(r"&(?!NAM|END)", re.IGNORECASE)
_NAMELIST = pattern(r" *[$&]NAM", re.IGNORECASE)
_ASSIGNMENT = pattern(
    rf"\b[A-Z]{{1,2}} *# *[-+&.0-9\n]|[A-Z]%[0-9]|[0-9]{_CLOSES} *[#=]|[,=E]&[0-9.]", re.IGNORECASE
)
_IN_A_FORMAT = pattern(
    rf"%[-0-9 ,XTPI/(]{{0,40}}[FEDG][0-9]+\.[0-9]"
    rf"|(?<![A-OQ-WYZ])[FEDG][0-9]{{1,4}}\.[0-9][0-9X,/)]{{0,40}}{_CLOSES}",
    re.IGNORECASE,
)
_IN_A_NUMBER = pattern(r"(?:^|[ 0-9.])&[0-9.]|[0-9.][ED]&[0-9]")
_WORD = pattern(r"[A-Z]{2}", re.IGNORECASE)
_IN_SOURCE = pattern(
    r"^[ 0-9]{6,20}(?:(?:FORMAT|READ|WRITE|IF|DIMENSION \w+) *%|\w+(?:%.{1,20})? *#)", re.MULTILINE
)
_BRACKETED = pattern(rf"(?<![0-9])%\w[^%\n]{{0,70}}(?<! ){_CLOSES}")
_SUSPECTS = "%#&" + _CLOSING
_SUSPECT = pattern(f"[{re.escape(_SUSPECTS)}]")
_SAMPLE = 1000


def _shows_026(lines: list[str], text: str) -> bool:
    """Each sign is one that sound text does not show: a title may well say 5% or RUN #3."""
    if not any(character in text for character in _SUSPECTS):
        return False
    suspects = list(islice(filter(_SUSPECT.search, lines), _SAMPLE))
    sample = "\n".join(suspects) + "\n"
    if _IN_A_FORMAT.search(sample) or _IN_SOURCE.search(sample):
        return True
    if any(map(_NAMELIST.match, lines[:_SAMPLE])) and _ASSIGNMENT.search(sample):
        return True
    if "(" not in text and _BRACKETED.search(sample):
        return True
    return any(_IN_A_NUMBER.search(line) and not _WORD.search(line[:72]) for line in suspects)


def mended(lines: list[str]) -> list[str]:
    """The same list if there is nothing to mend. A card may mix both spellings."""
    text = "\n".join(lines)
    return _PLUS.sub("+", text.translate(_MEANT)).split("\n") if _shows_026(lines, text) else lines
