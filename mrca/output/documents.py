"""Results as JSON, with every digit. docs/reference/json.md describes the documents."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from mrca import __version__
from mrca.execution.pipeline import Execution
from mrca.foundation.diagnostics import Diagnostic
from mrca.programs.contract import Job, Result

SCHEMA_VERSION = 1


def _members(value: Any) -> Iterable[tuple[Any, Any]] | None:
    if isinstance(value, Diagnostic):
        place = value.place
        where = {"file": place.file, "card": place.card, "columns": place.columns, "role": place.role}
        return ({"severity": value.severity} | where | {"message": value.message}).items()
    if is_dataclass(value):
        return [(field.name, getattr(value, field.name)) for field in fields(value) if not field.metadata]
    if hasattr(value, "_fields"):
        return zip(value._fields, value, strict=True)
    return value.items() if isinstance(value, Mapping) else None


def pieces(value: Any) -> Iterator[str]:
    """Yield a value as JSON. Iterators are consumed bit by bit, so a long document is never in memory."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        yield json.dumps(value.tolist(), allow_nan=False)
    elif isinstance(value, Decimal):
        yield str(value) if value else "0"
    elif value is None or isinstance(value, str | int | float | np.generic):
        yield json.dumps(value.item() if isinstance(value, np.generic) else value, allow_nan=False)
    elif (members := _members(value)) is not None:
        yield "{"
        for k, (name, member) in enumerate(members):
            yield f"{', ' if k else ''}{json.dumps(str(name))}: "
            yield from pieces(member)
        yield "}"
    else:
        yield "["
        for k, element in enumerate(value):
            if k:
                yield ", "
            yield from pieces(element)
        yield "]"


def document(kind: str, **members: Any) -> Iterator[str]:
    yield from pieces(
        {"schema": f"mrca-{kind}", "schema_version": SCHEMA_VERSION, "mrca": __version__, **members}
    )
    yield "\n"


def deck_document(kind: str, execution: Execution[Job, Result], **members: Any) -> Iterator[str]:
    def diagnostics() -> Iterator[Diagnostic]:
        # A generator, so that the report is read only after the lazy results have added their warnings.
        yield from execution.context.report.diagnostics

    heading = {
        "deck": execution.reading.deck.name,
        "program": execution.program.name,
        "machine": execution.machine,
    }
    return document(kind, **heading, **members, diagnostics=diagnostics())
