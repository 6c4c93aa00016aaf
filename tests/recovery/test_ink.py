"""Recovery from pictures of pages, which are judged by their ink."""

from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.compare.archived import read_archived
from mrca.compare.findings import Tolerance
from mrca.compare.runnable import Draft
from mrca.foundation.diagnostics import Report, no_progress
from mrca.recovery.evaluator import Evaluator
from tests.corpus.ink_cases import BLOT, PLAIN, altered


def test_a_digit_that_the_ink_leaves_open_favours_no_deck(tmp_path):
    (tmp_path / "page.tif").write_bytes(altered(PLAIN, r"\.711100280", f".7111002{BLOT}0").printout)
    printout = read_archived([str(tmp_path / "page.tif")], Report(), no_progress).printout
    evaluator = Evaluator(printout, True, Tolerance(), Options(), 1e6, None, no_progress)
    attempt = evaluator.attempt(Draft.of(parse_deck(PLAIN.encode(), "deck"), False))
    ours = {key: figure.text for key, figure in attempt.deck.listing.by_key.items()}

    def lead_over(text):
        return attempt.loss_of_fit({key: own.replace(".711100280", text) for key, own in ours.items()})

    assert (lead_over(".711100230"), lead_over(".711100380") > 0) == (0, True)
    assert ".711100280+01" not in [match.figure.text for match in attempt.settled]
