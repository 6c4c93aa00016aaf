"""The frame of every page that mrca writes. A page is one file, and loads nothing else."""

import base64
import hashlib
import html
from collections.abc import Iterable, Iterator

from mrca.foundation.diagnostics import printable

# The style sheet of every page. Colours are named once for a light screen, and once for a dark one.
_STYLE = """
:root { color-scheme: light dark; --ink: #1d1d1b; --ground: #fbfaf6; --sheet: #fff; --rule: #d9d6cc;
        --faint: #6b6a64; --link: #1a4f9c; --good: #17663a; --bad: #b3261e; --unsure: #8a5a00;
        --card: #f6ecd0; --poor: #ffe9e6; --differs: #ffd0cc; --misread: #fff0b8; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e8e6df; --ground: #161614; --sheet: #21211e; --rule: #44433d;
          --faint: #aaa89f; --link: #8fbcff; --good: #72d398; --bad: #ff968c; --unsure: #eebb58;
          --card: #39321f; --poor: #472421; --differs: #6e2822; --misread: #59480f; }
}
body { font: 16px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--ground);
       margin: 0; padding: 1.5rem 2rem; -webkit-text-size-adjust: 100%; }
h1 { font-size: 1.1rem; font-weight: 500; color: var(--faint); margin: 0 0 .6rem; }
h2 { font-size: 1.1rem; margin: 1.8rem 0 .5rem; }
h3 { font-size: .95rem; margin: 1.2rem 0 .3rem; color: var(--faint); font-weight: 500; }
h1, h2, h3, p, li { overflow-wrap: anywhere; }
p, li { max-width: 62rem; margin: .3rem 0; }
a { color: var(--link); }
[hidden] { display: none !important; }
.verdict { font-size: 1.15rem; padding: .7rem 1rem; border-left: .4rem solid; background: var(--sheet); }
.verdict b { font-size: 1.5rem; margin-right: .6rem; }
.verdict span { color: var(--ink); }
.parts { display: flex; flex-wrap: wrap; gap: .2rem 1.5rem; }
.good { color: var(--good); } .bad { color: var(--bad); } .unsure { color: var(--unsure); }
.faint { color: var(--faint); }
p > b:is(.good, .bad, .unsure, .faint) { white-space: nowrap; }
pre { font: 12px/1.35 ui-monospace, "DejaVu Sans Mono", monospace; margin: 0; padding: .5rem;
      overflow-x: auto; background: var(--sheet); border: 1px solid var(--rule); }
pre.card { font-size: 14px; background: var(--card); width: 80ch; max-width: calc(100% - 1.2rem);
           margin-top: .8rem; clip-path: polygon(.6rem 0, 100% 0, 100% 100%, 0 100%, 0 .6rem); }
mark { background: var(--differs); color: var(--ink); outline: 1px solid var(--bad); }
mark.misread { background: var(--misread); outline-color: #c99a1c; }
table { border-collapse: collapse; margin: .6rem 0; display: block; overflow-x: auto; }
tr { background: var(--sheet); border: 1px solid var(--rule); }
th, td { padding: .2rem .7rem; text-align: left; vertical-align: top; }
th { color: var(--faint); font-weight: 500; }
.poor { background: var(--poor); }
.figures { font: 13px/1.35 ui-monospace, "DejaVu Sans Mono", monospace; }
.figures :is(th, td):not(:first-child) { text-align: right; white-space: nowrap; }
.decks { font-size: .9rem; }
.decks :is(th, td) { padding: .2rem .5rem; }
.decks td:first-child { overflow-wrap: anywhere; min-width: 7rem; }
.decks td:not(:first-child, :last-child) { white-space: nowrap; }
.decks td:last-child { min-width: 11rem; }
.decks p { margin: 0 0 .2rem; }
.decks button { font: inherit; color: inherit; background: none; border: 0; padding: 0; cursor: pointer;
                text-align: left; text-decoration: underline dotted; }
[aria-sort=ascending] button::after { content: " \\2191"; }
[aria-sort=descending] button::after { content: " \\2193"; }
.filters { display: flex; flex-wrap: wrap; gap: .4rem .6rem; align-items: baseline; margin-top: 1rem; }
.filters :is(input, select) { font: inherit; max-width: 100%; }
.proof tr:target { outline: 2px solid var(--unsure); outline-offset: -2px; }
.proof td { vertical-align: middle; }
.proof img { display: block; height: 2.6rem; max-width: 32vw; object-fit: contain; object-position: left; }
.proof td:nth-child(2) { font-size: 1.3rem; white-space: pre; }
.proof td:last-child { color: var(--faint); font-size: .85rem; overflow-wrap: anywhere; }
.sides { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 1fr); gap: .8rem;
         align-items: start; }
.sides pre { font-size: clamp(8px, (50vw - 4rem) / var(--columns) * 1.64, 13px); }
/* A scan is white in either scheme, so the marks on it keep their light colours. */
.paper { position: relative; border: 1px solid var(--rule); --differs: #ffd0cc; --misread: #fff0b8; }
.paper img { display: block; width: 100%; }
.paper mark { position: absolute; mix-blend-mode: multiply; outline: 0; }
/* On a phone the two sides stand one above the other, a figure's name above its values, and a row of
   a wide table becomes a card. */
@media screen and (max-width: 45rem) {
  body { padding: 1rem .75rem; }
  ul { padding-left: 1.2rem; }
  .verdict { font-size: 1rem; padding: .5rem .7rem; }
  .figures { font-size: 12px; display: grid; grid-template-columns: repeat(var(--columns), auto); }
  .figures tbody { display: contents; }
  .figures tr { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; margin-bottom: -1px; }
  .figures :is(th, td) { padding: .2rem .3rem; }
  .figures :is(th, td):first-child { grid-column: 1 / -1; justify-self: start; padding-bottom: 0; }
  .figures :is(th, td):not(:first-child) { white-space: normal; }
  .figures th:empty { display: none; }
  pre.card { font-size: 11px; }
  .sides { grid-template-columns: minmax(0, 1fr); gap: .2rem; }
  .sides pre { font-size: clamp(10px, (100vw - 3rem) / var(--columns) * 1.64, 13px); }
  :is(.decks, .proof) :is(thead, tbody) { display: block; }
  :is(.decks, .proof) tr { display: flex; flex-wrap: wrap; gap: .1rem .9rem; padding: .4rem .6rem;
                           margin-bottom: .4rem; }
  :is(.decks, .proof) :is(th, td) { padding: 0; }
  .decks td:is(:first-child, :last-child), .proof td:nth-child(n + 3) { flex-basis: 100%; min-width: 0; }
  .decks td[data-heading]::before { content: attr(data-heading) " "; color: var(--faint); }
  .decks td:empty, .proof tr:first-child { display: none; }
  .proof img { max-width: 80vw; }
  .proof td:nth-child(2) { font-size: 1.1rem; }
}
"""

SIGNATURE = '<meta name="generator" content="mrca">'  # by which `batch` knows a page as its own
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"


def escaped(text: object) -> str:
    return html.escape(printable(str(text)))


def verdict_banner(word: str, reason: str, tone: str) -> str:
    """`tone` is good, bad or unsure."""
    return f'<p class="verdict {tone}"><b>{escaped(word)}</b> <span>{escaped(reason)}</span></p>\n'


def image(data: bytes, kind: str, description: str) -> str:
    """`kind` is png or jpeg. The picture is held in the page itself."""

    source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return f'<img alt="{escaped(description)}" src="{source}">'


def _policy(script: str) -> str:
    """Return a content security policy under which the browser runs this script and no other."""
    if not script:
        return _POLICY

    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return f"{_POLICY}; script-src 'sha256-{digest}'"


def page(title: str, body: Iterable[str], script: str = "") -> Iterator[str]:
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_policy(script)}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{SIGNATURE}\n<title>{escaped(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{escaped(title)}</h1>\n"
    )
    yield from body
    if script:
        yield f"<script>{script}</script>\n"
    yield "</body>\n</html>\n"
