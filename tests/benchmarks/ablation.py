"""Show what each rule and pass decides: python -m tests.benchmarks.ablation [rules | passes] [NAME...]

Each is turned off in turn, and the cases of the corpus in which it took part are run again. The exit status
is 1 if one of them decides nothing.
"""

import sys
from collections import Counter
from unittest.mock import patch

from mrca.compare import rules as table
from mrca.recovery.passes import PASSES
from tests.corpus import cases, outcomes
from tests.corpus.recovery_cases import PASS_CASES
from tests.corpus.rule_cases import RULE_CASES

MOST_RERUNS = 3  # for each pass, since a search that lacks one is slow


def rules(names):
    """Yield each rule with the number of its cases, and the verdicts that they get without it."""
    corpus = [*(case for _, case in cases.diffs()), *(make() for make in RULE_CASES.values())]
    decided = [(outcomes.diff(case)["rule"], case) for case in corpus]
    for rule in (rule for rule in table.RULES[:-1] if rule.name in names or not names):
        own = [case for name, case in decided if name == rule.name]
        with patch.object(table, "RULES", [other for other in table.RULES if other is not rule]):
            found = [outcomes.diff(case) for case in own]
        names_a_cause = (
            rule.verdict == "same" or rule.name == "other-version"
        )  # and decides only the sentence
        instead = [one["rule"] if names_a_cause else one["verdict"] for one in found]
        yield rule.name, len(own), Counter(word for word in instead if word != rule.verdict)


def _loss(ran, without):
    if ran.status != without.status:
        return f"status {without.status}"
    if ran.out != without.out:
        return "another deck"
    return (
        "other changes named"
        if ran.err.count("agreeing figures") != without.err.count("agreeing figures")
        else None
    )


def passes(names):
    """Yield each pass with the number of cases in which it changed a draft, and what some lose without it."""
    corpus = {name: make() for name, make in PASS_CASES.items()} | dict(cases.recoveries())
    runs = {name: outcomes.recover(case, "--verbose") for name, case in corpus.items()}
    for stage in PASSES:
        for name in [name for name in stage if name in names or not names]:
            own = sorted(
                (case for case, ran in runs.items() if name in outcomes.passes_in(ran)), key=name.__ne__
            )
            yields = stage is PASSES.restarting or stage is PASSES.exploring
            with patch.dict(stage, {name: (lambda _: ()) if yields else (lambda _, attempt: attempt)}):
                losses = [_loss(runs[case], outcomes.recover(corpus[case])) for case in own[:MOST_RERUNS]]
            yield name, len(own), Counter(filter(None, losses))


def main(part=None, *names):
    idle = []
    for measure in (measure for measure in (rules, passes) if part in (None, measure.__name__)):
        for name, count, changes in measure(names):
            without = ", ".join(f"{number} {what}" for what, number in changes.items()) or "NO CHANGE"
            print(f"{name:20} {count:4} cases; without it: {without}", flush=True)
            idle += [] if changes else [name]
    print(f"decide nothing: {', '.join(idle) or 'none'}")
    return int(bool(idle))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
