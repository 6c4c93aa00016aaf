import re

import pytest

from mrca.compare.rules import RULES
from tests.corpus import outcomes
from tests.corpus.rule_cases import RULE_CASES
from tests.harness import ROOT


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_each_rule_decides_its_case(rule):
    found = outcomes.diff(RULE_CASES[rule.name]())
    assert (found["rule"], found["verdict"]) == (rule.name, rule.verdict)


def test_every_rule_has_one_name_and_one_case():
    assert [rule.name for rule in RULES] == list(RULE_CASES)


def test_the_manual_lists_the_rules_in_their_order():
    rows = re.findall(
        r"(?m)^\| `([a-z-]+)` \| `([a-z]+)` \| \S", (ROOT / "docs/reference/comparison.md").read_text()
    )
    assert rows == [(rule.name, rule.verdict) for rule in RULES]
