"""What a file holds, and the choice of one deck from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.media.names import matching
from mrca.media.precedence import NewForm, preferred

Content = TypeVar("Content")
MOST_NAMED = 20  # members in one message


@dataclass(frozen=True)
class Holding(Generic[Content]):
    """A member, or one job of it. `name` is a safe relative path, and is empty for a plain file.

    `other` says what it is, if it is no data deck. It has a `content` or an `error`, never both. `program` is
    filled in where the programs are known. `alias` is its name in a library, by which `--member` finds it
    too. Without that flag it yields to other decks if it is in a `new_form`, or is a `second_choice`, which
    says why.

    `damage` has the whole member's warnings of loss, and `is_damaged` says that a sound medium would not
    draw them all. `is_unread` says that the member has bytes, but gave no cards.
    """

    name: str
    form: str
    other: str
    content: Content | None
    error: Diagnostic | None
    damage: tuple[Diagnostic, ...]
    program: str = ""
    alias: str = ""
    second_choice: str = ""
    new_form: NewForm | None = None
    is_damaged: bool = False
    is_unread: bool = False


def _listed(found: Sequence[Holding[Content]], indices: Sequence[int]) -> str:
    def entry(k: int) -> str:
        holding = found[k]
        what = "; ".join(
            filter(None, [holding.alias, holding.other or holding.program, holding.second_choice])
        )
        return f"{k + 1} = {holding.name or 'the file'}" + (f" ({what})" if what else "")

    more = f"; and {len(indices) - MOST_NAMED} more" if indices[MOST_NAMED:] else ""
    return "; ".join(map(entry, indices[:MOST_NAMED])) + more


def _named(found: Sequence[Holding[Content]], member: str | None) -> list[int]:
    if not member:
        return list(range(len(found)))
    return matching(member, [h.name for h in found]) or matching(member, [h.alias for h in found])


def _decks(found: Sequence[Holding[Content]], member: str | None) -> list[int]:
    """Return the indices of the data decks among the holdings that `member` names."""
    named = _named(found, member)
    if len(named) == 1:
        return named
    decks = [k for k in named if not found[k].other]
    return [k for k in decks if found[k].program] or decks


def candidates(found: Sequence[Holding[Content]], member: str | None = None) -> list[int]:
    """Return the decks that could be meant."""
    return preferred(found, _decks(found, member))


def chosen(
    found: Sequence[Holding[Content]], file: str, member: str | None
) -> tuple[Content, list[Diagnostic]]:
    """Return the one deck that is meant, and remarks on the rest, where damage may have hidden another."""
    indices, place = candidates(found, member), Place(file)
    if not indices:
        problem = f'there is no data deck "{member}"' if member else "there is no data deck"
        raise DeckError(place, f"{problem} in this file, which holds: {_listed(found, range(len(found)))}")
    if indices[1:]:
        decks = _decks(found, member)
        raise DeckError(
            place,
            f"there are {len(decks)} data decks here; choose one with --member: {_listed(found, decks)}",
        )
    holding = found[indices[0]]
    if holding.error:
        causes = [d.message for d in holding.damage[:3] if d.message != holding.error.message]
        raise DeckError(holding.error.place, "; ".join([holding.error.message, *causes]))
    assert holding.content is not None
    return holding.content, _passed_over(found, indices[0], place, member)


def _passed_over(
    found: Sequence[Holding[Content]], taken: int, place: Place, member: str | None
) -> list[Diagnostic]:
    holding, remarks = found[taken], []
    others = [] if member else [k for k in range(len(found)) if k != taken]
    if rivals := [k for k in _decks(found, member) if k != taken]:
        message = f"{holding.name} is read; choose another data deck with --member: {_listed(found, rivals)}"
        remarks.append(Diagnostic("warning", place, message))
    elif others:
        message = f"{holding.name} is the only data deck; beside it: {_listed(found, others)}"
        is_unexpected = any(found[k].second_choice for k in others)
        remarks.append(Diagnostic("warning" if is_unexpected else "note", place, message))
    return remarks + [d for k in others for d in found[k].damage[:1] if d not in holding.damage]
