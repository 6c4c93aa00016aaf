"""Every way to a verdict, in order. The first rule that applies decides, and nothing overrides it.

`same` is never what is left over. It needs figures that prove the run, and without them the last rule says
that mrca cannot tell.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from mrca.compare.evidence import copies, ink, reruns, scan_rules
from mrca.compare.evidence.copies import Copy
from mrca.compare.evidence.figures import Figures, NoRun
from mrca.compare.evidence.ink import Ink
from mrca.compare.evidence.reruns import Evidence
from mrca.compare.evidence.scans import Scan
from mrca.compare.findings import Verdict


class Rule(NamedTuple):
    """`test` is given the whole `Evidence`, or its figures if they are of the class that the rule `reads`.

    It returns something false if the rule does not apply. Otherwise its value fills the {} of `sentence`.
    """

    name: str
    verdict: Verdict
    reads: type[Evidence | Figures]
    test: Callable[[Any], object]
    sentence: str


_GOES_ON = "the printout goes on where our listing ends, without ending the job; the deck may lack cards"

# fmt: off
RULES = [
    # A further comparison has explained the differences, or has cast doubt on them.
    Rule("stray-page", "inconclusive", Evidence, lambda evidence: evidence.agrees_unordered,
         "only a page that is out of order differs; it may be this run's or another's"),
    Rule("excerpt-agrees", "inconclusive", Evidence, lambda evidence: evidence.agreeing_excerpt,
         "one run differs, but an excerpt of another agrees, from line {}"),
    Rule("nothing-printed", "inconclusive", Evidence, reruns.nothing_printed,
         "the deck has errors, and prints nothing to compare"),
    Rule("other-version", "different", Evidence, lambda evidence: evidence.other_version,
         "another program or version made the printout: {}"),
    Rule("other-machine", "different", Evidence, reruns.other_machine,
         "the printout had other arithmetic: it agrees under --machine {}"),
    Rule("machine-favoured", "inconclusive", Evidence, reruns.machine_favoured,
         "a last digit or two agree better under --machine {}"),
    Rule("one-field", "different", Evidence, reruns.one_field,
         "one field of card {} accounts for the differences"),
    Rule("one-row", "different", Evidence, lambda evidence: evidence.row_agrees,
         "one observation too many or too few, at card {}, accounts for the differences"),
    Rule("several-fields", "different", Evidence, reruns.several_fields,
         "{} together account for the differences"),
    Rule("departure", "inconclusive", Evidence, lambda evidence: evidence.departure,
         "the start agrees, and the rest cannot be judged: {}"),

    # A faithful copy differs.
    Rule("nothing-in-common", "different", Copy, copies.nothing_in_common,
         "the two have no figures in common"),
    Rule("text-differs", "different", Copy, copies.text_differs, "{}"),
    Rule("extra-lines", "different", Copy, copies.extra_lines,
         "the printout has lines within the run that our listing lacks"),
    Rule("missing-lines", "different", Copy, copies.missing_lines, "{}"),
    Rule("copy-goes-on", "different", Copy, scan_rules.job_goes_on, _GOES_ON),

    # The ink of a scan contradicts the deck.
    Rule("misnamed-digit", "inconclusive", Ink, ink.misnamed_digit,
         "the scan was read as having {}; look at the paper"),
    Rule("ink-contradicts", "different", Ink, ink.several_contradictions,
         "the ink plainly contradicts {}"),
    Rule("ink-repeats", "different", Ink, ink.repeated_contradiction, "the paper has {}"),
    Rule("paper-runs-on", "different", Ink, ink.absent_lines,
         'the printout runs on across the place of our "{}"'),
    Rule("paper-has-more", "different", Ink, ink.added_figures,
         "the printout has figures amid the run that our listing lacks, from {}"),
    Rule("paper-goes-on", "different", Ink, scan_rules.job_goes_on, _GOES_ON),

    # The ink leaves a doubt.
    Rule("lone-contradiction", "inconclusive", Ink, ink.lone_contradiction,
         "the paper seems to have {}; --format html shows the ink"),
    Rule("blank-paper", "inconclusive", Ink, ink.blank_paper,
         'the paper is blank where we go on with "{}"; either it was cut, or the deck prints more'),
    Rule("mostly-unsettled", "inconclusive", Ink, ink.mostly_unsettled,
         "the ink leaves too many figures unsettled"),

    # A scan does not show the run at all.
    Rule("run-absent", "different", NoRun, scan_rules.has_other_figures, "the run is not in this printout"),

    # OCR text has been rewritten by its reader, so its noise cannot be measured.
    Rule("exponents-turned", "inconclusive", Scan, scan_rules.exponents_turned,
         "{} figures have our digits but the other sign in their exponents, so the text cannot be trusted"),

    # OCR text differs by more than OCR could make it.
    Rule("pages-run-on", "different", Scan, scan_rules.skipped_page,
         "the printout runs on across the place of our page {}"),
    Rule("column-offset", "different", Scan, scan_rules.column_offset, "many figures differ from ours by {}"),
    Rule("column-scale", "different", Scan, scan_rules.column_scale,
         "whole columns have our digits, but {} times our size"),
    Rule("high-odds", "different", Scan, scan_rules.high_odds, "figures differ too systematically for {}"),
    Rule("other-results", "different", Scan, scan_rules.other_results,
         "the scan is legible, and too many of the results are not ours"),
    Rule("signs-gained", "different", Scan, scan_rules.signs_gained,
         "the printout has minus signs where we have none"),
    Rule("data-positive", "different", Scan, scan_rules.data_positive,
         "negative data are positive in the printout, though it shows other minus signs"),

    # OCR text may differ, or cannot show that it does not.
    Rule("possible-offset", "inconclusive", Scan, scan_rules.possible_offset,
         "many figures differ from ours by {}, or one digit is misread in them all"),
    Rule("sizes-unseen", "inconclusive", Scan, scan_rules.sizes_unseen,
         "the scan has lost most points and exponents, so it cannot show the sizes of the figures"),
    Rule("signs-unseen", "inconclusive", Scan, scan_rules.signs_unseen,
         "the scan cannot show whether the signs are ours: {}"),
    Rule("lone-coefficient", "inconclusive", Scan, scan_rules.lone_coefficient,
         "{} has another sign or size, as it would if its variable had"),
    Rule("raised-odds", "inconclusive", Scan, scan_rules.raised_odds,
         "more figures differ than is likely from {}"),
    Rule("last-digits", "inconclusive", Scan, scan_rules.last_digits,
         "several results differ by a unit or two in their last digit alone, as another run's would"),
    Rule("other-words", "inconclusive", Scan, scan_rules.other_words,
         "the printout has {}"),
    Rule("failure-message", "inconclusive", Scan, scan_rules.failure_message,
         "the printout says {}, and our listing does not"),
    Rule("stray-figures", "inconclusive", Scan, scan_rules.stray_figures,
         "the printout has figures amid the run that our listing lacks, from {} on"),
    Rule("rows-moved", "inconclusive", Scan, scan_rules.rows_moved,
         "the printout has the data in another order, from {} on"),
    Rule("flawless-text-differs", "inconclusive", Scan, scan_rules.flawless_text_differs,
         "the text shows no misreading, and yet it {}"),

    # The figures agree, but something else leaves a doubt.
    Rule("job-goes-on", "inconclusive", Figures, scan_rules.job_may_go_on,
         "the printout goes on where our listing ends; either the deck lacks cards, or another job follows"),
    Rule("job-began-earlier", "inconclusive", Figures, scan_rules.job_began_earlier,
         "the job seems to have begun before our listing does; the deck may lack cards"),
    Rule("function-too-vague", "inconclusive", Evidence, lambda evidence: evidence.vague_run,
         "a lost library function leaves too few digits of {} certain to tell"),
    Rule("allowance-too-wide", "inconclusive", Evidence, reruns.allowance_too_wide,
         "the figures agree only by allowing for {}"),
    Rule("field-favoured", "inconclusive", Evidence, reruns.field_favoured,
         "some results agree better with the value that the printout echoes for card {}"),
    Rule("echo-differs", "inconclusive", Evidence, reruns.echo_differs,
         "the printout seems to echo card {} otherwise, and no result can tell"),
    Rule("deck-errors", "inconclusive", Evidence, lambda evidence: evidence.deck_has_errors,
         "the deck has errors; what it prints in spite of them agrees"),

    # Nothing speaks against the deck. These apply only if the figures also prove that this is its run.
    Rule("function-allowed", "same", Evidence, lambda evidence: evidence.lost_functions,
         "the figures agree, allowing for the lost library function {}"),
    Rule("copy-agrees", "same", Copy, lambda _: True, "everything that the deck decides agrees"),
    Rule("hidden-minus", "same", Scan, scan_rules.hidden_minus,
         "the digits agree, but the scan does not show the minus of {}"),
    Rule("only-noise", "same", Scan, scan_rules.has_misreadings,
         "the figures agree, apart from what this scan's noise explains"),
    Rule("scan-agrees", "same", Figures, lambda _: True, ""),

    Rule("few-digits", "inconclusive", Figures, lambda _: True,
         "too few digits of results are legible and agree to show that this is the same run"),
]
# fmt: on


def decide(evidence: Evidence) -> tuple[Rule, str]:
    """Return the first rule that applies, and its sentence filled in."""
    for rule in RULES:
        subject = evidence if rule.reads is Evidence else evidence.figures
        if not isinstance(subject, rule.reads) or (rule.verdict == "same" and not evidence.figures.is_proof):
            continue
        if detail := rule.test(subject):
            return rule, rule.sentence.format(detail)
    raise AssertionError("the last rule always applies")
