"""DATA, and the values that a type statement gives."""

from collections import deque
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice

from mrca.fortran.compiler.transfers import Transfers
from mrca.fortran.runtime.formatted import Item
from mrca.fortran.syntax.scope import InitialValues
from mrca.fortran.syntax.statements import SourceError
from mrca.fortran.syntax.tree import Constant, ImpliedDo, ListItem, Name, Type
from mrca.foundation import limits


def set_initial_values(data: InitialValues, transfers: Transfers) -> None:
    names = transfers.names
    # The variable of an implied DO exists only within the DATA statement.
    counters = _counters(data.items, names.routine.dummies)
    with names.hidden_by([names.process.new_variable(name, Type.INTEGER) for name in counters]):
        items = deque(islice(transfers.items(data.items, are_set=True)(), limits.STORAGE_WORDS))
    spare = len(items) - sum(count for count, _ in data.values)
    for count, constant in data.values:
        value_for = cache(partial(transfers.expressions.typed, constant))
        for _ in range(min(count, len(items))):
            if not items:
                break
            item = items.popleft()
            if isinstance(constant.value, str) and item.variable.shape and (spare > 0 or not items):
                spare -= _spread(constant, item, items, transfers)
            else:
                names.memory[item.address] = value_for(item.variable.type)()
    if spare < 0:
        names.remark(None, "there are more values than variables, and the last ones are not used")()
    elif items:
        name = items[0].variable.element_name(items[0].address)
        names.remark(None, f"there are fewer values than variables, so from {name} on they start as zero")()


def _spread(text: Constant, first: Item, items: deque[Item], transfers: Transfers) -> int:
    """Let a long text fill the elements after `first`. Take those from `items`, and return their count."""
    variable, before = first.variable, len(items)
    words = transfers.process.dialect.words.texts(str(text.value), variable.type)
    addresses = range(first.address, variable.end, variable.type.words)
    if any(word.characters.strip() for word in words[len(addresses) :]):
        message = f"the text is longer than {variable.declaration} holds; --machine chooses another word"
        transfers.names.remark(text.span, message)()
    for address, word in zip(addresses, words, strict=False):
        transfers.memory[address] = word
        if items and items[0].address == address:
            items.popleft()
    return before - len(items)


def _counters(items: list[ListItem], dummies: list[str]) -> Iterator[str]:
    for item in items:
        if isinstance(item, ImpliedDo):
            yield item.control.variable.name
            yield from _counters(item.items, dummies)
        elif isinstance(item, Name) and item.name in dummies:
            raise SourceError(f"{item.name} is an argument, so it cannot be given a first value", item.span)
