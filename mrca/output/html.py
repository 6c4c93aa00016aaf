"""The frame of every page that mrca writes. A page is one file, and loads nothing else."""

import html
from collections.abc import Iterable, Iterator

from mrca.foundation.diagnostics import printable
from mrca.output.style import STYLE

SIGNATURE = '<meta name="generator" content="mrca">'
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"


def escaped(text: object) -> str:
    return html.escape(printable(str(text)))


def verdict_banner(word: str, reason: str, tone: str) -> str:
    """`tone` is good, bad or unsure."""
    return f'<p class="verdict {tone}"><b>{escaped(word)}</b> <span>{escaped(reason)}</span></p>\n'


def image(data: bytes, kind: str, description: str) -> str:
    """`kind` is png or jpeg. The picture is held in the page itself."""
    import base64

    source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return f'<img alt="{escaped(description)}" src="{source}">'


def _policy(script: str) -> str:
    """Return a content security policy under which the browser runs this script and no other."""
    if not script:
        return _POLICY
    import base64
    import hashlib

    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return f"{_POLICY}; script-src 'sha256-{digest}'"


def page(title: str, body: Iterable[str], script: str = "") -> Iterator[str]:
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_policy(script)}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{SIGNATURE}\n<title>{escaped(title)}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{escaped(title)}</h1>\n"
    )
    yield from body
    if script:
        yield f"<script>{script}</script>\n"
    yield "</body>\n</html>\n"
