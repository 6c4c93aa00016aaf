"""The pytest plugin of `mutants.py`. It maps what each test executes, or runs a mutant's tests in order."""

import json
import os
import time
from pathlib import Path

import pytest

ORDERS = json.loads(Path(os.environ["MRCA_MUTANT_ORDERS"]).read_text())
EXECUTED = {}  # the instrumented source puts "module:line" here
collection, passed, failed = [], [], set()


def taken():
    statements = list(EXECUTED)
    EXECUTED.clear()
    return statements


def processor_time():
    return time.process_time() + os.times().children_user + os.times().children_system


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    collection.extend(taken())
    if "tests" in ORDERS:
        # The tests of a file stay together, since they may share a costly fixture.
        by_name = {item.nodeid: item for item in items}
        chosen = [by_name[name] for name in ORDERS["tests"]]
        files = list(dict.fromkeys(item.path for item in chosen))
        items[:] = sorted(chosen, key=lambda item: files.index(item.path))


def pytest_runtest_logreport(report):
    if not report.passed:
        failed.add(report.nodeid)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item, nextitem):
    if "running" in ORDERS:
        Path(ORDERS["running"]).write_text(item.nodeid)
        return (yield)
    started = processor_time()
    outcome = yield
    statements = taken()
    if statements and item.nodeid not in failed:
        passed.append((processor_time() - started, item.nodeid, statements))
    if nextitem is None or nextitem.path != item.path:
        path = Path(ORDERS["maps"][item.nodeid.partition("::")[0]])
        path.with_suffix(".new").write_text(json.dumps({"tests": passed, "collection": collection}))
        path.with_suffix(".new").replace(path)
        passed.clear()
    return outcome
