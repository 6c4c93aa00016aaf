"""Members' names: made safe for any file system, and looked up as a user types them."""

import re
from collections.abc import Sequence

from mrca.foundation.patterns import pattern

_UNSAFE = pattern(r'[<>:"|?*\ufffd]')
_DEVICE = pattern(r"(?:CON|PRN|AUX|NUL|COM\d|LPT\d)(?:\.|\Z)", re.IGNORECASE)
_LONGEST_PART = 100  # in bytes
_MOST_PARTS = 12


def _safe_part(part: str) -> str:
    part = "".join(c if c.isprintable() else "_" for c in _UNSAFE.sub("_", part))
    part = part.encode()[-_LONGEST_PART:].decode(errors="ignore").strip(". ")
    return f"_{part}" if _DEVICE.match(part) else part


class Names:
    """Hands out relative paths that stay inside their folder, and differ even where case is ignored."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def new(self, name: str) -> str:
        parts = list(filter(None, map(_safe_part, re.split(r"[/\\]", name))))
        unique = safe = "/".join(parts[-_MOST_PARTS:]) or "unnamed"
        while unique.casefold() in self._uses:
            self._uses[safe.casefold()] += 1
            unique = f"{safe}-{self._uses[safe.casefold()]}"
        self._uses[unique.casefold()] = 1
        return unique


def joined(outer: str, inner: str) -> str:
    return "/".join(filter(None, [outer, inner]))


def matching(wanted: str, names: Sequence[str]) -> list[int]:
    """By the whole name; or else by number, from 1; or else by a path's start or end, in any case.

    The end may follow a point, so that ONE finds the element LIB.ONE.
    """
    if wanted in names:
        return [names.index(wanted)]
    if wanted.isascii() and wanted.isdigit() and len(wanted) < 10:
        return [int(wanted) - 1] if 1 <= int(wanted) <= len(names) else []
    part = f"/{wanted.casefold().strip('/')}/"
    paths = [f"/{name.casefold()}/" for name in names]
    found = [k for k, path in enumerate(paths) if path.startswith(part) or path.endswith(part)]
    return found or [k for k, path in enumerate(paths) if path.endswith(f".{part[1:]}")]
