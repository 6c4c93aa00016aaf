"""Regular expressions that are compiled when they are first used.

Telling a deck from a job, a library or a tape takes some sixty patterns. Compiling them all would cost more
time than reading a small deck, which needs few of them.
"""

import re
from typing import Any, AnyStr, cast


class _Uncompiled:
    def __init__(self, source: str | bytes, flags: int) -> None:
        self._source, self._flags = source, flags

    def __getattr__(self, name: str) -> Any:
        """Python calls this only the first time, since the method is then kept as an attribute."""
        if name.startswith("_"):
            raise AttributeError(name)
        setattr(self, name, method := getattr(re.compile(self._source, self._flags), name))
        return method


def pattern(source: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """Like `re.compile`, but the result is only for calling its methods: `re`'s functions refuse it."""
    return cast("re.Pattern[AnyStr]", _Uncompiled(source, flags))
