"""A comparison as JSON."""

from collections.abc import Iterator

from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.compare.findings import KINDS
from mrca.compare.sentences import verdict_reason
from mrca.output.documents import document


def as_json(comparison: Comparison, archived: Archived, everything: bool = False) -> Iterator[str]:
    judgement, printout = comparison.judgement, comparison.collation.printout
    return document(
        "diff",
        ours=comparison.collation.sheet.name,
        archived=archived.name,
        scan=comparison.scan,
        verdict=judgement.verdict,
        reason=verdict_reason(comparison),
        suspects=comparison.suspects,
        coverage=comparison.coverage,
        notes=judgement.notes,
        compared=judgement.compared,
        agreeing=judgement.agreeing,
        **{kind.replace(" ", "_"): judgement.total(kind) for kind in KINDS},
        findings=judgement.findings,
        **({"other_lines": map(printout.spot, comparison.other_lines)} if everything else {}),
    )
