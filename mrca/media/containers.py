"""List the members of a file, whether it is plain text, an archive, a tape or card images."""

import re

from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.media.compression import Budget
from mrca.media.member import Member, in_numbered_order, matching

# Every container has a control character near its start, or opens with a label or a signature.
_CONTROL = re.compile(rb"[\0-\x08\x0b\x0e-\x19\x1b-\x1f]")
_OPENING = re.compile(rb"VOL1|HDR1|BZh|(?!\xef\xbb\xbf)[\x80-\xff]")
_SAMPLE = 4096


def members(data: bytes, file: str, record_length: int | None = None) -> list[Member]:
    """Return every file inside, however deep. A plain file, compressed or not, is one nameless member.

    A member that cannot be read has a `refusal`. `DeckError` is raised only for a file beyond the limits.
    """
    whole, budget = Member("", data, file=file), Budget(file, data)
    if not (_OPENING.match(data) or _CONTROL.search(data, 0, _SAMPLE)):
        return [whole]
    from mrca.media.expansion import Expansion  # a plain deck needs none of the readers

    return Expansion(budget, record_length).leaves(whole, 0)


def printout_members(data: bytes, file: str, wanted: str | None, report: Report) -> list[Member]:
    """Return the members that `wanted` names, or else all that are no second choice.

    What follows two tape marks may be an earlier run's printout, so it counts only if nothing else can.
    """
    inside = members(data, file)
    if wanted:
        inside = in_numbered_order(inside)
        if named := matching(wanted, [member.name for member in inside]):
            return [inside[k] for k in named]
        raise DeckError(Place(file), f'this file has no member "{wanted}"')
    first = [member for member in inside if not member.second_choice]
    if all(member.is_empty or member.refusal for member in first):
        return inside
    for member in inside:
        if member.second_choice:
            message = f"left out, since {member.second_choice}; to read it, give '{member.place.file}'"
            report.warn_of_loss(member.place, message)
    return first
