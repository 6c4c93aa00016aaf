"""Words and signs that make a caption say something else, so that it is not merely worded otherwise."""

import re

from mrca.compare.glyphs import squeezed

_ALARM = re.compile(
    r"\b(?:NOT|NO(?= [A-Z]{4})|CANNOT|ILLEGAL|INVALID|SINGULAR|WARNING|OVERFLOW|UNDERFLOW"
    r"|(?:REJECT|FAIL|ABORT|ABANDON|DIVERG|EXCEED)[A-Z]*)\b"
)


def added_alarm(ours: str, theirs: str) -> str | None:
    """A word of denial or failure that their line has, where ours has none."""
    if _ALARM.search(ours):
        return None
    return next((word for word in _ALARM.findall(theirs) if word not in squeezed(ours)), None)


def is_other_sign(ours: str, theirs: str) -> bool:
    return {ours.strip()[-1:], theirs.strip()[-1:]} == {"+", "-"}
