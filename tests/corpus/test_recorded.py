"""`diff` and `recover` give what the corpus has on record.

The record guards against unintended change, and is no evidence that an outcome is right. After a change that
is meant, read what `python -m tests.benchmarks.corpus --record` does to the record.
"""

from functools import cache

import pytest

from tests.corpus import cases, outcomes

VERDICTS, RECOVERIES = outcomes.recorded("verdicts"), outcomes.recorded("recoveries")


@cache
def by_name(named_cases):
    return dict(named_cases())


def as_recorded(row):
    return {column: str(value) for column, value in row.items()}


def test_every_case_is_on_record():
    assert list(by_name(cases.diffs)) == list(VERDICTS)
    assert list(by_name(cases.recoveries)) == list(RECOVERIES)


@pytest.mark.parametrize("name", VERDICTS)
def test_the_verdict_is_the_recorded_one(name):
    assert as_recorded(outcomes.verdict_row(by_name(cases.diffs)[name])) == VERDICTS[name]


@pytest.mark.parametrize("name", RECOVERIES)
def test_the_recovery_is_the_recorded_one(name):
    assert as_recorded(outcomes.recovery_row(by_name(cases.recoveries)[name])) == RECOVERIES[name]
