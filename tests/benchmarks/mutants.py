"""How many random changes of the source do the tests notice? python -m tests.benchmarks.mutants FOLDER

mutmut, from the `mutants` extra, makes the changes. FOLDER gets a copy of the project, a map of the
statements that each test executes, and the results, so an interrupted run goes on where it stopped. A mutant
meets only the tests that execute its statement, the cheapest first, until one fails or its time is spent.

A later run takes the tests anew, maps those that have changed, and tries the survivors again. The source
stays as it was first copied, so a changed source needs a new FOLDER.
"""

import ast
import difflib
import hashlib
import json
import os
import random
import re
import resource
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from itertools import accumulate, groupby
from pathlib import Path
from typing import NamedTuple

import click

ROOT = Path(__file__).parents[2]
# A module that is named here brings with it the modules of its own folder that it imports.
PARTS = {
    "compare": ["mrca/compare/**/*.py"],
    "recovery": ["mrca/recovery/**/*.py"],
    "auditing": ["mrca/auditing/**/*.py"],
    "engines": [
        "mrca/programs/*/engine.py",
        "mrca/programs/damrca/runs.py",
        "mrca/regression/gauss_jordan.py",
    ],
    "interpreter": ["mrca/fortran/**/*.py"],
}
UNMAPPED = "test_installation.py"  # it tests an installed copy, in other processes
MOST_BYTES = 8 << 30  # for a mutant that allocates without end
HIDDEN = "#decorator#"


class Mutant(NamedTuple):
    module: str
    number: int  # among those of its module
    line: int
    source: str


class Mapped(NamedTuple):
    seconds: float
    test: str
    statements: set  # of "module:line"


def modules_of(part, root):
    found = []
    for pattern in PARTS[part]:
        matches = sorted(root.glob(pattern))
        if not matches:
            raise click.ClickException(f"no module matches {pattern}; correct PARTS")
        found += matches
    for module in found:  # grows as it goes
        imports = [node for node in ast.parse(module.read_text()).body if isinstance(node, ast.ImportFrom)]
        names = [f"{node.module}.{alias.name}" for node in imports for alias in node.names]
        names += [node.module for node in imports]
        paths = {root / (name.replace(".", "/") + ".py") for name in names}
        found += sorted(paths.intersection(module.parent.iterdir()).difference(found))
    return [module.relative_to(root).as_posix() for module in found]


@cache
def mutations_of(source):
    """Decorators are hidden from mutmut, which would otherwise skip every property."""
    from mutmut.mutation.file_mutation import create_mutations

    lines = source.splitlines(keepends=True)
    for node in ast.walk(ast.parse(source)):
        for decorator in getattr(node, "decorator_list", []):
            for k in range(decorator.lineno - 1, decorator.end_lineno):
                lines[k] = HIDDEN + lines[k]
    return create_mutations("", "".join(lines))[:2]


def traced_statements(node, inside=False):
    """Yield the lists of statements in functions. A cached one is left out: only its first caller runs it."""
    if isinstance(node, ast.FunctionDef):
        if any("cache" in ast.unparse(decorator) for decorator in node.decorator_list):
            return
        inside = True
    for field in ("body", "orelse", "finalbody"):
        if inside and isinstance(block := getattr(node, field, None), list):
            yield block
    for child in ast.iter_child_nodes(node):
        yield from traced_statements(child, inside)


def instrumented(module, source):
    """Make each statement note that it runs. This costs far less than tracing does."""
    tree = ast.parse(source)
    for block in list(traced_statements(tree)):
        notes = [ast.parse(f"_EXECUTED['{module}:{statement.lineno}'] = 1").body[0] for statement in block]
        block[:] = [node for pair in zip(notes, block, strict=True) for node in pair]
    return "from tests.benchmarks.mutant_runs import EXECUTED as _EXECUTED\n" + ast.unparse(tree)


def statement_at(source, line):
    """The first line of the innermost traced statement that holds this line, or None."""
    statements = [statement for block in traced_statements(ast.parse(source)) for statement in block]
    return max((s.lineno for s in statements if s.lineno <= line <= s.end_lineno), default=None)


def digest(value):
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def source_digest(root):
    return digest([path.read_text() for path in sorted(root.glob("mrca/**/*.py"))])


class Scratch:
    """The folder: `original` has the source, and `project` is where it is changed and tested."""

    def __init__(self, folder):
        self.folder, self.original, self.project = folder, folder / "original", folder / "project"
        if not self.original.exists():
            shutil.copytree(ROOT, self.original, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
        if source_digest(ROOT) != source_digest(self.original):
            print("The source has changed since it was copied. Tests that fail on the copy are left out.")
        shutil.rmtree(self.project, ignore_errors=True)
        shutil.copytree(self.original, self.project, ignore=shutil.ignore_patterns("tests"))
        shutil.copytree(ROOT / "tests", self.project / "tests", ignore=shutil.ignore_patterns("__pycache__"))
        (folder / "map").mkdir(exist_ok=True)
        self.reliable = set()  # the tests that have been seen to pass alone, without a mutant
        self.memory = folder / "results.json"
        self.results = json.loads(self.memory.read_text()) if self.memory.exists() else {}

    def remember(self, key, value):
        self.results[key] = value
        self.memory.with_suffix(".new").write_text(json.dumps(self.results, indent=1))
        self.memory.with_suffix(".new").replace(self.memory)

    def source(self, module):
        return (self.original / module).read_text()

    @contextmanager
    def changed(self, sources):
        self._write(sources)
        try:
            yield
        finally:
            self._write({module: self.source(module) for module in sources})

    def _write(self, sources):
        for module, source in sources.items():
            path = self.project / module
            path.write_text(source)
            for compiled in path.parent.glob(f"__pycache__/{path.stem}.*"):
                compiled.unlink()  # Python would not notice a change within the same second

    def pytest(self, arguments, orders, **options):
        """Return the exit status. `mutant_runs.py` carries out the orders."""
        (self.folder / "orders.json").write_text(json.dumps(orders))
        environment = os.environ | {"PYTHONPATH": str(self.project), "PYTHONDONTWRITEBYTECODE": ""}
        environment["MRCA_MUTANT_ORDERS"] = str(self.folder / "orders.json")
        command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.benchmarks.mutant_runs", *arguments]
        command += ["--tb=no", "--assert=plain", f"--basetemp={self.folder / 'temporary'}"]
        return subprocess.run(command, cwd=self.project, env=environment, **options).returncode

    def mapped(self, places):
        """Return the tests that pass, cheapest first, and the statements that run before any test does."""
        paths = {
            path
            for place in places
            for path in self.project.rglob("test_*.py")
            if path.is_relative_to(self.project / place) and path.name != UNMAPPED
        }
        maps = {
            path.relative_to(self.project).as_posix(): self.folder / "map" / digest((path, path.read_text()))
            for path in sorted(paths)
        }
        if missing := {file: str(path) for file, path in maps.items() if not path.exists()}:
            modules = [module for part in PARTS for module in modules_of(part, self.original)]
            with self.changed({module: instrumented(module, self.source(module)) for module in modules}):
                self.pytest(["--continue-on-collection-errors", *missing], {"maps": missing})
        contents = [json.loads(path.read_text()) for path in maps.values() if path.exists()]
        tests = [
            Mapped(seconds, test, set(map(sys.intern, statements)))
            for content in contents
            for seconds, test, statements in content["tests"]
        ]
        return sorted(tests), {statement for content in contents for statement in content["collection"]}

    def draw(self, parts, count, seed):
        modules = sorted({module for part in parts for module in modules_of(part, self.original)})
        for module in modules:
            if module not in self.results:
                self.remember(module, len(mutations_of(self.source(module))[1]))
        pool = [(module, number) for module in modules for number in range(self.results[module])]
        random.Random(seed).shuffle(pool)
        print(f"{count} of {len(pool)} mutants in {len(modules)} modules", flush=True)
        return (self._mutant(*drawn) for drawn in pool[:count])

    def _mutant(self, module, number):
        tree, mutations = mutations_of(self.source(module))
        mutation = mutations[number]
        source = tree.deep_replace(mutation.original_node, mutation.mutated_node).code.replace(HIDDEN, "")
        return Mutant(module, number, mutation.source_span.start_line, source)

    def first_failure(self, tests):
        """Return the first test that fails or outruns its time, "collection" if none could start, or None."""
        seconds = round(20 + 4 * sum(test.seconds for test in tests))

        def limit():
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))  # the same on a busy machine
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))

        running = self.folder / "running"
        running.write_text("collection")
        names = [test.test for test in tests]
        files = dict.fromkeys(name.partition("::")[0] for name in names)
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        try:
            orders = {"tests": names, "running": str(running)}
            status = self.pytest(["-x", *files], orders, preexec_fn=limit, timeout=20 * seconds, **quiet)
        except subprocess.TimeoutExpired:
            status = 1
        return running.read_text() if status else None

    def killer(self, mutant, tests):
        """Tests run in ever longer batches, since pytest imports all of a batch before it starts."""
        spent = accumulate(test.seconds for test in tests)
        for _, pairs in groupby(zip(spent, tests, strict=True), lambda pair: (pair[0] > 1) + (pair[0] > 6)):
            batch = [test for _, test in pairs]
            while batch:
                with self.changed({mutant.module: mutant.source}):
                    failed = self.first_failure(batch)
                if not failed:
                    break
                blamed = [test for test in batch if failed in (test.test, "collection")]
                if failed in self.reliable or not self.first_failure(blamed):
                    self.reliable.update(test.test for test in blamed)
                    return failed
                print(f"{failed} fails without the mutant too, and is passed over")
                batch = [test for test in batch if test not in blamed]
        return None


def tests_for(mutant, original, tests, run_early):
    """What runs once, such as a constant, meets the tests of its module, or else those of its folder."""
    line = statement_at(original, mutant.line)
    statement = f"{mutant.module}:{line}"
    if line and statement not in run_early:
        return [test for test in tests if statement in test.statements]
    for place in (mutant.module, os.path.dirname(mutant.module), "mrca"):
        if near := [test for test in tests if any(ran.startswith(place) for ran in test.statements)]:
            return near
    return []


def difference(original, mutant):
    lines = difflib.unified_diff(original.splitlines(), mutant.source.splitlines(), n=1, lineterm="")
    return "\n".join(line for line in lines if not re.match(r"---|\+\+\+|@@", line))


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("folder", type=click.Path(file_okay=False, resolve_path=True, path_type=Path))
@click.option("--count", default=100, help="How many mutants to draw.")
@click.option("--seed", default=1, help="Another seed draws other mutants.")
@click.option("--part", "parts", multiple=True, type=click.Choice(list(PARTS)), default=list(PARTS))
@click.option("--tests", "places", multiple=True, default=["tests"], help="A folder or file of tests to use.")
@click.option("--seconds", default=20.0, help="The processor time of the tests that one mutant meets.")
def main(folder, count, seed, parts, places, seconds):
    if folder.is_relative_to(ROOT) or (any(folder.glob("*")) and not (folder / "original").exists()):
        raise click.UsageError("FOLDER must lie outside the project, and be new or made by this benchmark")
    scratch = Scratch(folder)
    tests, run_early = scratch.mapped(places)
    killed = 0
    for mutant in scratch.draw(parts, count, seed):
        original, name = scratch.source(mutant.module), f"{mutant.module}:{mutant.line} #{mutant.number}"
        able = tests_for(mutant, original, tests, run_early)
        spent = accumulate(test.seconds for test in able)
        met = [test for test, total in zip(able, spent, strict=True) if total - test.seconds < seconds]
        trial = digest([test[:2] for test in met])
        known = scratch.results.get(name, {})
        if not known.get("killer") and known.get("trial") != trial:
            scratch.remember(name, {"killer": scratch.killer(mutant, met), "trial": trial})
        if scratch.results[name]["killer"]:
            killed += 1
        else:
            print(f"\n{name} survives {len(met)} of its {len(able)} tests")
            print(difference(original, mutant), flush=True)
    print(f"\n{killed} of {count} killed. Read each survivor: some change no behaviour.")


if __name__ == "__main__":
    main()
