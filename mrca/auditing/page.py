"""An audit as a web page."""

from collections.abc import Iterator

from mrca.auditing.outline import Sentence, Table, named_parts, paragraphs
from mrca.auditing.reviews import Audited
from mrca.output.html import escaped, page, verdict_banner
from mrca.programs.review import Review

TONES = {"wrong": "bad", "doubtful": "unsure", "sound": "good"}
_LEAD_TONES = TONES | {"Changed decision": "bad", "Doubt": "unsure", "Defect": "unsure"}


def _sentence(sentence: Sentence) -> str:
    lead, text = map(escaped, sentence)
    if not lead:
        return f"<p>{text}</p>\n"
    return f'<p><b class="{_LEAD_TONES.get(sentence.lead, "")}">{lead}{":" if text else ""}</b> {text}</p>\n'


def _table(table: Table) -> Iterator[str]:
    yield f'<table class="figures" style="--columns:{len(table.rows[0]) - 1}">\n'
    for k, row in enumerate(table.rows):
        tag = "td" if k else "th"
        cells = "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in row)
        yield f'<tr class="poor">{cells}</tr>\n' if k in table.poor else f"<tr>{cells}</tr>\n"
    yield "</table>\n"


def _parts(judged: Audited | Review) -> str:
    cells = (
        f'<span>{name}: <b class="{TONES.get(verdict, "")}">{verdict}</b>{digits}</span>'
        for name, verdict, digits in named_parts(judged)
    )
    return f'<p class="parts">{" ".join(cells)}</p>\n'


def _body(audit: Audited, full: bool) -> Iterator[str]:
    yield verdict_banner(audit.verdict, f"{audit.reason}.", TONES[audit.verdict])
    yield _parts(audit)
    yield f'<p class="faint">Printed against true values; limits at alpha = {audit.alpha:g}.</p>\n'
    for review in audit.reviews:
        yield f"<h2>{escaped(review.title)}</h2>\n"
        if audit.reviews[1:]:
            yield _sentence(Sentence(review.verdict, f"{review.reason}."))
            yield _parts(review)
        for one in paragraphs(review, full):
            yield from [_sentence(one)] if isinstance(one, Sentence) else _table(one)


def as_html(audit: Audited, full: bool) -> Iterator[str]:
    return page(audit.subject, _body(audit, full))
